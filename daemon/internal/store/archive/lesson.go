package archive

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"tacticd/holmake/term"
	"tacticd/plugins/contract"
	"tacticd/plugins/host"
	"tacticd/prover"
	"tacticd/recorder"
)

// Teaches reports whether a call is an example, for its own script if near and else for a descendant.
func Teaches(call recorder.Call, near bool) bool {
	return !call.Idle() && (call.Scope == recorder.Portable || near && call.Scope == recorder.Local)
}

// Entry is a theorem, or the statement of a proof that stored none.
type Entry struct {
	prover.Theorem
	Features []uint32
	Oracles  []string
}

// Entries pairs a theory's theorems with the tactics of their proofs. The tag makes up names for the rest.
func Entries(t *recorder.Theory, tag string, near bool) []Entry {
	proved := map[int]*Entry{} // by statement
	for _, proof := range t.Proofs {
		if proved[proof.Statement] == nil {
			proved[proof.Statement] = &Entry{}
		}
		proved[proof.Statement].addProof(t, proof, near)
	}
	var entries []Entry
	add := func(th recorder.Theorem, usable bool) {
		e, statement := *cmp.Or(proved[th.Statement], &Entry{}), t.Statements[th.Statement]
		e.Name, e.Statement, e.Definition, e.Dependencies = th.Name, statement.Goal, th.Definition, th.Dependencies
		e.Usable, e.Near, e.Features, e.Oracles = usable, near, statement.Features, th.Oracles
		entries = append(entries, e)
		delete(proved, th.Statement)
	}
	for _, th := range t.Theorems {
		add(th, true)
	}
	for i, proof := range t.Proofs {
		if e := proved[proof.Statement]; e != nil && len(e.Tactics) > 0 {
			add(recorder.Theorem{Name: fmt.Sprintf("%s#%s%d", t.Name, tag, i), Statement: proof.Statement}, false)
		}
	}
	return entries
}

func (e *Entry) addProof(t *recorder.Theory, proof recorder.Proof, near bool) {
	leftBy := map[int]string{}
	waiting := map[int][]*int{} // the places in Left of each goal that no call has met yet
	for _, call := range proof.Calls {
		if Teaches(call, near) {
			for _, place := range waiting[call.Goal] {
				*place = len(e.Tactics)
			}
			delete(waiting, call.Goal)
			left := slices.Repeat([]int{-1}, len(call.Left))
			for i, goal := range call.Left {
				waiting[goal] = append(waiting[goal], &left[i])
			}
			e.Tactics, e.Before = append(e.Tactics, call.Tactic), append(e.Before, leftBy[call.Goal])
			e.Left, e.Times = append(e.Left, left), append(e.Times, time.Duration(call.Micros)*time.Microsecond)
			if near {
				e.Goals = append(e.Goals, t.Goals[call.Goal].Goal)
			}
		}
		for _, left := range call.Left {
			if !call.Idle() {
				leftBy[left] = cmp.Or(call.Tactic, call.Source)
			}
		}
		for _, name := range call.Theorems {
			if (near || strings.Contains(name, ".")) && !slices.Contains(e.Named, name) {
				e.Named = append(e.Named, name)
			}
		}
	}
}

type cached struct {
	generation uint64
	entries    []Entry
}

// maxCached bounds the entries that are kept, for a daemon that is never idle for long enough to rest.
const maxCached = 100_000

// cache needs mu. It makes room by dropping any other theories: each session reads its ancestors
// in the same order, so the one used longest ago is the one that is wanted next.
func (a *Archive) cache(key recorder.Key, theory cached) {
	delete(a.theorems, key)
	room := maxCached - len(theory.entries)
	if room < 0 {
		return
	}
	for other, known := range a.theorems {
		if len(known.entries) > room {
			delete(a.theorems, other)
			continue
		}
		room -= len(known.entries)
	}
	a.theorems[key] = theory
}

func (a *Archive) uncache(key recorder.Key) {
	a.mu.Lock()
	defer a.mu.Unlock()
	delete(a.theorems, key)
}

// Entries returns those of a stored theory, as its descendants see them.
func (a *Archive) Entries(h recorder.Header) (entries []Entry, err error) {
	a.mu.Lock()
	known, ok := a.theorems[h.Key]
	a.mu.Unlock()
	if ok && known.generation == h.Generation {
		return known.entries, nil
	}
	err = a.With(func(store *recorder.Store) error {
		t, err := store.Get(h.Key, false)
		if err != nil {
			return err
		}
		entries = Entries(t, h.Layer, false)
		for i := range entries {
			entries[i].Features = nil // they would hold on to those of all the calls
		}
		a.mu.Lock()
		defer a.mu.Unlock()
		// The theory may have been replaced or deleted since it was read.
		now, _ := store.Header(h.Key)
		if now.Generation == t.Generation {
			a.cache(h.Key, cached{t.Generation, entries})
		}
		return nil
	})
	return entries, err
}

