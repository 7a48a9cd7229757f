package worker

import (
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	// maxCopy is the size up to which a file is copied. No script is likely to write a larger one.
	maxCopy = 1 << 20
	// maxNeighbours keeps a crowded folder above, such as /tmp, from being linked entry by entry.
	maxNeighbours = 2000
)

// Mirror makes or refreshes, below root, a stand-in for a folder, and returns its path. A script
// finds its data there by any relative path, and the files that it writes in it harm nothing.
func Mirror(folder, root string) (string, error) {
	twin := filepath.Join(root, folder)
	if err := os.MkdirAll(twin, 0o700); err != nil {
		return "", err
	}
	for above := folder; above != filepath.Dir(above); {
		above = filepath.Dir(above)
		linkEntries(above, filepath.Join(root, above))
	}
	return twin, copyData(folder, twin, 1)
}

func linkEntries(from, to string) {
	entries, _ := os.ReadDir(from)
	if len(entries) > maxNeighbours {
		return
	}
	for _, entry := range entries {
		// The links that fail are those that exist, and the one on the way to the twin.
		_ = os.Symlink(filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name()))
	}
}

// copyData makes one folder like another, to some depth. Below that it links.
func copyData(from, to string, depth int) error {
	entries, err := os.ReadDir(from)
	if err != nil {
		return err
	}
	kept := map[string]bool{}
	for _, entry := range entries {
		name := entry.Name()
		if name == ".hol" || name == ".holbuild" || name == ".git" || strings.HasSuffix(name, ".dumpedheap") {
			continue
		}
		kept[name] = true
		if err := copyEntry(filepath.Join(from, name), filepath.Join(to, name), depth); err != nil {
			return err
		}
	}
	copies, _ := os.ReadDir(to)
	for _, entry := range copies {
		if !kept[entry.Name()] {
			_ = os.RemoveAll(filepath.Join(to, entry.Name())) // what stays does no harm
		}
	}
	return nil
}

func copyEntry(source, target string, depth int) error {
	info, err := os.Stat(source)
	if err != nil {
		return nil // a dangling link, or a file that has just gone
	}
	old, err := os.Lstat(target)
	exists := err == nil
	switch {
	case info.IsDir() && depth > 0:
		if !exists || !old.IsDir() {
			_ = os.RemoveAll(target) // making the folder says if that failed
			if err := os.Mkdir(target, 0o700); err != nil {
				return err
			}
		}
		_ = copyData(source, target, depth-1) // an unreadable subfolder is no reason to stop
		return nil
	case info.Mode().IsRegular() && info.Size() <= maxCopy && !strings.HasSuffix(source, "Script.sml"):
		if exists && old.Size() == info.Size() && old.ModTime().Equal(info.ModTime()) {
			return nil
		}
		data, err := os.ReadFile(source)
		if err != nil {
			return nil // the script could not read it either
		}
		_ = os.RemoveAll(target) // it may be a link, which must not be written through
		if err := os.WriteFile(target, data, info.Mode()|0o600); err != nil {
			return err
		}
		return os.Chtimes(target, time.Time{}, info.ModTime())
	case exists && old.Mode()&os.ModeSymlink != 0:
		return nil
	}
	_ = os.RemoveAll(target) // linking says if that failed
	return os.Symlink(source, target)
}
