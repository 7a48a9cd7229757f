package holmake

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"tacticd/holmake/internal/project"
)

// Choose says which tool builds a folder, and why. It returns the top of a project that pins its own
// HOL4, as holbuild's do, or "" for Holmake. A setting of "holmake" or "holbuild" overrides the rule.
func Choose(folder, setting string) (root, reason string) {
	return project.Choose(Canonical(folder), setting)
}

// ErrUnpinned is the error when holbuild has not been asked for a project's HOL4 since its manifest changed.
var ErrUnpinned = errors.New(`holbuild has not been asked for this project's HOL4 yet: run "tacticd doctor"`)

// Pinned returns the HOL4 of such a project, as Pin has last found it. The project is built in a folder
// of the caller's, and never in its own.
func Pinned(root, work string) (*Install, error) {
	h := project.Holbuild{Root: root, Work: work}
	note, _ := os.ReadFile(pinFile(h)) // without it holbuild has to be asked
	dir, current := strings.CutPrefix(string(note), pinOf(h))
	if !current {
		return nil, ErrUnpinned
	}
	in, err := Open(dir)
	if _, unsupported := errors.AsType[*UnsupportedError](err); err != nil && !unsupported {
		return nil, ErrUnpinned // holbuild has cleared it away
	} else if err != nil {
		return nil, err
	}
	h.HOLDir = in.Dir
	in.holbuild = h
	return in, nil
}

// Pin asks holbuild for a project's HOL4, which it builds the first time.
func Pin(ctx context.Context, root, work string) error {
	h := project.Holbuild{Root: root, Work: work}
	pin := pinOf(h)
	dir, err := h.BuildHOL(ctx, os.Environ())
	if err != nil {
		return err
	}
	return WriteFile(pinFile(h), []byte(pin+dir), 0o600)
}

func pinFile(h project.Holbuild) string { return filepath.Join(h.Work, "hol") }

// pinOf identifies all that holbuild chooses a HOL4 by.
func pinOf(h project.Holbuild) string {
	hash := sha256.New()
	for _, file := range h.Manifests() {
		text, _ := os.ReadFile(file) // most do not exist
		fmt.Fprintf(hash, "%q", text)
	}
	for _, variable := range slices.Sorted(slices.Values(os.Environ())) {
		if strings.HasPrefix(variable, "HOLBUILD_") || strings.HasPrefix(variable, "XDG_CACHE_HOME=") {
			fmt.Fprintf(hash, "%q", variable)
		}
	}
	poly, _ := exec.LookPath("poly") // holbuild says if there is none
	if info, err := os.Stat(poly); err == nil {
		fmt.Fprint(hash, info.Size(), info.ModTime().Unix())
	}
	return fmt.Sprintf("%x\n", hash.Sum(nil))
}

// Tool returns the name of the program that builds with this installation.
func (in *Install) Tool() string {
	if in != nil && in.holbuild.Root != "" {
		return "holbuild"
	}
	return "Holmake"
}

// BuiltSince names the theories that holbuild has built or restored in a project's own folder since some time.
func BuiltSince(root string, since time.Time) (theories []string) {
	products := filepath.Join(root, ".holbuild")
	_ = filepath.WalkDir(products, func(path string, entry fs.DirEntry, err error) error { // what can be read is enough
		if err != nil {
			return nil
		}
		if entry.IsDir() && filepath.Dir(path) == products && entry.Name() != "obj" && entry.Name() != "packages" {
			return fs.SkipDir
		}
		// Its data may be a link into the cache, and as old as that, but this file is written each time.
		theory, isTheory := strings.CutSuffix(entry.Name(), "Theory.uo")
		if info, err := entry.Info(); isTheory && err == nil && !info.ModTime().Before(since) && !slices.Contains(theories, theory) {
			theories = append(theories, theory)
		}
		return nil
	})
	return theories
}

var inToolchain = regexp.MustCompile(`/hol-toolchains/[^/]+/hol(/.*)`)

// IsPinned reports whether a script is in one of the installations that holbuild keeps.
func IsPinned(script string) bool { return inToolchain.MatchString(script) }

// Moved reports whether two paths are of the same script in two of those.
func Moved(script, other string) bool {
	a, b := inToolchain.FindStringSubmatch(script), inToolchain.FindStringSubmatch(other)
	return a != nil && b != nil && a[1] == b[1] && script != other
}

// Together returns the folders that a copy of a project needs for its own, if it is to be built at all.
// There are none for Holmake, which follows links.
func (in *Install) Together() (folders []string) {
	root := in.holbuild.Root
	if root == "" {
		return nil
	}
	for path := range project.Contents(root) {
		if slices.Contains([]string{".sml", ".sig", ".toml"}, filepath.Ext(path)) && !slices.Contains(folders, filepath.Dir(path)) {
			folders = append(folders, filepath.Dir(path))
		}
	}
	return folders
}

// ScriptsNamed returns a project's own scripts of some theories.
func ScriptsNamed(root string, theories []string) (scripts []string) {
	for path := range project.Contents(root) {
		if slices.Contains(theories, TheoryOf(path)) {
			scripts = append(scripts, path)
		}
	}
	return scripts
}
