package mcp

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/front/walk"
)

func (s *server) addTools() {
	reads := &sdk.ToolAnnotations{ReadOnlyHint: true, OpenWorldHint: new(false)}
	add(s, &sdk.Tool{
		Name: "check", Annotations: reads,
		Description: "Run a script with no search, and list every error, failing proof and cheat, with its goals. Cheated goals " +
			"are tested. With a place, only that proof is checked. file may also be a folder, for its whole project.",
	}, (*call).check)
	add(s, &sdk.Tool{
		Name: "goals", Annotations: reads,
		Description: "Show the goals that the tactic at a place meets.",
	}, (*call).goals)
	add(s, &sdk.Tool{
		Name: "try",
		Description: "Run each of several tactics on the first goal at a place, and give the goals that it leaves, or its " +
			"error. Nothing is written. A tactic is SML code, and runs with the user's rights.",
	}, (*call).try)
	add(s, &sdk.Tool{
		Name: "prove", Annotations: &sdk.ToolAnnotations{DestructiveHint: new(false)},
		Description: "Search for proofs of cheats, and mend failing proofs: in one theorem, or with no place in the whole " +
			"script. Each gets a checked edit, a counterexample, or the goals that stay open. It finds routine inductions " +
			"and small lemmas by itself. If it fails, give the idea as an outline.",
	}, (*call).prove)
	add(s, &sdk.Tool{
		Name: "refute", Annotations: reads,
		Description: "Test the first goal at a place, or a statement, on many values. A counterexample is proved by the " +
			"kernel; passing proves nothing. A statement needs no place, and then sees the whole script.",
	}, (*call).refute)
	add(s, &sdk.Tool{
		Name: "find", Annotations: reads,
		Description: "List theorems that can be used at a place, under the names that work there: by a query, or with none " +
			"by their use for the first goal. A query needs no place, and then sees the whole script.",
	}, (*call).find)
}

func (c *call) check(at place) (reply, error) {
	// An agent checks often, and few counterexamples take longer.
	const testTime = 300 * time.Millisecond
	request := api.Request{Op: "audit", Candid: true, Search: api.Search{Time: testTime}}
	if err := at.into(&request); err != nil {
		return reply{}, err
	}
	r, kinds := reply{list: "problems"}, map[string]int{}
	var misuse error
	target := walk.Target{Name: at.File, Places: request.Places, Named: request.Named}
	err := c.Check(c.ctx, request, target, c.sink(func(e api.Event) {
		if e.Problem == nil {
			return
		}
		if e.Problem.Line == 0 && len(r.entries) == 0 && !strings.Contains(e.Problem.Message, "does not build") {
			misuse = errors.New(e.Problem.Report(at.File))
		}
		kinds[e.Problem.Kind]++
		r.entries = append(r.entries, func(room int) (string, any) {
			p := *e.Problem
			p.Message, p.Goals = cut(p.Message, max(room, 2*leastGoal)), cutAll(p.Goals, room)
			return p.Report(c.path(p.File)), p
		})
	}))
	if err == nil && len(r.entries) == 1 {
		err = misuse
	}
	r.verdict = counted("no error, no failing proof and no cheat", kinds, [][2]string{
		{"error", "error"}, {"failure", "failing proof"}, {"false", "false goal"}, {"cheat", "cheat"},
	}) + c.taint()
	return r, err
}

// counted lists how many there are of each kind, given the kinds with their nouns.
func counted(none string, counts map[string]int, nouns [][2]string) string {
	var parts []string
	for _, noun := range nouns {
		if n := counts[noun[0]]; n > 0 {
			parts = append(parts, api.Count(n, noun[1]))
		}
	}
	if parts == nil {
		return none
	}
	return strings.Join(parts, ", ")
}

func (c *call) goals(at place) (reply, error) {
	r := reply{list: "goals"}
	var goals []api.Goal
	err := c.ask(api.Request{Op: "goal"}, at, true, func(e api.Event) {
		if e.Goal != nil {
			goals = append(goals, *e.Goal)
		}
	})
	for i, goal := range goals {
		r.entries = append(r.entries, func(room int) (string, any) {
			shown := cutGoal(goal, max(room, leastGoal))
			if len(goals) == 1 {
				return shown.String(), shown
			}
			return fmt.Sprintf("goal %d of %d\n%s", i+1, len(goals), shown), shown
		})
	}
	if r.verdict = api.Count(len(goals), "goal") + c.where(); goals == nil {
		r.verdict = "no goal is left there"
	}
	return r, err
}

