package project

import (
	"path/filepath"
	"strings"
)

// Canonical returns the absolute path without symbolic links, and in the letter case of the disk,
// if it exists.
func Canonical(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	resolved, err := filepath.EvalSymlinks(path)
	switch {
	case err != nil:
		return path
	case foldsCase:
		return spelt(resolved, listed.names)
	}
	return resolved
}

// ScriptOf returns the script of a theory whose sources or products are in folder.
func ScriptOf(theory, folder string) string {
	return filepath.Join(Canonical(strings.TrimSuffix(folder, "/.hol/objs")), theory+"Script.sml")
}