// Source returns a stored theory as something to teach. A model remembers a lesson by
// the source's key, so loading fails once the header's generation has been replaced.
func (a *Archive) Source(h recorder.Header) host.Source {
	load := func(wants *contract.Description) (*contract.Lesson, error) {
		t, err := a.Get(h.Key, wants.GetWantsTerms() || wants.GetWantsText())
		if err != nil {
			return nil, err
		}
		if h.Listed {
			t.Proofs = nil // it may have been learned since, and then has the same theorems
		} else if t.Generation != h.Generation {
			return nil, fmt.Errorf("%s was recorded anew while it was in use: try again", h.Name)
		}
		return lessonOf(t, Entries(t, h.Layer, false), false, wants), nil
	}
	return host.Source{Key: fmt.Sprintf("%s@%x", h.Name, h.Generation), Load: load}
}

var stretches atomic.Uint64

// Stretch returns part of a script's own past as something to teach.
func Stretch(t *recorder.Theory, entries []Entry) host.Source {
	return host.Source{
		Key: fmt.Sprintf("%s+%d", t.Name, stretches.Add(1)),
		Load: func(wants *contract.Description) (*contract.Lesson, error) {
			return lessonOf(t, entries, true, wants), nil
		},
	}
}

func lessonOf(t *recorder.Theory, entries []Entry, near bool, wants *contract.Description) *contract.Lesson {
	lesson := &contract.Lesson{}
	for _, proof := range t.Proofs {
		steps := proof.Steps()
		for i, call := range proof.Calls {
			if Teaches(call, near) && clean(call.Tactic) == call.Tactic {
				lesson.Calls = append(lesson.Calls, &contract.Call{
					Goal: Goal(t.Goals[call.Goal], wants), Tactic: call.Tactic, Id: contract.ID(call.Tactic),
					Theorems: call.Theorems, Subgoals: uint32(len(call.Left)), Steps: uint32(steps[i]),
				})
			}
		}
	}
	for _, entry := range entries {
		lesson.Theorems = append(lesson.Theorems, &contract.Theorem{
			Statement: Goal(recorder.Goal{Goal: entry.Statement, Features: entry.Features}, wants),
			Name:      entry.Name, Id: contract.ID(entry.Name), Definition: entry.Definition,
		})
	}
	return lesson
}

// Protocol buffers refuse strings that are not UTF-8, which HOL4's may be.
func clean(text string) string { return strings.ToValidUTF8(text, "\ufffd") }

// Goal returns a goal in the form that a predictor wants.
func Goal(goal recorder.Goal, wants *contract.Description) *contract.Goal {
	g := &contract.Goal{Features: goal.Features}
	if wants.GetWantsText() {
		g.Text = clean(goal.String())
	}
	if wants.GetWantsTerms() {
		for _, t := range goal.Terms() {
			flat := &contract.Term{}
			t.Walk(func(part *term.Term) {
				node := &contract.Node{Kind: contract.Node_Kind(part.Kind)}
				if part.Atom != nil {
					node.Name, node.Theory, node.Type = clean(part.Name), part.Theory, clean(typeText(part.Type))
				}
				flat.Nodes = append(flat.Nodes, node)
			})
			g.Terms = append(g.Terms, flat)
		}
	}
	return g
}

func typeText(t *term.Type) string {
	var args []string
	for _, arg := range t.Args {
		args = append(args, typeText(arg))
	}
	switch {
	case t.IsFunction():
		return "(" + args[0] + " -> " + args[1] + ")"
	case args != nil:
		return "(" + strings.Join(args, ", ") + ") " + t.Name
	}
	return t.Name
}

// Ranked returns a predictor's answer as the prover wants it.
func Ranked(answer []*contract.Ranked, err error) ([]prover.Ranked, error) {
	ranked := make([]prover.Ranked, len(answer))
	for i, r := range answer {
		ranked[i] = prover.Ranked{Text: r.GetText(), Score: float64(r.GetScore())}
	}
	return ranked, err
}

// InBuildOrder sorts headers so that each theory comes after its ancestors.
func InBuildOrder(headers []recorder.Header) {
	slices.SortStableFunc(headers, func(a, b recorder.Header) int { return len(a.Ancestors) - len(b.Ancestors) })
}
