package lsp

import (
	"context"
	"fmt"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"tacticd/daemon/internal/base/api"
)

// Hover shows the goals at a place in a proof. Elsewhere it leaves the word to other servers.
func (s *server) Hover(ctx context.Context, params *protocol.HoverParams) (*protocol.Hover, error) {
	ctx, end := context.WithCancel(ctx)
	defer end()
	s.supersede(end)
	present, request := s.question(params.TextDocumentPositionParams)
	if present == nil {
		return nil, nil
	}
	jsonrpc2.Async(ctx)
	asking, cancel := context.WithCancel(present)
	defer cancel()
	defer context.AfterFunc(ctx, cancel)()
	var goals []string
	err := s.daemon(asking, request, func(event api.Event) {
		if event.Goal != nil {
			goals = append(goals, event.Goal.String())
		}
	})
	switch {
	case ctx.Err() != nil:
		return nil, protocol.ErrRequestCancelled
	case present.Err() != nil:
		return nil, nil
	}
	text := listed(goals)
	if err != nil {
		reason, _, _ := strings.Cut(err.Error(), ":\n")
		text = strings.Replace(reason, request.Args[0]+":", "line ", 1)
	}
	// As Markdown, a goal's backslashes and stars would be lost.
	return &protocol.Hover{Contents: &protocol.MarkupContent{Kind: protocol.MarkupKindPlainText, Value: valid(text)}}, nil
}

// supersede cancels the hover before this one. Some editors ask at each pause of the cursor and
// never cancel, and each question may start a HOL4.
func (s *server) supersede(end context.CancelFunc) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.endHover != nil {
		s.endHover()
	}
	s.endHover = end
}

// question returns no context if there are no goals to ask for.
func (s *server) question(at protocol.TextDocumentPositionParams) (present context.Context, request api.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	d := s.documents[at.TextDocument.URI]
	if d == nil || d.trouble != "" {
		return nil, request
	}
	offset := d.lines.offset(at.Position)
	if proof := d.ProofAt(offset); proof >= 0 && offset < d.Proofs[proof].Start || proof < 0 && !d.broken {
		return nil, request
	}
	request = d.request("goal", s.search)
	line, column := d.Position(offset)
	request.Places = []api.Position{{Line: line, Column: column}}
	return d.present, request
}

func listed(goals []string) string {
	if len(goals) == 0 {
		return "no goal is left here"
	}
	for i := 0; len(goals) > 1 && i < len(goals); i++ {
		goals[i] = fmt.Sprintf("goal %d of %d\n%s", i+1, len(goals), goals[i])
	}
	return strings.Join(goals, "\n\n")
}
