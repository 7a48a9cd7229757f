package api

import (
	"cmp"
	"fmt"
	"strings"

	"tacticd/prover"
)

// Suggestion is the outcome at a cheat or a failing proof.
type Suggestion struct {
	File         string
	Line, Column int
	Theorem      string
	Repair       bool   // it is about a failing proof
	Replaces     string // what the proof stands in for, as in "cheat"
	Proof        string // on one line; empty if none was found
	Edits        []Edit
	Axioms       []string // beyond HOL4's own, that the proof rests on
	Keeps        []string // the modules that it opens only so that Holmake goes on loading them
	Fault        string   // how the proof fails, if it does not simply fail
	Unreached    bool     // no goal has met the cheat

	Causes  []string // of a proof's failure, as far as they are known
	Changes []Change // that mend it, unless it is shown whole
	// Error is HOL4's, at the step where a proof fails. With a Remedy it stops the script, and is no proof's.
	Error, Remedy string
	Goals         []string // that the step or the cheat meets
	Stay          bool     // the step has not failed, and the goals are those that stay open after it

	Reason    string   // why the search ended without one
	Obstacles []string // what it had to do without
	Partial   string   // an outline, which closes some cases and has cheat at the others
	Left      []string // the goals of those
	Open      []string // the goals of the cheat itself that have no proof

	// Cheated names the cheated theorems that the proof uses. If it may use none, it is not Proof, but Assuming.
	Cheated  []string
	Assuming string

	// False is a counterexample to the statement, or if AtCheat is set to the goal at the cheat.
	False   *prover.Counterexample
	AtCheat bool
	Tested  bool // the statement has then passed its tests
	// Subject names the proof's goal if that is not the statement of Theorem. It then takes the
	// place of the statement in the three fields above.
	Subject string
}

// Change is one part of a repair, as it is shown.
type Change struct {
	Edit           // with its text on one line
	Place, Through Position
	Old            string // empty for an insertion, and for what is too long to show
}

// String says what to do at the change's place.
func (c Change) String() string {
	old := cmp.Or(c.Old, fmt.Sprintf("from here to %d:%d", c.Through.Line, c.Through.Column))
	switch {
	case c.Start == c.End:
		return "insert: " + c.Text
	case c.Text == "":
		return "delete " + old
	}
	return "replace " + old + " with: " + c.Text
}

// Cause says in one line why a proof fails, or is empty.
func (s Suggestion) Cause() string {
	if len(s.Causes) == 0 {
		return ""
	}
	return "what broke: " + strings.Join(s.Causes, "; ")
}

// NoProofIn starts the reason of a search whose time ran out.
const NoProofIn = "no proof in "

// WholeProof is what a suggestion replaces if it keeps none of the old proof.
const WholeProof = "the proof"

// Verdict says in one line that there is no proof, or that there can be none.
func (s Suggestion) Verdict() string {
	switch {
	case s.Remedy != "":
		return s.Error
	case s.False != nil && s.AtCheat:
		return "the goal at this cheat is " + falseFor(s.False)
	case s.False != nil && s.Subject != "":
		return s.Subject + " is " + falseFor(s.False)
	case s.False != nil:
		return falseFor(s.False)
	case s.Assuming != "" && s.Repair:
		return "the proof fails, but its goal follows from " + s.cheated()
	case s.Assuming != "":
		return "follows from " + s.cheated()
	case s.Repair && strings.HasPrefix(s.Reason, NoProofIn):
		return "the proof fails, and no other was found in " + strings.TrimPrefix(s.Reason, NoProofIn)
	case s.Repair:
		return "the proof fails, and no other was found: " + s.Reason
	case strings.HasPrefix(s.Reason, NoProofIn):
		return s.Reason
	}
	return "no proof found: " + s.Reason
}

func (s Suggestion) cheated() string {
	last := len(s.Cheated) - 1
	if last == 0 {
		return s.Cheated[0] + ", which rests on a cheat"
	}
	return strings.Join(s.Cheated[:last], ", ") + " and " + s.Cheated[last] + ", which rest on cheats"
}

// Text returns what its edits put in: the proof, or else the outline.
func (s Suggestion) Text() string { return cmp.Or(s.Proof, s.Partial) }

func falseFor(c *prover.Counterexample) string {
	var bindings []string
	for i, name := range c.Names {
		value := c.Values[i]
		if needsBrackets(value) {
			value = "(" + value + ")"
		}
		bindings = append(bindings, name+" = "+value)
	}
	text := "false"
	if bindings != nil {
		text += " for " + strings.Join(bindings, ", ")
	}
	if c.Finite != "" {
		text += ", with :" + c.Finite + " for the type variables"
	}
	if c.Sides != "" {
		text += ": " + c.Sides
	}
	return text
}

