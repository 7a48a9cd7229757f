// Package follow reports which scripts are saved in a folder and below it.
//
// The system reports changes to single folders, under the names that they had when the watch
// began. Mending those names after each renaming or change of a link would race with the next
// one. So whenever the shape of the tree changes, all of it is watched anew, and the scripts
// are compared with what they were.
package follow

import (
	"context"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"
)

// settle is how long a script must stay untouched before a save counts as done.
const settle = 60 * time.Millisecond

// Tree follows the scripts below a folder. One goroutine uses it at a time.
type Tree struct {
	root   string
	warn   func(format string, args ...any)
	warned map[string]bool

	view     *view
	touched  map[string]bool // the names of the scripts to report
	reshaped bool            // the view is out of date

	polls bool            // there may be blind folders
	blind map[string]bool // by path
}

// New begins to follow a folder, whose path must be absolute and free of links.
func New(root string, warn func(format string, args ...any)) (*Tree, error) {
	return newTree(root, warn, listsFolders)
}

func newTree(root string, warn func(format string, args ...any), polls bool) (*Tree, error) {
	if _, err := os.ReadDir(root); err != nil {
		return nil, err
	}
	notify, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, err
	}
	t := &Tree{root: root, warn: warn, warned: map[string]bool{}, touched: map[string]bool{}}
	t.polls, t.blind = polls, map[string]bool{}
	t.view = look(root, notify, t.cannotWatch)
	t.findBlind()
	return t, nil
}

// Close ends the following, after Run has returned.
func (t *Tree) Close() { _ = t.view.notify.Close() } // nothing was written

// Scripts returns the scripts that are there. One that links give several names has only one here.
func (t *Tree) Scripts() []string { return slices.Sorted(maps.Keys(t.view.byName())) }

// Run calls saved with each script that is saved, appears or goes, until the context ends.
func (t *Tree) Run(ctx context.Context, saved func(script string)) {
	var quiet, due <-chan time.Time
	for {
		if due == nil && len(t.blind) > 0 {
			due = time.After(pollEvery)
		}
		select {
		case <-ctx.Done():
			return
		case <-due:
			due = nil
			if !t.reshaped && len(t.touched) == 0 && t.poll() {
				quiet = time.After(settle)
			}
		case err := <-t.view.notify.Errors:
			t.warn("%v; looking at every script again", err)
			t.reshaped = true
			quiet = time.After(settle)
		case event := <-t.view.notify.Events:
			matters := t.note(event)
			if matters {
				quiet = time.After(settle)
			}
		case <-quiet:
			t.restat()
			if !t.reshaped {
				t.report(saved)
				continue
			}
			// A save that the new view finds may still be under way, or have an event to come.
			t.lookAgain()
			quiet = time.After(settle)
		}
	}
}

func (t *Tree) cannotWatch(folder string, err error) {
	if !t.warned[folder] {
		t.warned[folder] = true
		t.warn("cannot watch %s: %v", folder, err)
	}
}

// note takes an event in, and reports whether it matters.
func (t *Tree) note(event fsnotify.Event) bool {
	path := filepath.Clean(event.Name)
	if t.polls && obstructs(path) {
		t.blind[filepath.Dir(path)] = true
	}
	if event.Op == fsnotify.Chmod {
		return false
	}
	if known, ok := t.view.scripts[path]; ok {
		t.touched[known.name] = true
		return true
	}
	if !t.view.shapedBy(path) {
		return false
	}
	t.reshaped = true
	return true
}

// restat brings the touched scripts up to date, so that no later view reports them again.
func (t *Tree) restat() {
	for path, known := range t.view.scripts {
		if !t.touched[known.name] {
			continue
		}
		info, err := os.Lstat(path)
		if err != nil || !info.Mode().IsRegular() {
			t.reshaped = true
			continue
		}
		known.info = info
	}
}

func (t *Tree) report(saved func(script string)) {
	for _, name := range slices.Sorted(maps.Keys(t.touched)) {
		saved(name)
	}
	clear(t.touched)
}

// lookAgain replaces the view, and touches the scripts that differ.
func (t *Tree) lookAgain() {
	t.reshaped = false
	notify, err := fsnotify.NewWatcher()
	if err != nil {
		t.warn("cannot watch %s anew: %v", t.root, err)
		return
	}
	t.Close() // first, since the system limits the number of watches
	before := t.view.byName()
	t.view = look(t.root, notify, t.cannotWatch)
	t.findBlind()
	after := t.view.byName()
	for name, info := range after {
		if !unchanged(before[name], info) {
			t.touched[name] = true
		}
	}
	for name := range before {
		if after[name] != nil {
			continue
		}
		// If the name still leads to a script, that is now reported under another.
		if _, err := os.Stat(name); err == nil {
			delete(t.touched, name)
		} else {
			t.touched[name] = true
		}
	}
}

func unchanged(old, now fs.FileInfo) bool {
	return os.SameFile(old, now) && old.Size() == now.Size() && old.ModTime().Equal(now.ModTime())
}
