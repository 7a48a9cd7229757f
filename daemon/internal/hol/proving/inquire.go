package proving

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// inquirer is a process that answers a user's own questions, as the real HOL4 does.
type inquirer interface {
	Apply(handle int, tactic string, limit time.Duration) (left [][]string, oracles, axioms []string, err error)
	Parse(handle int, text string) (*term.Term, error)
	Statement(name string) (statement string, oracles []string, err error)
}

var errNoInquirer = errors.New("that needs the real HOL4")

// noGoal is the handle with which a term is read by itself.
const noGoal = -1

// Apply runs a user's tactic on a held goal.
func (p *Place) Apply(goal prover.Goal, tactic string, limit time.Duration) api.Tried {
	tried := api.Tried{Tactic: tactic}
	hol, ok := p.s.HOL.(inquirer)
	if !ok {
		tried.Error = errNoInquirer.Error()
		return tried
	}
	left, oracles, axioms, err := hol.Apply(goal.Handle, tactic, limit)
	if p.s.Lost() {
		tried.Error = "it ends HOL4's process"
	} else if err != nil {
		tried.Error = err.Error()
	}
	for _, parts := range left {
		tried.Left = append(tried.Left, shown(parts))
	}
	tried.Oracles, tried.Axioms = oracles, axioms
	return tried
}

// unquoted returns a user's text without quotation marks around it, and whether it had any.
func unquoted(text string) (_ string, quoted bool) {
	text = strings.TrimSpace(text)
	inner := strings.Trim(text, "‘’“”`")
	return inner, inner != text
}

func (p *Place) parse(text string) (*term.Term, error) {
	hol, ok := p.s.HOL.(inquirer)
	if !ok {
		return nil, errNoInquirer
	}
	return hol.Parse(noGoal, text)
}

// Claim reads a statement.
func (p *Place) Claim(text string) (term.Goal, error) {
	text, _ = unquoted(text)
	claim, err := p.parse("(" + text + "\n) : bool")
	if err != nil {
		return term.Goal{}, fmt.Errorf("HOL4 cannot read the statement there: %w", err)
	}
	return term.Goal{Conclusion: claim}, nil
}

// Test looks for a counterexample to a claim, which need not be held, for some time.
func (p *Place) Test(claim term.Goal, limit time.Duration) (api.Tested, error) {
	if err := p.s.Prepare(p.options); err != nil {
		return api.Tested{}, err
	}
	c, tested, passed := p.search(time.Now().Add(limit)).Test(p.s.Context(), claim)
	if c == nil {
		return api.Tested{Passed: passed, Doubtful: !tested}, nil
	}
	var found Found
	found.Refuted(c)
	return api.Tested{False: api.Suggestion{False: c}.Verdict(), Values: *found.Counterexample}, nil
}

var onlyWords = regexp.MustCompile(`^[\w'.\s]+$`)

// Matching returns the reusable names of the theorems that a query asks for, the likeliest first.
// Words such as "REVERSE append" may be both parts of a name and a term, and are then taken as both.
func (p *Place) Matching(query string) ([]string, error) {
	if err := p.s.Gather(p.options); err != nil {
		return nil, err
	}
	query, quoted := unquoted(query)
	pattern, err := p.parse(query)
	hasConstant := false
	if err == nil {
		pattern.Walk(func(t *term.Term) { hasConstant = hasConstant || t.Kind == term.Constant })
	}
	var words []string
	if !quoted && onlyWords.MatchString(query) {
		words = strings.Fields(query)
	}
	isLetter := func(word string) bool { return len(word) == 1 }
	switch {
	case words == nil && err != nil:
		return nil, fmt.Errorf("HOL4 cannot read the pattern there: %w", err)
	case words == nil && !hasConstant:
		return nil, errors.New("the pattern has no constant that is known there, so it would match every theorem")
	case !hasConstant:
		pattern = nil
	case slices.ContainsFunc(words, isLetter): // as in "MAP f l"
		words = nil
	}
	return p.s.Past.Library.Find(words, pattern), nil
}

// Likely returns the reusable names of up to so many theorems that may help with a held goal,
// whether they rest on a cheat or not.
func (p *Place) Likely(goal prover.Goal, count int) ([]string, error) {
	if err := p.s.Prepare(p.options); err != nil {
		return nil, err
	}
	defer p.allowCheated(true)()
	return p.survey().Premises(p.s.Context(), goal, count)
}

// Describe returns a theorem under the name that works here, but for its line. It reports false if none does.
func (p *Place) Describe(reusable string) (found api.Found, stored string, ok bool) {
	hol, ok := p.s.HOL.(inquirer)
	p.s.Resolve(reusable)
	name, visible := p.translator.At(reusable, p.offset, rewriter.Short)
	if !ok || !visible {
		return found, "", false
	}
	statement, oracles, err := hol.Statement(name)
	found = api.Found{Name: name, Theory: p.s.Theory(), Statement: statement, Cheated: slices.Contains(oracles, "cheat")}
	if theory, _, qualified := strings.Cut(reusable, "Theory."); qualified {
		found.Theory = theory
	}
	if found.File = p.s.ScriptOf(found.Theory); found.File != "" {
		found.File = holmake.Canonical(found.File)
	}
	return found, unqualified(reusable), err == nil
}
