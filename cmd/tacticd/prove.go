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
		search  daemon.Search
		write   bool
		partial bool
		jobs    int
		results string
	)
	cmd := &cobra.Command{
		Use:   "fill SCRIPT|PLACE... [-- HOLMAKE-OPTIONS]",
		Short: "Find proofs for cheats and failing proofs; print a diff, or apply it",
		Example: `  tacticd fill fooScript.sml | git apply
  tacticd fill --write fooScript.sml:42    only the proof that holds that line
  tacticd fill --write --time 20s *Script.sml`,
		Args: cobra.MinimumNArgs(1),
	}
	cmd.Flags().IntVarP(&jobs, "jobs", "j", 0, "workers, which share a search if there are fewer goals (default one for each core)")
	cmd.Flags().BoolVar(&partial, "partial", false, "also take outlines: the cases that were closed, with cheat at the others")
	cmd.Flags().BoolVar(&write, "write", false, "change the scripts instead of printing a diff")
	cmd.Flags().StringVar(&results, "out", "", "write a line of JSON for each search to this `file`")
	searchFlags(cmd, &search)
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
		targets, err := targetsOf(cmd, args)
		if err != nil {
			return err
		}
		if jobs < 0 {
			return usagef("--jobs must not be negative")
		}
		if err := client.CheckSearch(search); err != nil {
			return usage{err}
		}
		var problems []error
		met := false
		sink := out.sink(func(e daemon.Event) {
			if e.Suggestion != nil {
				met = true
				out.note("%s", out.suggestion(e))
			} else if e.Edited != nil {
				problems = append(problems, offer(out, *e.Edited, write))
			}
		})
		return out.status(daemon.WithResults(results, os.O_TRUNC, sink, func(sink daemon.Sink) error {
			for _, target := range targets {
				met = false
				target.Jobs, target.Partial = jobs, partial
				if err := client.FillAt(ctx, target, search, sink); err != nil {
					problems = append(problems, daemon.About(target.Script, err))
				} else if !met && target.Places != nil {
					out.note("tacticd: %s has nothing to fill there", target.Script)
				} else if !met {
					out.note("tacticd: %s has no cheat and no failing proof", target.Script)
				}
			}
			return errors.Join(problems...)
		}))
	})
}

func offer(out *printer, edited daemon.Edited, write bool) error {
	if !write {
		diff, err := daemon.Diff(edited, out.path(edited.File))
		fmt.Print(diff)
		return err
	}
	err := daemon.Write(edited)
	if err == nil {
		out.result("wrote %s", out.path(edited.File))
	}
	return err
}

func watchCommand() *cobra.Command {
	var search daemon.Search
	cmd := &cobra.Command{
		Use:     "watch [DIR]",
		Short:   "Suggest proofs whenever a script is saved",
		Example: "  tacticd watch ~/project",
		Args:    cobra.MaximumNArgs(1),
	}
	searchFlags(cmd, &search)
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
		if err := client.CheckSearch(search); err != nil {
			return usage{err}
		}
		return client.Watch(ctx, append(args, ".")[0], search, out.sink(func(e daemon.Event) {
			if clear(out.warned); e.Suggestion != nil {
				out.result("%s", out.suggestion(e))
			}
		}))
	})
}

func proveCommand() *cobra.Command {
	var (
		search   daemon.Search
		theories []string
		results  string
	)
	cmd := &cobra.Command{
		Use:     "prove TERM",
		Short:   "Prove one statement and print the proof",
		Example: `  tacticd prove '!l. REVERSE (REVERSE l) = l' --with list`,
		Args:    cobra.ExactArgs(1),
	}
	cmd.Flags().StringSliceVar(&theories, "with", nil, "a `theory` to load and open; may be repeated")
	cmd.Flags().StringVar(&results, "out", "", "write a line of JSON for the search to this `file`")
	searchFlags(cmd, &search)
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
		if err := client.CheckSearch(search); err != nil {
			return usage{err}
		}
		sink := out.sink(func(e daemon.Event) {
			if s := e.Suggestion; s != nil && s.Proof != "" {
				out.result("%s", s.Proof)
				if caveat := s.Caveat(); caveat != "" {
					out.note("tacticd: %s", caveat)
				}
			} else if s != nil {
				out.failed = true
				fmt.Fprintf(os.Stderr, "tacticd: %s\n%s", s.Verdict(), s.Progress())
			}
		})
		return out.status(daemon.WithResults(results, os.O_TRUNC, sink, func(sink daemon.Sink) error {
			return client.Prove(ctx, args[0], theories, search, sink)
		}))
	})
}
