package search

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// table is a search space: "goal tactic" leads to the goals listed, and anything else fails.
type table struct {
	leads   map[string]string
	needs   map[string]time.Duration // the limit under which a trial times out
	odds    map[string]float64       // the logarithm, for each tactic, that it serves
	more    map[string]float64       // likewise, for those that a request lists
	batches [][]Job
	tried   []string
	limits  []time.Duration
	onWait  func()
}

func named(name string) proof.Goal {
	return proof.Goal{Goal: term.Goal{Conclusion: term.NewVariable(name, term.NewType("min", "bool"))}}
}

func (g *table) Send(jobs []Job, _ time.Time) { g.batches = append(g.batches, jobs) }

func (g *table) Wait() (steps []Step, idle Period, err error) {
	for _, job := range g.batches[0] {
		trial := job.Goal.Conclusion.Name + " " + job.Tactic
		step := Step{Verdict: Failed, Time: 10 * time.Millisecond}
		if left, ok := g.leads[trial]; ok {
			step.Verdict = Applied
			for name := range strings.FieldsSeq(left) {
				step.Left = append(step.Left, named(name))
			}
		}
		if job.Limit < g.needs[trial] {
			step = Step{Verdict: Late, Time: job.Limit}
		}
		g.tried, g.limits = append(g.tried, trial), append(g.limits, job.Limit)
		steps = append(steps, step)
	}
	g.batches = g.batches[1:]
	if g.onWait != nil {
		g.onWait()
	}
	return steps, Period{}, nil
}

func movesOf(odds map[string]float64) (moves []Move) {
	for text, x := range odds {
		moves = append(moves, Move{Text: text, Origin: text, Features: score.Vector{score.Is("test odds", x)}})
	}
	return moves
}

func (g *table) Moves(term.Goal, Path, time.Time) ([]Move, score.Vector) {
	moves := movesOf(g.odds)
	if g.more != nil {
		moves = append(moves, Move{
			Kind: tactic.Listing, Features: score.Vector{score.Is("test odds", -5)},
			More: func(time.Time) ([]Move, bool) { return movesOf(g.more), true },
		})
	}
	return moves, nil
}

// trials has a model in which only a move's odds count.
func (g *table) trials(ctx context.Context) *Trials {
	t := NewTrials(ctx, g, nil, time.Now().Add(time.Minute))
	line := "\ttest odds\t100000\t" + strings.Repeat("0 ", 34) + "1000 0\n"
	model, err := score.Parse("move" + line + "branch" + line + "outline" + line)
	if err != nil {
		panic(err)
	}
	t.Model, t.LeastLimit = model, 12*time.Millisecond
	return t
}

func TestMovesGoByTheirHopeAndAGoalIsOneNode(t *testing.T) {
	g := &table{
		odds:  map[string]float64{"a": -2, "b": -1, "c": -3},
		leads: map[string]string{"root b": "x y", "x a": "z", "y a": "z", "z a": "root", "z c": ""},
	}
	trials := g.trials(t.Context())
	found := Best(trials, g, nil, named("root"))
	if found == nil || found.Steps() != 5 || trials.Nodes != 4 || g.tried[0] != "root b" {
		t.Errorf("%d nodes and %+v, after %q", trials.Nodes, found, g.tried)
	}
}

func TestAMoveThatTimesOutComesBackWithALongerLimit(t *testing.T) {
	g := &table{
		odds:  map[string]float64{"slow": -1, "fails": -2},
		leads: map[string]string{"root slow": ""},
		needs: map[string]time.Duration{"root slow": 300 * time.Millisecond},
	}
	found := Best(g.trials(t.Context()), g, nil, named("root"))
	var limits []time.Duration
	for i, trial := range g.tried {
		if trial == "root slow" {
			limits = append(limits, g.limits[i]/time.Millisecond)
		}
	}
	if found == nil || !slices.Equal(limits, []time.Duration{12, 36, 108, 324}) || g.tried[1] != "root fails" {
		t.Errorf("%+v after %q, with limits of %d ms", found, g.tried, limits)
	}
}

