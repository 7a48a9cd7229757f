package prover

import (
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/provertest"
)

// graph is a search space given as a table: "goal tactic" leads to the goals listed, and anything else fails.
type graph struct {
	moves   map[string]string
	tactics []string           // in the order of their scores
	ease    map[string]float64 // by goal; 0.5 if not listed
	batches [][]Job
	tried   []string
}

// goalNamed makes a constant that no test can compute, or for one name a variable, which any refutes.
func goalNamed(name string) Goal {
	if name == "refutable" {
		return Goal{Goal: term.Goal{Conclusion: term.NewVariable(name, term.NewType("min", "bool"))}}
	}
	return Goal{Goal: term.Goal{Conclusion: term.NewConstant("graph", name, term.NewType("min", "bool"))}}
}

func (g *graph) Send(jobs []Job, _ time.Time) { g.batches = append(g.batches, jobs) }

func (g *graph) Wait() (steps []Step, idle Period, err error) {
	for _, job := range g.batches[0] {
		trial := job.Goal.Conclusion.Name + " " + job.Tactic
		step := Step{Verdict: Failed, Time: time.Second} // so slow that each batch is one job
		if left, ok := g.moves[trial]; ok {
			step.Verdict = Applied
			for name := range strings.FieldsSeq(left) {
				step.Left = append(step.Left, goalNamed(name))
			}
		}
		if strings.HasPrefix(job.Tactic, "(fn _") {
			step.Time = 0
		} else {
			g.tried = append(g.tried, trial)
		}
		steps = append(steps, step)
	}
	g.batches = g.batches[1:]
	return steps, Period{}, nil
}

func (g *graph) Tactics(q Query) (ranked []Ranked, err error) {
	score, ok := g.ease[q.Goal.Conclusion.String()]
	if !ok {
		score = 0.5
	}
	for _, tactic := range g.tactics {
		if len(ranked) < q.Limit && (q.Among == nil || slices.Contains(q.Among, tactic)) {
			ranked, score = append(ranked, Ranked{Text: tactic, Score: score}), score*0.9
		}
	}
	return ranked, nil
}

func (*graph) Theorems(q Query) ([]Ranked, error) {
	if q.Among != nil {
		return []Ranked{{Text: q.Among[len(q.Among)-1], Score: 1}}, nil
	}
	return []Ranked{{Text: "near", Score: 1}}, nil
}

func (*graph) Value(term.Goal) (float64, error) { return 0.5, nil }

var modern = Style{Then: ">>", ThenFirst: ">-", Spell: func(tactic string) string { return tactic }}

func (g *graph) search(t *testing.T, strategy Strategy) Outcome {
	t.Helper()
	library := NewLibrary()
	for _, th := range []*Theorem{
		{Name: "needed", Usable: true}, {Name: "cheated"},
		{Name: "near", Usable: true, Tactics: g.tactics, Dependencies: []string{"needed", "cheated"}},
	} {
		th.Statement = goalNamed(th.Name).Goal
		library.Add(th)
	}
	search := Search{strategy, g, g, library, provertest.Outline, time.Now().Add(time.Minute)}
	outcome, err := search.Prove(t.Context(), goalNamed("root"))
	if err != nil || len(g.batches) > 0 {
		t.Fatalf("error %v, with %d batches under way", err, len(g.batches))
	}
	return outcome
}

