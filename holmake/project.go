package holmake

import (
	"context"
	"os"
	"path/filepath"

	"tacticd/holmake/internal/project"
	"tacticd/holmake/internal/worker"
)

type (
	// Project is Holmake as it would be run in one folder. It says how a script would be run.
	Project = project.Project
	// Plan is how Holmake runs a script.
	Plan = project.Plan
	// Edit is how the modules that a text mentions differ from those of the script on the disk.
	Edit = project.Edit
	// BuildError is a failure of Holmake.
	BuildError = project.Error
)

// Project returns the build tool as someone with an environment would run it in a folder.
func (in *Install) Project(folder string, env []string) Project {
	folder = Canonical(folder)
	p := Project{
		Holmake: in.Holmake(),
		Folder:  folder,
		Options: project.LibraryOptions(in.Dir, folder),
		Env:     env,
		Release: in.adapters == worker.Release,
	}
	if in.holbuild.Root != "" {
		return p.UnderHolbuild(in.holbuild)
	}
	return p
}

// Folders returns folder and those that Holmake would build with it.
func (in *Install) Folders(folder string) []string {
	// Asking leaves Holmake's notes in the folder, so it is not done where nothing is built.
	if in.holbuild.Root == "" && len(Scripts(folder)) == 0 && !exists(folder+"/Holmakefile") {
		return []string{Canonical(folder)}
	}
	folders, _ := in.Project(folder, os.Environ()).Folders(context.Background()) // a build says what is wrong
	return folders
}

// Prerequisites returns the targets that Holmake must make before a script can run. Holmake finds
// the modules by itself.
func (in *Install) Prerequisites(script string, _ []string) []string {
	plan, _ := in.plan(context.Background(), script, os.Environ()) // a build says what is wrong
	return plan.Stale
}

func (in *Install) plan(ctx context.Context, script string, env []string) (Plan, error) {
	folder := filepath.Dir(script)
	return in.Project(folder, env).Plan(ctx, ScriptOf(TheoryOf(script), folder))
}
