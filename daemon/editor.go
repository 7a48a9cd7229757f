package daemon

import (
	"context"
	"io"
	"sync"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/front/lsp"
)

// ServeEditor is a language server, until the editor ends it or its input ends. It writes to no script.
func (c *Client) ServeEditor(ctx context.Context, in io.Reader, out io.Writer, search Search) error {
	var homes sync.Map // by each ancestor that is to be learned, a script that has lacked it
	return lsp.Serve(ctx, in, out, search, func(ctx context.Context, request api.Request, sink Sink) error {
		script := request.Args[0]
		if heir, known := homes.Load(script); known && request.Op == "catch-up" {
			script = heir.(string)
		}
		client, err := c.at(ctx, script, sink)
		if err != nil {
			return err
		}
		return client.do(ctx, request, func(event Event) {
			if event.Unlearned != nil {
				for _, ancestor := range event.Unlearned.Scripts {
					homes.Store(ancestor, script)
				}
			}
			sink(event)
		})
	})
}
