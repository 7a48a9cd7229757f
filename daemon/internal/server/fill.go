package server

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"tacticd/daemon/internal/agent"
	"tacticd/daemon/internal/api"
	"tacticd/daemon/internal/session"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// replayPast replays a script, and again for each proof that turns out not to
// compile, with that proof made to fail instead. It returns those proofs.
func (s *server) replayPast(ctx context.Context, request api.Request, task session.Task, emit api.Sink, options ...session.Options) ([]int, error) {
	script, _ := rewriter.Parse(task.Text, nil) // HOL4 says what is wrong with it
	for {
		summary, err := s.replay(ctx, request, task, emit, options...)
		hintUnlearned(emit, summary.Unlearned)
		line := session.ErrorLine(summary.Rejected)
		proof := slices.IndexFunc(script.Proofs, func(p rewriter.Proof) bool {
			last, _ := script.Position(p.End)
			return p.Settled && p.Line <= line && line <= last+1
		})
		if err == nil || proof < 0 || slices.Contains(task.Broken, proof) {
			return task.Broken, err
		}
		task.Broken = append(task.Broken, proof)
	}
}

func (s *server) replayFilling(ctx context.Context, request api.Request, task session.Task, filler *agent.Filler, emit api.Sink) error {
	task.Agent = filler
	_, err := s.replayPast(ctx, request, task, emit, filler.Options)
	return err
}

func (s *server) fill(ctx context.Context, request api.Request, emit api.Sink) error {
	path := absolute(request, request.Args[0])
	task := session.Task{Script: holmake.ScriptOf(holmake.TheoryOf(path), filepath.Dir(path)), Text: request.Text}
	options, err := s.options(request, filepath.Dir(task.Script), emit)
	if err != nil {
		return err
	}
	filler := &agent.Filler{Options: options[0], Memory: agent.NewMemory(""), Only: request.Fresh, Emit: emit}
	if request.Remember {
		filler.Memory = s.memory
	}
	err = s.replayFilling(ctx, request, task, filler, emit)
	if ctx.Err() != nil || !request.Confirm || len(filler.Suggestions) == 0 {
		return err
	}
	after, confirmErr := s.confirm(ctx, request, task, filler.Suggestions, emit)
	if after != task.Text {
		emit(api.Event{Edited: &api.Edited{File: task.Script, Before: task.Text, After: after}})
	}
	return errors.Join(err, confirmErr)
}

// inspector notes which proofs fail or cheat, and goes on past them.
type inspector struct {
	session.Passive
	failed map[int]bool
}

func (i inspector) Failed(_ *session.Session, a *session.Attempt, _ holmake.Failed) session.Answer {
	i.failed[a.Index] = i.failed[a.Index] || a.Settled
	return session.Answer{Admit: a.Settled}
}

// confirm runs the edited script as a whole, and withdraws the suggestions whose proofs fail in it.
func (s *server) confirm(ctx context.Context, request api.Request, task session.Task, suggestions []api.Suggestion, emit api.Sink) (string, error) {
	original, _ := rewriter.Parse(task.Text, nil) // what it cannot read has no suggestion
	for len(suggestions) > 0 {
		look := inspector{failed: map[int]bool{}}
		edited := session.Task{Script: task.Script, Text: agent.Apply(task.Text, suggestions), Agent: look}
		broken, err := s.replayPast(ctx, request, edited, emit)
		if err != nil {
			return task.Text, fmt.Errorf("the edited script does not run, so no change is offered: %w", err)
		}
		before := len(suggestions)
		suggestions = slices.DeleteFunc(suggestions, func(suggestion api.Suggestion) bool {
			proof := slices.IndexFunc(original.Proofs, func(p rewriter.Proof) bool {
				return p.Start <= suggestion.Edits[0].Start && suggestion.Edits[0].Start < p.End
			})
			withdrawn := look.failed[proof] || slices.Contains(broken, proof)
			if withdrawn {
				suggestion.Proof, suggestion.Reason = "", "the proof found is withdrawn, since it fails in the edited script"
				emit(api.Event{Suggestion: &suggestion})
			}
			return withdrawn
		})
		if len(suggestions) == before {
			return edited.Text, nil
		}
	}
	return task.Text, nil
}

