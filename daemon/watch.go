package daemon

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"

	"tacticd/daemon/internal/api"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// settle is how long a script must stay untouched before a save counts as done.
const settle = 60 * time.Millisecond

type watcher struct {
	client *Client
	search Search
	notify *fsnotify.Watcher
	sink   Sink
	slots  chan struct{}
	active sync.WaitGroup

	texts   map[string]string // as last seen
	touched map[string]bool
	cancels map[string]context.CancelFunc
}

// Watch searches at the cheats and failing proofs of each script that is saved
// in a folder or below it, until the context ends. It writes to no script.
func (c *Client) Watch(ctx context.Context, folder string, search Search, sink Sink) error {
	if c.place.Install == nil {
		return c.place.NoHOL
	}
	if _, err := os.ReadDir(folder); err != nil {
		return err
	}
	notify, err := fsnotify.NewWatcher()
	if err != nil {
		return err
	}
	defer func() { _ = notify.Close() }()
	var sending sync.Mutex
	w := &watcher{
		client: c, search: search, notify: notify, slots: make(chan struct{}, runtime.NumCPU()),
		texts: map[string]string{}, touched: map[string]bool{}, cancels: map[string]context.CancelFunc{},
		sink: func(event Event) {
			sending.Lock()
			defer sending.Unlock()
			sink(event)
		},
	}
	folder = holmake.Canonical(folder)
	w.scan(folder)
	for script := range w.touched {
		text, _ := os.ReadFile(script) // one that cannot be read counts as new when it can
		w.texts[script] = string(text)
	}
	clear(w.touched)
	if err := c.Connect(ctx); err != nil {
		return err
	}
	w.sink(Event{Note: "watching " + folder})
	defer w.active.Wait()
	w.loop(ctx, folder)
	return nil
}

// scan watches a folder and those below it, and marks their scripts as touched.
func (w *watcher) scan(root string) {
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error { // the function handles errors
		switch {
		case err != nil:
		case entry.IsDir() && path != root && strings.HasPrefix(entry.Name(), "."):
			return filepath.SkipDir
		case entry.IsDir():
			if err := w.notify.Add(path); err != nil {
				w.sink.Warn("cannot watch %s: %v", path, err)
			}
		case isScript(path):
			w.touched[path] = true
		}
		return nil
	})
}

// isScript leaves out the lock and backup files of editors, such as .#fooScript.sml.
func isScript(path string) bool { return rewriter.IsIdentifier(holmake.TheoryOf(path)) }

func (w *watcher) loop(ctx context.Context, root string) {
	quiet := time.NewTimer(time.Hour)
	for {
		select {
		case <-ctx.Done():
			return
		case err := <-w.notify.Errors:
			w.sink.Warn("%v; looking at every script again", err)
			w.scan(root)
			quiet.Reset(settle)
		case event := <-w.notify.Events:
			hidden := strings.HasPrefix(filepath.Base(event.Name), ".")
			if info, err := os.Lstat(event.Name); err == nil && info.IsDir() && event.Has(fsnotify.Create) && !hidden {
				w.scan(event.Name)
			} else if isScript(event.Name) && event.Op != fsnotify.Chmod {
				w.touched[event.Name] = true
			} else {
				continue
			}
			quiet.Reset(settle)
		case <-quiet.C:
			for script := range w.touched {
				w.saved(ctx, script)
			}
			clear(w.touched)
		}
	}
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
		w.slots <- struct{}{}
		defer func() { <-w.slots }()
		if err := w.fill(ctx, script, old); err != nil && ctx.Err() == nil {
			w.sink.Warn("%s: %v", script, err)
		}
	})
}

func (w *watcher) fill(ctx context.Context, script, old string) error {
	client, said := *w.client, map[int]bool{}
	sink := func(event Event) {
		if s := event.Suggestion; s != nil {
			if said[s.Line<<12+s.Column] {
				return
			}
			said[s.Line<<12+s.Column] = true
		}
		if ctx.Err() == nil {
			w.sink(event)
		}
	}
	text, err := client.prepare(ctx, script, sink)
	request := api.Request{Op: "fill", Args: []string{script}, Text: text, Search: w.search, Remember: true}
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
