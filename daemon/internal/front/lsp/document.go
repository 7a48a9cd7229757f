package lsp

import (
	"context"
	"math"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// document is a script that is open in the editor.
type document struct {
	uri   uri.URI
	path  string
	life  context.Context
	close context.CancelFunc
	due   chan struct{} // holds a value while a review is

	*rewriter.Script
	broken  bool // some of it cannot be read
	lines   lines
	version int32
	focus   int // just past the start of the latest change, or 0
	// present lasts for as long as the text and its ancestors stay as they are. So do the marks.
	present context.Context
	outdate context.CancelFunc
	marks   []api.Mark         // in the order of the text
	inputs  fingerprint.Inputs // that they rest on, besides the text
	trouble string             // why it could not be reviewed
}

func newDocument(life context.Context, item protocol.TextDocumentItem) *document {
	d := &document{uri: item.URI, path: item.URI.FsPath(), due: make(chan struct{}, 1), version: item.Version}
	d.life, d.close = context.WithCancel(life)
	d.read(item.Text)
	d.restart()
	return d
}

func (d *document) read(text string) {
	script, err := rewriter.Parse(text, nil) // a review says what is wrong with it
	d.Script, d.broken, d.lines = script, err != nil, linesOf(text)
}

// change takes a new text. Only the marks of the declarations above the change stay, and none if
// the text names other modules, since Holmake then loads others before its first line.
func (d *document) change(version int32, text string) {
	if d.version = version; text == d.Source {
		return
	}
	same := 0
	for same < min(len(text), len(d.Source)) && text[same] == d.Source[same] {
		same++
	}
	old, marks := d.Script, d.marks
	d.outdate()
	d.marks = nil // so that none is offered for the new version if reading it panics
	d.read(text)
	d.marks, d.focus = marks, same+1
	if !slices.Equal(old.Modules(), d.Modules()) {
		d.restart()
		return
	}
	d.keep(min(same, firstRecut(old.Pieces(), d.Pieces())))
}

// firstRecut returns the end of the first piece that the new text does not have. What is typed
// after a declaration can become part of it, as a handler does.
func firstRecut(old, now []rewriter.Piece) int {
	for i, piece := range old {
		if i >= len(now) || now[i].Span != piece.Span {
			return piece.End
		}
	}
	return math.MaxInt
}

// restart forgets all results.
func (d *document) restart() {
	d.inputs = fingerprint.Inputs{}
	d.keep(0)
}

// keep cancels the work under way, drops the results that depend on text from an offset on, and
// asks for a review.
func (d *document) keep(end int) {
	if d.outdate != nil {
		d.outdate()
	}
	d.present, d.outdate = context.WithCancel(d.life)
	d.marks = slices.DeleteFunc(d.marks, func(m api.Mark) bool { return m.Through >= end || m.Outcome == nil })
	for i, cheat := range d.Cheats {
		if !d.Indirect(i) && d.find(cheat, false) < 0 {
			d.note(api.Mark{Span: cheat, Through: len(d.Source)})
		}
	}
	d.review()
}

func (d *document) review() {
	select {
	case d.due <- struct{}{}:
	default:
	}
}

func (d *document) find(span rewriter.Span, fails bool) int {
	return slices.IndexFunc(d.marks, func(m api.Mark) bool { return m.Span == span && m.Fails == fails })
}

// note adds a mark, or brings one up to date. What has been found is not given up for less.
func (d *document) note(m api.Mark) {
	i := d.find(m.Span, m.Fails)
	switch {
	case !d.fits(m):
	case i < 0:
		d.marks = append(d.marks, m)
		slices.SortStableFunc(d.marks, func(a, b api.Mark) int { return a.Start - b.Start })
	case d.marks[i].Outcome == nil, m.Solved() && (!m.Chained || !d.marks[i].Solved()):
		d.marks[i] = m
	case m.Outcome != nil && !d.marks[i].Solved() && d.marks[i].Outcome.False == nil:
		d.marks[i] = m
	}
}

// fits reports whether a mark lies in the text, and its edits in the part that it was checked with.
func (d *document) fits(m api.Mark) bool {
	checked := rewriter.Span{End: min(m.Through, len(d.Source))}
	edits := m.Joint
	if m.Outcome != nil {
		edits = slices.Concat(edits, m.Outcome.Edits)
	}
	strays := func(e api.Edit) bool {
		return e.Start > e.End || !checked.Holds(rewriter.Span{Start: e.Start, End: e.End})
	}
	return 0 <= m.Start && m.Start <= m.End && m.End <= len(d.Source) && !slices.ContainsFunc(edits, strays)
}

// names reports whether the text names the theory of a script.
func (d *document) names(script string) bool {
	return slices.Contains(d.Modules(), holmake.TheoryOf(script)+"Theory")
}

func (d *document) request(op string, search api.Search) api.Request {
	request := api.Request{Op: op, Args: []string{d.path}, Text: d.Source, Search: search}
	request.Remember, request.Attended, request.Watches = true, true, true
	return request
}

// isOpen is true of a mark that more time or more knowledge could settle.
func isOpen(m api.Mark) bool {
	return m.Outcome != nil && !m.Solved() && m.Outcome.False == nil && !m.Outcome.Unreached
}
