package mcp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"tacticd/daemon/internal/base/api"
)

type proveArguments struct {
	place
	Outline string   `json:"outline,omitempty" jsonschema:"a tactic with cheat at its leaves, which are then searched. It takes the place of the theorem's first cheat, or of the cheat on the line; if there is none, of the whole proof"`
	Using   []string `json:"using,omitempty" jsonschema:"names of theorems that are likely to serve"`
	Seconds float64  `json:"seconds,omitempty" jsonschema:"for each cheat or failing proof; 5 by default"`
	Write   bool     `json:"write,omitempty" jsonschema:"write what has been checked to the file. An outline with open leaves is written only to a proof that has a cheat"`
}

// proving is what has come of one request.
type proving struct {
	outcomes      []api.Suggestion
	before, after string
	written       bool
	unwritten     error
	stop          error // at which the script ends
}

// attempts allows for calls that overlap, and write to one file.
const attempts = 4

func (c *call) prove(in proveArguments) (reply, error) {
	request := api.Request{Op: "fill", Outline: strings.TrimSpace(in.Outline), Using: in.Using}
	request.Remember, request.Candid, request.Confirm = true, true, in.Write
	request.Stepwise = !in.isGiven()
	var err error
	if request.Search, err = c.timed(in.Seconds); err != nil {
		return reply{}, err
	} else if request.Outline != "" && !in.isGiven() {
		return reply{}, fmt.Errorf("with an outline, %w", errNoPlace)
	}
	for attempt := 1; ; attempt++ {
		if err := c.prepare(&request, in.place); err != nil {
			return reply{}, err
		}
		if top, ok := c.MayWrite(in.File); in.Write && !ok {
			const refusal = "%s is outside the project in %s, where the server was started, so it is not written: " +
				"without write, prove gives the edits"
			return reply{}, fmt.Errorf(refusal, in.File, top)
		}
		c.tainted = nil
		p := c.fill(request, in.Write)
		now, _ := c.Read(in.File)
		// A line may have come to mean another proof, but a name has not.
		if p.unwritten != nil && now != p.before && !p.written && in.Line == 0 && attempt < attempts {
			continue
		}
		if p.stop != nil && p.outcomes == nil || c.ctx.Err() != nil {
			return reply{}, api.About(in.File, cmp.Or(p.stop, c.ctx.Err()))
		}
		return c.answer(in, p), p.unwritten
	}
}

func (c *call) fill(request api.Request, write bool) proving {
	p := proving{before: request.Text, after: request.Text}
	p.stop = c.Do(c.ctx, request, c.sink(func(e api.Event) {
		switch {
		case e.Suggestion != nil:
			p.outcomes = append(p.outcomes, *e.Suggestion)
			c.isDoing(e.Suggestion.Theorem + ": " + statusOf(*e.Suggestion))
		case e.Edited != nil && p.unwritten == nil:
			if p.after = e.Edited.After; write {
				c.writing.Lock()
				defer c.writing.Unlock()
				p.unwritten = c.Write(*e.Edited)
				p.written = p.written || p.unwritten == nil
			}
		}
	}))
	return p
}

// outcome is what has come of a cheat or a failing proof.
type outcome struct {
	Line           int               `json:"line"`
	Column         int               `json:"column"`
	Theorem        string            `json:"theorem"`
	Status         string            `json:"status"`
	Message        string            `json:"message"`
	Proof          string            `json:"proof,omitempty"`
	Counterexample map[string]string `json:"counterexample,omitzero"`
	Outline        string            `json:"outline,omitempty"`
	Goals          []string          `json:"goals"`
	Cheated        []string          `json:"cheated,omitempty"`
	Axioms         []string          `json:"axioms,omitempty"`
}

func statusOf(s api.Suggestion) string {
	switch {
	case s.Remedy != "":
		return "error"
	case s.Proof != "":
		return "proved"
	case s.False != nil:
		return "false"
	case s.Repair:
		return "fails"
	}
	return "open"
}

func (c *call) answer(in proveArguments, p proving) reply {
	r, counts := reply{list: "results", fields: map[string]any{"written": p.written}}, map[string]int{}
	// What stays open matters most, if not all has room.
	slices.SortStableFunc(p.outcomes, func(a, b api.Suggestion) int { return min(len(a.Proof), 1) - min(len(b.Proof), 1) })
	for _, s := range p.outcomes {
		counts[statusOf(s)]++
		r.entries = append(r.entries, entryOf(s, c.path(s.File), in.Outline != ""))
	}
	var parts []string
	for _, kind := range [][2]string{
		{"proved", "proved"}, {"false", "false"}, {"fails", "failing"}, {"open", "left open"}, {"error", "in error"},
	} {
		if n := counts[kind[0]]; n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, kind[1]))
		}
	}
	r.verdict = cmp.Or(strings.Join(parts, ", "), "nothing to prove: there is no cheat and no failing proof")
	switch {
	case p.written && in.Outline != "" && counts["proved"] == 0:
		r.verdict += "; the outline is written, with cheat at what is left"
	case p.written:
		r.verdict += "; written"
	case in.Write || p.after != p.before:
		r.verdict += "; nothing is written"
	}
	r.verdict += c.taint()
	if p.stop != nil {
		r.verdict += "; the script then stops at " + cut(api.About(in.File, p.stop).Error(), 2*maxNote)
	}
	if edits := editsOf(p.before, p.after); !p.written {
		r.fields["edits"] = edits
	}
	return r
}

func entryOf(s api.Suggestion, file string, outlined bool) entry {
	o := outcome{Line: s.Line, Column: s.Column, Theorem: s.Theorem, Status: statusOf(s), Proof: s.Proof, Outline: s.Partial}
	o.Cheated, o.Axioms = s.Cheated, s.Axioms
	var goals []string
	switch {
	case s.False != nil:
		o.Counterexample = map[string]string{}
		for i, name := range s.False.Names {
			o.Counterexample[name] = s.False.Values[i]
		}
		if s.AtCheat {
			goals = s.Open
		}
	case s.Proof != "":
	case s.Partial != "":
		goals = s.Left
	default:
		goals = slices.Concat(s.Goals, s.Open)
	}
	if s.Goals, s.Left = nil, nil; outlined && strings.Contains(s.Proof, "\n") {
		s.Proof = "\n  " + s.Proof
	}
	o.Message = strings.Replace(s.Report(file), ": \n", ":\n", 1)
	return func(room int) (string, any) {
		o.Goals = cutAll(goals, room)
		return o.Message + api.GoalLines(o.Goals), o
	}
}

// edit replaces whole lines of the file as it was read.
type edit struct {
	Line int    `json:"line"`
	Old  string `json:"old"`
	New  string `json:"new"`
}

// editsOf lists them from the first, as far as a reply has room.
func editsOf(before, after string) []edit {
	edits, room := []edit{}, maxReply
	for _, e := range udiff.Lines(before, after) {
		next := edit{Line: 1 + strings.Count(before[:e.Start], "\n"), Old: before[e.Start:e.End], New: e.New}
		if room -= len(next.Old) + len(next.New); room < 0 && len(edits) > 0 {
			break
		}
		edits = append(edits, next)
	}
	return edits
}
