// Package project learns from Holmake or holbuild itself how a script would be run: on which heap, with
// which modules in which order, and after what has been built. It reads no Holmakefile, and of a
// manifest only whether it pins a HOL4.
package project

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"tacticd/internal/child"
)

// Project is Holmake as it would be run in one folder.
type Project struct {
	Holmake string
	Folder  string
	Options []string // of its command line, without any target
	Env     []string
	Release bool // Holmake has only the options of the release

	variables []string // those among the options
	roots     []string // the folders of --dirs
	idle      bool
	rejected  error // what is wrong with its arguments
	edit      Edit
	observer  child.Observer
	holbuild  Holbuild // zero for Holmake
	timeout   string   // for each step, if holbuild is given one
}

// Watched returns the project with an observer for the files that are looked at to answer a question.
// It hears of none where processes cannot be observed.
func (p Project) Watched(observer child.Observer) Project {
	p.observer = observer
	return p
}

// Plan is how Holmake runs a script.
type Plan struct {
	Script string
	Heap   string   // empty for bare Poly/ML
	Loads  []string // the paths of the modules, in the order in which they are loaded
	// Stale lists what must be built before the script can run.
	Stale []string
	// Sources lists, sorted, the files that people edit and that the script's ancestors, libraries,
	// heap and declared data are built from, with the Holmakefile and holproject.toml of each of
	// their folders and of the script's, whether these exist or not. The script is not among them.
	Sources []string
	// Variables are those of Holmake's command line, as NAME=VALUE.
	Variables []string
	// Homes are folders outside the script's project that modules are loaded from. Their products
	// may name their own project by a variable.
	Homes []string
	// Scripts is nil unless the products are kept away from their sources. It then has those of the
	// theories that are loaded, by name, and no Holmakefile counts.
	Scripts map[string]string
	// StepTime is how long a step of a Theorem's proof may take on all its goals; 0 for no limit.
	StepTime time.Duration
}

// Plan asks how a script of the folder would be run.
func (p Project) Plan(ctx context.Context, script string) (Plan, error) {
	if p.rejected != nil {
		return Plan{}, p.rejected
	}
	if p.isHolbuilds(script) {
		return p.holbuildPlan(ctx, script)
	}
	graph, err := p.graph(ctx)
	if err != nil {
		return Plan{}, err
	}
	e := editor{graph: graph, script: script, sigobj: p.inHOL("sigobj")}
	e.early = func(folders []string) ([]string, error) { return p.early(ctx, folders) }
	editErr := e.apply(p.edit, p.usualHeap())
	plan, err := graph.plan(script)
	plan.Variables = p.variables
	return plan, cmp.Or(editErr, err)
}

// Plans returns those of the folder's scripts, and of the scripts that these descend from, by their paths.
func (p Project) Plans(ctx context.Context) ([]Plan, error) {
	if p.rejected != nil {
		return nil, p.rejected
	}
	if p.holbuild.Root != "" {
		return p.holbuildPlans(ctx)
	}
	graph, err := p.graph(ctx)
	var own []*node
	for _, n := range graph {
		if filepath.Dir(n.target) == p.Folder && strings.HasSuffix(n.target, "Theory.dat") {
			own = append(own, n)
		}
	}
	var plans []Plan
	for _, n := range graph.closure(own) {
		theory, isTheory := strings.CutSuffix(n.target, "Theory.dat")
		if isTheory && n.command != "" && exists(theory+"Script.sml") {
			plan, _ := graph.plan(theory + "Script.sml") // it is in the graph
			plan.Variables = p.variables
			plans = append(plans, plan)
		}
	}
	slices.SortFunc(plans, func(a, b Plan) int { return cmp.Compare(a.Script, b.Script) })
	return plans, err
}

func (p Project) inHOL(path string) string { return filepath.Join(p.Holmake, "../..", path) }

// usualHeap returns the heap of a folder whose Holmakefile names none.
func (p Project) usualHeap() string {
	heap := p.inHOL("bin/hol.state")
	for _, option := range p.Options {
		if path, ok := strings.CutPrefix(option, "--holstate="); ok {
			heap = entered(p.Folder, path)
		} else if option == "--poly_not_hol" {
			return ""
		}
	}
	return heap
}

// Folders returns the folder and those whose scripts Holmake would build with it.
func (p Project) Folders(ctx context.Context) ([]string, error) {
	if p.holbuild.Root != "" {
		return p.holbuildFolders(ctx)
	}
	folders := []string{p.Folder}
	var more []string
	if len(p.roots) > 0 {
		more = append([]string{"--dirs", "--"}, p.roots...)
	}
	graph, err := p.graph(ctx, more...)
	for _, n := range graph {
		folder := filepath.Dir(n.target)
		if n.command != "" && !slices.Contains(folders, folder) {
			folders = append(folders, folder)
		}
	}
	return folders, err
}

// Build has the tool bring some targets up to date.
func (p Project) Build(ctx context.Context, targets []string) error {
	if p.holbuild.Root != "" && slices.ContainsFunc(targets, filepath.IsAbs) {
		return errors.New("this is part of the HOL4 that holbuild has built, which must not be changed")
	} else if p.holbuild.Root != "" {
		return p.buildWithHolbuild(ctx, targets)
	}
	var output bytes.Buffer
	cmd := p.command(ctx, targets...)
	cmd.Stdout = &output
	cmd.Stderr = &output
	// As at a terminal: the scripts end too, and Holmake removes what it has half made.
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGINT) }
	cmd.WaitDelay = 5 * time.Second
	err := cmd.Run()
	if ctx.Err() != nil && cmd.Process != nil {
		// A tactic may swallow the interrupt. Usually no process is left, and this fails.
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
	}
	if err != nil {
		return errors.Join(ctx.Err(), failure("what it needs does not build", output.String()))
	}
	return nil
}

func (p Project) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := child.Command(ctx, p.Holmake, slices.Concat(p.Options, args)...)
	cmd.Dir = p.Folder
	cmd.Env = p.Env
	return cmd
}

// question prepares a Holmake that prints its graph, and builds nothing.
func (p Project) question(ctx context.Context, more ...string) *exec.Cmd {
	// Holmake prints no graph when it is quiet, and a verbose one overrides that.
	return p.command(ctx, append([]string{"--json", "--verbose"}, more...)...)
}

// start starts a question, and returns its output and the function that waits for its end.
func (p Project) start(cmd *exec.Cmd) (output io.Reader, wait func() error, err error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	cmd.Stdout = writer
	ended, observed, err := child.Start(cmd, p.observer)
	_ = writer.Close() // the process has its own
	if err != nil {
		_ = reader.Close()
		return nil, nil, err
	}
	if observed {
		p.observer(cmd.Path, child.Reads)
	}
	return reader, func() error {
		_, _ = io.Copy(io.Discard, reader)
		_ = reader.Close()
		return ended()
	}, nil
}

func (p Project) graph(ctx context.Context, more ...string) (graph, error) {
	var complaints bytes.Buffer
	cmd := p.question(ctx, more...)
	cmd.Stderr = &complaints
	output, wait, err := p.start(cmd)
	if err != nil {
		return nil, fmt.Errorf("cannot run Holmake: %w", err)
	}
	var said strings.Builder
	nodes, whole := readGraph(io.TeeReader(output, &said))
	if whole {
		// Poly/ML takes 0.4 s to exit, which is not worth waiting for.
		go func() { _ = wait() }()
		return nodes, nil
	}
	_ = wait() // what it said is the reason
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, failure("Holmake cannot work in "+p.Folder, said.String()+complaints.String())
}
