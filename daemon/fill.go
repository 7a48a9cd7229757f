package daemon

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/aymanbagabas/go-udiff"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/paths"
	"tacticd/daemon/internal/front/walk"
	"tacticd/holmake"
)

// Edited is a script's text before and after the proofs that were found.
type Edited = api.Edited

// Position is a line of a script, and a column in bytes or else 0.
type Position = api.Position

// Target is a script, or some places in it.
type Target struct {
	Script  string
	Places  []Position
	Named   []string // theorems, each of which stands for its first cheat or failing step, or else for the start of its proof
	Holmake []string // the options that its builds are given
	Jobs    int      // workers to search with; 0 for one on each core
	Partial bool     // where there is no whole proof, the edits also have an outline
}

// Fill finds proofs for a script's cheats and failing proofs. If there are any, an event carries
// the edited script, which has been run as far as the script runs.
func (c *Client) Fill(ctx context.Context, script string, search Search, sink Sink) error {
	return c.FillAt(ctx, Target{Script: script}, search, sink)
}

// FillAt is like Fill. If the target has places, it works only on the proofs that hold them.
func (c *Client) FillAt(ctx context.Context, target Target, search Search, sink Sink) error {
	return c.doAt(ctx, api.Request{Op: "fill", Search: search, Confirm: true}, target, sink)
}

// Work says how FillAll goes about it.
type Work struct {
	Search Search
	Write  bool          // each edit is written as soon as it has passed its check
	Budget time.Duration // for all of it; 0 for no limit
}

// FillAll is like FillAt for several targets, each of which may name a folder in place of a script. It
// takes the scripts in the order of the build, and goes on below one that does not build. The first
// target's options hold for all. An event carries each script's edited text, also if the work is cut short.
func (c *Client) FillAll(ctx context.Context, targets []Target, work Work, sink Sink) error {
	request := api.Request{Op: "fill", Search: work.Search, Confirm: true, Remember: true}
	if work.Budget > 0 {
		// The daemon stops searching a little early, so that it can check and hand over what it has.
		request.Deadline = time.Now().Add(work.Budget - min(work.Budget/5, 2*time.Second))
	}
	w, err := c.walk(ctx, request, targets, sink)
	if err != nil {
		return err
	}
	if w.Budget = work.Budget; work.Write {
		w.Write = Write
	}
	return w.Run(ctx)
}

// Check runs the scripts that FillAll would, with no search. An event has a problem for each error,
// failing proof and cheat, whose goals are tested.
func (c *Client) Check(ctx context.Context, targets []Target, sink Sink) error {
	w, err := c.walk(ctx, api.Request{Op: "audit"}, targets, sink)
	if err != nil {
		return err
	}
	return w.Check(ctx)
}

func (c *Client) walk(ctx context.Context, request api.Request, targets []Target, sink Sink) (walk.Walk, error) {
	here := "."
	if len(targets) > 0 {
		here = targets[0].Script
	}
	c, err := c.at(ctx, here, sink)
	if err != nil {
		return walk.Walk{}, err
	}
	for _, target := range targets {
		if other, err := paths.FindFor(c.folderOf(target.Script)); err == nil && other.Project != c.paths.Project {
			return walk.Walk{}, fmt.Errorf("%s and %s are not built with one HOL4: give each a command of its own", here, target.Script)
		}
	}
	w := walk.Walk{Paths: c.paths, Read: read, Emit: oneAtATime(sink), Connect: c.Connect, Do: c.watched}
	for _, target := range slices.Backward(targets) {
		request.Holmake, request.Jobs, request.Partial = target.Holmake, target.Jobs, target.Partial
		w.Targets = slices.Insert(w.Targets, 0, walk.Target{Name: target.Script, Places: target.Places, Named: target.Named})
	}
	w.Request = request
	return w, nil
}

// Goals lists the goals that the tactic at a target's one place meets.
func (c *Client) Goals(ctx context.Context, target Target, sink Sink) error {
	return c.doAt(ctx, api.Request{Op: "goal"}, target, sink)
}

// Next lists the best tactics for the first of those goals.
func (c *Client) Next(ctx context.Context, target Target, search Search, sink Sink) error {
	return c.doAt(ctx, api.Request{Op: "next", Search: search}, target, sink)
}

// Try runs each of some tactics on the first of those goals, for up to the search's time.
func (c *Client) Try(ctx context.Context, target Target, tactics []string, search Search, sink Sink) error {
	return c.doAt(ctx, api.Request{Op: "try", Tactics: tactics, Search: search}, target, sink)
}

// Find lists up to so many of the theorems that can be used at a target's one place: by a term pattern
// or words of a name, or with an empty query by their use for the first goal there.
func (c *Client) Find(ctx context.Context, target Target, query string, count int, sink Sink) error {
	return c.doAt(ctx, api.Request{Op: "find", Term: query, Count: count}, target, sink)
}

func (c *Client) doAt(ctx context.Context, request api.Request, target Target, sink Sink) (err error) {
	if request.Op != "fill" && len(target.Places)+len(target.Named) != 1 {
		return errors.New("one place is needed")
	}
	if c, err = c.at(ctx, target.Script, sink); err != nil {
		return err
	}
	if request.Text, err = read(target.Script); err != nil {
		return err
	}
	request.Args = []string{target.Script}
	request.Places, request.Named = target.Places, target.Named
	request.Holmake = target.Holmake
	request.Jobs = target.Jobs
	request.Partial = target.Partial
	return c.do(ctx, request, sink)
}

// read returns the text of a script that HOL4 is to run.
func read(script string) (string, error) {
	if holmake.TheoryOf(script) == "" {
		return "", fmt.Errorf("%s is not a theory script: its name must end in Script.sml", script)
	}
	text, err := os.ReadFile(script)
	return string(text), err
}

// About names the script that an error of Fill is about, unless the error starts with its place there.
func About(script string, err error) error { return api.About(script, err) }

// Diff returns an edit as a unified diff, for a script that goes by some name.
func Diff(e Edited, name string) (string, error) {
	return udiff.ToUnified(
		"a/"+name,
		"b/"+name,
		e.Before,
		udiff.Lines(e.Before, e.After),
		udiff.DefaultContextLines,
	)
}

// Write replaces a script by its edited text in one step, unless it has changed since it was read.
func Write(e Edited) error {
	path := holmake.Canonical(e.File)
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if now, err := os.ReadFile(path); err != nil {
		return err
	} else if string(now) != e.Before {
		return fmt.Errorf("%s has changed since it was read, so it was not written: run the command again", e.File)
	}
	return holmake.WriteFile(path, []byte(e.After), info.Mode())
}
