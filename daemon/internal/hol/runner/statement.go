package runner

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/holmake"
)

// OpenAfter opens a script of the daemon's own, whose text on the disk names only theories of HOL4's
// library, with the theories of some more scripts loaded. Holmake is asked about each of those, and
// builds it, in its own folder, since only there does it know the project.
func (r *Runner) OpenAfter(
	ctx context.Context, request api.Request, path string, ancestors []string, emit api.Sink,
) (*Opened, error) {
	path = holmake.ScriptOf(holmake.TheoryOf(path), filepath.Dir(path))
	return r.openBy(ctx, request, request.Folder, emit, func() (holmake.Plan, error) {
		plan, err := r.Builds.Prepare(ctx, r.project(request, path), path, emit)
		if err != nil {
			return plan, err
		}
		for _, ancestor := range ancestors {
			more, err := r.prepareHeir(ctx, request, ancestor, emit)
			if err != nil {
				return plan, err
			}
			module := strings.TrimSuffix(ancestor, "Script.sml") + "Theory"
			if more.Scripts != nil {
				module = more.Loads[len(more.Loads)-1]
				plan.Scripts = merged(plan.Scripts, more.Scripts)
			}
			plan.Loads = append(plan.Loads, module)
			plan.Homes = append(plan.Homes, filepath.Dir(ancestor))
			plan.Sources = append(plan.Sources, more.Sources...)
		}
		plan.Sources = slices.Compact(slices.Sorted(slices.Values(plan.Sources)))
		return plan, nil
	})
}

func merged(scripts, more map[string]string) map[string]string {
	all := maps.Clone(more)
	maps.Copy(all, scripts)
	return all
}

// prepareHeir has Holmake build what a new script would need that stood beside another, and used it.
func (r *Runner) prepareHeir(
	ctx context.Context, request api.Request, ancestor string, emit api.Sink,
) (holmake.Plan, error) {
	// No theory can have such a name, so no script of the user's is taken for it.
	heir := holmake.ScriptOf("the statement", filepath.Dir(ancestor))
	edit := holmake.Edit{Added: []string{holmake.TheoryOf(ancestor) + "Theory"}, New: true}
	return r.Builds.Prepare(ctx, r.project(request, heir).Edited(edit), heir, emit)
}
