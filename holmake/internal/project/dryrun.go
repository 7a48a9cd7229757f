package project

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"tacticd/internal/child"
)

// unit is a theory, a structure or a signature, as holbuild's dry run lists it.
type unit struct {
	name, kind, pkg string
	relative        string // its source, in its package
	source          string
	object, data    string // that it is loaded from, without the ending; and a theory's product
	key             string
	needs           []string // other units, by name
	external        []string // modules of the HOL4 that holbuild starts from, in the order of loading
}

func (u *unit) id() string { return u.name + "." + u.kind }

// survey has some units with all that they need, each after those.
type survey struct {
	resolution
	modules []*unit
}

var heading = regexp.MustCompile(`^(\S+) \((\w+), package (\S+)\)$`)

func readSurvey(r resolution, text string) survey {
	l := survey{resolution: r}
	u := &unit{}
	for line := range strings.SplitSeq(text, "\n") {
		if match := heading.FindStringSubmatch(line); match != nil {
			u = &unit{name: match[1], kind: match[2], pkg: match[3]}
			l.modules = append(l.modules, u)
		}
		switch field, value, _ := strings.Cut(line, ": "); field {
		case "  source":
			u.relative = strings.TrimPrefix(value, u.pkg+":")
			u.source = filepath.Join(r.roots[u.pkg], u.relative)
		case "  objects":
			for object := range strings.SplitSeq(value, ", /") {
				if stem, ok := strings.CutSuffix(object, "/"+u.name+".uo"); ok {
					u.object = filepath.Join("/", stem, u.name)
				}
			}
		case "  theory_data":
			u.data = value
		case "  input_key":
			u.key = value
		case "  project deps":
			u.needs = strings.Split(value, ", ")
		case "  external theories", "  external libs":
			u.external = append(u.external, strings.Split(value, ", ")...)
		}
	}
	return l
}

// products has those of the scripts that holbuild has listed to this process, since no path says where they are.
var products sync.Map

// Product returns the file that holbuild stores a script's theory in, if it has been asked about the script.
func Product(script string) (path string, known bool) {
	value, known := products.Load(script)
	path, _ = value.(string)
	return path, known
}

// dryRun lists some targets, or with none the project's own.
func (p Project) dryRun(ctx context.Context, targets []string) (survey, error) {
	said, err := p.ask(ctx, "context")
	if err != nil {
		return survey{}, err
	}
	r := readResolution(said)
	if r.roots["hol"] != p.holbuild.HOLDir {
		return survey{}, errors.New("the project now pins another HOL4: run the command again")
	}
	said, err = p.ask(ctx, append([]string{"build", "--dry-run"}, targets...)...)
	l := readSurvey(r, said)
	for _, u := range l.modules {
		if u.data != "" {
			products.Store(u.source, u.data)
		}
	}
	return l, err
}

var unknownTarget = regexp.MustCompile(`unknown build target: (\S+)`)

// dryRunOfKnown is dryRun without the targets that holbuild does not know.
func (p Project) dryRunOfKnown(ctx context.Context, targets []string) (survey, error) {
	for len(targets) > 0 {
		l, err := p.dryRun(ctx, targets)
		if err == nil {
			return l, nil
		}
		match := unknownTarget.FindStringSubmatch(err.Error())
		if match == nil || !slices.Contains(targets, strings.TrimSuffix(match[1], ":")) {
			return l, err
		}
		targets = slices.DeleteFunc(slices.Clone(targets), func(t string) bool { return t == strings.TrimSuffix(match[1], ":") })
	}
	return survey{}, nil
}

func targetOf(script string) string {
	return strings.TrimSuffix(filepath.Base(script), "Script.sml") + "Theory"
}

func (l survey) named(name string) []*unit {
	return slices.DeleteFunc(slices.Clone(l.modules), func(u *unit) bool { return u.name != name })
}

// holbuildPlan is Plan for holbuild.
func (p Project) holbuildPlan(ctx context.Context, script string) (Plan, error) {
	isExternal := func(name string) bool { return exists(p.inHOL("sigobj/" + name + ".uo")) }
	targets := slices.DeleteFunc(slices.Clone(p.edit.Added), func(name string) bool {
		return isExternal(name) || name == targetOf(script)
	})
	if !p.edit.New {
		targets = append(targets, targetOf(script))
	}
	l, err := p.dryRunOfKnown(ctx, targets)
	if err != nil {
		return Plan{}, err
	}
	own := &unit{source: script, pkg: l.name}
	if i := slices.IndexFunc(l.modules, func(u *unit) bool { return u.source == script }); i >= 0 {
		own = new(*l.modules[i])
	} else if !p.edit.New {
		return Plan{}, fmt.Errorf("%s is not among the scripts that holbuild builds there: see members in the manifest", script)
	}
	isDropped := func(name string) bool { return slices.Contains(p.edit.Dropped, name) }
	own.needs = slices.DeleteFunc(slices.Clone(own.needs), isDropped)
	own.external = slices.DeleteFunc(slices.Clone(own.external), isDropped)
	for _, name := range p.edit.Added {
		if len(l.named(name)) > 0 && name != targetOf(script) {
			own.needs = inserted(own.needs, name)
		} else if isExternal(name) {
			own.external = inserted(own.external, name)
		}
	}
	return p.planOf(l, own)
}

