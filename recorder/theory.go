package recorder

import (
	"errors"
	"time"

	"tacticd/holmake/term"
)

// Key identifies one layer of a script's records. The script's path tells
// apart theories of the same name.
type Key struct {
	Script string `json:"script"`
	// Layer is empty for what people wrote. Other layers hold found proofs and orthogonalized labels.
	Layer string `json:"layer,omitempty"`
}

// Header sums a theory's records up.
type Header struct {
	Key
	Name      string     `json:"theory"`
	Digest    string     `json:"digest"`              // of the script's text
	Ancestors []string   `json:"ancestors,omitempty"` // their scripts
	Recorded  time.Time  `json:"recorded"`
	Verified  bool       `json:"verified,omitempty"`
	Listed    bool       `json:"listed,omitempty"`   // only its theorems are known, not its proofs
	Imported  bool       `json:"imported,omitempty"` // its script has not been seen on this machine
	Fallbacks []Fallback `json:"fallbacks,omitempty"`
	Counts    Counts     `json:"counts"`

	// World identifies all that the theory was built from, and is empty if that is not known.
	World string `json:"world,omitempty"`
	// Began is when the script was read for the run that made the records.
	Began time.Time `json:"began,omitzero"`
	// Dated says that the theorems are those of that world, and the proofs of an earlier one.
	Dated bool `json:"dated,omitempty"`

	// Generation changes whenever the records do.
	Generation uint64 `json:"generation,omitempty"`
	Features   int    `json:"features,omitempty"` // their version
}

// Fallback is a declaration that ran unrecorded.
type Fallback struct {
	Line   int    `json:"line"`
	Reason string `json:"reason"`
}

// Counts says how much was recorded.
type Counts struct {
	Proofs   int `json:"proofs"`
	Calls    int `json:"calls"`
	Portable int `json:"portable"`
	Local    int `json:"local"`
	Unusable int `json:"unusable"`
	Theorems int `json:"theorems"`
}

// Theory is what was learned from one script, in the order of its run.
type Theory struct {
	Header
	Proofs   []Proof
	Theorems []Theorem
	// Statements are the goals of Proofs and Theorems; Goals are those of the calls.
	Statements, Goals []Goal

	statementIndex, goalIndex map[uint64]int
}

// Goal is a goal with its features. Its terms are there unless it was read without them.
type Goal struct {
	term.Goal
	Features []uint32
}

// Proof is a proof that succeeded without cheating.
type Proof struct {
	Theorem   string `json:"theorem"`
	Line      int    `json:"line"`
	Statement int    `json:"statement"`
	Calls     []Call `json:"calls"`
}

// The scopes of a call's tactic.
const (
	Portable = "portable"
	Local    = "local"
	Unusable = "unusable"
)

// Call is a successful use of a tactic on a goal.
type Call struct {
	Source   string   `json:"source"`
	Tactic   string   `json:"tactic"`
	Scope    string   `json:"scope"`
	Reason   string   `json:"reason,omitempty"` // why it is not portable
	Theorems []string `json:"theorems,omitempty"`
	Line     int      `json:"line"`
	Goal     int      `json:"goal"`
	Left     []int    `json:"left,omitempty"`
	Micros   int64    `json:"micros"`
}

// Idle reports whether the call left its goal as it was.
func (c Call) Idle() bool { return len(c.Left) == 1 && c.Left[0] == c.Goal }

// Theorem is a theorem with what it rests on.
type Theorem struct {
	Name         string   `json:"name"` // as tactics name it
	Definition   bool     `json:"definition,omitempty"`
	Statement    int      `json:"statement"`
	Oracles      []string `json:"oracles,omitempty"`
	Dependencies []string `json:"dependencies,omitempty"`
}

// AddStatement returns the index of a goal in Statements, adding it if it is new.
func (t *Theory) AddStatement(goal term.Goal, e *Extractor) int {
	return addGoal(&t.Statements, &t.statementIndex, goal, e)
}

// AddGoal returns the index of a goal in Goals, adding it if it is new.
func (t *Theory) AddGoal(goal term.Goal, e *Extractor) int {
	return addGoal(&t.Goals, &t.goalIndex, goal, e)
}

func addGoal(goals *[]Goal, index *map[uint64]int, goal term.Goal, e *Extractor) int {
	if *index == nil {
		*index = map[uint64]int{}
		for i, held := range *goals { // those of a theory that was read from the store
			if held.Conclusion != nil {
				(*index)[held.Hash()] = i
			}
		}
	}
	hash := goal.Hash()
	if _, ok := (*index)[hash]; !ok {
		(*index)[hash] = len(*goals)
		*goals = append(*goals, Goal{goal, e.Features(goal)})
	}
	return (*index)[hash]
}

// Steps returns, for each call of a proof, how many calls it took from there to solve the goal.
func (p Proof) Steps() []int {
	steps, below := make([]int, len(p.Calls)), map[int]int{}
	for i := len(p.Calls) - 1; i >= 0; i-- {
		call := p.Calls[i]
		steps[i] = 1
		for _, left := range call.Left {
			steps[i] = min(steps[i]+max(below[left], 1), len(p.Calls))
		}
		if !call.Idle() {
			below[call.Goal] = steps[i]
		}
	}
	return steps
}

func (t *Theory) count() Counts {
	counts := Counts{Proofs: len(t.Proofs), Theorems: len(t.Theorems)}
	for _, proof := range t.Proofs {
		for _, call := range proof.Calls {
			counts.Calls++
			switch call.Scope {
			case Portable:
				counts.Portable++
			case Local:
				counts.Local++
			default:
				counts.Unusable++
			}
		}
	}
	return counts
}

var errIndex = errors.New("a record refers to a goal that is missing")

// check makes sure that every index is in range.
func (t *Theory) check() error {
	ok := true
	need := func(index int, goals []Goal) { ok = ok && index >= 0 && index < len(goals) }
	for _, th := range t.Theorems {
		need(th.Statement, t.Statements)
	}
	for _, proof := range t.Proofs {
		need(proof.Statement, t.Statements)
		for _, call := range proof.Calls {
			need(call.Goal, t.Goals)
			for _, left := range call.Left {
				need(left, t.Goals)
			}
		}
	}
	if !ok {
		return errIndex
	}
	return nil
}
