package builds

import (
	"context"
	"fmt"
	"path/filepath"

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
