package main

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"tacticd/daemon"
)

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
