package fill

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/daemon/internal/hol/session"
	"tacticd/plugins/host"
	"tacticd/prover"
)

func TestBudgetShares(t *testing.T) {
	const whole = 10 * time.Second
	for name, c := range map[string]struct {
		budget       *Budget
		before, want time.Duration
	}{
		"no budget":                {nil, 0, whole},
		"an equal share":           {NewBudget(12*time.Second, 4), 0, 3 * time.Second},
		"no more than the whole":   {NewBudget(time.Hour, 1), 0, whole},
		"twice the last time":      {NewBudget(12*time.Second, 4), 4 * time.Second, 8 * time.Second},
		"no more than the last":    {NewBudget(3*time.Second, 1), 4 * time.Second, 0},
		"an unexpected search":     {NewBudget(time.Second, 0), 0, time.Second},
		"more was spent than held": {NewBudget(-time.Second, 1), 0, 0},
	} {
		if got := c.budget.share(whole, c.before); got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestMemoryHoldsOnlyForTheSameSearch(t *testing.T) {
	file := filepath.Join(t.TempDir(), "outcomes")
	options := settings.Search{Time: time.Second, Predictor: func() host.Spec { return host.Spec{} }}
	at := session.Unfinished{Goal: 1, Known: 2, Proof: len("val a = 1;")}
	in := Setting{Text: "val a = 1; val b = cheat", Env: []string{"SIZE=1"}, Options: options}
	witness := fingerprint.NewWitness("aScript.sml", t.TempDir(), t.TempDir())
	witness.Mentioned(`getEnv "SIZE"`, in.Env, true)
	if err := os.WriteFile(file, []byte("damaged"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, status := range []prover.Status{prover.Timeout, prover.Saturated} {
		saved := NewMemory(file)
		saved.put(in.key(at), outcome{Status: status, Given: time.Second}, witness.Inputs())
		if err := saved.Save(); err != nil {
			t.Fatal(err)
		}
		for name, change := range map[string]func(*session.Unfinished, *Setting){
			"":           func(_ *session.Unfinished, s *Setting) { s.Text += "val below = 2" },
			"goal":       func(u *session.Unfinished, _ *Setting) { u.Goal++ },
			"knowledge":  func(u *session.Unfinished, _ *Setting) { u.Known++ },
			"text above": func(_ *session.Unfinished, s *Setting) { s.Text = "val a = 2; val b = cheat" },
			"plan":       func(_ *session.Unfinished, s *Setting) { s.Start = s.Start.With("more") },
			"input":      func(_ *session.Unfinished, s *Setting) { s.Env = []string{"SIZE=2"} },
			"time":       func(_ *session.Unfinished, s *Setting) { s.Options.Time++ },
			"strategy":   func(_ *session.Unfinished, s *Setting) { s.Options.Strategy.TacticTime++ },
			"oracles":    func(_ *session.Unfinished, s *Setting) { s.Options.AllowCheated = true },
		} {
			at, in := at, in
			change(&at, &in)
			untried, hopeless := NewMemory(file).Recall([]session.Unfinished{at}, in)
			if untried+hopeless != 1 || (hopeless == 1) != (name == "") {
				t.Errorf("%s, after a change of %q: %d untried, %d hopeless", status, name, untried, hopeless)
			}
		}
	}
}

func TestMemoryStaysBounded(t *testing.T) {
	m := NewMemory("")
	const worlds = 10 * maxWorlds
	for i := range uint64(worlds) {
		m.put(i, outcome{Given: 1}, fingerprint.Files([]string{fmt.Sprint("/missing/", i)}, time.Now()))
	}
	if len(m.Inputs) > 2*maxWorlds || m.get(worlds-1, nil).Given != 1 || m.get(0, nil).Given != 0 {
		t.Errorf("it has %d worlds, and not just the newest", len(m.Inputs))
	}
}

func TestOffsetsLeadBackToTheOriginal(t *testing.T) {
	// "a cheat b cheat c" becomes "a longer_one b x c".
	p := &pass{edits: []api.Edit{{Start: 2, End: 7, Text: "longer_one"}, {Start: 15, End: 20, Text: "x"}}}
	for now, want := range map[int]int{0: 0, 2: 2, 9: 2, 13: 8, 15: 10, 17: 16} {
		if got := p.inOriginal(now); got != want {
			t.Errorf("%d was %d, want %d", now, got, want)
		}
	}
}

func TestOverlappingEditsAreRefused(t *testing.T) {
	over := func(start, end int) choice {
		return choice{variant: api.Suggestion{Edits: []api.Edit{{Start: start, End: end}}}}
	}
	if edits, apart := editsOf([]choice{over(0, 5), over(5, 9)}); !apart || edits[0].Start != 5 {
		t.Errorf("neighbours give %v, want the later first", edits)
	}
	if _, apart := editsOf([]choice{over(0, 9), over(3, 4)}); apart {
		t.Error("an edit inside another is taken")
	}
}

func TestComposedEditsCoverOnlyWhatChanged(t *testing.T) {
	const original = "abcdefghijklmnopqrstuvwxyz"
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var edits []api.Edit
		text := original
		for range 5 {
			start := random.IntN(len(text) + 1)
			end := min(start+random.IntN(4), len(text))
			edits = append(edits, api.Edit{Start: start, End: end, Text: strings.Repeat("#", random.IntN(4))})
			text = patch.Applied(original, edits)
		}
		all := patch.Composed(original, edits)
		kept := func(edit api.Edit) bool { return strings.Trim(edit.Text, "#") != "" }
		backwards, apart := editsOf([]choice{{variant: api.Suggestion{Edits: all}}})
		if !apart || patch.Applied(original, backwards) != text || slices.ContainsFunc(all, kept) {
			t.Fatalf("%v, which give %q, are composed to %v", edits, text, all)
		}
	}
}
