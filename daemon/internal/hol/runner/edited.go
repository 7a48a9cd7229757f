package runner

import (
	"context"

	"tacticd/daemon/internal/base/api"
	"tacticd/holmake"
)

// Planner returns the function that says how Holmake would run a script if it had some other text.
// Nothing is built for that.
func (r *Runner) Planner(
	request api.Request, script string,
) func(ctx context.Context, text string) (holmake.Plan, error) {
	return func(ctx context.Context, text string) (holmake.Plan, error) {
		edited := request
		edited.Text = text
		return r.plan(edited, script, func(project holmake.Project, script string) (holmake.Plan, error) {
			return r.Builds.Plan(ctx, project, script)
		})
	}
}
