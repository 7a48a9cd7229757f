package project

import (
	"context"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// preIncludes matches the diagnostic that names a folder's PRE_INCLUDES, with those that it inherits.
var preIncludes = regexp.MustCompile(`computed pre-includes for .* = \{(.*)\}`)

// early returns those of some folders that Holmake searches ahead of the others. Its graph does
// not say so, but its diagnostics do.
func (p Project) early(ctx context.Context, folders []string) ([]string, error) {
	said, err := p.question(ctx, "--no_preexecs", "--dbg=builddepgraph").CombinedOutput()
	if err != nil {
		return nil, err
	}
	var names []string
	if all := preIncludes.FindAllStringSubmatch(string(said), -1); all != nil {
		names = strings.Split(all[len(all)-1][1], ", ") // the folder itself is the last to be scanned
	}
	return slices.DeleteFunc(slices.Clone(folders), func(folder string) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return p.names(name, folder) })
	}), nil
}

// names reports whether Holmake means a folder by a name, which may start with a variable.
func (p Project) names(name, folder string) bool {
	if !strings.HasPrefix(name, "$(") {
		return name != "" && entered(p.Folder, name) == Canonical(folder)
	}
	_, below, _ := strings.Cut(name, ")")
	root, isBelow := strings.CutSuffix(folder, below)
	isNamed := exists(filepath.Join(root, ".holpath")) || exists(filepath.Join(root, projectName))
	return isBelow && (isNamed || root == p.inHOL("."))
}