// inserted adds a module where holbuild would load it: theories before libraries, and each by name.
func inserted(names []string, name string) []string {
	if slices.Contains(names, name) {
		return names
	}
	isTheory := func(name string) bool { return strings.HasSuffix(name, "Theory") }
	at := slices.IndexFunc(names, func(other string) bool {
		return isTheory(other) == isTheory(name) && other > name || isTheory(name) && !isTheory(other)
	})
	if at < 0 {
		at = len(names)
	}
	return slices.Insert(names, at, name)
}

func (p Project) planOf(l survey, own *unit) (Plan, error) {
	plan := Plan{Script: own.source, Heap: p.inHOL("bin/hol.state"), Scripts: map[string]string{}}
	plan.Sources, plan.StepTime = p.holbuild.Manifests(), p.stepTimeOf(l.resolution, own)
	for _, name := range own.external {
		if len(l.named(name)) == 0 {
			plan.Loads = append(plan.Loads, p.inHOL("sigobj/"+name))
		}
	}
	text, _ := os.ReadFile(own.source) // a new script names only what has been added
	for _, name := range own.needs {
		// A manifest may have something built before a script, without having it loaded.
		isNamed := strings.Contains(string(text), strings.TrimSuffix(name, "Theory")) || slices.Contains(p.edit.Added, name)
		for _, u := range l.named(name) {
			if u.object != "" && (isNamed || slices.Contains(own.external, name)) {
				plan.Loads = append(plan.Loads, u.object)
			}
		}
	}
	keys, stale := p.holbuild.builtKeys(), false
	for _, u := range l.closure(own.needs) {
		if u.source == own.source {
			return plan, errors.New("it cannot use a module that depends on it")
		}
		plan.Sources = append(plan.Sources, u.source)
		if theory, ok := strings.CutSuffix(u.name, "Theory"); ok && u.data != "" {
			plan.Scripts[theory] = u.source
		}
		stale = stale || keys[u.id()] != u.key || u.object != "" && !p.finds(u.object+".uo")
	}
	if p.finds(p.holbuild.keysFile()); stale {
		plan.Stale = slices.Clone(own.needs)
	}
	slices.Sort(plan.Sources)
	return plan, nil
}

// finds reports whether a file exists, which an observer hears of as if the tool had looked.
func (p Project) finds(path string) bool {
	if p.observer != nil && child.CanObserve() {
		p.observer(path, child.Reads)
	}
	return exists(path)
}

// closure returns the units of some names, and all that they need.
func (l survey) closure(names []string) (all []*unit) {
	wanted := map[string]bool{}
	for _, name := range names {
		wanted[name] = true
	}
	for _, u := range slices.Backward(l.modules) {
		if wanted[u.name] {
			all = append(all, u)
			for _, name := range u.needs {
				wanted[name] = true
			}
		}
	}
	return all
}

// stepTimeOf returns the limit on each step of a script's proofs. Of two, holbuild takes the shorter,
// and it sets none for dependencies.
func (p Project) stepTimeOf(r resolution, u *unit) time.Duration {
	own := r.stepTimes[u.relative]
	switch {
	case u.pkg != r.name:
		return 0
	case p.timeout != "":
		return seconds(p.timeout)
	case own == 0 || r.stepTime == 0:
		return max(own, r.stepTime)
	}
	return min(own, r.stepTime)
}

// holbuildPlans is Plans for holbuild.
func (p Project) holbuildPlans(ctx context.Context) (plans []Plan, err error) {
	scripts, _ := os.ReadDir(p.Folder) // one that cannot be read has none
	var targets []string
	for _, script := range scripts {
		if strings.HasSuffix(script.Name(), "Script.sml") && script.Name()[0] != '.' {
			targets = append(targets, targetOf(script.Name()))
		}
	}
	l, err := p.dryRunOfKnown(ctx, targets)
	for _, u := range l.modules {
		if u.data != "" {
			plan, _ := p.planOf(l, u) // holbuild has refused any cycle
			plans = append(plans, plan)
		}
	}
	return plans, err
}

// holbuildFolders is Folders for holbuild.
func (p Project) holbuildFolders(ctx context.Context) ([]string, error) {
	folders := []string{p.Folder}
	l, err := p.dryRun(ctx, nil)
	for _, u := range l.modules {
		if folder := filepath.Dir(u.source); !slices.Contains(folders, folder) {
			folders = append(folders, folder)
		}
	}
	return folders, err
}

// Provide has the theories of some scripts, or of some names, put where they can be loaded from, and returns
// their scripts. Only under holbuild is there anything to do, since it has built them elsewhere, if at all.
func (p Project) Provide(ctx context.Context, scripts []string) (provided []string, err error) {
	var targets []string
	for _, script := range scripts {
		if p.isHolbuilds(script) {
			targets = append(targets, targetOf(script))
		}
	}
	l, err := p.dryRunOfKnown(ctx, targets)
	targets = slices.DeleteFunc(targets, func(target string) bool { return len(l.named(target)) == 0 })
	keys, stale := p.holbuild.builtKeys(), false
	for _, u := range l.modules {
		stale = stale || keys[u.id()] != u.key || u.data != "" && !exists(u.data)
		if slices.Contains(targets, u.name) && u.data != "" {
			provided = append(provided, u.source)
		}
	}
	if err == nil && stale {
		err = p.buildWithHolbuild(ctx, targets)
	}
	return provided, err
}
