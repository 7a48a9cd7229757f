package project

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
)

// foldsCase says that the system's usual file system takes paths that differ in letter case for one.
const foldsCase = runtime.GOOS == "darwin"

// spelt returns an absolute path with each name as its folder lists it. Holmake and the system's
// reports of changes use that spelling, whichever the user has typed.
func spelt(path string, list func(folder string) []string) string {
	folder, name := filepath.Dir(path), filepath.Base(path)
	if folder == path {
		return path
	}
	folder = spelt(folder, list)
	names := list(folder)
	if !slices.Contains(names, name) {
		if i := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) }); i >= 0 {
			name = names[i]
		}
	}
	return filepath.Join(folder, name)
}

// listings remembers the names in folders, since the same few begin every path.
type listings struct {
	mu    sync.Mutex // guards known
	known map[string]listing
}

type listing struct {
	changed time.Time // the folder's own time, which any renaming in it moves
	names   []string
}

// maxListings bounds the memory of a daemon that meets ever new folders.
const maxListings = 1024

var listed listings

// names returns nothing for a folder that cannot be listed.
func (l *listings) names(folder string) []string {
	info, err := os.Stat(folder)
	if err != nil {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if old, ok := l.known[folder]; ok && old.changed.Equal(info.ModTime()) {
		return old.names
	}
	if l.known == nil || len(l.known) >= maxListings {
		l.known = map[string]listing{}
	}
	now := listing{changed: info.ModTime()}
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		now.names = append(now.names, entry.Name())
	}
	l.known[folder] = now
	return now.names
}
