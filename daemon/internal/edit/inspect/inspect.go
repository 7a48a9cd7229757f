// Package inspect answers questions about a place in a proof: which goals are there, what a tactic
// does to them, which theorems there are, and what could be done next. The proof need not be finished, nor work beyond that place.
package inspect

import (
	"context"
	"errors"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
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
	err = q.ask(ctx, looks, func(s *session.Session, _ *proving.Place, met []prover.Goal) error {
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
	err = q.askOfFirst(ctx, spoils, func(s *session.Session, place *proving.Place, goal prover.Goal) (err error) {
		s.Refresh(q.Options)
		steps, err = Steps(place, goal, count)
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

// Try runs each of some tactics on the first goal there, for up to some time, and tells of it at once.
func Try(ctx context.Context, q Question, tactics []string, limit time.Duration, tell func(api.Tried)) error {
	for len(tactics) > 0 {
		before := len(tactics)
		err := q.askOfFirst(ctx, spoils, func(s *session.Session, place *proving.Place, goal prover.Goal) error {
			for ; len(tactics) > 0 && !s.Lost(); tactics = tactics[1:] {
				if tried := place.Apply(goal, tactics[0], limit); ctx.Err() == nil {
					tell(tried)
				}
			}
			return nil
		})
		// After a tactic that has ended HOL4, the others get a new one.
		if _, lost := errors.AsType[*holmake.LostError](err); err != nil && (!lost || len(tactics) == before) {
			return err
		}
	}
	return nil
}

// Refute tests a statement there for some time, or with none the first goal.
func Refute(ctx context.Context, q Question, statement string, limit time.Duration) (tested api.Tested, err error) {
	test := func(s *session.Session, place *proving.Place, claim term.Goal) (err error) {
		s.Refresh(q.Options)
		tested, err = place.Test(claim, limit)
		return err
	}
	if statement == "" {
		err = q.askOfFirst(ctx, spoils, func(s *session.Session, place *proving.Place, goal prover.Goal) error {
			return test(s, place, goal.Goal)
		})
		return tested, err
	}
	err = q.askAnywhere(ctx, spoils, func(s *session.Session, place *proving.Place, _ []prover.Goal) error {
		claim, err := place.Claim(statement)
		if err != nil {
			return err
		}
		return test(s, place, claim)
	})
	return tested, err
}
