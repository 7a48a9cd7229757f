// Package theories finds the scripts and the records that the names on a command line stand for.
// It answers the commands that list, show, drop and carry those records, none of which needs HOL4.
package theories

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/paths"
	"tacticd/daemon/internal/store/archive"
	"tacticd/holmake"
	"tacticd/recorder"
)

// Finder is safe for concurrent use. Its methods take the folder that a command runs in.
type Finder struct {
	Install *holmake.Install // nil if there is none
	Library []string         // the scripts of the installed library
	Archive *archive.Archive
}

// Built reports whether a script's theory has been built.
func Built(script string) bool {
	_, err := os.Stat(holmake.Product(script))
	return err == nil
}

// Learned returns the headers of the theories whose human proofs are known.
func (f *Finder) Learned() ([]recorder.Header, error) {
	headers, err := f.Archive.Headers()
	return filter(headers, func(h recorder.Header) bool { return h.Layer == "" && !h.Listed }), err
}

func filter(headers []recorder.Header, keep func(recorder.Header) bool) (kept []recorder.Header) {
	for _, h := range headers {
		if keep(h) {
			kept = append(kept, h)
		}
	}
	return kept
}

// Named returns the learned theories that a name, a script or a folder stands for. Of several
// with one name, those of the command's project are meant.
func (f *Finder) Named(folder, name string) ([]recorder.Header, error) {
	learned, err := f.Learned()
	if err != nil {
		return nil, err
	}
	found := filter(learned, func(h recorder.Header) bool {
		return h.Name == name || h.Name+"Theory" == name
	})
	if len(found) > 1 {
		return f.nearest(folder, found), nil
	}
	if len(found) == 0 {
		path := holmake.Canonical(paths.Absolute(folder, name))
		found = filter(learned, func(h recorder.Header) bool {
			return h.Script == path || filepath.Dir(h.Script) == path
		})
	}
	if len(found) == 0 {
		return nil, fmt.Errorf(`nothing has been learned from %q: "tacticd stats" lists what has`, name)
	}
	return found, nil
}

// nearest returns the theories of a folder's project, or all of them if none is.
func (f *Finder) nearest(folder string, headers []recorder.Header) []recorder.Header {
	project := f.project(folder)
	near := filter(headers, func(h recorder.Header) bool {
		return slices.Contains(project, filepath.Dir(h.Script))
	})
	if len(near) == 0 {
		return headers
	}
	return near
}

// project returns a folder and those that it includes.
func (f *Finder) project(folder string) []string {
	if f.Install == nil {
		return []string{holmake.Canonical(folder)}
	}
	return f.Install.Folders(folder)
}

// Locate finds the script of a theory: in the command's project, in the installed library, or
// among those that were learned.
func (f *Finder) Locate(folder, theory string) (string, error) {
	theory = strings.TrimSuffix(theory, "Theory")
	var scripts []string
	for _, included := range f.project(folder) {
		scripts = append(scripts, holmake.Scripts(included)...)
	}
	for _, script := range append(scripts, f.Library...) {
		if holmake.TheoryOf(script) == theory {
			return script, nil
		}
	}
	if headers, err := f.Named(folder, theory); err == nil && len(headers) == 1 {
		return headers[0].Script, nil
	}
	return "", fmt.Errorf("no theory or folder %q is here, in the folders that this one includes, "+
		"or in HOL4's library", theory)
}

// Provided is Scripts for a request, after the build tool has put those where they can be loaded from.
func (f *Finder) Provided(ctx context.Context, request api.Request, emit api.Sink) ([]string, error) {
	var scripts []string
	for _, name := range request.Args {
		found, _ := f.expand(request.Folder, name) // Scripts says what is wrong
		scripts = append(scripts, slices.DeleteFunc(found, func(script string) bool { return script == "" })...)
	}
	if len(scripts) > 0 {
		if _, err := f.Install.Project(filepath.Dir(scripts[0]), request.Env).Provide(ctx, scripts); err != nil {
			return nil, err
		}
	}
	return f.Scripts(request.Folder, request.Args, emit)
}

// Scripts turns theories, folders and scripts into built scripts. For no names it returns the
// installed library.
func (f *Finder) Scripts(folder string, names []string, emit api.Sink) ([]string, error) {
	if len(names) == 0 {
		return slices.Clone(f.Library), nil
	}
	var scripts []string
	for _, name := range names {
		found, err := f.expand(folder, name)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(found, Built) {
			return nil, fmt.Errorf(`%s has not been built: "tacticd make" builds and records it`, name)
		}
		for _, script := range found {
			if !Built(script) {
				emit.Warn("%s has not been built, and is left out", script)
			} else if !slices.Contains(scripts, script) {
				scripts = append(scripts, script)
			}
		}
	}
	return scripts, nil
}

// expand returns the scripts that one name stands for, whether they are built or not.
func (f *Finder) expand(folder, name string) ([]string, error) {
	path := paths.Absolute(folder, name)
	if scripts := holmake.Scripts(path); len(scripts) > 0 {
		return scripts, nil
	}
	theory := holmake.TheoryOf(path)
	if _, err := os.Stat(path); err == nil && theory != "" {
		return []string{holmake.ScriptOf(theory, filepath.Dir(path))}, nil
	}
	script, err := f.Locate(folder, name)
	return []string{script}, err
}
