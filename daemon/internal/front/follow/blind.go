package follow

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// Outside Linux fsnotify uses kqueue, which says only that a folder has changed. fsnotify then lists
// the folder, opens each entry to watch it, and gives up in silence at the first that does not open.
// Emacs's lock is a dangling link whose name sorts first, so while any buffer of a folder is unsaved,
// no file that is made there is reported or watched. Such a folder is *blind*, and is polled.
const listsFolders = runtime.GOOS != "linux"

// pollEvery is about as long as a user takes to look from the editor to the terminal.
const pollEvery = 250 * time.Millisecond

// obstructs reports whether fsnotify would give up at an entry of a folder.
func obstructs(path string) bool {
	const readable = 4 // R_OK
	_, err := os.Lstat(path)
	return err == nil && syscall.Access(path, readable) != nil
}

func isObstructed(folder string) bool {
	entries, _ := os.ReadDir(folder) // one that cannot be listed has no watch either
	for _, entry := range entries {
		if obstructs(filepath.Join(folder, entry.Name())) {
			return true
		}
	}
	return false
}

// findBlind looks for the blind folders of a new view.
func (t *Tree) findBlind() {
	clear(t.blind)
	for folder := range t.view.watched {
		if t.polls && isObstructed(folder) {
			t.blind[folder] = true
		}
	}
}

// poll takes in what has happened in the blind folders, and reports whether anything has.
func (t *Tree) poll() bool {
	for folder := range t.blind {
		// Asked first, so that the last look at a folder comes after its events have resumed.
		obstructed := isObstructed(folder)
		t.reshaped = t.reshaped || t.view.hasMissed(folder)
		if !obstructed {
			delete(t.blind, folder)
		}
	}
	return t.reshaped
}

// hasMissed reports whether a folder is no longer as the view has it.
func (v *view) hasMissed(folder string) bool {
	for path, known := range v.scripts {
		if filepath.Dir(path) != folder {
			continue
		}
		if info, err := os.Lstat(path); err != nil || !unchanged(known.info, info) {
			return true
		}
	}
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if !v.seen[path] && v.shapedBy(path) {
			return true
		}
	}
	return errors.Is(err, fs.ErrNotExist)
}
