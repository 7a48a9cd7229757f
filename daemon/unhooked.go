package daemon

import (
	"context"
	"os"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// makeUnhooked is Make for a build that no hook can get into. What it has built is learned afterwards,
// in the background.
func (c *Client) makeUnhooked(ctx context.Context, b Build, sink Sink) (int, error) {
	began := time.Now().Add(-clockTick)
	status, err := c.run(ctx, "holbuild", b, os.Environ())
	if err != nil || ctx.Err() != nil {
		return status, err
	}
	sink = oneAtATime(sink)
	built := holmake.BuiltSince(c.paths.Project, began)
	if status != 0 && b.Attempt == "unfinished" {
		sink(Event{Note: `if a proof has failed, "tacticd fill" can mend it`})
	}
	if len(built) == 0 {
		return status, nil
	}
	if c, err = c.at(ctx, ".", sink); err == nil {
		err = c.do(ctx, api.Request{Op: "learn-later", Args: built}, sink)
	}
	if err != nil {
		sink.Warn("%v, so what was built goes unrecorded", err)
		return status, nil
	}
	sink(Event{Note: "learning what was built in the background"})
	if err := c.searchAfter(ctx, b, holmake.ScriptsNamed(c.paths.Project, built), sink); err != nil && ctx.Err() == nil {
		sink.Warn("%v", err)
	}
	return status, nil
}

// searchAfter makes the searches that a build asks for, in some scripts.
func (c *Client) searchAfter(ctx context.Context, b Build, scripts []string, sink Sink) error {
	if b.Attempt == "all" && len(scripts) > 0 {
		return c.do(ctx, api.Request{Op: "eval", Args: scripts, Search: b.Search, Jobs: b.Jobs}, sink)
	}
	var targets []Target
	for _, script := range scripts {
		text, _ := read(script)                // one that has gone has no cheat
		parsed, _ := rewriter.Parse(text, nil) // those that can be read are enough
		if len(parsed.Cheats) > 0 {
			targets = append(targets, Target{Script: script, Jobs: b.Jobs})
		}
	}
	if b.Attempt != "unfinished" || targets == nil {
		return nil
	}
	in, _ := settings.LoadFor(c.paths.Settings(), c.paths.Project) // a search reports a bad file
	work := Work{Search: b.Search, Budget: time.Duration(len(targets)) * in.Budget}
	return c.FillAll(ctx, targets, work, func(e Event) {
		if e.Edited == nil {
			sink(e)
		}
	})
}