// statement is the agent of prove.
type statement struct {
	session.Passive
	options session.Options
	emit    api.Sink
}

func (st statement) Before(s *session.Session, a *session.Attempt) session.Answer {
	place := s.At(a.Start, st.options)
	found := place.Search(a, prover.Goal{Goal: a.Goal}, true)
	suggestion := agent.Explain(s, place, found)
	if found.Status == prover.Proved {
		suggestion.Proof = s.Style().Chain(found.Tree).Layout(0, 0, 0)
	}
	found.File, found.Line = "", 0
	st.emit(api.Event{Result: &found.Result})
	st.emit(api.Event{Suggestion: &suggestion})
	return session.Answer{Stop: true}
}

// prove replays a script that holds only the statement. The script is never written to disk.
func (s *server) prove(ctx context.Context, request api.Request, emit api.Sink) error {
	options, err := s.options(request, request.Folder, emit)
	if err != nil {
		return err
	}
	opened, quoted := "HolKernel Parse boolLib bossLib", []string{holmake.Quote("hol")}
	var extra []string
	for _, theory := range request.Args {
		script, err := s.locate(request, theory)
		if err != nil {
			return err
		}
		if theory = holmake.TheoryOf(script); !built(script) || !rewriter.IsIdentifier(theory) {
			return fmt.Errorf("theory %s has not been built", theory)
		}
		opened, quoted, extra = opened+" "+theory+"Theory", append(quoted, holmake.Quote(theory)), append(extra, filepath.Dir(script))
	}
	term := strings.TrimSpace(request.Term)
	for _, marks := range [][2]string{{"``", "``"}, {"“", "”"}, {"‘", "’"}, {"`", "`"}} {
		if len(term) > len(marks[0]) && strings.HasPrefix(term, marks[0]) && strings.HasSuffix(term[len(marks[0]):], marks[1]) {
			term = term[len(marks[0]) : len(term)-len(marks[1])]
		}
	}
	text := fmt.Sprintf("open %s; local open holTheory in end;\nval _ = new_theory \"statement\";\n"+
		"val _ = set_grammar_ancestry [%s];\n"+
		"val _ = store_thm (\"statement\", Parse.typedTerm [QUOTE %s] Type.bool, ALL_TAC >> NO_TAC)\n"+
		"  handle e as HOL_ERR _ => (print (\"tacticd: \" ^ String.concatWith \" \" "+
		"(String.tokens Char.isSpace (exn_to_string e)) ^ \"\\n\"); raise e);\n",
		opened, strings.Join(quoted, ", "), holmake.Quote(term))
	task := session.Task{
		Script: filepath.Join(holmake.Canonical(request.Folder), "statementScript.sml"), Text: text, Folders: extra,
		Agent: statement{options: options[0], emit: emit},
	}
	summary, err := s.replay(ctx, request, task, emit, options[0])
	hintUnlearned(emit, summary.Unlearned)
	if _, complaint, found := strings.Cut(fmt.Sprint(err), "tacticd: "); found {
		return errors.New("HOL4 cannot read the statement: " + complaint)
	}
	return err
}

// serveLoop answers one request from HOL4's interactive loop.
func (s *server) serveLoop(ctx context.Context, process *holmake.Process) error {
	start, err := process.Start(s.place.Install, holmake.Interactive)
	if err != nil {
		return nil // the first connection only fetches the runtime
	}
	event, err := process.Next()
	request, ok := event.(holmake.Request)
	if !ok {
		return err
	}
	say := func(text string) { process.Say("tacticd: " + text + "\n") }
	emit := api.Sink(func(event api.Event) { say(event.Warning + event.Note) })
	conversation, _ := session.New(ctx, s.Services, process, start, session.Task{Warn: say}) // there is no text to misread
	defer conversation.Close()
	unlearned, err := conversation.Interactive()
	hintUnlearned(emit, unlearned)
	var options []session.Options
	if err == nil {
		options, err = s.options(api.Request{}, process.Script, emit)
	}
	if err != nil {
		say(err.Error())
		process.Resume()
		return nil
	}
	text, tactic := agent.Interact(conversation, request, options[0])
	if process.Say(text); tactic == "" {
		process.Resume()
	} else {
		process.Use(tactic)
	}
	return nil
}
