package main

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"tacticd/daemon"
	"tacticd/holmake"
)

// problem is what check lists.
type problem struct {
	File    string   `json:"file"`
	Line    int      `json:"line"`
	Column  int      `json:"column"`
	Theorem string   `json:"theorem"`
	Kind    string   `json:"kind"`
	Message string   `json:"message"`
	Goals   []string `json:"goals"`
}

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
		list := func(p problem) {
			kinds[p.Kind]++
			out.failed, p.Goals = true, listed(p.Goals)
			if asJSON {
				out.json(p)
			} else {
				out.result("%s", p.text(out))
			}
		}
		err = client.Check(ctx, targets, out.sink(func(e daemon.Event) {
			if e.Suggestion != nil {
				list(problemOf(e))
			}
		}))
		if ctx.Err() != nil {
			return err
		}
		each, ok := err.(interface{ Unwrap() []error }) //nolint:errorlint // only the outermost is a list of scripts' errors
		if err != nil && !ok {
			return err
		} else if ok {
			for _, err := range each.Unwrap() {
				list(errorProblem(err))
			}
		}
		out.note("tacticd: %s, %s, %s and %s", count(kinds["error"], "error"), count(kinds["failure"], "failing proof"),
			count(kinds["cheat"], "cheat"), count(kinds["false"], "false goal"))
		return out.status(nil)
	})
}

func problemOf(e daemon.Event) problem {
	s := e.Suggestion
	p := problem{File: s.File, Line: s.Line, Column: s.Column, Theorem: s.Theorem, Goals: s.Goals}
	switch {
	case s.Remedy != "":
		p.Kind, p.Message = "error", s.Error+"\nremedy: "+s.Remedy
	case s.False != nil:
		p.Kind, p.Message = "false", s.Verdict()
	case s.Repair:
		p.Kind, p.Message = "failure", strings.TrimSpace(cmp.Or(s.Fault, "the proof fails: "+s.Error)+"\n"+s.Cause())
	case s.Unreached:
		p.Kind, p.Message = "cheat", "this cheat was never reached"
	default:
		p.Kind, p.Message = "cheat", "a cheat"
	}
	return p
}

var placedError = regexp.MustCompile(`(?s)^(.*?Script\.sml):(?:(\d+):)? (?:([\w']+): )?(.*)$`)

// errorProblem describes the error at which a script has stopped.
func errorProblem(err error) problem {
	match := placedError.FindStringSubmatch(err.Error())
	if match == nil {
		return problem{Kind: "error", Message: err.Error()}
	}
	line, _ := strconv.Atoi(match[2]) // 0 if there is none
	return problem{File: holmake.Canonical(match[1]), Line: line, Column: min(line, 1), Theorem: match[3], Kind: "error", Message: match[4]}
}

func (p problem) text(out *printer) string {
	place := out.path(p.File) + ": "
	if p.Line > 0 {
		place = fmt.Sprintf("%s:%d:%d: ", out.path(p.File), p.Line, p.Column)
	}
	text := strings.TrimPrefix(place+strings.TrimPrefix(p.Theorem+": ", ": "), ": ") + p.Message
	for _, goal := range p.Goals {
		text += "\n" + goal
	}
	return strings.ReplaceAll(text, "\n", "\n  ")
}
