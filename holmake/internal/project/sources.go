package project

import (
	"path/filepath"
	"slices"
	"strings"
)

const (
	makefileName = "Holmakefile"
	projectName  = "holproject.toml"
	// localProjectName has one user's additions to the project.
	localProjectName = "holproject.local.toml"
)

// productEndings are those of the files that Holmake makes, also where it has no rule for them:
// in the folders that it does not enter, such as HOL4's own.
var productEndings = []string{".uo", ".ui", "Theory.dat", "Theory.sml", "Theory.sig"}

// sources returns a plan's Sources, given what the script needs directly.
func (g graph) sources(script string, needed []*node) []string {
	heaps := g.heaps()
	files := map[string]bool{}
	folders := map[string]bool{filepath.Dir(script): true}
	for _, n := range g.closure(needed) {
		endsIn := func(ending string) bool { return strings.HasSuffix(n.target, ending) }
		isProduct := n.command != "" || heaps[n.target] || slices.ContainsFunc(productEndings, endsIn)
		if !isProduct && !n.phony && n.target != script {
			files[n.target] = true
		}
		if files[n.target] || n.command != "" {
			folders[filepath.Dir(n.target)] = true
		}
	}
	var sources []string
	for file := range files {
		sources = append(sources, file)
	}
	for folder := range folders {
		sources = append(sources, configuration(folder)...)
	}
	slices.Sort(sources)
	return slices.Compact(sources)
}

// closure returns some nodes and all that they depend on.
func (g graph) closure(roots []*node) (all []*node) {
	seen := map[*node]bool{nil: true}
	for pending := slices.Clone(roots); len(pending) > 0; pending = pending[1:] {
		if n := pending[0]; !seen[n] {
			seen[n] = true
			all = append(all, n)
			for _, number := range n.dependencies {
				pending = append(pending, g[number])
			}
		}
	}
	return all
}

// heaps returns the heaps of all folders, which no name gives away.
func (g graph) heaps() map[string]bool {
	heaps := map[string]bool{}
	for _, n := range g {
		if !strings.HasSuffix(n.target, "Theory.ui") {
			continue
		}
		for _, number := range n.dependencies {
			if g[number] != nil && isHeap(g[number].target) {
				heaps[g[number].target] = true
			}
		}
	}
	return heaps
}

// isHeap tells the heap among what a theory's signature depends on. A script may depend on any
// data, but that signature on nothing but modules and the heap.
func isHeap(dependency string) bool {
	_, isModule := module(dependency)
	return !isModule && filepath.Ext(dependency) != ".dat"
}

// configuration returns the files that tell Holmake what to do in a folder, or would if they existed.
func configuration(folder string) []string {
	files := []string{filepath.Join(folder, makefileName), filepath.Join(folder, projectName)}
	if root, found := projectRoot(folder); found {
		files = append(files, filepath.Join(root, projectName), filepath.Join(root, localProjectName))
	}
	return files
}

// projectRoot returns the nearest folder, from this one upwards, that has a project's file.
func projectRoot(folder string) (root string, found bool) {
	for root = folder; ; root = filepath.Dir(root) {
		if exists(filepath.Join(root, projectName)) {
			return root, true
		}
		if root == filepath.Dir(root) {
			return "", false
		}
	}
}
