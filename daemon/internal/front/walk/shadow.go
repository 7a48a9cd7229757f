package walk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/gofrs/flock"

	"tacticd/holmake"
	"tacticd/holmake/term"
)

// shadow is a copy of some folders, in which scripts have other texts than on the disk. Building those
// in the user's folders would leave products that Holmake takes for the real ones. Each folder is at
// its whole path below the root, among links to all else, so that relative includes lead where they did.
type shadow struct {
	home    string
	install *holmake.Install

	mu     sync.Mutex
	root   string // empty until it is needed
	lock   *flock.Flock
	copied []string
	// together are the folders that are copied whatever they hold, since the build tool follows no links.
	together []string
}

// open takes the first root for the working folder that no other command has. That it is the same from
// run to run lets the daemon recall its searches there.
func (h *shadow) open() error {
	if err := os.MkdirAll(h.home, 0o700); err != nil {
		return err
	}
	for n := 0; h.root == ""; n++ {
		root := filepath.Join(holmake.Canonical(h.home), fmt.Sprintf("%x-%d", term.HashText(holmake.Canonical(".")), n))
		h.lock = flock.New(root + ".lock")
		if free, err := h.lock.TryLock(); err != nil {
			return err
		} else if free {
			h.root = root
			return os.RemoveAll(root) // which a command that was killed has left
		}
	}
	return nil
}

func (h *shadow) close() {
	if h.root != "" {
		_ = os.RemoveAll(h.root) // or else the next command does
		_ = h.lock.Unlock()      // or else the end of the process does
	}
}

// real returns a text with the user's own paths for those of the copy.
func (h *shadow) real(text string) string {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.root == "" {
		return text
	}
	return strings.ReplaceAll(text, h.root, "")
}

// of returns the copy of a script, whose ancestors there have their stand-ins.
func (h *shadow) of(s *script, all []*script) (string, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if err := h.open(); err != nil {
		return "", err
	}
	if h.together == nil {
		h.together = h.install.Together()
	}
	for _, folder := range append(h.affected(s, all), h.together...) {
		if err := h.copy(folder); err != nil {
			return "", err
		}
	}
	for _, other := range append(slices.Clone(s.ancestors), s) {
		if !slices.Contains(h.copied, filepath.Dir(other.path)) {
			continue
		}
		text, err := os.ReadFile(other.path)
		if other.standIn != "" && other.path != s.path {
			text = []byte(other.standIn)
		}
		if old, _ := os.ReadFile(h.root + other.path); err == nil && string(old) != string(text) {
			err = holmake.WriteFile(h.root+other.path, text, 0o600)
		}
		if err != nil {
			return "", err
		}
	}
	return h.root + s.path, nil
}

// affected returns the folders that have to be copied for a script: those with a stand-in, and then all
// that use a copied one, which would otherwise bring its original into the build.
func (h *shadow) affected(s *script, all []*script) []string {
	folders := slices.Clone(h.copied)
	for _, a := range s.ancestors {
		if a.standIn != "" {
			folders = append(folders, filepath.Dir(a.path))
		}
	}
	// A folder on the way to a copy cannot be a link either.
	isCopied := func(other *script) bool {
		return slices.ContainsFunc(folders, func(folder string) bool { return isWithin(folder, filepath.Dir(other.path)) })
	}
	for count := -1; count != len(folders); {
		count = len(folders)
		for _, other := range all {
			if folder := filepath.Dir(other.path); !slices.Contains(folders, folder) && slices.ContainsFunc(other.ancestors, isCopied) {
				folders = append(folders, folder)
			}
		}
	}
	return folders
}

// copy makes a folder of the shadow, and those above it. One in which Holmake may build gets copies of
// its files, so that nothing is written through a link, and none of its products.
func (h *shadow) copy(folder string) error {
	if info, err := os.Lstat(h.root + folder); err == nil && info.IsDir() {
		return nil
	}
	if above := filepath.Dir(folder); above != folder {
		if err := h.copy(above); err != nil {
			return err
		}
	}
	_ = os.Remove(h.root + folder) // the link, if there is one
	if err := os.MkdirAll(h.root+folder, 0o700); err != nil {
		return err
	}
	entries, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrPermission) {
		return nil // it is only on the way
	}
	builds := hasScript(folder) || slices.Contains(h.together, folder) ||
		slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == "Holmakefile" })
	if builds {
		h.copied = append(h.copied, folder)
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		switch info, unreadable := os.Stat(path); {
		case unreadable != nil, entry.Name() == ".hol", entry.Name() == ".HOLMK", entry.Name() == ".holbuild":
		case builds && info.Mode().IsRegular():
			err = errors.Join(err, copyFile(path, h.root+path, info))
		default:
			err = errors.Join(err, os.Symlink(path, h.root+path))
		}
	}
	return err
}

// copyFile keeps a file's time, by which Holmake tells what is up to date.
func copyFile(from, to string, info fs.FileInfo) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	if err := os.WriteFile(to, data, info.Mode()|0o600); err != nil {
		return err
	}
	return os.Chtimes(to, info.ModTime(), info.ModTime())
}
