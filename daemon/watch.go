package daemon

import (
	"context"
	"maps"
	"os"
	"runtime"
	"strings"
	"sync"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/front/follow"
	"tacticd/holmake"
	"tacticd/rewriter"
)

type watcher struct {
	client *Client
	search Search
	sink   Sink
	slots  chan struct{}
	active sync.WaitGroup

	texts   map[string]string // as last seen
	cancels map[string]context.CancelFunc
}

// Watch searches at the cheats and failing proofs of each script that is saved
// in a folder or below it, until the context ends. It writes to no script.
func (c *Client) Watch(ctx context.Context, folder string, search Search, sink Sink) error {
	c, err := c.at(ctx, folder, sink)
	if err != nil {
		return err
	}
	w := &watcher{
		client:  c,
		search:  search,
		sink:    oneAtATime(sink),
		slots:   make(chan struct{}, runtime.NumCPU()),
		texts:   map[string]string{},
		cancels: map[string]context.CancelFunc{},
	}
	folder = holmake.Canonical(folder)
	tree, err := follow.New(folder, w.sink.Warn)
	if err != nil {
		return err
	}
	defer tree.Close()
	for _, script := range tree.Scripts() {
		text, _ := os.ReadFile(script) // one that cannot be read counts as new when it can
		w.texts[script] = string(text)
	}
	if err := c.Connect(ctx); err != nil {
		return err
	}
	w.sink(Event{Note: "watching " + folder})
	defer w.active.Wait()
	tree.Run(ctx, func(script string) { w.saved(ctx, script) })
	return nil
}

// saved starts work on a script, in place of any on an older text of it.
func (w *watcher) saved(ctx context.Context, script string) {
	if cancel := w.cancels[script]; cancel != nil {
		cancel()
	}
	text, err := os.ReadFile(script)
	if err != nil || len(text) == 0 {
		return // gone, or in the middle of being saved
	}
	old := w.texts[script]
	w.texts[script] = string(text)
	ctx, w.cancels[script] = context.WithCancel(ctx)
	w.active.Go(func() {
		if err := w.work(ctx, script, old); err != nil && ctx.Err() == nil {
			w.sink.Warn("%v", About(script, err))
		}
	})
}

// findings is what has come of one text of a script.
type findings struct {
	settled   map[Position]bool // with a proof or a counterexample
	open      bool
	unlearned []string
}

// work fills a script. If a goal stays open while ancestors are being learned, it does so again afterwards.
func (w *watcher) work(ctx context.Context, script, old string) error {
	found := &findings{settled: map[Position]bool{}}
	client, err := w.client.at(ctx, script, w.sink)
	if err != nil {
		return err
	}
	if err := w.fill(ctx, client, script, old, found); err != nil || !found.open || found.unlearned == nil {
		return err
	}
	if err := client.do(ctx, api.Request{Op: "catch-up", Args: found.unlearned}, func(Event) {}); err != nil {
		return err
	}
	w.sink(Event{Note: holmake.TheoryOf(script) + ": its ancestors are learned, so the open goals are tried again"})
	return w.fill(ctx, client, script, "", found)
}

func (w *watcher) fill(ctx context.Context, client *Client, script, old string, found *findings) error {
	w.slots <- struct{}{}
	defer func() { <-w.slots }()
	said := maps.Clone(found.settled)
	sink := func(event Event) {
		if s := event.Suggestion; s != nil {
			at := Position{Line: s.Line, Column: s.Column}
			if said[at] {
				return
			}
			said[at] = true
			if s.Proof != "" || s.False != nil {
				found.settled[at] = true
			} else {
				found.open = true
			}
		}
		if event.Unlearned != nil {
			found.unlearned = event.Unlearned.Scripts
		}
		if ctx.Err() == nil {
			w.sink(event)
		}
	}
	text, err := read(script)
	request := api.Request{
		Op:       "fill",
		Args:     []string{script},
		Text:     text,
		Search:   w.search,
		Remember: true,
		Jobs:     1,
	}
	if request.Fresh = changedProofs(old, text); err == nil && request.Fresh != nil {
		err = client.do(ctx, request, sink)
	}
	if request.Fresh = nil; err == nil {
		err = client.do(ctx, request, sink)
	}
	if err == nil && len(said) == 0 {
		sink(Event{Note: holmake.TheoryOf(script) + ": nothing to fill"})
	}
	return err
}

// changedProofs returns the starts of the proofs that are new or have changed,
// if an older cheat stands before one of them and would otherwise go first.
func changedProofs(old, text string) (starts []int) {
	script, _ := rewriter.Parse(text, nil) // the proofs that can be read are enough
	lines, waits := strings.SplitAfter(text, "\n"), false
	for _, proof := range script.Proofs {
		last, _ := script.Position(proof.End)
		if !strings.Contains(old, strings.Join(lines[proof.Line-1:last], "")) {
			starts = append(starts, proof.Start)
			waits = waits || len(script.Cheats) > 0 && script.Cheats[0].Start < proof.Start
		}
	}
	if !waits || len(starts) == len(script.Proofs) {
		return nil
	}
	return starts
}
