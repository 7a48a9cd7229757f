package prover

import (
	"tacticd/holmake/term"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/polish"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

type (
	// Goal is a goal that the runner holds.
	Goal = proof.Goal
	// Proof is a tactic with the proofs of the goals that it leaves.
	Proof = proof.Proof

	// Runner runs batches of jobs in the order in which they were sent, while the search goes on.
	Runner = search.Runner
	// Job is a tactic, as reusable text, to run on a goal.
	Job = search.Job
	// Step is what a tactic did to a goal.
	Step = search.Step
	// Verdict is how running a tactic ended.
	Verdict = search.Verdict
	// Period is a stretch of time.
	Period = search.Period

	// Predictor knows the past of the place where a search happens.
	Predictor = search.Predictor
	// Query is a question to a predictor.
	Query = search.Query
	// Measure chooses a predictor's score.
	Measure = search.Measure
	// Ranked is a tactic or a theorem with a score from 0 to 1.
	Ranked = search.Ranked

	// Outline is the structure of a tactic's text, as far as the prover varies it.
	Outline = tactic.Outline
	// List is a list written out in a tactic's text.
	List = tactic.List
	// Span is a range of bytes in a tactic's text.
	Span = tactic.Span

	// Style says how proofs are written.
	Style = polish.Style
	// Idiom judges and rewrites proofs by the tactics that a script uses.
	Idiom = polish.Idiom
	// Chain is a proof's text as operands joined by tacticals of one precedence.
	Chain = polish.Chain
	// Link is an operand with the tactical before it.
	Link = polish.Link

	// Theorem is a theorem that was proved before the place of a search.
	Theorem = library.Theorem
)

// The verdicts.
const (
	Applied     = search.Applied     // and the kernel accepts the step
	Failed      = search.Failed      // or is unsound
	Late        = search.Late        // its time ran out
	Unavailable = search.Unavailable // its text means nothing at this place
	Skipped     = search.Skipped     // it was no longer worth running
)

// The measures.
const (
	Own    = search.Own
	Score1 = search.Score1
	Score2 = search.Score2
)

// Library holds the theorems that a search may know of. One goroutine uses it at a time.
type Library struct{ index *library.Library }

// NewLibrary returns an empty library.
func NewLibrary() *Library { return &Library{library.New()} }

// Add adds a theorem, or replaces the one of the same name.
func (l *Library) Add(th *Theorem) { l.index.Add(th) }

// Remove forgets a theorem.
func (l *Library) Remove(name string) { l.index.Remove(name) }

// Has reports whether there is a theorem of this name.
func (l *Library) Has(name string) bool { return l.index.Theorem(name) != nil }

// Analyse indexes the theorems that are new. The best engine does so itself if need be, in its own time.
func (l *Library) Analyse() { l.index.Analyse() }

// Withheld returns those of some theorems that bear on a goal: the definitions that it rests on, and
// the lemmas about its constants.
func (l *Library) Withheld(goal Goal, names []string) (definitions, lemmas []string) {
	return l.index.Withheld(goal.Goal, names)
}

// Find names the theorems that have all of some words in their names, and then those that have an
// instance of a pattern, unless that is nil. In each part the likeliest come first.
func (l *Library) Find(words []string, pattern *term.Term) []string {
	return l.index.Find(words, pattern)
}

// Shorten merges branches and drops steps and list items from a proof for as
// long as check accepts the result. No single one of them can be dropped from what it returns.
func Shorten(found *Proof, outline func(string) Outline, check func(*Proof) bool) *Proof {
	return polish.Shorten(found, outline, check)
}

// Merge returns one short proof in place of several, if check accepts any of them or their union,
// or else nil.
func Merge(proofs []*Proof, outline func(string) Outline, check func(*Proof) bool) *Proof {
	return polish.Merge(proofs, outline, check)
}
