package api

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
)

func TestLayout(t *testing.T) {
	rule := strings.Repeat("-", 36)
	for want, value := range map[string]fmt.Stringer{
		"p\nq": Goal{Conclusion: "p\nq"},
		" 0.  a\n     b\n 1.  c\n" + rule + "\n     p": Goal{Assumptions: []string{"a\nb", "c"}, Conclusion: "p"},
		"rw []\n     proves the goal\n":                Step{Tactic: "rw []"},
		"rw []\n     a\n     b\n     c\n":              Step{Tactic: "rw []", Left: []string{"a\nb", "c"}},
	} {
		if got := value.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestACaveatNamesEveryAxiom(t *testing.T) {
	if caveat := (Suggestion{}).Caveat(); caveat != "" {
		t.Errorf("without an axiom: %q", caveat)
	}
	if caveat := (Suggestion{Axioms: []string{"A", "B"}}).Caveat(); !strings.Contains(caveat, "A, B") {
		t.Errorf("with two: %q", caveat)
	}
}

// The daemon drops an event that gob refuses, so a field that it cannot carry would go unnoticed.
func TestEveryKindOfEventTravels(t *testing.T) {
	for i := range reflect.TypeFor[Event]().NumField() {
		sent := Event{Warning: "not UTF-8: \xff"}
		if field := reflect.ValueOf(&sent).Elem().Field(i); field.Kind() == reflect.Pointer {
			field.Set(reflect.New(field.Type().Elem()))
		}
		var wire bytes.Buffer
		var got Event
		err := errors.Join(gob.NewEncoder(&wire).Encode(sent), gob.NewDecoder(&wire).Decode(&got))
		if err != nil || !reflect.DeepEqual(got, sent) {
			t.Errorf("%+v arrives as %+v (%v)", sent, got, err)
		}
	}
}