func TestAMoveThatNeverEndsIsGivenUpAtTheLastLevel(t *testing.T) {
	g := &table{odds: map[string]float64{"loops": -1}, needs: map[string]time.Duration{"root loops": time.Hour}}
	if found := Best(g.trials(t.Context()), g, nil, named("root")); found != nil ||
		slices.Max(g.limits) != score.Edges[score.Levels-1] || len(slices.Compact(slices.Clone(g.limits))) != len(g.limits) {
		t.Errorf("%+v with limits of %v", found, g.limits)
	}
}

func TestARequestWaitsForTheBetterMovesAndRepeatsNone(t *testing.T) {
	g := &table{
		odds: map[string]float64{"a": -1, "b": -2}, more: map[string]float64{"a": 0, "c": -1},
		leads: map[string]string{"root c": ""},
	}
	if found := Best(g.trials(t.Context()), g, nil, named("root")); found == nil ||
		!slices.Equal(g.tried, []string{"root a", "root b", "root c"}) {
		t.Errorf("%+v after %q", found, g.tried)
	}
}

func TestTheLogHasEachGoalAndMove(t *testing.T) {
	g := &table{
		odds:  map[string]float64{"a": -1, "b": -2},
		leads: map[string]string{"root a": "x", "x b": ""},
		needs: map[string]time.Duration{"x a": time.Hour},
	}
	trials := g.trials(t.Context())
	trials.KeepLog()
	Best(trials, g, nil, named("root"))
	var got []string
	for _, trial := range trials.Log([]term.Goal{named("x").Goal}) {
		if line := fmt.Sprint(trial.Goal, " ", trial.Tactic, " ", trial.Outcome, trial.Left, trial.OnProof); !slices.Contains(got, line) {
			got = append(got, line)
		}
	}
	for _, want := range []string{"0  proved[] false", "1  proved[] false", "0 a branched[1] true", "1 a timeout[] false", "1 b closed[] true"} {
		if !slices.Contains(got, want) {
			t.Errorf("%q is not among %q", want, got)
		}
	}
}

func TestTheLogSaysWhichStepsAProofCanDoWithout(t *testing.T) {
	for closesRoot, leads := range map[bool]map[string]string{
		false: {"root a": "x", "x b": ""},
		true:  {"root a": "x", "x b": "", "root b": ""},
	} {
		g := &table{odds: map[string]float64{"a": -1, "b": -2}, leads: leads}
		g.needs = map[string]time.Duration{"root b": 300 * time.Millisecond} // so the search goes by x
		trials := g.trials(t.Context())
		trials.KeepLog()
		Best(trials, g, nil, named("root"))
		tried, log := trials.Tried, trials.Log(nil)
		i := slices.IndexFunc(log, func(trial score.Trial) bool { return trial.Outcome == score.Branched })
		if i < 0 || !log[i].OnProof || log[i].Needless != closesRoot || trials.Tried != tried {
			t.Errorf("with %v: %+v", leads, log)
		}
	}
}

func TestAMoveThatHasTimedOutGainsFromBeingListedAgain(t *testing.T) {
	g := &table{odds: map[string]float64{"slow": -9}}
	b := newBest(g.trials(t.Context()), g, named("root"))
	b.visit(b.root, nil)
	b.next(b.root.agenda)
	slow := b.root.agenda.take()
	b.retry(b.root.agenda, slow)
	b.add(b.root, []Move{{Text: "slow", Features: score.Vector{score.Is("test news", 1)}}}, nil)
	if b.next(b.root.agenda) != slow || len(slow.Features) != 2 {
		t.Errorf("%+v", slow)
	}
}

func TestCancellingEndsASearch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	g := &table{odds: map[string]float64{"a": -1, "b": -2, "c": -3, "d": -4}, leads: map[string]string{"root d": ""}, onWait: cancel}
	trials := g.trials(ctx)
	if found := Best(trials, g, nil, named("root")); found != nil || !errors.Is(trials.Close(), context.Canceled) || len(g.batches) > 0 {
		t.Errorf("%+v after %q", found, g.tried)
	}
}

