package daemon

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/hol/builds"
	"tacticd/holmake"
)

// Build describes a run of Holmake.
type Build struct {
	Args           []string
	Attempt        string // none, unfinished or all
	Search         Search
	Jobs           int // scripts to search in at once; 0 for one on each core
	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// Make runs Holmake with the hook, then reports what was recorded and makes
// the searches asked for. It returns Holmake's exit status. Whatever goes
// wrong on tacticd's side is a warning; an error means that Holmake did not run.
func (c *Client) Make(ctx context.Context, b Build, sink Sink) (int, error) {
	if c.paths.Project != "" {
		return c.makeUnhooked(ctx, b, sink)
	}
	if unsupported, ok := errors.AsType[*holmake.UnsupportedError](c.paths.NoHOL); ok {
		sink.Warn("%v; the build goes on unrecorded", unsupported)
		return c.run(ctx, unsupported.Holmake, b, holmake.PlainEnvironment())
	}
	if c.paths.Install == nil {
		return 1, c.paths.NoHOL
	}
	sink = oneAtATime(sink)
	hook, job := c.paths.Hook(), builds.NewJob()
	following, stop := context.WithCancel(ctx)
	defer stop()
	err := c.follow(following, job, sink)
	if err == nil {
		err = hook.Write()
	}
	if err != nil {
		sink.Warn("%v; the build goes on unrecorded", err)
		return c.holmake(ctx, b, holmake.PlainEnvironment())
	}
	began := time.Now().Add(-clockTick)
	status, err := c.holmake(ctx, b, hook.Environment(job))
	if err != nil {
		return status, err
	}
	project := c.paths.Install.Project(c.folder, os.Environ()).With(b.Args)
	folders := builtFolders(ctx, project)
	for _, folder := range folders {
		if err := hook.Unlink(folder, began); err != nil {
			sink.Warn("a program linked in %s still names the hook: %v", folder, err)
		}
	}
	if ctx.Err() == nil {
		request := api.Request{Op: "built", Job: job, Attempt: b.Attempt, Search: b.Search, Jobs: b.Jobs}
		request.Holmake = project.Variables()
		c.report(ctx, request, folders, began, sink)
	}
	return status, nil
}

// builtFolders returns the folders in which a run of Holmake may have built something.
func builtFolders(ctx context.Context, project holmake.Project) []string {
	if project.Idle() {
		return nil // asking would bring back the notes that a cleaning has removed
	}
	// The build has run the commands of .hol_preexec already. If Holmake cannot name the other
	// folders, it has built nothing in them either.
	folders, _ := project.With([]string{"--no_preexecs"}).Folders(ctx)
	return folders
}

// clockTick is how far the times of files may lag behind the clock.
const clockTick = 20 * time.Millisecond

// follow has the daemon collect a job's scripts, and passes on its warnings, until the context ends.
func (c *Client) follow(ctx context.Context, job string, sink Sink) error {
	answer := make(chan error, 2)
	go func() {
		answer <- c.do(ctx, api.Request{Op: "building", Job: job}, func(event Event) {
			if event.Status != nil {
				answer <- nil
			} else if ctx.Err() == nil {
				sink(event)
			}
		})
	}()
	return <-answer
}

// report passes on the daemon's account of a build, and warns once if theories were built without being recorded.
func (c *Client) report(
	ctx context.Context,
	request api.Request,
	folders []string,
	began time.Time,
	sink Sink,
) {
	recorded, problem := map[string]bool{}, ""
	_, err := c.hello(ctx)
	if err == nil {
		err = c.watched(ctx, request, func(event Event) {
			if r := event.Recorded; r != nil && r.Failure != "" {
				problem = r.Failure
			} else if sink(event); r != nil {
				recorded[r.Script] = true
			}
		})
	}
	if err != nil && ctx.Err() == nil {
		problem = err.Error()
	}
	var missed []string
	for _, folder := range folders {
		for _, script := range holmake.Scripts(folder) {
			if info, err := os.Stat(holmake.Product(script)); err != nil || info.ModTime().Before(began) ||
				recorded[script] {
				continue
			}
			if warnings := c.paths.Install.Unhooked([]string{folder}); len(warnings) > 0 {
				sink.Warn("%s", warnings[0])
				break
			}
			missed = append(missed, holmake.TheoryOf(script))
		}
	}
	switch {
	case ctx.Err() != nil:
	case len(missed) > 0 && problem != "":
		sink.Warn("%s, so %s went unrecorded", problem, strings.Join(missed, ", "))
	case len(missed) > 0:
		sink.Warn(
			"%s may have gone unrecorded: \"tacticd learn .\" records what is built",
			strings.Join(missed, ", "),
		)
	case problem != "":
		sink.Warn("%s", problem)
	}
}

func (c *Client) holmake(ctx context.Context, b Build, env []string) (int, error) {
	return c.run(ctx, c.paths.Install.Holmake(), b, env)
}

func (c *Client) run(ctx context.Context, program string, b Build, env []string) (int, error) {
	cmd := exec.CommandContext(ctx, program, b.Args...)
	cmd.Dir, cmd.Env, cmd.Stdin, cmd.Stdout, cmd.Stderr = c.folder, env, b.Stdin, b.Stdout, b.Stderr
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	if err := cmd.Run(); cmd.ProcessState == nil {
		return 1, fmt.Errorf("cannot run %s: %w", filepath.Base(program), err)
	}
	if status, ok := cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return 128 + int(status.Signal()), nil
	}
	return cmd.ProcessState.ExitCode(), nil
}

// Env returns lines for bash, zsh and fish, after which plain Holmake records.
func (c *Client) Env() (string, error) {
	if c.paths.Install == nil {
		return "", c.paths.NoHOL
	}
	hook := c.paths.ShelteredHook()
	if err := c.paths.Prepare(); err != nil {
		return "", err
	}
	var lines strings.Builder
	for _, variable := range hook.Variables() {
		// A backslash goes outside the quotes, where fish reads it as the others do.
		value := strings.NewReplacer("'", `'\''`, `\`, `'\\'`).Replace(variable.Value)
		fmt.Fprintf(&lines, "export %s='%s';\n", variable.Name, value)
	}
	return strings.TrimSpace(lines.String()), hook.Write()
}

// Interactive writes the file that gives HOL4's interactive loop its tactic, and returns the line of SML that loads it.
func (c *Client) Interactive() (string, error) {
	if c.paths.Install == nil {
		return "", c.paths.NoHOL
	}
	if err := c.paths.Prepare(); err != nil {
		return "", err
	}
	path := filepath.Join(c.paths.State, "tacticd.sml")
	err := holmake.WriteFile(path, []byte(c.paths.Hook().Interactive()), 0o600)
	return "use " + holmake.Quote(path) + ";", err
}
