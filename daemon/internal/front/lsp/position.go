package lsp

import (
	"sort"
	"strings"
	"unicode/utf16"

	"go.lsp.dev/protocol"

	"tacticd/rewriter"
)

// lines turns the offsets of a text into the protocol's positions, which count UTF-16 units, and back.
type lines struct {
	text   string
	starts []int
}

func linesOf(text string) lines {
	starts := []int{0}
	for i := range len(text) {
		if text[i] == '\n' || text[i] == '\r' && !strings.HasPrefix(text[i:], "\r\n") {
			starts = append(starts, i+1)
		}
	}
	return lines{text, starts}
}

// end returns where the line of an offset ends, before its line break.
func (l lines) end(offset int) int {
	if i := strings.IndexAny(l.text[offset:], "\r\n"); i >= 0 {
		return offset + i
	}
	return len(l.text)
}

func (l lines) position(offset int) protocol.Position {
	line := sort.SearchInts(l.starts, offset+1) - 1
	units := 0
	for _, c := range l.text[l.starts[line]:offset] {
		units += utf16.RuneLen(c)
	}
	return protocol.Position{Line: uint32(line), Character: uint32(units)}
}

// offset takes a position past the end of its line, or of the text, for that end.
func (l lines) offset(at protocol.Position) int {
	if int(at.Line) >= len(l.starts) {
		return len(l.text)
	}
	start, units := l.starts[at.Line], 0
	for i, c := range l.text[start:l.end(start)] {
		if units += utf16.RuneLen(c); units > int(at.Character) {
			return start + i
		}
	}
	return l.end(start)
}

func (l lines) rangeOf(span rewriter.Span) protocol.Range {
	return protocol.Range{Start: l.position(span.Start), End: l.position(span.End)}
}

// changed applies an editor's changes to a text.
func changed(text string, changes []protocol.TextDocumentContentChangeEvent) string {
	for _, change := range changes {
		switch c := change.(type) {
		case *protocol.TextDocumentContentChangeWholeDocument:
			text = c.Text
		case *protocol.TextDocumentContentChangePartial:
			l := linesOf(text)
			start := l.offset(c.Range.Start)
			text = text[:start] + c.Text + text[max(start, l.offset(c.Range.End)):]
		}
	}
	return text
}
