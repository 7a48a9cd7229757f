package runner

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tacticd/daemon/internal/api"
	"tacticd/daemon/internal/archive"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// planner asks Holmake about a script.
type planner func(project holmake.Project, script string) (holmake.Plan, error)

// plan says how Holmake would run a request's text if that were saved as a script. Holmake reads
// only files, so about the modules that the file lacks it is asked through a stand-in.
func (r *Runner) plan(request api.Request, path string, ask planner) (holmake.Plan, error) {
	saved, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) && request.Text != "" {
		return r.planStandIn(request, path, modules(request.Text), ask)
	}
	plan, err := ask(r.project(request, path), path)
	if err != nil || request.Text == "" || request.Text == string(saved) {
		return plan, err
	}
	old, now := modules(string(saved)), modules(request.Text)
	plan.Loads = slices.DeleteFunc(plan.Loads, func(load string) bool {
		return slices.Contains(old, filepath.Base(load)) && !slices.Contains(now, filepath.Base(load))
	})
	added := slices.DeleteFunc(now, func(module string) bool { return slices.Contains(old, module) })
	if len(added) == 0 {
		return plan, nil
	}
	more, err := r.planStandIn(request, path, added, ask)
	for _, load := range more.Loads {
		if slices.Contains(added, filepath.Base(load)) && !slices.Contains(plan.Loads, load) {
			plan.Loads = append(plan.Loads, load)
		}
	}
	plan.Stale = append(plan.Stale, more.Stale...)
	plan.Sources = slices.Compact(slices.Sorted(slices.Values(append(plan.Sources, more.Sources...))))
	return plan, err
}

func modules(text string) []string {
	script, _ := rewriter.Parse(text, nil) // those that can be read are enough
	return slices.Clone(script.Modules())
}

// planStandIn asks about a script of the daemon's own that opens some modules, and includes the
// folder of the real one.
func (r *Runner) planStandIn(request api.Request, path string, modules []string, ask planner) (holmake.Plan, error) {
	text := "Theory unsaved\n\nopen " + strings.Join(append([]string{"HolKernel"}, modules...), " ") + ";\n"
	folder := filepath.Join(r.Paths.Scratch(), "unsaved-"+archive.Digest(path))
	standIn := filepath.Join(folder, "unsavedScript.sml")
	err := os.MkdirAll(folder, 0o700)
	if old, _ := os.ReadFile(standIn); err == nil && string(old) != text {
		// Holmake's notes on what it needs go by times, which may be the same for two texts.
		err = errors.Join(os.RemoveAll(filepath.Join(folder, ".hol")), holmake.WriteFile(standIn, []byte(text), 0o600))
	}
	if err != nil {
		return holmake.Plan{}, err
	}
	request.Holmake = append(slices.Clip(request.Holmake), "-I", filepath.Dir(path))
	plan, err := ask(r.project(request, standIn), holmake.Canonical(standIn))
	plan.Script = path
	for i, source := range plan.Sources {
		if filepath.Dir(source) == holmake.Canonical(folder) {
			plan.Sources[i] = filepath.Join(filepath.Dir(path), filepath.Base(source))
		}
	}
	plan.Sources = slices.Compact(slices.Sorted(slices.Values(plan.Sources)))
	return plan, err
}
