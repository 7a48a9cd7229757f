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
	var (
		mu      sync.Mutex               // guards the tethers
		tethers = map[string]*tethered{} // by socket
	)
	// reach returns the client for a file, and the tether to its daemon.
	reach := func(call context.Context, file string, sink Sink) (*Client, *tethered, error) {
		client, err := c.at(call, file, sink)
		if err != nil {
			return nil, nil, err
		}
		mu.Lock()
		defer mu.Unlock()
		socket := client.paths.Socket()
		if tethers[socket] == nil {
			tethers[socket] = &tethered{life: ctx}
		}
		return client, tethers[socket], nil
	}
	return mcp.Serve(ctx, in, out, mcp.Config{
		Version: version,
		Search:  search,
		Folder:  c.folder,
		Read:    read,
		Write:   Write,
		MayWrite: func(file string) (top string, ok bool) {
			_, hol, _ := c.HOL4() // without one, no folder is HOL4's
			return walk.MayWrite(c.folder, hol, file)
		},
		Do: func(ctx context.Context, request api.Request, sink Sink) error {
			client, t, err := reach(ctx, request.Args[0], sink)
			if err == nil {
				err = t.connect(ctx, *client)
			}
			if err != nil {
				return err
			}
			return client.sendTethered(ctx, request, sink)
		},
		Check: func(ctx context.Context, request api.Request, target walk.Target, sink Sink) error {
			client, t, err := reach(ctx, target.Name, sink)
			if err != nil {
				return err
			}
			connect := func(ctx context.Context) error { return t.connect(ctx, *client) }
			return walk.Walk{
				Paths: client.paths, Targets: []walk.Target{target}, Request: request,
				Connect: connect, Do: client.sendTethered, Read: read, Emit: oneAtATime(sink),
			}.Check(ctx)
		},
	})
}

func (c *Client) sendTethered(ctx context.Context, request api.Request, sink Sink) error {
	request.Tethered = true
	return c.watched(ctx, request, sink)
}

// tethered holds a connection to the daemon for as long as this process lives, by which a daemon that
// it has started knows when to go.
type tethered struct {
	life context.Context

	mu  sync.Mutex // guards what follows
	pid int        // of the daemon that it holds
}

func (t *tethered) connect(ctx context.Context, client Client) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	// A start that is given up half way would leave a daemon with no tether.
	if err := client.Connect(t.life); err != nil || client.pid == t.pid {
		return err
	}
	t.pid = client.pid
	held := make(chan struct{}, 2)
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
