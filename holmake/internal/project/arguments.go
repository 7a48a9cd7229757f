package project

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
)

var cleanTargets = []string{"clean", "cleanDeps", "cleanAll"}

// With returns the project as some arguments of Holmake change it. It keeps the variables, and the
// options that bear on how a script is run. It keeps no target, since Holmake builds those even
// when it is asked for its graph.
func (p Project) With(args []string) Project {
	if p.holbuild.Root != "" {
		return p.withHolbuilds(args)
	}
	known := developOptions
	if p.Release {
		known = releaseOptions
	}
	line := readCommandLine(known, args)
	p.rejected = cmp.Or(p.rejected, line.err)
	p.Options = slices.Clip(p.Options)
	targetsAreFolders := false
	for _, o := range line.options {
		switch o.effect {
		case passed:
			p.Options = append(p.Options, o.words()...)
		case idles:
			p.idle = true
		case moves:
			p.Folder = entered(p.Folder, o.value)
		case roots:
			targetsAreFolders = true
		case ignored:
		}
	}
	for _, word := range line.others {
		switch {
		case isVariable(word):
			p.Options = append(p.Options, word)
			p.variables = append(slices.Clip(p.variables), word)
		case slices.Contains(cleanTargets, word):
			p.idle = true
		case targetsAreFolders:
			p.roots = append(slices.Clip(p.roots), word)
		}
	}
	return p
}

// Idle reports whether the arguments have Holmake do something else than build, such as clean.
func (p Project) Idle() bool { return p.idle }

// Variables returns the arguments that set a variable of the Holmakefiles.
func (p Project) Variables() []string { return p.variables }

func isVariable(word string) bool {
	name, value, _ := strings.Cut(word, "=")
	return name != "" && name[0] != '-' && value != "" && !strings.Contains(value, "=")
}

// entered returns where a process in one folder is after it has changed to another.
func entered(from, to string) string {
	if !filepath.IsAbs(to) {
		to = from + "/" + to // not cleaned, since .. after a link is the parent of its target
	}
	if resolved, err := filepath.EvalSymlinks(to); err == nil {
		to = resolved
	}
	return Canonical(to)
}

// Observed returns the plan of a script that Holmake has started, from the arguments of that
// process and the lines of the script's object file. Fast says that no tactic is run.
func Observed(script string, arguments, objects []string) (plan Plan, fast bool) {
	plan.Script = script
	for _, argument := range arguments {
		if heap, ok := strings.CutPrefix(argument, "--holstate="); ok {
			plan.Heap = heap
		}
		fast = fast || filepath.Base(argument) == "fastbuild.uo"
	}
	for _, object := range objects {
		isScript := strings.TrimSuffix(filepath.Base(object), ".sml")+".sml" == filepath.Base(script)
		if !isScript && !slices.Contains(plan.Loads, object) {
			plan.Loads = append(plan.Loads, object)
		}
	}
	return plan, fast
}
