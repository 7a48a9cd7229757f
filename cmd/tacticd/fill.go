package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"tacticd/daemon"
)

func fillCommand() *cobra.Command {
	var (
		work    daemon.Work
		partial bool
		jobs    int
		results string
	)
	cmd := &cobra.Command{
		Use:   "fill [SCRIPT|PLACE|DIR...] [-- HOLMAKE-OPTIONS]",
		Short: "Find proofs for cheats and failing proofs; print a diff, or apply it",
		Example: `  tacticd fill --write                     the project that this folder builds
  tacticd fill fooScript.sml | git apply
  tacticd fill --write fooScript.sml:42    only the proof that holds that line
  tacticd fill --write --time 20s --budget 10m ../compiler`,
	}
	cmd.Flags().IntVarP(&jobs, "jobs", "j", 0, "workers, which share a search if there are fewer goals (default one for each core)")
	cmd.Flags().BoolVar(&partial, "partial", false, "also take outlines: the cases that were closed, with cheat at the others")
	cmd.Flags().BoolVar(&work.Write, "write", false, "change the scripts instead of printing a diff")
	cmd.Flags().DurationVar(&work.Budget, "budget", 0, "end within this time in all, and keep what was found")
	cmd.Flags().StringVar(&results, "out", "", "write a line of JSON for each search to this `file`")
	searchFlags(cmd, &work.Search)
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
		targets, err := projectOf(cmd, args)
		if err != nil {
			return err
		}
		if jobs < 0 || work.Budget < 0 {
			return usagef("--jobs and --budget must not be negative")
		}
		if err := client.CheckSearch(work.Search); err != nil {
			return usage{err}
		}
		targets[0].Jobs, targets[0].Partial = jobs, partial
		var (
			counts  verdicts
			unshown error
		)
		sink := out.sink(func(e daemon.Event) {
			if e.Suggestion != nil {
				counts.add(e)
				out.note("%s", out.suggestion(e))
			} else if e.Edited != nil {
				unshown = errors.Join(unshown, show(out, *e.Edited, work.Write))
			}
		})
		err = daemon.WithResults(results, os.O_TRUNC, sink, func(sink daemon.Sink) error {
			return client.FillAll(ctx, targets, work, sink)
		})
		if err = errors.Join(err, unshown); err != nil && ctx.Err() == nil {
			out.note("tacticd: %v", err)
			out.failed, err = true, nil
		}
		if counts != (verdicts{}) || !out.failed {
			out.note("tacticd: %s", counts)
		}
		return out.status(err)
	})
}

// projectOf is targetsOf, with the working folder for no target.
func projectOf(cmd *cobra.Command, args []string) ([]daemon.Target, error) {
	if len(args) == 0 || cmd.ArgsLenAtDash() == 0 && args[0] != "" && args[0][0] == '-' {
		return []daemon.Target{{Script: ".", Holmake: args}}, nil
	}
	return targetsOf(cmd, args)
}

func show(out *printer, edited daemon.Edited, written bool) error {
	if written {
		out.result("wrote %s", out.path(edited.File))
		return nil
	}
	out.clearProgress()
	diff, err := daemon.Diff(edited, out.path(edited.File))
	fmt.Print(diff)
	return err
}

// verdicts counts what has come of cheats and failing proofs.
type verdicts struct{ filled, mended, refuted, open int }

func (v *verdicts) add(e daemon.Event) {
	switch s := e.Suggestion; {
	case s.Proof != "" && s.Repair:
		v.mended++
	case s.Proof != "":
		v.filled++
	case s.False != nil:
		v.refuted++
	default:
		v.open++
	}
}

func (v verdicts) String() string {
	return fmt.Sprintf("%d filled, %d mended, %d refuted, %d left open", v.filled, v.mended, v.refuted, v.open)
}
