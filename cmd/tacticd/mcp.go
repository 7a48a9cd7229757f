package main

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"tacticd/daemon"
)

func mcpCommand() *cobra.Command {
	var search daemon.Search
	cmd := &cobra.Command{
		Use:   "mcp",
		Short: "Serve a coding agent by the Model Context Protocol, on standard input and output",
		Long: "Serve a coding agent by the Model Context Protocol, on standard input and output. " +
			"The agent's client starts it in the project: docs/agents.md says how.",
		Args: cobra.NoArgs,
	}
	searchFlags(cmd, &search)
	return doing(cmd, func(ctx context.Context, client *daemon.Client, _ *printer, _ []string) error {
		if err := client.CheckSearch(search); err != nil {
			return usage{err}
		}
		return client.ServeAgent(ctx, os.Stdin, os.Stdout, search, version())
	})
}
