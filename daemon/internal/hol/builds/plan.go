package builds

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/holmake"
	"tacticd/holmake/term"
)

// Plan asks Holmake how it would run a script on what is built now.
func (b *Builds) Plan(ctx context.Context, project holmake.Project, script string) (holmake.Plan, error) {
	// Two at once would write the same notes on dependencies.
	defer b.lockFolder(project.Folder)()
	plan, err := project.Plan(ctx, script)
	if err != nil {
		return plan, err
	}
	for _, module := range plan.Loads {
		library := filepath.Dir(module)
		if other := filepath.Dir(library); filepath.Base(library) == "sigobj" &&
			holmake.Canonical(other) != b.Install.Dir {
			return plan, fmt.Errorf(
				"%s was last built with the HOL4 in %s, which Holmake goes on using: set HOLDIR to that",
				project.Folder,
				other,
			)
		}
	}
	return plan, nil
}

// answer is a plan with what the build tool has looked at for it.
type answer struct {
	question fingerprint.Sum
	plan     holmake.Plan
	inputs   fingerprint.Inputs
}

// keptAnswers covers the scripts that someone works on at a time.
const keptAnswers = 16

// Recall is Plan for a script that is asked about again and again. If the build tool has found nothing
// to build, and nothing that it has looked at has changed, it is not asked.
func (b *Builds) Recall(ctx context.Context, project holmake.Project, script string) (holmake.Plan, error) {
	question := fingerprint.Sum{}.With(project, script)
	isSame := func(a answer) bool { return a.question == question }
	b.mu.Lock()
	answers := b.answers
	b.mu.Unlock()
	if i := slices.IndexFunc(answers, isSame); i >= 0 && answers[i].inputs.Changed(nil) == "" {
		return answers[i].plan, nil
	}
	errand := fingerprint.NewErrand()
	plan, err := b.Plan(ctx, project.Watched(errand.Observe), script)
	if inputs := errand.Inputs(); err == nil && len(plan.Stale) == 0 && len(inputs) > 0 {
		b.mu.Lock()
		defer b.mu.Unlock()
		others := slices.DeleteFunc(slices.Clone(b.answers), isSame)
		b.answers = append([]answer{{question, plan, inputs}}, others[:min(len(others), keptAnswers-1)]...)
	}
	return plan, err
}

// Plans asks Holmake about all the scripts that the build of a project's folder would run.
func (b *Builds) Plans(ctx context.Context, project holmake.Project) ([]holmake.Plan, error) {
	defer b.lockFolder(project.Folder)()
	return project.Plans(ctx)
}

func (b *Builds) lockFolder(folder string) (unlock func()) {
	lock := &b.folders[term.HashText(folder)%uint64(len(b.folders))]
	lock.Lock()
	return lock.Unlock
}
