package project

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// node is a target in Holmake's graph.
type node struct {
	target       string
	command      string
	dependencies []int
	stale        bool
	phony        bool // it names no file
}

// graph holds the nodes by their numbers.
type graph map[int]*node

// maxLine is room for a target with tens of thousands of dependencies.
const maxLine = 16 << 20

// readGraph reads what "Holmake --json" prints, and reports whether it came to the end. The text is
// taken line by line, since other messages surround it and the release escapes nothing in it.
func readGraph(r io.Reader) (g graph, whole bool) {
	g = graph{}
	var current *node
	opened := false
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxLine)
	for lines.Scan() {
		line := lines.Text()
		name, value, _ := strings.Cut(line, " : ")
		value = strings.TrimSuffix(value, ",")
		switch {
		case !opened:
			opened = strings.HasSuffix(line, "[")
		case current == nil && strings.HasPrefix(line, "]"):
			return g, true
		case name == `  "node_id"`:
			number, _ := strconv.Atoi(value)
			current = &node{}
			g[number] = current
		case current == nil:
		case name == `  "target"`:
			current.target = unquote(value)
		case name == `  "command"`:
			current.command = unquote(value)
		case name == `  "dependencies"`:
			current.dependencies = numbers(value)
		case name == `  "phony"`:
			current.phony = value == "true"
		case name == `  "needs_rebuild"`:
			current.stale = value == "true"
		case line == "}" || line == "},":
			current = nil
		}
	}
	return nil, false
}

func unquote(text string) string {
	if plain, err := strconv.Unquote(text); err == nil && !strings.ContainsRune(plain, '\ufffd') {
		return plain
	}
	return strings.TrimSuffix(strings.TrimPrefix(text, `"`), `"`)
}

func numbers(list string) (found []int) {
	for item := range strings.SplitSeq(strings.Trim(list, "[]"), ", ") {
		if n, err := strconv.Atoi(item); err == nil {
			found = append(found, n)
		}
	}
	return found
}

// needs returns what a target depends on, in the order in which Holmake loads modules.
func (g graph) needs(target string) (needed []*node, found bool) {
	for _, n := range g {
		if n.target != target {
			continue
		}
		for _, number := range slices.Backward(n.dependencies) {
			if g[number] != nil {
				needed = append(needed, g[number])
			}
		}
		return needed, true
	}
	return nil, false
}

// module returns the module that a file is part of.
func module(file string) (name string, ok bool) {
	extension := filepath.Ext(file)
	ok = slices.Contains([]string{".uo", ".ui", ".sml", ".sig"}, extension)
	return strings.TrimSuffix(file, extension), ok
}

func (g graph) plan(script string) (Plan, error) {
	plan := Plan{Script: script}
	theory := strings.TrimSuffix(script, "Script.sml") + "Theory"
	needed, found := g.needs(theory + ".dat")
	if !found {
		return plan, fmt.Errorf("%s is not among the scripts that Holmake builds there", script)
	}
	for _, n := range needed {
		if n.stale {
			plan.Stale = append(plan.Stale, n.target)
		}
		plan.Loads = withModule(plan.Loads, n.target, script)
	}
	plan.Sources = g.sources(script, needed)
	needed, _ = g.needs(theory + ".ui")
	for _, n := range needed {
		if isHeap(n.target) {
			plan.Heap = n.target
		}
	}
	return plan, nil
}

func withModule(loads []string, file, script string) []string {
	name, ok := module(file)
	if !ok || file == script || slices.Contains(loads, name) {
		return loads
	}
	return append(loads, name)
}
