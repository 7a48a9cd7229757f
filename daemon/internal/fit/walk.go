package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/store/archive"
	"tacticd/daemon/internal/store/past"
	"tacticd/holmake/term"
	"tacticd/plugins/host"
	"tacticd/prover"
	"tacticd/recorder"
)

// walk shows the fitter each chosen proof, with only the past that a search there would have.
type walk struct {
	archive *archive.Archive
	host    *host.Host
	chosen  func(h recorder.Header, theorem string) bool
	fitter  prover.Fitter
	proofs  int
}

func (w *walk) store() error {
	headers, err := w.archive.Headers()
	if err != nil {
		return err
	}
	headers = slices.DeleteFunc(headers, func(h recorder.Header) bool { return h.Layer != "" })
	archive.InBuildOrder(headers)
	for _, h := range headers {
		ancestors := slices.DeleteFunc(slices.Clone(headers), func(other recorder.Header) bool {
			return !slices.Contains(h.Ancestors, other.Script)
		})
		if err := w.theory(h, ancestors); err != nil {
			return fmt.Errorf("%s: %w", h.Script, err)
		}
	}
	return nil
}

func (w *walk) theory(h recorder.Header, ancestors []recorder.Header) error {
	t, err := w.archive.Get(h.Key, true)
	if err != nil || !slices.ContainsFunc(t.Proofs, func(p recorder.Proof) bool { return w.chosen(h, p.Theorem) }) {
		return err
	}
	p := past.New(w.host, func(text string) { fmt.Fprintln(os.Stderr, text) }, nil)
	defer p.Close()
	for _, ancestor := range ancestors {
		entries, err := w.archive.Entries(ancestor)
		if err != nil {
			return err
		}
		p.Learn(w.archive.Source(ancestor), entries)
	}
	proofs, theorems := 0, 0 // that have been taught
	for i, proof := range t.Proofs {
		stored := slices.IndexFunc(t.Theorems, func(th recorder.Theorem) bool { return th.Statement == proof.Statement })
		tree := treeOf(t, proof)
		if stored < theorems || tree == nil || !w.chosen(h, proof.Theorem) {
			continue
		}
		stretch := &recorder.Theory{Header: t.Header, Statements: t.Statements, Goals: t.Goals}
		stretch.Proofs, stretch.Theorems = t.Proofs[proofs:i], t.Theorems[theorems:stored]
		proofs, theorems = i, stored
		p.Teach(stretch)
		if err := p.Model.Use(w.host.ShippedSpec(host.Default)); err != nil {
			return err
		}
		search := prover.Search{Predictor: p.Predictor(context.Background(), nil), Library: p.Library, Outline: proving.Outline}
		if err := w.fitter.Observe(context.Background(), search, tree); err != nil {
			return err
		}
		w.proofs++
	}
	return nil
}

// treeOf joins the calls of a proof by their goals. It is nil if none met the statement.
func treeOf(t *recorder.Theory, proof recorder.Proof) *prover.Proof {
	calls := slices.DeleteFunc(slices.Clone(proof.Calls), recorder.Call.Idle)
	var grow func(goal term.Goal) *prover.Proof
	grow = func(goal term.Goal) *prover.Proof {
		i := slices.IndexFunc(calls, func(c recorder.Call) bool { return t.Goals[c.Goal].Hash() == goal.Hash() })
		if i < 0 {
			return nil
		}
		call := calls[i]
		calls = slices.Delete(calls, i, i+1)
		p := &prover.Proof{Goal: prover.Goal{Goal: goal}, Tactic: call.Tactic}
		for _, left := range call.Left {
			if next := grow(t.Goals[left].Goal); next != nil {
				p.Next = append(p.Next, next)
			}
		}
		return p
	}
	return grow(t.Statements[proof.Statement].Goal)
}
