package daemon

import (
	"context"
	"io"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/front/lsp"
)

// ServeEditor is a language server, until the editor ends it or its input ends. It writes to no script.
func (c *Client) ServeEditor(ctx context.Context, in io.Reader, out io.Writer, search Search) error {
	return lsp.Serve(ctx, in, out, search, func(ctx context.Context, request api.Request, sink Sink) error {
		client := *c
		return client.doWithHOL(ctx, request, sink)
	})
}
