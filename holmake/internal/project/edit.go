package project

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Edit is how the modules that a text mentions differ from those of the script on the disk.
type Edit struct {
	Dropped, Added []string
	New            bool // the script is not on the disk, and all of its modules are added
}

// Edited returns the project with a script that has been edited and not saved.
//
// Holmake reads only files. A stand-in for the text in the script's folder would be built by the
// user's own Holmake, and one elsewhere would be outside the project. But the graph of the folder
// has every module that a script there can use, so the script's part of it is edited instead.
func (p Project) Edited(edit Edit) Project {
	p.edit = edit
	return p
}

// overlay is the module that Holmake gives to each script, whatever that mentions.
const overlay = "Overlay"

// editor makes an edit in a graph.
type editor struct {
	graph  graph
	script string
	sigobj string // HOL4's own modules
	// early returns the folders of PRE_INCLUDES among some folders. It is slow, and seldom needed.
	early func(folders []string) ([]string, error)
}

// apply changes what the script needs. A new one runs on the heap of its neighbours, if it has any.
func (e editor) apply(edit Edit, usualHeap string) error {
	theory := strings.TrimSuffix(e.script, "Script.sml") + "Theory"
	if _, known := e.graph.number(theory + ".dat"); !known && edit.New {
		var heap []int
		if path := e.graph.heapIn(filepath.Dir(e.script), usualHeap); path != "" {
			heap = append(heap, e.graph.ensure(path))
		}
		e.graph.add(&node{target: theory + ".ui", dependencies: heap})
		e.graph.add(&node{target: theory + ".dat", dependencies: slices.Clone(heap)})
		edit.Added = append([]string{overlay}, edit.Added...)
	}
	number, known := e.graph.number(theory + ".dat")
	if !known || len(edit.Dropped)+len(edit.Added) == 0 {
		return nil
	}
	own := e.graph[number]
	own.dependencies = slices.DeleteFunc(own.dependencies, func(dependency int) bool {
		if e.graph[dependency] == nil {
			return true
		}
		name, isModule := module(filepath.Base(e.graph[dependency].target))
		return isModule && slices.Contains(edit.Dropped, name)
	})
	for _, name := range edit.Added {
		if err := e.mention(own, name); err != nil {
			return err
		}
	}
	// Holmake loads by folder and then by name, and lists the last first.
	slices.SortFunc(own.dependencies, func(a, b int) int {
		folderA, fileA := filepath.Split(e.graph[a].target)
		folderB, fileB := filepath.Split(e.graph[b].target)
		return -cmp.Or(cmp.Compare(filepath.Clean(folderA), filepath.Clean(folderB)), cmp.Compare(fileA, fileB))
	})
	return nil
}

// mention makes a theory depend on a module, unless there is none of that name.
func (e editor) mention(theory *node, name string) error {
	folder, err := e.home(name)
	if folder == "" {
		return err
	}
	path := filepath.Join(folder, name)
	number := e.graph.ensure(path + ".uo")
	object := e.graph[number]
	if source, ok := e.graph.number(path + ".sml"); ok && object.command == "" {
		// Holmake lists the object of a generated source only once that exists, or is needed.
		object.stale, object.dependencies = e.graph[source].stale, []int{source}
	}
	if slices.Contains(e.graph.closure([]*node{object}), theory) {
		return errors.New("it cannot use " + name + ", which depends on it")
	}
	if !slices.Contains(theory.dependencies, number) {
		theory.dependencies = append(theory.dependencies, number)
	}
	return nil
}

// home returns the folder in which Holmake would find a module, or "". Holmake looks for one kind
// of file in all folders before it looks for the next.
func (e editor) home(name string) (string, error) {
	files := []string{name + ".sig", name + ".sml", name + ".ui"}
	if theory, ok := strings.CutSuffix(name, "Theory"); ok && theory != "" {
		files = []string{theory + "Script.sml", name + ".ui"}
	}
	own, included := filepath.Dir(e.script), e.graph.folders()
	for _, file := range files {
		has := func(folder string) bool {
			path := filepath.Join(folder, file)
			return exists(path) || exists(filepath.Join(folder, objects, file))
		}
		if _, hasRule := e.graph.number(filepath.Join(own, file)); has(own) || hasRule {
			return own, nil
		}
		switch found := slices.DeleteFunc(slices.Clone(included), func(f string) bool { return !has(f) }); {
		case len(found) > 1:
			early, err := e.early(found)
			if err != nil {
				return "", fmt.Errorf("cannot tell which %s is meant: %w", name, err)
			}
			return append(early, found...)[0], nil
		case len(found) == 1:
			return found[0], nil
		case has(e.sigobj):
			return e.sigobj, nil
		}
	}
	return "", nil
}

// objects is where Holmake keeps the products of a folder.
const objects = ".hol/objs"

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// folders returns, sorted, those in which Holmake builds modules.
func (g graph) folders() []string {
	folders := map[string]bool{}
	for _, n := range g {
		if _, isModule := module(n.target); isModule && n.command != "" {
			folders[filepath.Dir(n.target)] = true
		}
	}
	return slices.Sorted(maps.Keys(folders))
}

// heapIn returns the heap of the modules in a folder, or the usual one if there are none.
func (g graph) heapIn(folder, usual string) string {
	for _, number := range slices.Sorted(maps.Keys(g)) {
		n := g[number]
		if filepath.Dir(n.target) != folder || filepath.Ext(n.target) != ".ui" || n.command == "" {
			continue
		}
		needed, _ := g.needs(n.target)
		if i := slices.IndexFunc(needed, func(n *node) bool { return isHeap(n.target) }); i >= 0 {
			return needed[i].target
		}
	}
	return usual
}

func (g graph) number(target string) (number int, found bool) {
	for number, n := range g {
		if n.target == target {
			return number, true
		}
	}
	return 0, false
}

func (g graph) add(n *node) (number int) {
	for number = len(g); g[number] != nil; {
		number++
	}
	g[number] = n
	return number
}

// ensure returns the number of a target, which it adds as a file with no rule if it is missing.
func (g graph) ensure(target string) int {
	if number, found := g.number(target); found {
		return number
	}
	return g.add(&node{target: target})
}
