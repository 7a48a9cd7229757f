package walk

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/holmake"
)

// list finds the scripts of the targets, and which descends from which.
func (w *walk) list(ctx context.Context) error {
	for _, target := range w.Targets {
		if info, err := os.Stat(target.Name); err == nil && info.IsDir() {
			if err := w.listFolder(ctx, target.Name); err != nil {
				return err
			}
			continue
		}
		path := filepath.Join(holmake.Canonical(filepath.Dir(target.Name)), filepath.Base(target.Name))
		w.scripts = append(w.scripts, &script{Target: target, path: path, named: true})
	}
	plans := map[string][]holmake.Plan{} // by folder
	for _, s := range w.scripts {
		text, err := w.Read(s.Name)
		s.proofs = countProofs(text)
		// The order matters among several, and a plan saves time where nothing is edited.
		if err != nil || s.plan != nil || len(w.scripts) == 1 && w.Request.Op == "fill" {
			continue
		}
		folder := filepath.Dir(s.path)
		if _, asked := plans[folder]; !asked {
			plans[folder], _ = w.plans(ctx, folder) // the work on the script says what is wrong
		}
		if i := slices.IndexFunc(plans[folder], func(p holmake.Plan) bool { return p.Script == s.path }); i >= 0 {
			s.plan = &plans[folder][i]
		}
	}
	w.link()
	return ctx.Err()
}

func (w *walk) link() {
	descends := func(s, from *script) bool { return s.plan != nil && slices.Contains(s.plan.Sources, from.path) }
	for i, s := range w.scripts {
		for j, other := range w.scripts {
			// Holmake says what is wrong with a cycle. Two targets in one script are taken in turn.
			if descends(s, other) && !descends(other, s) || other.path == s.path && j < i {
				s.ancestors = append(s.ancestors, other)
			}
		}
	}
}

func (w *walk) plans(ctx context.Context, folder string) (plans []holmake.Plan, err error) {
	err = w.send(ctx, api.Request{Op: "scripts", Args: []string{folder}, Holmake: w.Request.Holmake}, func(e api.Event) {
		if e.Plan != nil {
			plans = append(plans, *e.Plan)
		}
	})
	return plans, err
}

// listFolder adds the project's scripts that the build of a folder would run. A folder that has no
// script stands for those below it.
func (w *walk) listFolder(ctx context.Context, name string) error {
	own := territory{folder: holmake.Canonical(name), hol: w.Paths.Install.Dir}
	if !own.has(own.folder) {
		return fmt.Errorf("%s is one of HOL4's own folders: name a script to work on it there", name)
	}
	folders, err := own.foldersWithScripts()
	if err != nil {
		return err
	} else if len(folders) == 0 {
		return fmt.Errorf("there is no theory script in %s, or below it", own.folder)
	}
	for _, folder := range folders {
		plans, err := w.plans(ctx, folder)
		if err != nil {
			return err
		}
		for _, plan := range plans {
			isListed := slices.ContainsFunc(w.scripts, func(s *script) bool { return s.path == plan.Script })
			if own.has(filepath.Dir(plan.Script)) && !isListed {
				w.scripts = append(w.scripts, &script{Target: Target{Name: shortened(plan.Script)}, path: plan.Script, plan: &plan})
			}
		}
	}
	return nil
}

func shortened(path string) string {
	if relative, err := filepath.Rel(holmake.Canonical("."), path); err == nil && !strings.HasPrefix(relative, "../../") {
		return relative
	}
	return path
}

// territory is the project that some folder belongs to.
type territory struct{ folder, hol string }

// rootOf returns the nearest folder, from one upwards, that is marked as the top of a project, or "".
func rootOf(folder string) string {
	for ; ; folder = filepath.Dir(folder) {
		for _, mark := range []string{".git", ".holpath", "holproject.toml", "holbuild.toml"} {
			if _, err := os.Lstat(filepath.Join(folder, mark)); err == nil {
				return folder
			}
		}
		if folder == filepath.Dir(folder) {
			return ""
		}
	}
}

func isWithin(path, folder string) bool {
	return path == folder || strings.HasPrefix(path, strings.TrimSuffix(folder, "/")+"/")
}

// has reports whether a folder is the project's own, and neither HOL4's nor a dependency's.
func (t territory) has(folder string) bool {
	if isWithin(folder, t.hol) { // people do work among its examples
		return isWithin(folder, t.folder) && isWithin(t.folder, filepath.Join(t.hol, "examples"))
	}
	root := rootOf(t.folder)
	return rootOf(folder) == root && (root != "" || isWithin(folder, filepath.Dir(t.folder)))
}

// MayWrite reports whether a file belongs to the project that a command was started in: that of the
// nearest marked folder, or with no mark the command's own folder. Links are followed.
func MayWrite(start, hol, file string) (top string, ok bool) {
	own := territory{folder: holmake.Canonical(start), hol: cmp.Or(hol, os.DevNull)}
	folder := filepath.Dir(holmake.Canonical(file))
	if top = rootOf(own.folder); top == "" {
		return own.folder, isWithin(folder, own.folder) && (!isWithin(folder, own.hol) || own.has(folder))
	}
	return top, own.has(folder)
}

func hasScript(folder string) bool {
	entries, _ := os.ReadDir(folder) // one that cannot be read has none to work on
	return slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return holmake.TheoryOf(e.Name()) != "" })
}

func (t territory) foldersWithScripts() (folders []string, err error) {
	if hasScript(t.folder) {
		return []string{t.folder}, nil
	}
	err = filepath.WalkDir(t.folder, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || !entry.IsDir():
			return err
		case path != t.folder && strings.HasPrefix(entry.Name(), ".") || !t.has(path):
			return fs.SkipDir
		case hasScript(path):
			folders = append(folders, path)
		}
		return nil
	})
	return folders, err
}
