package theories

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/holmake"
	"tacticd/recorder"
)

// Commands is safe for concurrent use.
type Commands struct {
	Theories *Finder
}

// Stats lists the headers of the learned theories.
func (c Commands) Stats(_ context.Context, _ api.Request, emit api.Sink) error {
	headers, err := c.Theories.Learned()
	for _, h := range headers {
		emit(api.Event{Header: &h})
	}
	return err
}

// Show lists the calls of a theory, a script, a folder or THEORY.THEOREM.
func (c Commands) Show(_ context.Context, request api.Request, emit api.Sink) error {
	name := request.Args[0]
	var theorem string
	isPath := strings.Contains(name, "/") || strings.HasPrefix(name, ".") || holmake.TheoryOf(name) != ""
	if !isPath {
		name, theorem, _ = strings.Cut(name, ".")
	}
	headers, err := c.Theories.Named(request.Folder, name)
	if err != nil {
		return err
	}
	shown := false
	for _, h := range headers {
		t, err := c.Theories.Archive.Get(h.Key, true)
		if err != nil {
			return err
		}
		for _, proof := range t.Proofs {
			if theorem != "" && proof.Theorem != theorem {
				continue
			}
			shown = true
			for _, call := range proof.Calls {
				emit(api.Event{Call: describe(t, proof, call)})
			}
		}
	}
	if !shown && theorem != "" {
		return fmt.Errorf("no proof of %s is recorded in %s", theorem, name)
	}
	return nil
}

func describe(t *recorder.Theory, proof recorder.Proof, call recorder.Call) *api.Call {
	described := &api.Call{
		Theory:   t.Name,
		Theorem:  proof.Theorem,
		Source:   call.Source,
		Tactic:   call.Tactic,
		Scope:    call.Scope,
		Reason:   call.Reason,
		Goal:     t.Goals[call.Goal].String(),
		File:     t.Script,
		Line:     call.Line,
		Theorems: call.Theorems,
		Left:     []string{}, // JSON has a list even if it is empty
	}
	for _, left := range call.Left {
		described.Left = append(described.Left, t.Goals[left].String())
	}
	return described
}

// Forget drops every layer of some theories' records. With one bad name it drops nothing.
func (c Commands) Forget(_ context.Context, request api.Request, emit api.Sink) error {
	var scripts []string
	for _, name := range request.Args {
		headers, err := c.Theories.Named(request.Folder, name)
		if err != nil {
			return err
		}
		if len(headers) > 1 && headers[0].Name == headers[1].Name {
			return fmt.Errorf("several theories are called %s: name a script, such as %s or %s",
				name, headers[0].Script, headers[1].Script)
		}
		for _, h := range headers {
			scripts = append(scripts, h.Script)
		}
	}
	all, err := c.Theories.Archive.Headers()
	for _, h := range all {
		if !slices.Contains(scripts, h.Script) {
			continue
		}
		err = errors.Join(err, c.Theories.Archive.Delete(h.Key))
		if h.Layer == "" {
			emit(api.Event{Header: &h})
		}
	}
	return err
}
