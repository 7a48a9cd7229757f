package main

import (
	"context"

	"github.com/spf13/cobra"

	"tacticd/daemon"
)

func checkCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "check [SCRIPT|DIR...] [-- HOLMAKE-OPTIONS]",
		Short:   "List every error, failing proof and cheat, and test the cheated goals",
		Example: "  tacticd check\n  tacticd check --json fooScript.sml",
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a line of JSON for each")
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
		targets, err := projectOf(cmd, args)
		if err != nil {
			return err
		}
		kinds := map[string]int{}
		err = client.Check(ctx, targets, out.sink(func(e daemon.Event) {
			p := e.Problem
			if p == nil {
				return
			}
			kinds[p.Kind]++
			out.failed, p.Goals = true, listed(p.Goals)
			if asJSON {
				out.json(p)
			} else {
				out.result("%s", p.Report(out.path(p.File)))
			}
		}))
		if err != nil {
			return err
		}
		out.note("tacticd: %s, %s, %s and %s", count(kinds["error"], "error"), count(kinds["failure"], "failing proof"),
			count(kinds["cheat"], "cheat"), count(kinds["false"], "false goal"))
		return out.status(nil)
	})
}
