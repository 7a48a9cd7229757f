package runner

import (
	"errors"
	"io/fs"
	"os"
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// planner asks Holmake about a script.
type planner func(project holmake.Project, script string) (holmake.Plan, error)

// plan says how Holmake would run a request's text if that were saved as a script.
func (r *Runner) plan(request api.Request, path string, ask planner) (holmake.Plan, error) {
	project := r.project(request, path)
	saved, err := os.ReadFile(path)
	if request.Text != "" && request.Text != string(saved) {
		old, now := modules(string(saved)), modules(request.Text)
		project = project.Edited(holmake.Edit{
			Dropped: without(old, now),
			Added:   without(now, old),
			New:     errors.Is(err, fs.ErrNotExist),
		})
	}
	return ask(project, path)
}

func modules(text string) []string {
	script, _ := rewriter.Parse(text, nil) // those that can be read are enough
	return script.Modules()
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}
