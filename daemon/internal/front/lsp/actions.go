package lsp

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tacticd/daemon/internal/base/api"
	"tacticd/rewriter"
)

// CodeAction offers only what has been found for the present text.
func (s *server) CodeAction(_ context.Context, params *protocol.CodeActionParams) ([]protocol.CommandOrCodeAction, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	d, only := s.documents[params.TextDocument.URI], params.Context.Only
	actions := []protocol.CommandOrCodeAction{}
	if d == nil || len(only) > 0 && !slices.Contains(only, protocol.CodeActionKindQuickFix) {
		return actions, nil
	}
	s.dropOutdated(d)
	offer := func(action protocol.CodeAction) {
		action.Kind, action.Title = new(protocol.CodeActionKindQuickFix), valid(action.Title)
		actions = append(actions, &action)
	}
	for _, m := range d.marksAt(params.Range) {
		marked := []protocol.Diagnostic{d.diagnostic(m)}
		if m.Solved() {
			offer(protocol.CodeAction{Title: title(m), Diagnostics: marked, IsPreferred: new(true), Edit: s.edit(d, m.Outcome.Edits)})
		} else if isOpen(m) {
			if m.Outcome.Edits != nil {
				offer(protocol.CodeAction{Title: title(m), Diagnostics: marked, Edit: s.edit(d, m.Outcome.Edits)})
			}
			command := d.longer(m)
			offer(protocol.CodeAction{Title: command.Title, Diagnostics: marked, Command: command})
		}
	}
	if edits := allEdits(d.marks); edits != nil {
		offer(protocol.CodeAction{Title: "Apply all the proofs that were found", Edit: s.edit(d, edits)})
	}
	return actions, nil
}

func title(m api.Mark) string {
	const widest = 100 // that a menu shows
	text := []rune("Replace " + m.Outcome.Replaces + " with: " + m.Outcome.Proof)
	if !m.Solved() {
		text = []rune("Replace " + m.Outcome.Replaces + " with the outline: " + m.Outcome.Partial)
	} else if m.Chained {
		text = []rune("Apply the proofs above, and replace " + m.Outcome.Replaces + " with: " + m.Outcome.Proof)
	}
	if len(text) > widest {
		text = append(text[:widest-1], '…')
	}
	return string(text)
}

// marksAt returns the marks that a range touches, or else those on its lines, or else those of the
// theorem there.
func (d *document) marksAt(where protocol.Range) []api.Mark {
	start, end := d.lines.offset(where.Start), d.lines.offset(where.End)
	lineStart := d.lines.offset(protocol.Position{Line: where.Start.Line})
	spans := []rewriter.Span{{Start: start, End: end}, {Start: lineStart, End: d.lines.end(end)}}
	if proof := d.ProofAt(start); proof >= 0 {
		spans = append(spans, d.Proofs[proof].Span)
	}
	for _, span := range spans {
		near := slices.DeleteFunc(slices.Clone(d.marks), func(m api.Mark) bool {
			return m.End < span.Start || span.End < m.Start || m.Error != ""
		})
		if len(near) > 0 {
			return near
		}
	}
	return nil
}

// allEdits starts from the last proof that needs those above it, since its edits have them all.
func allEdits(marks []api.Mark) []api.Edit {
	var chained []api.Edit
	for _, m := range marks {
		if m.Chained {
			chained = m.Outcome.Edits
		}
	}
	edits := slices.Clone(chained)
	for _, m := range marks {
		// An insertion has no width, so one that the chain already makes only touches its edit there.
		if !anyPair(m.Joint, chained, touch) && !anyPair(m.Joint, edits, overlap) {
			edits = append(edits, m.Joint...)
		}
	}
	slices.SortStableFunc(edits, func(a, b api.Edit) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	return edits
}

func touch(a, b api.Edit) bool   { return a.Start <= b.End && b.Start <= a.End }
func overlap(a, b api.Edit) bool { return a.Start < b.End && b.Start < a.End }

func anyPair(some, others []api.Edit, related func(a, b api.Edit) bool) bool {
	return slices.ContainsFunc(some, func(a api.Edit) bool {
		return slices.ContainsFunc(others, func(b api.Edit) bool { return related(a, b) })
	})
}

// edit names the text's version, so that an editor that can will refuse it for a later one.
func (s *server) edit(d *document, edits []api.Edit) *protocol.WorkspaceEdit {
	var plain []protocol.TextEdit
	change := &protocol.TextDocumentEdit{}
	change.TextDocument.URI, change.TextDocument.Version = d.uri, new(d.version)
	for _, e := range edits {
		edit := protocol.TextEdit{Range: d.lines.rangeOf(rewriter.Span{Start: e.Start, End: e.End}), NewText: e.Text}
		plain, change.Edits = append(plain, edit), append(change.Edits, &edit)
	}
	if s.checksVersions {
		return &protocol.WorkspaceEdit{DocumentChanges: []protocol.DocumentChange{change}}
	}
	return &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{d.uri: plain}}
}

const (
	searchLonger = name + ".searchLonger"
	timesLonger  = 6
)

// longerSearch is the argument of that command.
type longerSearch struct {
	URI     string `json:"uri"`
	Version int32  `json:"version"`
	Start   int    `json:"start"`
}

func (d *document) longer(m api.Mark) protocol.Command {
	argument, _ := json.Marshal(longerSearch{string(d.uri), d.version, m.Start}) // it is plain data
	return protocol.Command{
		Title:     fmt.Sprintf("Search longer (%g s)", (timesLonger * m.Time).Round(time.Second/10).Seconds()),
		Command:   searchLonger,
		Arguments: []protocol.LSPAny{argument},
	}
}

// ExecuteCommand starts a longer search, and returns at once.
func (s *server) ExecuteCommand(_ context.Context, params *protocol.ExecuteCommandParams) (protocol.LSPAny, error) {
	var asked longerSearch
	if params.Command != searchLonger || len(params.Arguments) != 1 || json.Unmarshal(params.Arguments[0], &asked) != nil {
		return nil, jsonrpc2.ErrInvalidParams
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	d := s.documents[uri.URI(asked.URI)]
	if d == nil || d.version != asked.Version {
		return nil, jsonrpc2.NewError(jsonrpc2.Code(protocol.LSPErrorCodesContentModified), "the script has changed")
	}
	if i := slices.IndexFunc(d.marks, func(m api.Mark) bool { return m.Start == asked.Start && isOpen(m) }); i >= 0 {
		s.searchAgain(d, &d.marks[i])
	}
	return protocol.LSPAny("null"), nil
}

func (s *server) searchAgain(d *document, m *api.Mark) {
	present, request, before := d.present, d.request("review", s.search), *m
	request.Fresh, request.Jobs, request.Search.Time = []int{m.Proof.Start}, workers(), timesLonger*m.Time
	m.Outcome = nil
	s.publish(d)
	s.spawn(func() {
		bar := s.begin(present, "searching longer for "+strings.TrimSpace(before.Outcome.Theorem))
		defer bar.end()
		err := s.ask(present, d, request, bar)
		s.mu.Lock()
		defer s.mu.Unlock()
		if present.Err() == nil && err != nil {
			s.sayOnce(protocol.MessageTypeError, err.Error())
			d.note(before)
			s.publish(d)
		}
	})
}