func TestEveryStrategyFindsAndReconstructs(t *testing.T) {
	for name, strategy := range Strategies() {
		if err := strategy.Check([]string{"top", "higher-order", "conclusion"}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if strategy.Engine == HolyHammer {
			continue
		}
		g := &graph{tactics: []string{"loop", "split", "a", "b"}, moves: map[string]string{
			"root loop": "same", "same loop": "root", "root split": "left right", "left a": "", "right a": "last", "last b": "",
		}}
		if outcome := g.search(t, strategy); outcome.Status != Proved || modern.Chain(outcome.Proof).String() != "split >- a >> a >> b" {
			t.Errorf("%s: %+v after %q", name, outcome, g.tried)
		}
	}
}

func TestRetiredTechniquesStillLoad(t *testing.T) {
	s := Strategies()["best"]
	for name, known := range map[string]bool{"second": true, "value": true, "timing": true, "signs": true, "luck": false} {
		if s.Without = []string{name}; (s.Check(nil) == nil) != known {
			t.Errorf("%s: %v", name, s.Check(nil))
		}
	}
}

func TestPruningAndCaching(t *testing.T) {
	g := &graph{tactics: []string{"a", "b", "c"}, moves: map[string]string{
		"root a": "x y", "root b": "y x", "root c": "z", "z a": "root", "z b": "x",
	}}
	outcome := g.search(t, Strategies()["nh"])
	// The nodes are root, {x, y}, z and x: no second {x, y}, and no root below z.
	if outcome.Status != Saturated || outcome.Nodes != 4 {
		t.Errorf("%+v", outcome)
	}
	if slices.Sort(g.tried); len(slices.Compact(slices.Clone(g.tried))) != len(g.tried) {
		t.Errorf("something ran twice: %q", g.tried)
	}
}

func TestHardestGoalFirst(t *testing.T) {
	g := &graph{tactics: []string{"a"}, ease: map[string]float64{"easy": 0.9, "hard": 0.1}, moves: map[string]string{"root a": "easy hard", "easy a": ""}}
	if g.search(t, Strategies()["nh"]); !slices.Equal(g.tried, []string{"root a", "hard a"}) {
		t.Errorf("tried %q", g.tried)
	}
}

func TestCoDistances(t *testing.T) {
	// The child's scores are far higher than the root's, which only the fifth co-distance ignores.
	for name, childFirst := range map[string]bool{"d1": true, "d6": true, "d7": true, "nh": false} {
		g := &graph{tactics: strings.Fields("a b c d e f"), ease: map[string]float64{"root": 0.1, "child": 1}, moves: map[string]string{"root a": "child"}}
		g.search(t, Strategies()[name])
		if got := slices.Index(g.tried, "root c"); (got == len(g.tactics)+2) != childFirst {
			t.Errorf("%s tried %q", name, g.tried)
		}
	}
}

func TestSmallHammerGoesFirstWithDependencies(t *testing.T) {
	g := &graph{tactics: []string{"a"}, moves: map[string]string{"root a": "next", "next bossLib.metis_tac [needed]": ""}}
	if outcome := g.search(t, Strategies()["sh"]); outcome.Status != Proved || g.tried[0] != "root bossLib.metis_tac [needed]" {
		t.Errorf("%+v after %q", outcome, g.tried)
	}
}

func TestReadingLists(t *testing.T) {
	want := []Name{{"list", "MAP"}, {"bool", "T_DEF"}}
	for _, text := range []string{
		"list\tMAP\nbool\tT_DEF\tmore\nlist\tMAP\n", "\ufeff# c\r\n list \tMAP # why\r\n\r\n\"bool\"\tT_DEF", "list\tMAP\rbool\tT_DEF\r",
		"\xff\xfe" + strings.Join(strings.Split("list\tMAP\nbool\tT_DEF\n", ""), "\x00") + "\x00",
	} {
		if got, err := ReadNames(strings.NewReader(text), "f"); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for _, row := range []string{
		`{"theory": 1}`, `{"theory": "list", "status": "solved"}`, "list\tMAP\tproved.\t1",
		"list\tMAP\tproved\tNaN", "list\tMAP\tproved\tInf", "list\tMAP\tproved\t-1",
	} {
		if _, err := ReadResults(strings.NewReader("\n"+row+"\n"), "f"); err == nil || !strings.HasPrefix(err.Error(), "f:2:") {
			t.Errorf("%q gives %v", row, err)
		}
	}
}

func TestAFalseGoalGetsNoTactic(t *testing.T) {
	for technique, want := range map[string]bool{"prune": true, "metis": false} {
		g := &graph{tactics: []string{"guess", "b"}, moves: map[string]string{"root guess": "refutable"}}
		strategy := Strategies()["best"]
		strategy.Without = []string{technique}
		g.search(t, strategy)
		if slices.Contains(g.tried, "refutable b") != want {
			t.Errorf("without %s: %q", technique, g.tried)
		}
	}
}
