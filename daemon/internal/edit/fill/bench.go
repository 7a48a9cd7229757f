package fill

import (
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"tacticd/daemon/internal/edit/repair"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// bench implements repair.Bench at the stop of a failed proof.
type bench struct {
	*seeker // without a budget, since the repair as a whole has its share
	budget  *Budget
	s       *session.Session
	a       *session.Attempt
	f       *finding
	place   *proving.Place
	usable  func() []string
	tactics map[uint64][]string // by goal
	erred   bool                // a search has ended in an error
}

func newBench(k *seeker, s *session.Session, a *session.Attempt, f *finding) *bench {
	unbounded := *k
	unbounded.Budget = nil
	b := &bench{seeker: &unbounded, budget: k.Budget, s: s, a: a, f: f, tactics: map[uint64][]string{}}
	b.place = proving.At(s, a.Start, k.Options)
	b.usable = sync.OnceValue(b.place.Usable)
	return b
}

func (b *bench) Parse(text string) *rewriter.Script { return b.Script.Parse(text) }

// Run allows any oracle: what is put into the user's text comes from searches, which allow none.
func (b *bench) Run(goal prover.Goal, text string, limit time.Duration) prover.Step {
	if b.s.Lost() {
		return prover.Step{Verdict: prover.Unavailable}
	}
	return b.place.Try(goal, text, limit, proving.AnyOracle)
}

func (b *bench) Visits(wanted ...int) []holmake.Visit { return b.s.HOL.Trace(wanted...) }

func (b *bench) ask(text string) prover.Verdict {
	return b.Run(prover.Goal{Goal: b.a.Goal}, text, time.Second).Verdict
}

func (b *bench) Compiles(expression string) bool {
	return b.ask("(fn _ => "+holmake.Admit+") (fn () => "+expression+")") != prover.Unavailable
}

func (b *bench) IsConstant(name string) bool {
	return b.ask("if Parse.is_constname "+strconv.Quote(name)+" then "+holmake.Admit+" else Tactical.NO_TAC") == prover.Applied
}

func (b *bench) Namesakes(name string) []string { return b.spell(repair.Alike(name, b.usable())) }

func (b *bench) spell(theorems []string) (spelled []string) {
	for _, theorem := range theorems {
		if theorem != "" {
			theorem = b.place.Spell(theorem, rewriter.Namesakes)
		}
		spelled = append(spelled, theorem)
	}
	return spelled
}

// maxIdeas is how many tactics, and how many theorems, are tried at one step.
const maxIdeas = 24

// latest returns the last of the usable theorems that pass a test, as they are written here.
func (b *bench) latest(passes func(theorem string) bool) []string {
	var found []string
	for _, theorem := range slices.Backward(b.usable()) {
		if len(found) < maxIdeas && passes(theorem) {
			found = append(found, theorem)
		}
	}
	return b.spell(found)
}

func (b *bench) Definitions(goal prover.Goal) []string {
	wanted := map[string]bool{}
	for _, t := range goal.Terms() {
		t.Walk(func(part *term.Term) {
			if part.Kind == term.Constant && part.Theory != "bool" {
				wanted[strings.ToLower(part.Theory+"Theory."+part.Name+"_def")] = true
			}
		})
	}
	return b.latest(func(theorem string) bool { return wanted[strings.ToLower(theorem)] })
}

func (b *bench) Uses(goal prover.Goal, tactic string, limit time.Duration) []string {
	// Of a tactic that fails there is nothing to tell.
	used, _ := b.s.HOL.Dependencies(goal.Handle, "Tactical.THEN ("+tactic+", "+holmake.Admit+")", limit)
	return b.latest(func(theorem string) bool { return slices.Contains(used, theorem) })
}

// past returns what the store has of the proof's last good run.
func (b *bench) past() repair.Past {
	past, used := b.recorded(b.a.Proof, true)
	if used != nil && !b.Audit {
		past.Used = b.latest(func(theorem string) bool { return slices.Contains(used, theorem) })
	}
	return past
}

func (b *bench) Tactics(goal prover.Goal, limit time.Duration) []string {
	if _, known := b.tactics[goal.Hash()]; !known {
		b.tactics[goal.Hash()] = slices.DeleteFunc(b.place.Tactics(goal, maxIdeas, limit), b.isDated)
	}
	return b.tactics[goal.Hash()]
}

func (b *bench) Theorems(goal prover.Goal) []string { return b.spell(b.place.Theorems(goal, maxIdeas)) }

// isDated reports whether a tactic has a name in capitals that a modern script does without.
func (b *bench) isDated(tactic string) bool {
	name, _, _ := strings.Cut(tactic, " ")
	name = name[strings.LastIndexByte(name, '.')+1:]
	return b.place.Styles()[0].Then != "THEN" && name == strings.ToUpper(name) && word.MatchString(name) &&
		b.s.Source.Idiom().Names[name] == 0
}

func (b *bench) Finish(at repair.Gap, goals []prover.Goal, limit time.Duration) (string, bool) {
	var proofs []*prover.Proof
	style := b.place.Styles()[0]
	end := time.Now().Add(limit)
	for _, goal := range goals {
		if time.Until(end) < minSearch {
			return "", false
		}
		found, known := b.search(b.s, b.a, b.f, at.Origin, goal, time.Until(end))
		if goal.Hash() == b.a.Goal.Hash() {
			b.f.why.Assuming, b.f.why.Cheated = known.Why.Assuming, known.Why.Cheated
		}
		if b.erred = b.erred || found.Status == prover.Error; found.Status != prover.Proved {
			return "", false
		}
		style = found.Style
		proofs = append(proofs, found.Tree)
	}
	if shared := merge(b.place, style, proofs, goals); shared != nil {
		proofs = []*prover.Proof{shared}
	}
	var chain prover.Chain
	switch {
	case at.Follows:
		// The empty first link stands for what is kept, so that each new tactical can start a line.
		chain = append(prover.Chain{{}}, style.Continue(proofs, len(goals) > 1)...)
	case len(proofs) == 1:
		chain = style.Chain(proofs[0])
	default:
		chain = firstOf(style, proofs)
	}
	return writer{at.Script, at.Span, style}.indented(chain, 0), len(goals) > 0
}
