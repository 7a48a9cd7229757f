package main

import (
	"context"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"tacticd/daemon"
	"tacticd/prover"
)

// buildReport prints what follows Holmake's own output.
type buildReport struct {
	out           *printer
	all           bool // a search is made before every theorem
	recorded      tally
	summed        bool
	tried, proved int
}

func (b *buildReport) sum() {
	if !b.summed && b.recorded.theories > 0 {
		b.out.result("tacticd: %s", &b.recorded)
	}
	b.summed = true
}

func (b *buildReport) event(e daemon.Event) {
	if e.Recorded != nil {
		b.recorded.add(e)
		return
	}
	b.sum()
	switch r := e.Result; {
	case e.Suggestion != nil:
		b.out.result("%s", b.out.suggestion(e))
	case r != nil && b.all && r.Status == prover.Proved:
		b.tried, b.proved = b.tried+1, b.proved+1
		b.out.result("%s:%d: %s: %s", b.out.path(r.File), r.Line, r.Theorem, r.Proof)
	case r != nil && b.all:
		b.tried++
	}
}

func (b *buildReport) close() {
	if b.sum(); b.tried > 0 {
		b.out.result("tacticd: found proofs for %d of %s", b.proved, count(b.tried, "theorem"))
	}
}

func makeCommand() *cobra.Command {
	build, results := daemon.Build{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}, ""
	cmd := &cobra.Command{
		Use:   "make [flags] [-- HOLMAKE-ARGS]",
		Short: "Run Holmake or holbuild, record its proofs, and search for proofs",
		Example: `  tacticd make                      build, and suggest proofs for cheats and failures
  tacticd make --attempt none -- -j4 fooTheory
  tacticd make --attempt all --out results.jsonl`,
	}
	cmd.Flags().StringVar(&build.Attempt, "attempt", "unfinished", "where to search: none, unfinished or all")
	cmd.Flags().StringVar(&results, "out", "", "write a line of JSON for each search to this `file`")
	searchFlags(cmd, &build.Search)
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
		if !slices.Contains([]string{"none", "unfinished", "all"}, build.Attempt) {
			return usagef("--attempt must be none, unfinished or all, not %q", build.Attempt)
		}
		if err := client.CheckSearch(build.Search); err != nil {
			return usage{err}
		}
		build.Args = args
		report, status, ran := &buildReport{out: out, all: build.Attempt == "all"}, 0, false
		err := daemon.WithResults(results, os.O_TRUNC, out.sink(report.event), func(sink daemon.Sink) (err error) {
			status, err = client.Make(ctx, build, sink)
			ran = err == nil
			return err
		})
		if report.close(); !ran {
			return err
		} else if err != nil {
			out.note("tacticd: warning: %v", err)
		}
		return exit(status)
	})
}

func envCommand() *cobra.Command {
	var sml bool
	cmd := &cobra.Command{
		Use:   "env",
		Short: "Print shell lines after which plain Holmake records",
		Example: `  eval "$(tacticd env)"  in bash or zsh
  tacticd env | source   in fish
  tacticd env --sml      the tactic for the interactive loop, and which file it belongs in`,
		Args: cobra.NoArgs,
	}
	cmd.Flags().BoolVar(&sml, "sml", false, "print instead the line of SML that gives hol the tactic tacticd")
	return doing(cmd, func(_ context.Context, client *daemon.Client, out *printer, _ []string) error {
		lines := client.Env
		if sml {
			lines = client.Interactive
		}
		text, err := lines()
		if err != nil {
			return err
		}
		out.result("%s", text)
		if sml {
			out.note("tacticd: %s", holConfigAdvice())
		}
		return nil
	})
}

func learnCommand() *cobra.Command {
	var lessons daemon.Lessons
	cmd := &cobra.Command{
		Use:   "learn [THEORY|DIR...]",
		Short: "Record what is already built; by default HOL4's library",
		Example: `  tacticd learn
  tacticd learn --verify ~/project/theories`,
	}
	cmd.Flags().IntVarP(&lessons.Jobs, "jobs", "j", 0, "scripts to run at once (default one for each core)")
	cmd.Flags().
		BoolVar(&lessons.Verify, "verify", false, "run each portable text on its goal, and demote those with another effect")
	cmd.Flags().BoolVar(&lessons.Again, "again", false, "record what is up to date, too")
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
		var recorded tally
		lessons.Names = args
		err := client.Learn(ctx, lessons, out.sink(func(e daemon.Event) {
			if r := e.Recorded; r != nil && r.Failure == "" {
				recorded.add(e)
			} else if r != nil && ctx.Err() == nil {
				out.note("tacticd: %s: %s", out.path(r.Script), r.Failure)
			}
		}))
		if recorded.theories > 0 {
			out.result("%s", &recorded)
		} else if err == nil {
			out.result("everything is up to date")
		}
		return err
	})
}
