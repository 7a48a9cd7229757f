package mcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"tacticd/daemon/internal/base/api"
	"tacticd/holmake"
)

// call is one use of a tool.
type call struct {
	*server
	ctx     context.Context
	end     func()
	located *api.Located
	tainted []string
	notes   []string

	mu    sync.Mutex // guards what follows
	doing string
}

// pulse is how often a call says that it is still at work. Clients give up on one that is long silent.
const pulse = time.Second

func (s *server) begin(ctx context.Context, request *sdk.CallToolRequest) *call {
	ctx, cancel := context.WithCancel(ctx)
	unlink := context.AfterFunc(s.life, cancel)
	var reporting sync.WaitGroup
	c := &call{server: s, ctx: ctx, doing: "running HOL4"}
	c.end = func() {
		unlink()
		cancel()
		reporting.Wait() // no progress may follow the answer
	}
	if token := request.Params.GetProgressToken(); token != nil {
		reporting.Go(func() { c.report(request.Session, token) })
	}
	return c
}

// report sends progress, which counts seconds, since nothing says how many a search will take.
func (c *call) report(session *sdk.ServerSession, token any) {
	ticks := time.NewTicker(pulse)
	defer ticks.Stop()
	for seconds := 1.0; ; seconds++ {
		select {
		case <-c.ctx.Done():
			return
		case <-ticks.C:
		}
		c.mu.Lock()
		progress := &sdk.ProgressNotificationParams{ProgressToken: token, Progress: seconds, Message: c.doing}
		c.mu.Unlock()
		_ = session.NotifyProgress(c.life, progress) // a client that has gone shows in the input
	}
}

func (c *call) isDoing(what string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.doing = what
}

// sink takes what all tools treat alike, and passes the other events on.
func (c *call) sink(other api.Sink) api.Sink {
	return func(e api.Event) {
		switch note := cmp.Or(e.Warning, e.Note); {
		case e.Waiting || strings.HasPrefix(e.Note, "built "):
			c.isDoing(e.Note)
		case note != "" && !slices.Contains(c.notes, note):
			c.notes = append(c.notes, note)
		case e.Progress != nil:
			c.isDoing(fmt.Sprintf("%d of %d proofs seen to", e.Progress.Done, e.Progress.Total))
		case e.Located != nil:
			c.located = e.Located
		case e.Tainted != "":
			c.tainted = append(c.tainted, e.Tainted)
		default:
			other(e)
		}
	}
}

// place is the arguments that all tools have.
type place struct {
	File    string `json:"file" jsonschema:"the path of a theory script, such as fooScript.sml"`
	Theorem string `json:"theorem,omitempty" jsonschema:"the place, by name: the theorem's first cheat or failing step, or else the start of its proof"`
	Line    int    `json:"line,omitempty" jsonschema:"the place, by its line from 1, in place of theorem"`
	Column  int    `json:"column,omitempty" jsonschema:"with line: the column in bytes from 1; by default the line's first tactic"`
}

func (p place) isGiven() bool { return p.Theorem != "" || p.Line != 0 }

var errNoPlace = errors.New("a place is needed: give theorem, or line with an optional column")

// into puts a place in a request.
func (p place) into(request *api.Request) error {
	switch {
	case p.File == "":
		return errors.New("file is needed: the path of a theory script, such as fooScript.sml")
	case p.Theorem != "" && (p.Line != 0 || p.Column != 0):
		return errors.New("give either theorem, or line with an optional column, and not both")
	case p.Line < 0 || p.Column < 0 || p.Line == 0 && p.Column > 0:
		return errors.New("line and column count from 1, and column needs line")
	case p.Theorem != "":
		request.Named = []string{p.Theorem}
	case p.Line > 0:
		request.Places = []api.Position{{Line: p.Line, Column: p.Column}}
	}
	return nil
}

// prepare completes a request about a place, with the file as it is now.
func (c *call) prepare(request *api.Request, at place) (err error) {
	if err := at.into(request); err != nil {
		return err
	}
	request.Args = []string{at.File}
	if request.Text, err = c.Read(at.File); err != nil && !filepath.IsAbs(at.File) && holmake.TheoryOf(at.File) != "" {
		return fmt.Errorf("%w (a relative path starts from %s)", err, c.Folder)
	}
	return err
}

// ask makes a request about a place. If none is given and the request needs no goal, it is the script's end.
func (c *call) ask(request api.Request, at place, needsGoal bool, sink api.Sink) error {
	if err := c.prepare(&request, at); err != nil {
		return err
	}
	if !at.isGiven() && needsGoal {
		return errNoPlace
	} else if !at.isGiven() {
		request.Text += "\n"
		request.Places = []api.Position{{Line: strings.Count(request.Text, "\n") + 1}}
	}
	return api.About(at.File, c.Do(c.ctx, request, c.sink(sink)))
}

// where says which place a name has stood for, after a space.
func (c *call) where() string {
	if c.located == nil {
		return ""
	}
	return " (at " + c.located.String() + ")"
}

// timed returns the search's flags with some time, unless that is zero.
func (c *call) timed(seconds float64) (api.Search, error) {
	const most = 3600
	search := c.Search
	if seconds < 0 || seconds > most {
		return search, fmt.Errorf("seconds must be above 0, and at most %d", most)
	}
	search.Time = cmp.Or(time.Duration(seconds*float64(time.Second)), search.Time)
	return search, nil
}

// path shortens one that is below the server's folder.
func (c *call) path(path string) string {
	if relative, err := filepath.Rel(holmake.Canonical(c.Folder), path); err == nil && filepath.IsLocal(relative) {
		return relative
	}
	return path
}

// taint says which proofs rest on cheats that are not their own, after a semicolon.
func (c *call) taint() string {
	const most = 5
	names := slices.Compact(c.tainted)
	switch {
	case len(names) == 0:
		return ""
	case len(names) == 1:
		return "; " + names[0] + " rests on a cheat, through a theorem that it uses"
	case len(names) > most:
		names = append(names[:most:most], fmt.Sprintf("%d more", len(names)-most))
	}
	return "; these rest on cheats, through theorems that they use: " + strings.Join(names, ", ")
}
