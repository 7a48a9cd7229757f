package project

import (
	"io/fs"
	"iter"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/BurntSushi/toml"
)

// manifestNames are those that holbuild's manifest has had.
var manifestNames = []string{"holbuild.toml", projectName}

// manifestAbove returns the nearest manifest from a folder upwards, or "".
func manifestAbove(folder string) string {
	for ; ; folder = filepath.Dir(folder) {
		for _, name := range manifestNames {
			if path := filepath.Join(folder, name); exists(path) {
				return path
			}
		}
		if folder == filepath.Dir(folder) {
			return ""
		}
	}
}

// Choose says which tool builds a folder, and why. It returns the top of holbuild's project, or "" for
// Holmake. The setting is "holmake", "holbuild", or anything else for the rule.
func Choose(folder, setting string) (root, reason string) {
	// A dependency's checkout belongs to the project that has fetched it.
	folder, _, _ = strings.Cut(folder, "/.holbuild/")
	manifest := manifestAbove(folder)
	root, name := filepath.Dir(manifest), filepath.Base(manifest)
	_, missing := exec.LookPath(holbuildProgram)
	switch {
	case setting == "holmake":
		return "", "the setting build_tool says so"
	case manifest == "":
		return "", "there is no " + projectName + " here or above"
	case setting == "holbuild":
		return root, "the setting build_tool says so"
	case !pinsHOL(manifest):
		return "", name + " pins no HOL4"
	case missing != nil:
		return "", name + " pins a HOL4, but holbuild is not on the path"
	case exists(filepath.Join(root, ".holbuild")):
		return root, name + " pins a HOL4, and holbuild has built there"
	case hasMakefile(root):
		return "", "the project has a Holmakefile, and holbuild has not built there"
	}
	return root, name + " pins a HOL4, and the project has no Holmakefile"
}

// pinsHOL is true of a manifest that holbuild could take. One that cannot be read is left to it, since
// it says what is wrong.
func pinsHOL(manifest string) bool {
	var contents map[string]any
	meta, err := toml.DecodeFile(manifest, &contents)
	return err != nil && exists(filepath.Join(filepath.Dir(manifest), ".holbuild")) || meta.IsDefined("dependencies", "hol")
}

func hasMakefile(root string) bool {
	for path := range Contents(root) {
		if filepath.Base(path) == makefileName {
			return true
		}
	}
	return false
}

// Contents lists the paths in a folder and below it that can be read, without those of hidden folders.
func Contents(root string) iter.Seq[string] {
	return func(yield func(string) bool) {
		_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error { // what can be read is enough
			switch {
			case err != nil:
			case entry.IsDir() && path != root && strings.HasPrefix(entry.Name(), "."):
				return fs.SkipDir
			case !yield(path):
				return fs.SkipAll
			}
			return nil
		})
	}
}
