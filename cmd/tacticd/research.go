package main

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"tacticd/daemon"
	"tacticd/plugins/host"
	"tacticd/prover"
	"tacticd/prover/report"
)

func evalCommand() *cobra.Command {
	var (
		e       daemon.Evaluation
		shard   string
		offline bool
	)
	cmd := &cobra.Command{
		Use:   "eval [THEORY|DIR...] --out FILE",
		Short: "Search for proved theorems again, each with only its past",
		Example: `  tacticd eval list --every 10 --out list.jsonl
  tacticd eval --only tuning.tsv --strategy nh,sh --time 1s -j 2 --out paper.jsonl
  tacticd eval --offline --predictor knn,bayes`,
	}
	flags := cmd.Flags()
	flags.StringVar(
		&e.Out,
		"out",
		"",
		"append a line of JSON for each theorem to this `file`; rows that it has are not done again",
	)
	flags.StringVar(
		&e.Only,
		"only",
		"",
		"take the theorems from this `file`: results, or a table of theory and theorem",
	)
	flags.IntVar(&e.Choice.Every, "every", 1, "take every `N`th theorem")
	flags.IntVar(&e.Choice.Offset, "offset", 0, "pass over the first `K` theorems")
	flags.IntVar(&e.Choice.Sample, "sample", 0, "take `N` evenly spaced theorems of each theory")
	flags.IntVar(&e.Choice.Subgoals, "subgoals", 0, "also search for `N` of the goals that each theorem's own proof meets")
	flags.StringVar(&e.Trials, "trials", "", "append a line of JSON for each goal and move of strategy best to this `file`")
	flags.StringVar(&shard, "shard", "", "take part `I/N` of the theorems, with I from 1 to N")
	flags.IntVarP(&e.Jobs, "jobs", "j", 0, "searches to run at once (default one for each core)")
	flags.IntVar(&e.Workers, "workers", 1, "give each search `N` workers")
	flags.BoolVar(&offline, "offline", false, "without HOL4: how well predictors foresee the recorded tactics")
	searchFlags(cmd, &e.Search)
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) (err error) {
		if e.Choice.Shard, e.Choice.Shards, err = parseShard(shard); err != nil {
			return err
		}
		switch e.Names = args; {
		case e.Choice.Every < 1 || e.Choice.Offset < 0 || e.Choice.Sample < 0 || e.Choice.Subgoals < 0 || e.Jobs < 0:
			return usagef("--every must be at least 1, and --offset, --sample, --subgoals and --jobs not negative")
		case e.Workers < 1:
			return usagef("--workers must be at least 1")
		case offline && (e.Only != "" || shard != "" || e.Choice.Sample > 0 || e.Choice.Subgoals > 0 || e.Trials != ""):
			return usagef("--offline takes theories and --every, but not --only, --sample, --shard, --subgoals or --trials")
		case offline:
			return evalOffline(ctx, client, out, e)
		case e.Out == "":
			return usagef("--out is required")
		}
		if err := client.CheckSearch(e.Search); err != nil {
			return usage{err}
		}
		tried, proved := 0, 0
		err = client.Evaluate(ctx, e, out.sink(func(event daemon.Event) {
			if tried++; event.Result.Status == prover.Proved {
				proved++
			}
		}))
		if err == nil {
			out.result("proved %d of %d in this run; \"tacticd report %s\" has the tables", proved, tried, e.Out)
		}
		return err
	})
}

func parseShard(text string) (shard, shards int, err error) {
	if text == "" {
		return 0, 0, nil
	}
	first, second, _ := strings.Cut(text, "/")
	shard, firstErr := strconv.Atoi(first)
	shards, secondErr := strconv.Atoi(second)
	if firstErr != nil || secondErr != nil || shards < 1 || shard < 0 || shard > shards {
		return 0, 0, usagef("--shard must be I/N with I from 1 to N, not %q", text)
	}
	return shard, shards, nil
}

func evalOffline(ctx context.Context, client *daemon.Client, out *printer, e daemon.Evaluation) error {
	var rows []byte
	err := client.EvaluateOffline(ctx, e, out.sink(func(event daemon.Event) {
		a := event.Accuracy
		if rows == nil {
			out.result("%-12s %8s %7s %7s %6s %10s", "predictor", "calls", "top-1", "top-10", "MRR", "median")
		}
		out.result(
			"%-12s %8d %6.1f%% %6.1f%% %6.3f %7d µs",
			a.Predictor,
			a.Calls,
			100*a.Top1,
			100*a.Top10,
			a.MRR,
			a.MedianMicros,
		)
		row, _ := json.Marshal(a) // it has only strings and finite numbers
		rows = append(append(rows, row...), '\n')
	}))
	if err == nil && e.Out != "" {
		err = os.WriteFile(e.Out, rows, 0o644)
	}
	return err
}

func reportCommand() *cobra.Command {
	var page, plot string
	cmd := &cobra.Command{
		Use: "report FILE...", Short: "Make tables and plots from results", Args: cobra.MinimumNArgs(1),
		Example: "  tacticd report shard-*.jsonl\n  tacticd report best.jsonl tuning.tsv --html report.html",
	}
	cmd.Flags().StringVar(&page, "html", "", "also write one self-contained page to this `file`")
	cmd.Flags().StringVar(&plot, "svg", "", "also write the plot of theorems solved by time to this `file`")
	return doing(cmd, func(_ context.Context, _ *daemon.Client, _ *printer, files []string) error {
		r, err := report.Read(files...)
		if err != nil {
			return err
		}
		err = r.WriteText(os.Stdout)
		for file, render := range map[*string]func() ([]byte, error){&page: r.HTML, &plot: r.TimePlot} {
			if *file != "" && err == nil {
				var content []byte
				if content, err = render(); err == nil {
					err = os.WriteFile(*file, content, 0o644)
				}
			}
		}
		return err
	})
}

func pluginsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "plugins", Short: "List, choose and check predictors", Args: cobra.NoArgs,
		Example: "  tacticd plugins list\n  tacticd plugins check ./mine.py\n  tacticd plugins use ./mine.py",
		RunE:    func(*cobra.Command, []string) error { return errors.New("say list, use or check") },
	}
	cmd.AddCommand(doing(&cobra.Command{Use: "list", Short: "List the predictors", Args: cobra.NoArgs},
		func(ctx context.Context, client *daemon.Client, out *printer, _ []string) error {
			return client.Predictors(ctx, out.sink(func(e daemon.Event) {
				mark := " "
				if e.Predictor.InUse {
					mark = "*"
				}
				out.result("%s %-12s %s", mark, e.Predictor.Name, e.Predictor.Source)
			}))
		}))
	cmd.AddCommand(
		doing(&cobra.Command{Use: "use NAME|PATH", Short: "Choose the predictor", Args: cobra.ExactArgs(1)},
			func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
				err := client.UsePredictor(ctx, args[0], out.sink(nil))
				if err == nil {
					out.result("searches now use %s", args[0])
				}
				return err
			}),
	)
	cmd.AddCommand(
		doing(
			&cobra.Command{
				Use:   "check NAME|PATH",
				Short: "Check that a predictor keeps the contract",
				Args:  cobra.ExactArgs(1),
			},
			func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
				return out.status(client.CheckPredictor(ctx, args[0], out.sink(nil)))
			},
		),
	)
	return cmd
}

func predictorCommand() *cobra.Command {
	return &cobra.Command{
		Use: daemon.PredictorCommand + " NAME", Short: "Serve a shipped predictor to the daemon", Hidden: true,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return host.ServeShipped(args[0]) },
	}
}