// needsBrackets is true of an abstraction, whose body would run on into the next binding.
func needsBrackets(value string) bool {
	return strings.HasPrefix(value, "λ") || strings.HasPrefix(value, `\`)
}

// Report returns a line that editors jump to, in a file of some name, and below it how far a failed search came.
func (s Suggestion) Report(file string) string {
	place := fmt.Sprintf("%s:%d:%d: %s", file, s.Line, s.Column, s.Theorem)
	var lines []string
	if s.Fault != "" {
		lines = append(lines, place+": "+s.Fault)
	}
	if s.Cause() != "" && s.Proof != "" {
		lines = append(lines, place+": "+s.Cause())
	}
	for _, change := range s.Changes {
		lines = append(lines, fmt.Sprintf("%s:%d:%d: %s: %s", file, change.Place.Line, change.Place.Column, s.Theorem, change))
	}
	switch {
	case s.Changes != nil:
	case s.Proof != "":
		lines = append(lines, fmt.Sprintf("%s: replace %s with: %s", place, s.Replaces, s.Proof))
	case s.Unreached:
		lines = append(lines, place+": this cheat was never reached")
	default:
		lines = append(lines, place+": "+s.Verdict())
	}
	if s.Cause() != "" && s.Proof == "" {
		lines = append(lines, "  "+s.Cause())
	}
	if caveat := s.Caveat(); caveat != "" {
		lines = append(lines, "  "+caveat)
	}
	return strings.TrimSuffix(strings.Join(lines, "\n")+"\n"+s.Progress(), "\n")
}

// Progress returns the indented lines that go below the verdict.
func (s Suggestion) Progress() (text string) {
	subject := cmp.Or(s.Subject, "the statement")
	if s.False != nil && s.AtCheat && s.Tested {
		return "  " + subject + " itself passes the tests, so an earlier step seems to have lost it\n"
	} else if s.False != nil && s.AtCheat {
		return "  " + subject + " could not be tested: either it is false too, or an earlier step has lost it\n"
	}
	if s.Remedy != "" {
		return "  remedy: " + s.Remedy + "\n  it is not written, but what follows was checked with it\n"
	}
	if s.Proof == "" && s.False == nil {
		text = s.failure()
	}
	if s.Assuming != "" {
		return text + "  by: " + s.Assuming + "\n  only --allow-cheated writes such a proof\n"
	}
	for _, obstacle := range s.Obstacles {
		text += "  " + obstacle + "\n"
	}
	if s.Partial != "" && strings.Contains(s.Replaces, " ") {
		text += "  in place of " + s.Replaces + ", this closes some cases: " + s.Partial + "\n"
	} else if s.Partial != "" {
		text += "  this closes some cases: " + s.Partial + "\n"
	}
	for _, goal := range s.Left {
		text += "  leaves: " + strings.ReplaceAll(goal, "\n", "\n          ") + "\n"
	}
	return text
}

// failure returns the indented lines with HOL4's error and the goals.
func (s Suggestion) failure() (text string) {
	if s.Error != "" {
		text = "  HOL4: " + s.Error + "\n"
	}
	label := "  the goal: "
	if s.Stay {
		label = "  stays open: "
	}
	for _, goal := range s.Goals {
		text += label + strings.ReplaceAll(goal, "\n", "\n"+strings.Repeat(" ", len(label))) + "\n"
	}
	return text
}

// RestsOn says that a proof rests on some axioms.
func RestsOn(axioms []string) string {
	if len(axioms) == 1 {
		return "this rests on the axiom " + axioms[0]
	}
	return "this rests on the axioms " + strings.Join(axioms, ", ")
}

// Caveat says what the proof rests on, if that is more than HOL4's own axioms, and why it opens a
// module that it does not use.
func (s Suggestion) Caveat() string {
	var caveats []string
	if s.Proof != "" && len(s.Cheated) > 0 {
		caveats = append(caveats, "this uses "+s.cheated())
	}
	if len(s.Axioms) > 0 {
		caveats = append(caveats, RestsOn(s.Axioms))
	}
	if len(s.Keeps) > 0 {
		caveats = append(caveats, "the open keeps Holmake loading "+strings.Join(s.Keeps, " and ")+
			", which the script names nowhere else")
	}
	return strings.Join(caveats, "; ")
}
