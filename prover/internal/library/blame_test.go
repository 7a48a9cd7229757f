package library

import "testing"

func TestTheTheoremThatIsInEachLateCallIsSuspect(t *testing.T) {
	l := New()
	for _, name := range []string{"loops", "a", "b"} {
		l.profiles[name] = &Profile{}
	}
	l.Blame([]string{"a"}, false)
	l.Blame([]string{"a", "loops"}, true)
	l.Blame([]string{"a", "b"}, false)
	l.Blame([]string{"loops", "b", "unknown"}, true)
	l.Blame([]string{"loops", "a", "b"}, true)
	if !l.Suspect("loops") || l.Suspect("a") || l.Suspect("b") || l.Suspect("unknown") {
		t.Errorf("risks: %v, %v, %v", l.profiles["loops"].Risk(), l.profiles["a"].Risk(), l.profiles["b"].Risk())
	}
}
