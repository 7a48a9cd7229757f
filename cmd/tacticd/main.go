// Command tacticd learns from the proofs that Holmake runs, and uses what it learned to prove theorems.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"tacticd/daemon"
)

func main() { os.Exit(run(os.Args[1:])) }

// exit is an exit status that needs no message.
type exit int

func (e exit) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

const notProved exit = 1

// failure is an error in doing a command, as against one in how it was called.
type failure struct{ error }

// usage is an error in how a command was called that shows only once it runs.
type usage struct{ error }

func usagef(format string, args ...any) error { return usage{fmt.Errorf(format, args...)} }

func run(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	root := rootCommand()
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	var (
		status exit
		failed failure
	)
	switch {
	case err == nil:
		return 0
	case errors.As(err, &status):
		return int(status)
	case ctx.Err() != nil:
		return 130
	case errors.As(err, &failed):
		fmt.Fprintln(os.Stderr, "tacticd:", failed.error)
		return 1
	}
	fmt.Fprintf(os.Stderr, "tacticd: %v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
	return 2
}

// action is what a command does.
type action func(ctx context.Context, client *daemon.Client, out *printer, args []string) error

// doing completes a command with its action.
func doing(cmd *cobra.Command, do action) *cobra.Command {
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		client, err := daemon.NewClient()
		if err == nil {
			out := newPrinter()
			err = do(cmd.Context(), client, out, args)
			out.clearProgress()
		}
		if status := exit(0); err == nil || errors.As(err, &status) || errors.As(err, &usage{}) {
			return err
		}
		return failure{err}
	}
	return cmd
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "tacticd",
		Short: "Learn from HOL4 builds, and prove theorems with what was learned",
		Example: `  tacticd fill fooScript.sml     a diff that replaces its cheats
  tacticd make                   Holmake, with recording and proofs for cheats
  tacticd lsp                    the same in an editor, as you type`,
		SilenceErrors: true, SilenceUsage: true, Version: version(),
	}
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Recording", []*cobra.Command{makeCommand(), envCommand(), learnCommand()}},
		{"Proving", []*cobra.Command{
			fillCommand(), checkCommand(), lspCommand(), mcpCommand(), goalCommand(), nextCommand(), tryCommand(),
			findCommand(), watchCommand(), proveCommand(),
		}},
		{"Records", []*cobra.Command{
			statsCommand(), showCommand(), rewriteCommand(), exportCommand(), importCommand(), forgetCommand(),
		}},
		{"Research", []*cobra.Command{evalCommand(), reportCommand(), pluginsCommand()}},
		{"Running it", []*cobra.Command{
			demoCommand(), doctorCommand(), statusCommand(), stopCommand(), daemonCommand(), versionCommand(),
		}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		for _, cmd := range group.commands {
			cmd.GroupID = group.title
			root.AddCommand(cmd)
		}
	}
	root.AddCommand(predictorCommand())
	return root
}

func searchFlags(cmd *cobra.Command, search *daemon.Search) {
	flags := cmd.Flags()
	flags.DurationVar(&search.Time, "time", 0, "time for one search (default from the settings, else 5s)")
	flags.StringVar(&search.Strategy, "strategy", "", "strategy (default from the settings, else best)")
	flags.StringVar(
		&search.Predictor,
		"predictor",
		"",
		"predictor, by name or path (default from the settings, else knn)",
	)
	flags.BoolVar(&search.AllowCheated, "allow-cheated", false, "let proofs rest on cheated theorems")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if flags.Changed("time") && search.Time <= 0 {
			return usagef("--time must be positive")
		}
		return nil
	}
}
