// Package daemon joins the other rooms. It runs the daemon, and gives commands
// a client that starts it when they need it.
package daemon

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"net"
	"os"
	"runtime"
	"sync"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/paths"
)

// The types of requests and of their answers.
type (
	// Search holds the flags of the commands that search.
	Search = api.Search
	// Choice picks the theorems of an evaluation.
	Choice = api.Choice
	// Event is one piece of an answer.
	Event = api.Event
	// Sink takes the events of an answer.
	Sink = api.Sink
)

// Client talks to the daemon of one store.
type Client struct {
	paths  *paths.Paths
	folder string
	pid    int // of the daemon, once it has answered
	// started is that of the last daemon that it has had to start.
	started int
}

// NewClient finds HOL4 and the store from the environment. It starts nothing yet.
func NewClient() (*Client, error) {
	p, err := paths.Find()
	if err != nil {
		return nil, err
	}
	folder, err := os.Getwd()
	return &Client{paths: p, folder: folder}, err
}

// HOL4 returns the version of HOL4 and its folder, or says why there is none.
func (c *Client) HOL4() (version, folder string, err error) {
	if c.paths.Install == nil {
		return "", "", c.paths.NoHOL
	}
	return c.paths.Install.Version, c.paths.Install.Dir, nil
}

var errNotRunning = errors.New("the daemon is not running")

// patience is how long a daemon may take to say hello.
const patience = 5 * time.Second

// send makes one request of the daemon that is running. A limit of 0 is none.
func (c *Client) send(ctx context.Context, request api.Request, limit time.Duration, sink Sink) error {
	conn, err := net.DialTimeout("unix", c.paths.Socket(), patience)
	if err != nil {
		return errNotRunning
	}
	defer func() { _ = conn.Close() }()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	if limit > 0 {
		_ = conn.SetDeadline(time.Now().Add(limit)) // a closed connection shows in the write
	}
	request.Folder, request.Env = c.folder, os.Environ()
	if request.Jobs == 0 {
		request.Jobs = runtime.NumCPU()
	}
	if _, err = conn.Write([]byte(api.Greeting)); err == nil {
		err = gob.NewEncoder(conn).Encode(request)
	}
	for decoder := gob.NewDecoder(bufio.NewReader(conn)); err == nil; {
		var event Event
		switch err = decoder.Decode(&event); {
		case err != nil:
		case event.Error != "":
			return errors.New(event.Error)
		case event.Done:
			return nil
		default:
			sink(event)
		}
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, os.ErrDeadlineExceeded):
		return errStuck
	}
	return fmt.Errorf("%w (see %s)", errLost, c.paths.Log())
}

var (
	errStuck = errors.New(`the daemon does not answer: "tacticd stop" ends it`)
	errLost  = api.ErrLost
)

func (c *Client) hello(ctx context.Context) (status api.Status, err error) {
	err = c.send(ctx, api.Request{Op: "hello"}, patience, func(event Event) {
		if event.Status != nil {
			status = *event.Status
		}
	})
	return status, err
}

// Connect makes sure that a daemon answers. One from another binary is replaced, unless it is at work,
// and so is one with a HOL4 that its project no longer pins.
func (c *Client) Connect(ctx context.Context) error {
	status, err := c.hello(ctx)
	repinned := c.paths.Project != "" && c.paths.Install != nil && status.HOLDir != c.paths.Install.Dir
	if err == nil && (status.Binary != api.Binary && status.Busy == 0 || repinned) {
		if _, err = c.Stop(ctx); err == nil {
			err = errNotRunning
		}
	}
	if errors.Is(err, errNotRunning) || errors.Is(err, errLost) {
		status, err = c.start(ctx)
		c.started = status.PID
	}
	c.pid = status.PID
	return err
}

// do makes a request, of a daemon that it starts if need be, and gives up on one that stops answering.
func (c *Client) do(ctx context.Context, request api.Request, sink Sink) error {
	if err := c.Connect(ctx); err != nil {
		return err
	}
	return c.watched(ctx, request, sink)
}

func (c *Client) watched(ctx context.Context, request api.Request, sink Sink) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		for silent := 0; ctx.Err() == nil && silent < 3; {
			select {
			case <-ctx.Done():
			case <-time.After(patience):
				if _, err := c.hello(ctx); errors.Is(err, errStuck) {
					silent++
				} else {
					silent = 0
				}
			}
		}
		cancel(errStuck)
	}()
	if err := c.send(ctx, request, 0, sink); err == nil || ctx.Err() == nil {
		return err
	}
	return context.Cause(ctx)
}

// oneAtATime returns a sink that several goroutines may use.
func oneAtATime(sink Sink) Sink {
	var sending sync.Mutex
	return func(event Event) {
		sending.Lock()
		defer sending.Unlock()
		sink(event)
	}
}

// doWithHOL is do for a request that needs HOL4.
func (c *Client) doWithHOL(ctx context.Context, request api.Request, sink Sink) error {
	c, err := c.at(ctx, c.subject(request.Args), sink)
	if err != nil {
		return err
	}
	return c.do(ctx, request, sink)
}
