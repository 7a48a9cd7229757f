package inspect

import (
	"context"
	"fmt"
	"strings"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/prover"
)

// Serve answers HOL4's interactive loop, which connects once for each request.
func Serve(ctx context.Context, r *runner.Runner, process *holmake.Process) error {
	start, err := process.Start(r.Paths.Install, holmake.Interactive)
	if err != nil {
		return nil // the first connection only fetches the runtime
	}
	event, err := process.Next()
	request, ok := event.(holmake.Request)
	if !ok {
		return err
	}
	say := func(text string) { process.Say(line(text)) }
	emit := api.Sink(func(event api.Event) { say(event.Warning + event.Note) })
	task := session.Task{Warn: say}
	s, _ := session.New(ctx, r.Services, process, start, task) // there is no text to misread
	defer s.Close()
	var options settings.Search
	if err = s.Interactive(); err == nil {
		options, err = r.Options(api.Request{}, process.Script, emit)
	}
	if err != nil {
		say(err.Error())
		process.Resume()
		return nil
	}
	text, tactic := reply(s, request, options)
	process.Say(text)
	if tactic == "" {
		process.Resume()
	} else {
		process.Use(tactic)
	}
	return nil
}

func line(text string) string { return "tacticd: " + text + "\n" }

// reply returns text to print and, if a proof was found, the tactic to apply.
func reply(s *session.Session, r holmake.Request, options settings.Search) (text, tactic string) {
	goal := prover.Goal{Goal: r.Goal}
	if r.Suggest {
		return listSteps(proving.At(s, 0, options), goal, int(r.Amount)), ""
	}
	if r.Amount > 0 {
		options.Time = time.Duration(r.Amount * float64(time.Second))
	}
	place := proving.At(s, 0, options)
	found := place.Search(&session.Attempt{}, goal, true)
	if found.Status != prover.Proved {
		why := place.Explain(goal, found)
		return line(why.Verdict()) + why.Progress(), ""
	}
	const indent = "  "
	proof := found.Style.Layout(found.Style.Chain(found.Tree), len(indent), len(indent), 0)
	text = line("proof found:") + indent + proof + "\n"
	if found.Axioms != nil {
		text += line(api.RestsOn(*found.Axioms))
	}
	return text, found.Proof
}

func listSteps(place *proving.Place, goal prover.Goal, count int) string {
	steps, err := Steps(place, goal, count)
	if err != nil {
		return line(err.Error())
	}
	if len(steps) == 0 {
		return line("no known tactic does anything to this goal")
	}
	var out strings.Builder
	for i, step := range steps {
		fmt.Fprintf(&out, "%d. %s", i+1, step)
	}
	return out.String()
}
