package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"tacticd/daemon"
)

func tryCommand() *cobra.Command {
	var (
		asJSON bool
		search daemon.Search
	)
	cmd := &cobra.Command{
		Use:     "try PLACE TACTIC... [-- HOLMAKE-OPTIONS]",
		Short:   "Run each of some tactics on the first goal at a place",
		Example: "  tacticd try fooScript.sml:foo_thm 'rw [foo_def]' 'Induct_on `xs`'",
		Args:    cobra.MinimumNArgs(2),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a line of JSON for each tactic")
	cmd.Flags().DurationVar(&search.Time, "time", 0, "time for each tactic (default from the settings, else 5s)")
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
		args, holmake := splitOptions(cmd, args)
		target, err := onePlace(args[:1], holmake)
		if err != nil {
			return err
		}
		if len(args) == 1 || cmd.Flags().Changed("time") && search.Time <= 0 {
			return usagef("give a tactic after the place, and a --time that is positive")
		}
		out.failed = true
		err = client.Try(ctx, target, args[1:], search, out.sink(func(e daemon.Event) {
			out.failed = out.failed && e.Tried.Error != ""
			if asJSON {
				out.json(e.Tried.Listed())
			} else {
				out.result("%s", e.Tried)
			}
		}))
		if err != nil {
			return daemon.About(target.Script, err)
		}
		return out.status(nil)
	})
}

func findCommand() *cobra.Command {
	var (
		asJSON bool
		place  string
		limit  int
	)
	cmd := &cobra.Command{
		Use:   "find [QUERY] --at PLACE [-- HOLMAKE-OPTIONS]",
		Short: "List the theorems that can be used at a place: by pattern, by name, or for its goal",
		Example: `  tacticd find 'LENGTH (_ ++ _)' --at fooScript.sml:42
  tacticd find 'reverse append' --at fooScript.sml:42
  tacticd find --at fooScript.sml:foo_thm`,
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a line of JSON for each theorem")
	cmd.Flags().StringVar(&place, "at", "", "the `place`: "+placeForms)
	cmd.Flags().IntVar(&limit, "limit", 30, "list at most so many")
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
		words, holmake := splitOptions(cmd, args)
		if place == "" || limit < 1 {
			return usagef("give --at with a place (%s), and a --limit that is positive", placeForms)
		}
		target, err := onePlace([]string{place}, holmake)
		if err != nil {
			return err
		}
		shown := 0
		err = client.Find(ctx, target, strings.Join(words, " "), limit, out.sink(func(e daemon.Event) {
			if shown++; asJSON {
				out.json(e.Found)
			} else {
				out.result("%s", e.Found)
			}
		}))
		if err != nil {
			return daemon.About(target.Script, err)
		}
		if shown == 0 {
			out.note("tacticd: no such theorem can be used there")
			return notProved
		}
		return nil
	})
}
