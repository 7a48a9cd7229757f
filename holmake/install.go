// Package holmake holds all knowledge of HOL4: finding it, getting into its
// builds, replaying its scripts, and the runtime that runs inside them.
package holmake

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"tacticd/holmake/internal/project"
	"tacticd/holmake/internal/worker"
)

const installPage = "https://hol-theorem-prover.org/#get"

// ErrNotFound is the error when there is no HOL4 at all.
var ErrNotFound = errors.New("HOL4 was not found: install it (" + installPage +
	"), then put its bin folder on PATH or set HOLDIR")

// Install is an installation of HOL4.
type Install struct {
	Dir     string
	Version string // as in "Trindemossen 2" or "Trindemossen 2 (develop)"

	adapters worker.Version
	holbuild project.Holbuild // zero unless that tool's project pins it
}

// Find locates HOL4 through HOLDIR, else through the Holmake on the path.
func Find() (*Install, error) {
	if dir := os.Getenv("HOLDIR"); dir != "" {
		install, err := Open(dir)
		if err != nil {
			return nil, fmt.Errorf("HOLDIR: %w", err)
		}
		return install, nil
	}
	program, err := exec.LookPath("Holmake")
	if err != nil {
		return nil, ErrNotFound
	}
	return Open(filepath.Dir(filepath.Dir(Canonical(program))))
}

// Canonical returns the absolute path without symbolic links, as far as it exists.
func Canonical(path string) string { return project.Canonical(path) }

var (
	releaseName   = regexp.MustCompile(`val release = "(\w+)"`)
	releaseNumber = regexp.MustCompile(`val version = (\d+)`)
	compilerName  = regexp.MustCompile(`val ML_SYSNAME = "(\w+)"`)
)

// Open checks that dir holds a built HOL4 with a reader that there is an adapter for. Whether the
// runtime works on it shows only by trying.
func Open(dir string) (*Install, error) {
	in := &Install{Dir: Canonical(dir)}
	settings, err := os.ReadFile(in.path("tools/Holmake/Systeml.sml"))
	if err != nil {
		settings, err = os.ReadFile(in.path("tools-poly/Holmake/Systeml.sml"))
	}
	if err != nil || !exists(in.Holmake()) || !exists(in.path("bin/hol.state")) {
		return nil, fmt.Errorf("%s holds no built HOL4: build it there (%s), or set HOLDIR to one that is built",
			in.Dir, installPage)
	}
	setting := func(pattern *regexp.Regexp) string {
		if match := pattern.FindSubmatch(settings); match != nil {
			return string(match[1])
		}
		return "unknown"
	}
	in.Version = setting(releaseName) + " " + setting(releaseNumber)
	switch {
	case setting(compilerName) != "poly":
	case exists(in.path("tools/parsing/HOLSource.sml")):
		in.adapters = worker.Develop
		in.Version += " (develop)"
	case exists(in.path("tools/Holmake/HolParser.sml")):
		in.adapters = worker.Release
	}
	if in.adapters == "" {
		return nil, in.Unsupported("on " + setting(compilerName))
	}
	return in, nil
}

// UnsupportedError is the error for a HOL4 that works, but not with tacticd.
type UnsupportedError struct {
	Holmake string
	message string
}

func (e *UnsupportedError) Error() string { return e.message }

// Unsupported returns the error that refuses this installation for some reason.
func (in *Install) Unsupported(reason string) *UnsupportedError {
	return &UnsupportedError{in.Holmake(), fmt.Sprintf("the HOL4 in %s (%s, %s) is not supported: "+
		"install Trindemossen 2 or a develop version from mid-2026, on Poly/ML (%s), and set HOLDIR to it",
		in.Dir, in.Version, reason, installPage)}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (in *Install) path(relative string) string { return filepath.Join(in.Dir, relative) }

// Holmake returns the path of the build tool.
func (in *Install) Holmake() string { return in.path("bin/Holmake") }

const scriptSuffix = "Script.sml"

// TheoryOf returns the name of the theory that a script makes, or "" if the path is no script's.
func TheoryOf(script string) string {
	name, ok := strings.CutSuffix(filepath.Base(script), scriptSuffix)
	if !ok {
		return ""
	}
	return name
}

// ScriptOf returns the script of a theory whose sources or products are in folder.
func ScriptOf(theory, folder string) string { return project.ScriptOf(theory, folder) }

// Product returns the path of the file that a script's build stores the theory in.
func Product(script string) string {
	if path, known := project.Product(script); known {
		return path
	}
	return filepath.Join(filepath.Dir(script), ".hol/objs", TheoryOf(script)+"Theory.dat")
}

// Library returns the scripts of the installed library.
func (in *Install) Library() []string {
	var scripts []string
	entries, _ := os.ReadDir(in.path("sigobj"))
	for _, entry := range entries {
		if theory, ok := strings.CutSuffix(entry.Name(), "Theory.uo"); ok {
			script := ScriptOf(theory, filepath.Dir(Canonical(in.path("sigobj/"+entry.Name()))))
			if exists(script) {
				scripts = append(scripts, script)
			}
		}
	}
	return scripts
}

// Scripts returns the scripts in a folder.
func Scripts(folder string) []string {
	var scripts []string
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if theory := TheoryOf(entry.Name()); theory != "" && !strings.HasPrefix(theory, ".") {
			scripts = append(scripts, ScriptOf(theory, folder))
		}
	}
	return scripts
}

// Parents returns the scripts of the theories that a built theory loads directly.
func (in *Install) Parents(script string) []string {
	list, _ := os.ReadFile(strings.TrimSuffix(Product(script), ".dat") + ".uo")
	var parents []string
	for line := range strings.Lines(string(list)) {
		module := strings.Replace(strings.TrimSpace(line), "$(HOLDIR)", in.Dir, 1)
		if theory, ok := strings.CutSuffix(filepath.Base(module), "Theory"); ok && theory != TheoryOf(script) &&
			theory != "" {
			if parent := ScriptOf(theory, filepath.Dir(Canonical(module+".uo"))); exists(parent) {
				parents = append(parents, parent)
			}
		}
	}
	return parents
}
