package main

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"tacticd/daemon"
)

var placePattern = regexp.MustCompile(`^(.*Script\.sml):(?:(\d+)(?::(\d+))?|([A-Za-z][\w']*)):?$`)

const placeForms = "SCRIPT:THEOREM, SCRIPT:LINE or SCRIPT:LINE:COLUMN"

// targetsOf reads scripts and places, and what follows them after "--". The places of one script
// make one target, since filling one would move the lines of the others.
func targetsOf(cmd *cobra.Command, args []string) ([]daemon.Target, error) {
	return targetsWith(splitOptions(cmd, args))
}

// splitOptions takes Holmake's options off the end of a command's arguments.
func splitOptions(cmd *cobra.Command, args []string) (own, holmake []string) {
	if dash := cmd.ArgsLenAtDash(); dash >= 0 && dash < len(args) && strings.HasPrefix(args[dash], "-") {
		if dash > 0 || cmd.Flags().Changed("at") {
			return args[:dash], args[dash:]
		}
	}
	return args, nil
}

func placesIn(t daemon.Target) int { return len(t.Places) + len(t.Named) }

func targetsWith(args, holmake []string) (targets []daemon.Target, err error) {
	for _, arg := range args {
		match := placePattern.FindStringSubmatch(arg)
		if match == nil && strings.Contains(arg, "Script.sml:") {
			return nil, usagef("%q is no place: write %s", arg, placeForms)
		}
		if match == nil {
			targets = append(targets, daemon.Target{Script: arg, Holmake: holmake})
			continue
		}
		i := slices.IndexFunc(targets, func(t daemon.Target) bool { return t.Script == match[1] && placesIn(t) > 0 })
		if i < 0 {
			i = len(targets)
			targets = append(targets, daemon.Target{Script: match[1], Holmake: holmake})
		}
		if match[4] != "" {
			targets[i].Named = append(targets[i].Named, match[4])
			continue
		}
		var place daemon.Position
		place.Line, _ = strconv.Atoi(match[2])   // one that is too large is the largest, which no script has
		place.Column, _ = strconv.Atoi(match[3]) // 0 if there is none
		targets[i].Places = append(targets[i].Places, place)
	}
	return targets, nil
}

func onePlace(args, holmake []string) (daemon.Target, error) {
	targets, err := targetsWith(args, holmake)
	if err != nil {
		return daemon.Target{}, err
	}
	if len(targets) != 1 || placesIn(targets[0]) != 1 {
		return daemon.Target{}, usagef("give one place: %s", placeForms)
	}
	return targets[0], nil
}

func goalCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "goal PLACE [-- HOLMAKE-OPTIONS]",
		Short:   "Print the goals that the tactic at a place meets",
		Example: "  tacticd goal fooScript.sml:foo_thm\n  tacticd goal fooScript.sml:42:17 --json",
		Args:    cobra.MinimumNArgs(1),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a line of JSON for each goal")
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
		target, err := onePlace(splitOptions(cmd, args))
		if err != nil {
			return err
		}
		var goals []string
		err = client.Goals(ctx, target, out.sink(func(e daemon.Event) {
			goals = append(goals, e.Goal.String())
			if asJSON {
				e.Goal.Assumptions = listed(e.Goal.Assumptions)
				out.json(e.Goal)
			}
		}))
		switch {
		case err != nil:
			return daemon.About(target.Script, err)
		case len(goals) == 0:
			out.note("tacticd: no goal is left there")
		case !asJSON && len(goals) == 1:
			out.result("%s", goals[0])
		case !asJSON:
			for i, goal := range goals {
				out.result("goal %d of %d\n%s\n", i+1, len(goals), goal)
			}
		}
		return nil
	})
}

func nextCommand() *cobra.Command {
	var (
		asJSON bool
		search daemon.Search
	)
	cmd := &cobra.Command{
		Use:     "next PLACE [-- HOLMAKE-OPTIONS]",
		Short:   "List the best next tactics at a place, each with what it leaves",
		Example: "  tacticd next fooScript.sml:42",
		Args:    cobra.MinimumNArgs(1),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a line of JSON for each tactic")
	searchFlags(cmd, &search)
	return doing(cmd, func(ctx context.Context, client *daemon.Client, out *printer, args []string) error {
		target, err := onePlace(splitOptions(cmd, args))
		if err != nil {
			return err
		}
		if err := client.CheckSearch(search); err != nil {
			return usage{err}
		}
		shown := 0
		err = client.Next(ctx, target, search, out.sink(func(e daemon.Event) {
			shown++
			if asJSON {
				e.Step.Left = listed(e.Step.Left)
				out.json(e.Step)
			} else {
				fmt.Printf("%d. %s", shown, e.Step)
			}
		}))
		if err != nil {
			return daemon.About(target.Script, err)
		}
		if shown == 0 {
			out.note("tacticd: no known tactic does anything to this goal")
			return notProved
		}
		return nil
	})
}
