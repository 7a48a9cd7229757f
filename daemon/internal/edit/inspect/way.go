package inspect

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// What a question does to its worker.
const (
	looks  = false
	spoils = true
)

type answer func(*session.Session, *proving.Place, []prover.Goal) error

const noSuchLine = "the script has no such line"

// locate returns the script as far as it can be read, and the proof and the offset of a place in it.
func locate(script *rewriter.Script, place api.Position) (_ *rewriter.Script, proof, offset int, err error) {
	offset, ok := script.Offset(place.Line, place.Column)
	if !ok {
		return nil, 0, 0, &workspace.Error{Line: place.Line, Message: noSuchLine}
	}
	if proof = script.ProofAt(offset); proof >= 0 {
		return script, proof, offset, nil
	}
	if script, offset, ok = script.Completed(offset); !ok {
		return nil, 0, 0, &workspace.Error{Line: place.Line, Message: "there is no proof at that place"}
	}
	return script, script.ProofAt(offset), offset, nil
}

// probeNumber is what the probe is traced under. The tactics on the way go by their offsets.
const probeNumber = 0

// idle stands for the proof in question, since what follows the place need not even compile.
const idle = "Tactical.ALL_TAC"

// way returns that to the question's place, which must be in a proof.
func (q Question) way() (workspace.Way, error) {
	whole := q.Script.Draft(q.Text)
	q.Script.Keep(whole)
	script, proof, offset, err := locate(whole.Script, q.Place)
	if err != nil {
		return workspace.Way{}, err
	}
	opening, closing := holmake.Traced(probeNumber)
	route := rewriter.Route{Probe: opening + holmake.Admit + closing, Admit: holmake.Admit, Trace: holmake.Traced}
	span := script.Proofs[proof].Span
	w := walker{Question: q, script: script, text: route.Text(script, proof, offset)}
	d := q.Script.Draft(script.Source[:span.Start] + idle + script.Source[span.End:])
	way := workspace.Way{Draft: d, Piece: d.PieceAt(span.Start), Start: span.Start, Name: w.text, Walk: w.walk}
	if way.Piece < 0 {
		return way, &workspace.Error{Line: q.Place.Line, Message: "the theory is exported before that place"}
	}
	return way, nil
}

// wayBetween returns one to a proof that is put after the declarations which end by the question's line.
func (q Question) wayBetween() (workspace.Way, error) {
	whole := q.Script.Draft(q.Text)
	q.Script.Keep(whole)
	if _, ok := whole.Offset(q.Place.Line, 0); !ok || len(whole.Pieces) == 0 {
		return workspace.Way{}, &workspace.Error{Line: q.Place.Line, Message: noSuchLine}
	}
	end := whole.Pieces[0].End
	for _, piece := range whole.Pieces {
		isUnreadable := piece.End == len(q.Text) && piece.Volatile // as a proof that is being written is
		if line, _ := whole.Position(piece.End); line <= q.Place.Line && !isUnreadable {
			end = piece.End
		}
	}
	text := q.Text[:end] + "\nval _ = Tactical.TAC_PROOF (([], boolSyntax.T), " + idle + ");\n"
	d, start := q.Script.Draft(text), strings.LastIndex(text, idle)
	return workspace.Way{Draft: d, Piece: d.PieceAt(start), Start: start}, nil
}

func (q Question) askAlong(ctx context.Context, way workspace.Way, spoils bool, answer answer) error {
	return q.Script.Ask(ctx, way, spoils, func(s *session.Session, arrival any) error {
		met, _ := arrival.([]prover.Goal)
		return answer(s, proving.At(s, way.Start, q.Options), met)
	})
}

// ask calls answer with the goals that the tactic at the place meets.
func (q Question) ask(ctx context.Context, spoils bool, answer answer) error {
	way, err := q.way()
	if err != nil {
		return err
	}
	return q.askAlong(ctx, way, spoils, answer)
}

func (q Question) askOfFirst(
	ctx context.Context, spoils bool, answer func(*session.Session, *proving.Place, prover.Goal) error,
) error {
	return q.ask(ctx, spoils, func(s *session.Session, place *proving.Place, met []prover.Goal) error {
		if len(met) == 0 {
			return &workspace.Error{Line: q.Place.Line, Message: "no goal is left there"}
		}
		return answer(s, place, met[0])
	})
}

// askAnywhere is ask for an answer that needs no goal, so that the place need not be in a proof.
func (q Question) askAnywhere(ctx context.Context, spoils bool, answer answer) error {
	whole, choose := q.Script.Draft(q.Text), q.wayBetween
	if offset, ok := whole.Offset(q.Place.Line, q.Place.Column); ok && whole.ProofAt(offset) >= 0 {
		choose = q.way
	}
	way, err := choose()
	if err != nil {
		return err
	}
	way.Name = ""
	return q.askAlong(ctx, way, spoils, answer)
}

// walker runs a proof up to the place.
type walker struct {
	Question
	script *rewriter.Script
	text   string
}

func (w walker) walk(s *session.Session, a *session.Attempt) (any, error) {
	step := proving.At(s, a.Start, w.Options).Try(prover.Goal{Goal: a.Goal}, w.text, w.Limit, proving.AnyOracle)
	var met []prover.Goal
	visits := s.HOL.Trace(probeNumber)
	for _, visit := range slices.Backward(visits) { // THEN meets its goals from the last to the first
		if visit.Step == probeNumber {
			met = append(met, prover.Goal{Goal: visit.Goal, Handle: visit.Handle})
		}
	}
	switch {
	case step.Verdict == prover.Unavailable:
		return nil, &workspace.Error{Line: a.Line, Name: a.Theorem, Message: "the proof does not compile up to that place"}
	case step.Verdict == prover.Applied || len(met) > 0:
		return met, nil
	}
	return nil, w.failure(a, step.Verdict, visits)
}

// failure says where the proof stopped on the way.
func (w walker) failure(a *session.Attempt, verdict prover.Verdict, visits []holmake.Visit) error {
	err := &workspace.Error{Line: a.Line, Name: a.Theorem, Message: "the proof fails before that place"}
	if len(visits) > 0 {
		last := visits[len(visits)-1]
		err.Line, _ = w.script.Position(last.Step)
		if last.Returned {
			err.Message = "the tactic here leaves no goal for a branch before or at that place"
		}
	}
	if verdict == prover.Late {
		err.Message = fmt.Sprintf("the proof runs for over %v before that place", w.Limit)
	}
	return err
}
