package lsp

import (
	"context"
	"fmt"
	"time"

	"go.lsp.dev/protocol"
)

// progress is a bar in the editor. A nil one shows nothing.
type progress struct {
	s     *server
	token protocol.ProgressToken
}

// begin returns nil if the editor has no bars, or does not make one at once.
func (s *server) begin(ctx context.Context, title string) *progress {
	const patience = 500 * time.Millisecond
	if !s.showsProgress {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	p := &progress{s, protocol.String(fmt.Sprint(name, "-", s.tokens.Add(1)))}
	if s.editor.WorkDoneProgressCreate(ctx, &protocol.WorkDoneProgressCreateParams{Token: p.token}) != nil {
		return nil
	}
	p.send(&protocol.WorkDoneProgressBegin{Kind: "begin", Title: valid(name + ": " + title), Percentage: new(uint32(0))})
	return p
}

func (p *progress) report(message string, done, total int) {
	p.send(&protocol.WorkDoneProgressReport{Kind: "report", Message: &message, Percentage: new(uint32(100 * done / max(total, 1)))})
}

func (p *progress) end() { p.send(&protocol.WorkDoneProgressEnd{Kind: "end"}) }

func (p *progress) send(step any) {
	if value, err := protocol.Marshal(step); p != nil && err == nil {
		// A closed connection shows in the read.
		_ = p.s.editor.Progress(p.s.life, &protocol.ProgressParams{Token: p.token, Value: value})
	}
}
