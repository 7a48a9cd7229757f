package api

import (
	"fmt"
	"regexp"
	"strings"
)

// Located says which place a theorem's name has stood for.
type Located struct {
	Position
	What string // as in "the first cheat"
}

func (l Located) String() string { return fmt.Sprintf("%d:%d, %s", l.Line, l.Column, l.What) }

// Tried is what a user's tactic has done to a goal.
type Tried struct {
	Tactic string   `json:"tactic"`
	Left   []string `json:"left,omitzero"`
	Error  string   `json:"error,omitempty"`
	// These are what the step rests on, beyond HOL4's own axioms.
	Oracles []string `json:"oracles,omitempty"`
	Axioms  []string `json:"axioms,omitempty"`
}

// Listed returns it with an empty list of goals if it has proved its goal, which gob does not keep.
func (t Tried) Listed() Tried {
	if t.Error == "" && t.Left == nil {
		t.Left = []string{}
	}
	return t
}

// Verdict says in one line what has come of it.
func (t Tried) Verdict() string {
	verdict := "leaves " + Count(len(t.Left), "goal")
	if t.Error != "" {
		return "fails: " + t.Error
	} else if len(t.Left) == 0 {
		verdict = "proves the goal"
	}
	for _, oracle := range t.Oracles {
		if oracle == "cheat" {
			verdict += "; this rests on a cheat"
		} else {
			verdict += "; this rests on the oracle " + oracle
		}
	}
	if t.Axioms != nil {
		verdict += "; " + RestsOn(t.Axioms)
	}
	return verdict
}

// String returns the tactic, and below it indented lines with what has come of it.
func (t Tried) String() string { return t.Tactic + indented(t.Verdict()) + GoalLines(t.Left) }

func indented(text string) string { return strings.ReplaceAll("\n"+text, "\n", "\n  ") }

var termStart = regexp.MustCompile(`^(\d+\.|\?-) `)

// GoalLines returns some goals as indented lines, each after a line end. Several are numbered, and a
// term's later lines stand under its first.
func GoalLines(goals []string) (text string) {
	for i, goal := range goals {
		if len(goals) > 1 && strings.Contains(goal, "?- ") {
			text += fmt.Sprintf("\n  goal %d:", i+1)
		}
		margin := "\n  "
		for line := range strings.SplitSeq(goal, "\n") {
			if start := termStart.FindString(line); start != "" {
				text += "\n  " + line
				margin = "\n  " + strings.Repeat(" ", len(start))
			} else {
				text += margin + line
			}
		}
	}
	return text
}

// Count returns a number with its noun.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Found is a theorem that can be used at a place.
type Found struct {
	Name      string `json:"name"` // as it can be written there
	Theory    string `json:"theory"`
	Statement string `json:"statement"`
	File      string `json:"file"`
	Line      int    `json:"line"` // 0 if the script does not show it
	Cheated   bool   `json:"cheated,omitempty"`
}

// String returns its name, and below that its statement.
func (f Found) String() string {
	head := f.Name
	if !strings.HasPrefix(f.Name, f.Theory+"Theory.") {
		head += "  (" + f.Theory + ")"
	}
	if f.Cheated {
		head += "  rests on a cheat"
	}
	return head + indented(f.Statement)
}

// Tested is the outcome of testing a claim.
type Tested struct {
	False  string            // the counterexample, in words
	Values map[string]string // and by variable
	// Passed counts the tests in which the premises held, and so did the conclusion.
	Passed int
	// Doubtful says that tests could not be carried out, or that one has failed and the kernel has not confirmed that.
	Doubtful bool
}
