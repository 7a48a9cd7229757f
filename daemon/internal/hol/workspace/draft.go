package workspace

import (
	"slices"
	"strings"
	"sync"
	"time"

	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// Draft is one text of a script, cut into pieces. It does not change.
type Draft struct {
	*rewriter.Script
	Pieces []rewriter.Piece // up to the export
	// keys has the state before each piece, and after the last. The first is that of the ancestors.
	keys      []key
	rewritten func() rewriter.Rewritten
}

// Draft reads a text of the script. HOL4 says what is wrong with it, when it comes to that piece.
func (s *Lease) Draft(text string) *Draft {
	d := new(*s.cut(text))
	s.world.witness.Mentioned(text, s.request.Env, s.world.observed)
	d.keys = []key{{}}
	for i, piece := range d.Pieces {
		facts := []any{d.Text(piece.Span), s.request.Limits}
		if piece.Volatile {
			facts = append(facts, s.nonce)
		}
		d.keys = append(d.keys, d.keys[i].With(facts...))
	}
	return d
}

// keptParses covers a question's texts: the script, and the script without the proof in question.
const keptParses = 3

// cut returns a draft without keys, which is shared.
func (s *Lease) cut(text string) *Draft {
	s.w.mu.Lock()
	parsed := s.world.parsed
	s.w.mu.Unlock()
	var d *Draft
	if i := slices.IndexFunc(parsed, func(old *Draft) bool { return old.Source == text }); i >= 0 {
		d = parsed[i]
	} else {
		d = s.parse(text)
		d.Pieces = d.Script.Pieces()
		if end := slices.IndexFunc(d.Pieces, func(p rewriter.Piece) bool { return p.Exports }); end >= 0 {
			d.Pieces = d.Pieces[:end]
		}
	}
	others := slices.DeleteFunc(slices.Clone(parsed), func(old *Draft) bool { return old == d })
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	s.world.parsed = append([]*Draft{d}, others[:min(len(others), keptParses-1)]...)
	return d
}

// Parse reads a text of the script that is not to be run.
func (s *Lease) Parse(text string) *rewriter.Script { return s.parse(text).Script }

func (s *Lease) parse(text string) *Draft {
	source, _ := session.Parse(text, s.world.start)
	return &Draft{Script: source, rewritten: sync.OnceValue(func() rewriter.Rewritten { return source.Rewrite() })}
}

// unhidden returns the draft with the local names of a piece at the top level, if it has any.
func (s *Lease) unhidden(d *Draft, piece int) *Draft {
	text := d.Unhidden(d.Pieces[piece].Span)
	if text == d.Source {
		return d
	}
	other := s.parse(text)
	sameSpan := func(a, b rewriter.Proof) bool { return a.Span == b.Span }
	if !slices.EqualFunc(other.Proofs, d.Proofs, sameSpan) || !slices.Equal(other.Cheats, d.Cheats) {
		return d // the script is of a form that cannot be opened up so
	}
	for i := range other.Proofs {
		other.Proofs[i].Variable = d.Proofs[i].Variable
		other.Proofs[i].Settled = d.Proofs[i].Settled
	}
	other.Pieces = d.Pieces
	other.keys = d.keys
	return other
}

// StepTime returns the limit that the build puts on each step of a piece's proofs, or 0. It puts none
// on those that are plain SML.
func (s *Lease) StepTime(d *Draft, piece int) time.Duration {
	limit := s.request.Plan.StepTime
	if limit == 0 {
		return 0
	}
	keyword, _, _ := strings.Cut(rewriter.OneLine(d.Text(d.Pieces[piece].Span)), " ")
	if !slices.Contains([]string{"Theorem", "Triviality", "Resume"}, keyword) {
		return 0
	}
	return limit
}

// PieceAt returns the piece that holds an offset, or -1.
func (d *Draft) PieceAt(offset int) int {
	return slices.IndexFunc(d.Pieces, func(p rewriter.Piece) bool { return offset < p.End })
}

// piece returns what a worker is to run, with the proofs that cannot be run made to fail at once.
func (d *Draft) piece(theory string, index int, failures map[int]Failure) holmake.Piece {
	span := d.Pieces[index].Span
	var blanked []int
	for proof, failure := range failures {
		if failure.Kind != Fails {
			blanked = append(blanked, proof)
		}
	}
	rewritten := d.rewritten()
	if len(blanked) > 0 {
		rewritten = d.Rewrite(blanked...)
	}
	line, column := d.Position(span.Start)
	indent := strings.Repeat(" ", column-1) // HOL4's keywords count only in the first column
	return holmake.Piece{
		Theory:    theory,
		Line:      line,
		Original:  indent + d.Text(span),
		Rewritten: indent + rewritten.Part(span),
	}
}
