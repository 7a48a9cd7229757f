package fingerprint

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"tacticd/holmake"
	"tacticd/internal/child"
)

func write(t *testing.T, path, text string) {
	t.Helper()
	if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte(text), 0o600) != nil {
		t.Fatal("cannot write", path)
	}
}

// project returns a folder with a data file, its mirror, and a witness of the workers there.
func project(t *testing.T) (folder, twin string, w *Witness) {
	folder, scratch := holmake.Canonical(t.TempDir())+"/thy", holmake.Canonical(t.TempDir())
	write(t, folder+"/data", "1")
	write(t, folder+"/aScript.sml", "")
	twin, err := holmake.Mirror(folder, scratch+"/mirror")
	if err != nil {
		t.Fatal(err)
	}
	return folder, twin, NewWitness(folder+"/aScript.sml", scratch+"/mirror", scratch)
}

func TestWhatAWorkerHasUsedCounts(t *testing.T) {
	for name, c := range map[string]struct {
		used    string
		use     child.Use
		changed string
		counts  bool
	}{
		"a file that is read":        {"data", child.Reads, "data", true},
		"a file that was missing":    {"more", child.Reads, "more", true},
		"a file that was looked for": {"more", child.Tests, "more", true},
		"a file above":               {"../up", child.Reads, "../up", true},
		"a folder that is listed":    {".", child.Lists, "more", true},
		"a file that only exists":    {"data", child.Tests, "data", false},
		"another file":               {"data", child.Reads, "more", false},
		"the script":                 {"aScript.sml", child.Reads, "aScript.sml", false},
		"a file that is written":     {"data", child.Writes, "data", false},
	} {
		folder, twin, w := project(t)
		w.Observe(twin+"/"+c.used, c.use)
		if changed := w.Inputs().Changed(nil); changed != "" {
			t.Errorf("%s: %s differs from the start", name, changed)
		}
		write(t, filepath.Join(folder, c.changed), "2")
		if changed := w.Inputs().Changed(nil); (changed != "") != c.counts {
			t.Errorf("%s: it says that %q has changed", name, changed)
		}
	}
}

func TestACopyThatIsBehindNeverHolds(t *testing.T) {
	folder, twin, w := project(t)
	write(t, folder+"/data", "2")
	w.Observe(twin+"/data", child.Reads)
	if w.Inputs().Rewritten() != folder+"/data" {
		t.Error("the worker has read the old text, which passes for the new")
	}
}

func TestAFileSeenInTwoStatesNeverHolds(t *testing.T) {
	folder, _, w := project(t)
	for _, text := range []string{"1", "2", "1"} {
		write(t, folder+"/data", text)
		w.Observe(folder+"/data", child.Reads)
	}
	if w.Inputs().Changed(nil) == "" {
		t.Error("it holds")
	}
}

func TestTemporaryFilesDoNotCount(t *testing.T) {
	_, _, w := project(t)
	file := t.TempDir() + "/problem"
	w.Observe(file, child.Tests)
	w.Observe(file, child.Writes)
	write(t, file, "1")
	w.Observe(file, child.Reads)
	if inputs := w.Inputs(); len(inputs) > 0 {
		t.Error(inputs)
	}
}

func TestWithoutAnObserver(t *testing.T) {
	for _, changed := range []string{"data", ".hol/objs/bTheory.dat"} {
		folder, _, w := project(t)
		w.Loaded([]string{folder + "/bTheory.sml"}, time.Now())
		w.Mentioned(`val n = number "data"`, nil, false)
		write(t, folder+"/"+changed, "2")
		if got := w.Inputs().Changed(nil); got != folder+"/"+changed {
			t.Errorf("after a change of %s it names %q", changed, got)
		}
	}
}

func TestATheoryIsKnownByItsProduct(t *testing.T) {
	script := t.TempDir() + "/aScript.sml"
	built := func(text string) string {
		write(t, holmake.Product(script), text)
		return Theory(script, time.Now())
	}
	if Theory(script, time.Now()) != "" {
		t.Error("one that is not built has a world")
	}
	first, second, again := built("1"), built("2"), built("1")
	if first == second || first != again || Theory(script, time.Now().Add(-time.Hour)) == first {
		t.Error(first, second, again)
	}
}