func TestPredictionIsChargedOnlyWhileTheRunnerWaits(t *testing.T) {
	at := func(start, end int64) Period { return Period{time.Unix(start, 0), time.Unix(end, 0)} }
	accounts := &Trials{predictions: []Period{at(0, 2), at(3, 4), at(5, 9)}}
	accounts.chargePredictions(at(1, 6))
	if accounts.chargePredictions(at(8, 20)); accounts.Prediction != 4*time.Second {
		t.Errorf("charged %v", accounts.Prediction)
	}
}

// guessing has the same lemmas for any goal, once.
type guessing struct {
	*table
	lemmas []string
}

func (g *guessing) Lemmas(term.Goal, Path, time.Time) (lemmas []Lemma) {
	for i, name := range g.lemmas {
		lemmas = append(lemmas, Lemma{Text: "sg ‘" + name + "’", Size: float64(4 + i), Proved: func() {}})
	}
	g.lemmas = nil
	return lemmas
}

func TestOnlyTheLemmasThatAreNeededStay(t *testing.T) {
	g := &table{odds: map[string]float64{"a": 1}, leads: map[string]string{
		"root sg ‘idle’": "idle root1", "idle a": "",
		"root1 sg ‘hard’": "hard root2",
		"root1 sg ‘key’":  "key1 root3", "key1 a": "", "root3 a": "",
		"root sg ‘key’": "key root4", "key a": "", "root4 a": "",
	}}
	trials := g.trials(t.Context())
	found := Best(trials, g, &guessing{g, []string{"idle", "hard", "key"}}, named("root"))
	if err := trials.Close(); err != nil || found == nil || found.Steps() != 5 {
		t.Fatalf("%+v, %v, after %q", found, err, g.tried)
	}
	if found = trials.Tidy(found); found.Steps() != 3 || found.Tactic != "sg ‘key’" {
		t.Errorf("%+v", found)
	}
}

func TestAMoveOfSeveralStepsIsTakenApart(t *testing.T) {
	g := &table{leads: map[string]string{"root split": "x y z", "x tidy": "", "y tidy": "u"}}
	trials := g.trials(t.Context())
	move := Move{Tactic: tactic.Then(tactic.Call("split"), tactic.Call("tidy")), Text: "split >> tidy"}
	trials.noteSteps(&move)
	found := trials.Tidy(&proof.Proof{Goal: named("root"), Tactic: move.Text, Next: []*proof.Proof{{Tactic: "for u"}, {Tactic: "for z"}}})
	var steps []string
	found.Walk(func(step *proof.Proof) { steps = append(steps, step.Tactic) })
	if got := strings.Join(steps, ", "); got != "split, tidy, tidy, for u, for z" || len(found.Next) != 3 {
		t.Error(got)
	}
}

func (*table) Adapt(Move, term.Goal, term.Goal) []Move { return nil }
func (*table) Revise(*Move)                            {}
func (*table) Note(*Move, Job, Step)                   {}

// endless leads from any goal to a new one, but for a goal that has been released.
type endless struct {
	*table
	releases int
}

func (e *endless) Send(jobs []Job, deadline time.Time) {
	for _, job := range jobs {
		name := job.Goal.Conclusion.Name
		e.leads[name+" on"] = fmt.Sprint(name, e.releases)
		if e.releases == 2 {
			e.leads[name+" on"] = ""
		}
	}
	e.table.Send(jobs, deadline)
}

func (e *endless) Release() { e.releases++ }

func TestAFullSearchStartsAgain(t *testing.T) {
	g := &endless{table: &table{odds: map[string]float64{"on": -1}, leads: map[string]string{}}}
	trials := g.trials(t.Context())
	trials.runner, trials.room = g, 20
	found := Best(trials, g, nil, named("root"))
	if found == nil || found.Steps() != 1 || g.releases != 2 || len(g.tried) > 2*trials.room {
		t.Errorf("%+v after %d releases and %q", found, g.releases, g.tried)
	}
}

func TestAGoalTriesItsWorstMoveThoughItsBranchNeverEnds(t *testing.T) {
	g := &endless{table: &table{odds: map[string]float64{"on": 3, "last": -20}, leads: map[string]string{"root last": ""}}}
	trials := g.trials(t.Context())
	trials.runner = g
	if found := Best(trials, g, nil, named("root")); found == nil || len(g.tried) > 20 {
		t.Errorf("%+v after %q", found, g.tried)
	}
}
