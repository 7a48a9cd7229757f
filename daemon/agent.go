package daemon

import (
	"context"
	"io"
	"sync"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/front/mcp"
	"tacticd/daemon/internal/front/walk"
)

// ServeAgent is a server of the Model Context Protocol, until its input ends. It writes only when a
// call asks for that, and only to scripts of the project that the working folder belongs to.
func (c *Client) ServeAgent(ctx context.Context, in io.Reader, out io.Writer, search Search, version string) error {
	ctx, end := context.WithCancel(ctx)
	defer end()
	t := &tethered{client: *c, life: ctx}
	send := func(ctx context.Context, request api.Request, sink Sink) error {
		request.Tethered = true
		return c.watched(ctx, request, sink)
	}
	return mcp.Serve(ctx, in, out, mcp.Config{
		Version: version,
		Search:  search,
		Paths:   c.paths,
		Folder:  c.folder,
		Read:    c.read,
		Write:   Write,
		Do: func(ctx context.Context, request api.Request, sink Sink) error {
			if err := t.connect(ctx); err != nil {
				return err
			}
			return send(ctx, request, sink)
		},
		Check: func(ctx context.Context, request api.Request, target walk.Target, sink Sink) error {
			w := c.walk(request, nil, sink)
			w.Targets, w.Connect, w.Do = []walk.Target{target}, t.connect, send
			return w.Check(ctx)
		},
	})
}

// tethered holds a connection to the daemon for as long as this process lives, by which a daemon that
// it has started knows when to go.
type tethered struct {
	life context.Context

	mu     sync.Mutex // guards what follows
	client Client
	pid    int // of the daemon that it holds
}

func (t *tethered) connect(ctx context.Context) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	// A start that is given up half way would leave a daemon with no tether.
	if err := t.client.Connect(t.life); err != nil || t.client.pid == t.pid {
		return err
	}
	t.pid = t.client.pid
	client, held := t.client, make(chan struct{}, 2)
	go func() {
		request := api.Request{Op: "tether", Started: client.started == client.pid}
		_ = client.send(t.life, request, 0, func(Event) { held <- struct{}{} }) // the next call finds out why
		held <- struct{}{}
	}()
	select {
	case <-held:
	case <-ctx.Done():
	}
	return ctx.Err()
}
