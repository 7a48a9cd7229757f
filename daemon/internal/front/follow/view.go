package follow

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/fsnotify/fsnotify"

	"tacticd/holmake"
	"tacticd/rewriter"
)

// maxLinks is how many links a path may pass through, as on Linux.
const maxLinks = 40

// view is the tree as one walk found it. A *path* is free of links, except perhaps at its
// end, and is what events bear. A *name* leads there from the root, and is what is reported.
type view struct {
	root        string
	notify      *fsnotify.Watcher
	cannotWatch func(folder string, err error)

	folders   map[string]bool    // by path
	scripts   map[string]*script // by path
	landmarks map[string]bool    // the paths of links, and of what they lead to or would
	watched   map[string]bool    // the folders, and those of the landmarks
	seen      map[string]bool    // the paths of all that the walk has come across
	links     []link             // those that are yet to be followed
}

type script struct {
	name string
	info fs.FileInfo
}

type link struct{ path, name string }

// look walks the tree and watches it. Links come last, so that
// what can be reached without one goes by its own name.
func look(root string, notify *fsnotify.Watcher, cannotWatch func(string, error)) *view {
	v := &view{
		root:        root,
		notify:      notify,
		cannotWatch: cannotWatch,
		folders:     map[string]bool{},
		scripts:     map[string]*script{},
		landmarks:   map[string]bool{},
		watched:     map[string]bool{},
		seen:        map[string]bool{},
	}
	v.trace(root) // it may go and come back
	v.addFolder(root, root)
	for len(v.links) > 0 {
		next := v.links[0]
		v.links = v.links[1:]
		v.addLink(next)
	}
	return v
}

// isScript leaves out the lock and backup files of editors, such as .#fooScript.sml.
func isScript(path string) bool { return rewriter.IsIdentifier(holmake.TheoryOf(path)) }

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

func (v *view) addFolder(path, name string) {
	if v.folders[path] {
		return
	}
	v.folders[path], v.watched[path] = true, true
	// The watch comes before the listing, so that nothing falls between them.
	err := v.notify.Add(path)
	if err != nil && (path == v.root || !errors.Is(err, fs.ErrNotExist)) {
		v.cannotWatch(name, err)
	}
	entries, _ := os.ReadDir(path) // what cannot be listed could not be watched either
	for _, entry := range entries {
		entryPath := filepath.Join(path, entry.Name())
		entryName := filepath.Join(name, entry.Name())
		v.seen[entryPath] = true
		switch {
		case isHidden(entryPath):
		case entry.IsDir():
			v.addFolder(entryPath, entryName)
		case entry.Type() == fs.ModeSymlink:
			v.links = append(v.links, link{entryPath, entryName})
		case isScript(entryPath):
			v.addScript(entryPath, entryName)
		}
	}
}

func (v *view) addScript(path, name string) {
	info, err := os.Lstat(path)
	if err == nil && info.Mode().IsRegular() && v.scripts[path] == nil {
		v.scripts[path] = &script{name, info}
	}
}

func (v *view) addLink(l link) {
	info, err := os.Stat(l.path)
	if err == nil && !info.IsDir() && !isScript(l.name) {
		return
	}
	target, ok := v.trace(l.path)
	if !ok || err != nil {
		return
	}
	// A link to a folder above the root is a loop, and would bring in all of the root's neighbours.
	above := strings.HasPrefix(v.root, strings.TrimSuffix(target, "/")+"/")
	switch {
	case !info.IsDir():
		v.addScript(target, l.name)
	case !above:
		v.addFolder(target, l.name)
	}
}

// trace resolves a path. It marks each link on the way, and the end or the first missing step.
func (v *view) trace(path string) (target string, ok bool) {
	target = "/"
	steps := strings.Split(path, "/")
	for links := 0; len(steps) > 0; {
		next := filepath.Join(target, steps[0])
		steps = steps[1:]
		info, err := os.Lstat(next)
		if err != nil {
			v.mark(next)
			return "", false
		}
		if info.Mode().Type() != fs.ModeSymlink {
			target = holmake.Canonical(next) // a link may spell it in another letter case than events do
			continue
		}
		v.mark(next)
		links++
		text, err := os.Readlink(next)
		if err != nil || links > maxLinks {
			return "", false
		}
		if filepath.IsAbs(text) {
			target = "/"
		}
		steps = append(strings.Split(text, "/"), steps...)
	}
	v.mark(target)
	return target, true
}

// mark watches for a path to appear, go or be replaced, wherever it is.
func (v *view) mark(path string) {
	folder := filepath.Dir(path)
	v.landmarks[path] = true
	v.landmarks[folder] = true
	v.watched[folder] = true
	_, missing := os.Lstat(path)
	v.seen[path] = missing == nil
	v.seen[folder] = true
	err := v.notify.Add(folder)
	// Outside the tree, a folder may well let the user through without letting them look.
	if err != nil && !errors.Is(err, fs.ErrPermission) && !errors.Is(err, fs.ErrNotExist) {
		v.cannotWatch(folder, err)
	}
}

// shapedBy reports whether a change at a path may change which folders and scripts there are.
func (v *view) shapedBy(path string) bool {
	if v.folders[path] || v.landmarks[path] {
		return true
	}
	if !v.folders[filepath.Dir(path)] || isHidden(path) {
		return false
	}
	info, err := os.Lstat(path)
	if err != nil {
		return false
	}
	return isScript(path) || info.IsDir() || info.Mode().Type() == fs.ModeSymlink
}

func (v *view) byName() map[string]fs.FileInfo {
	infos := map[string]fs.FileInfo{}
	for _, known := range v.scripts {
		infos[known.name] = known.info
	}
	return infos
}
