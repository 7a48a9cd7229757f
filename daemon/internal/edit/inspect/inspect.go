// Package inspect answers questions about a place in a proof: which goals are there, and what could
// be done next. The proof need not be finished, nor work beyond that place.
package inspect

import (
	"context"
	"fmt"
	"slices"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// Question is a place in a text of a script.
type Question struct {
	Script  *workspace.Lease
	Text    string
	Place   api.Position
	Options settings.Search
	Limit   time.Duration // for the proof to come there
}

// Goals returns the goals that the tactic at the place meets. An error in the script is a *workspace.Error.
func Goals(ctx context.Context, q Question) (goals []api.Goal, err error) {
	err = q.ask(ctx, func(s *session.Session, _ *proving.Place, met []prover.Goal) error {
		goals = nil
		for _, goal := range met {
			parts := append(s.HOL.Show(goal.Handle), "")
			goals = append(goals, api.Goal{Conclusion: parts[0], Assumptions: parts[1:max(len(parts)-1, 1)]})
		}
		return s.HOL.Err()
	})
	return goals, err
}

// Next returns up to so many of the best tactics for the first of those goals.
func Next(ctx context.Context, q Question, count int) (steps []api.Step, err error) {
	err = q.ask(ctx, func(_ *session.Session, place *proving.Place, met []prover.Goal) (err error) {
		if len(met) == 0 {
			return &workspace.Error{Line: q.Place.Line, Message: "no goal is left there"}
		}
		steps, err = Steps(place, met[0], count)
		return err
	})
	return steps, err
}

// Steps returns up to so many of the best tactics for a held goal.
func Steps(place *proving.Place, goal prover.Goal, count int) (steps []api.Step, err error) {
	found, err := place.Suggestions(goal, count)
	for _, proof := range found {
		step := api.Step{Tactic: place.Styles()[0].Spell(proof.Tactic), Left: []string{}}
		for _, left := range proof.Next {
			step.Left = append(step.Left, place.Show(left.Goal))
		}
		steps = append(steps, step)
	}
	return steps, err
}

// locate returns the script as far as it can be read, and the proof and the offset of a place in it.
func locate(script *rewriter.Script, place api.Position) (_ *rewriter.Script, proof, offset int, err error) {
	offset, ok := script.Offset(place.Line, place.Column)
	if !ok {
		return nil, 0, 0, &workspace.Error{Line: place.Line, Message: "the script has no such line"}
	}
	if proof = script.ProofAt(offset); proof >= 0 {
		return script, proof, offset, nil
	}
	if script, offset, ok = script.Completed(offset); !ok {
		return nil, 0, 0, &workspace.Error{Line: place.Line, Message: "there is no proof at that place"}
	}
	return script, script.ProofAt(offset), offset, nil
}

type answer func(*session.Session, *proving.Place, []prover.Goal) error

// probeNumber is what the probe is traced under. The tactics on the way go by their offsets.
const probeNumber = 0

func (q Question) ask(ctx context.Context, answer answer) error {
	whole := q.Script.Draft(q.Text)
	script, proof, offset, err := locate(whole.Script, q.Place)
	if err != nil {
		return err
	}
	opening, closing := holmake.Traced(probeNumber)
	route := rewriter.Route{Probe: opening + holmake.Admit + closing, Admit: holmake.Admit, Trace: holmake.Traced}
	// The proof itself is left out, since what follows the place need not even compile.
	span := script.Proofs[proof].Span
	d := q.Script.Draft(script.Source[:span.Start] + "Tactical.ALL_TAC" + script.Source[span.End:])
	q.Script.Keep(whole)
	piece := d.PieceAt(span.Start)
	if piece < 0 {
		return &workspace.Error{Line: q.Place.Line, Message: "the theory is exported before that place"}
	}
	cursor := q.Script.Cursor(ctx)
	defer cursor.Close()
	v := &visitor{
		Question: q,
		script:   script,
		start:    span.Start,
		text:     route.Text(script, proof, offset),
		answer:   answer,
	}
	outcome, err := cursor.Visit(d, piece, func() session.Agent { return v })
	switch {
	case err != nil:
		return err
	case outcome == nil:
		return v.err
	case outcome.Err != nil:
		return outcome.Err
	}
	return &workspace.Error{Line: q.Place.Line, Message: "that proof is not run where it stands"}
}

// visitor is the agent that runs a proof up to the place.
type visitor struct {
	session.Passive
	Question
	script *rewriter.Script
	start  int
	text   string
	answer answer
	err    error
}

func (v *visitor) Before(s *session.Session, a *session.Attempt) session.Answer {
	if a.Start != v.start {
		return session.Answer{}
	}
	place := proving.At(s, a.Start, v.Options)
	step := place.Try(prover.Goal{Goal: a.Goal}, v.text, v.Limit, proving.AnyOracle)
	var met []prover.Goal
	visits := s.HOL.Trace(probeNumber)
	for _, visit := range slices.Backward(visits) { // THEN meets its goals from the last to the first
		if visit.Step == probeNumber {
			met = append(met, prover.Goal{Goal: visit.Goal, Handle: visit.Handle})
		}
	}
	if step.Verdict == prover.Unavailable {
		v.err = &workspace.Error{
			Line:    a.Line,
			Name:    a.Theorem,
			Message: "the proof does not compile up to that place",
		}
	} else if step.Verdict == prover.Applied || len(met) > 0 {
		v.err = v.answer(s, place, met)
	} else {
		v.err = v.failure(a, step.Verdict, visits)
	}
	return session.Answer{Stop: true}
}

// failure says where the proof stopped on the way.
func (v *visitor) failure(a *session.Attempt, verdict prover.Verdict, visits []holmake.Visit) error {
	err := &workspace.Error{Line: a.Line, Name: a.Theorem, Message: "the proof fails before that place"}
	if len(visits) > 0 {
		last := visits[len(visits)-1]
		err.Line, _ = v.script.Position(last.Step)
		if last.Returned {
			err.Message = "the tactic here leaves no goal for a branch before or at that place"
		}
	}
	if verdict == prover.Late {
		err.Message = fmt.Sprintf("the proof runs for over %v before that place", v.Limit)
	}
	return err
}