type tryArguments struct {
	place
	Tactics []string `json:"tactics" jsonschema:"each is run by itself, on the same goal"`
	Seconds float64  `json:"seconds,omitempty" jsonschema:"for each tactic; 5 by default"`
}

func (c *call) try(in tryArguments) (reply, error) {
	search, err := c.timed(in.Seconds)
	if err != nil {
		return reply{}, err
	} else if len(in.Tactics) == 0 {
		return reply{}, errors.New(`tactics is needed: a list such as ["rw [foo_def]", "Cases_on ‘xs’"]`)
	}
	r, proving, failing, cheating := reply{list: "results"}, 0, 0, 0
	err = c.ask(api.Request{Op: "try", Tactics: in.Tactics, Search: search}, in.place, true, func(e api.Event) {
		switch {
		case e.Tried == nil:
			return
		case e.Tried.Error != "":
			failing++
		case e.Tried.Left == nil && slices.Contains(e.Tried.Oracles, "cheat"):
			cheating++
		case e.Tried.Left == nil:
			proving++
		}
		number := len(r.entries) + 1
		c.isDoing(fmt.Sprintf("%d of %d tactics tried", number, len(in.Tactics)))
		r.entries = append(r.entries, func(room int) (string, any) {
			t := e.Tried.Listed()
			t.Error = cut(t.Error, max(room, 2*leastGoal))
			head := fmt.Sprintf("%d. %s: %s", number, cut(strings.Join(strings.Fields(t.Tactic), " "), leastGoal/2), t.Verdict())
			if t.Left != nil {
				t.Left = cutAll(t.Left, room)
			}
			return head + api.GoalLines(t.Left), t
		})
	})
	r.verdict = fmt.Sprintf("proved by %d, ", proving)
	if cheating > 0 {
		r.verdict += fmt.Sprintf("closed with a cheat by %d, ", cheating)
	}
	r.verdict += fmt.Sprintf("goals left by %d, %d failed%s", len(r.entries)-proving-cheating-failing, failing, c.where())
	return r, err
}

type refuteArguments struct {
	place
	Statement string  `json:"statement,omitempty" jsonschema:"a term to test, in place of the goal there"`
	Seconds   float64 `json:"seconds,omitempty" jsonschema:"1 by default"`
}

func (c *call) refute(in refuteArguments) (reply, error) {
	search, err := c.timed(in.Seconds)
	if err != nil {
		return reply{}, err
	} else if in.Seconds == 0 {
		search.Time = 0
	}
	var tested api.Tested
	err = c.ask(api.Request{Op: "refute", Term: in.Statement, Search: search}, in.place, in.Statement == "", func(e api.Event) {
		if e.Tested != nil {
			tested = *e.Tested
		}
	})
	r := reply{fields: map[string]any{"refuted": tested.False != "", "passed": tested.Passed}}
	switch {
	case tested.False != "":
		r.verdict, r.fields["counterexample"] = tested.False, tested.Values
	case tested.Passed == 0:
		r.verdict = "not tested: it cannot be computed, or no values met its premises"
	case tested.Doubtful:
		r.verdict = "in doubt: " + api.Count(tested.Passed, "test") + " passed, but one failed that the kernel could not confirm"
	default:
		r.verdict = "no counterexample: " + api.Count(tested.Passed, "test") + " passed"
	}
	if in.Statement == "" {
		r.verdict += c.where()
	}
	return r, err
}

type findArguments struct {
	place
	Query string `json:"query,omitempty" jsonschema:"a term pattern, such as LENGTH (_ ++ _), or words of a name, such as reverse append"`
}

func (c *call) find(in findArguments) (reply, error) {
	const count = 20
	r := reply{list: "theorems"}
	request := api.Request{Op: "find", Term: in.Query, Count: count, Search: c.Search}
	err := c.ask(request, in.place, strings.TrimSpace(in.Query) == "", func(e api.Event) {
		if e.Found != nil {
			r.entries = append(r.entries, func(room int) (string, any) {
				th := *e.Found
				th.Statement = cut(th.Statement, max(room, leastGoal))
				return th.String(), th
			})
		}
	})
	if r.verdict = api.Count(len(r.entries), "theorem"); r.entries == nil {
		r.verdict = "no such theorem can be used there"
	}
	return r, err
}
