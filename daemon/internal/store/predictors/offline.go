package predictors

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/store/archive"
	"tacticd/plugins/contract"
	"tacticd/plugins/host"
	"tacticd/recorder"
)

// depth is how many tactics are asked for. One below them would add under 0.01 to the mean
// reciprocal rank.
const depth = 100

// Offline walks the store in build order and asks each predictor about each recorded goal, when it
// knows only what a search at that proof would.
func (r *Registry) Offline(ctx context.Context, request api.Request, emit api.Sink) error {
	in, err := r.settingsFor(request.Folder)
	if err != nil {
		return err
	}
	learned, err := r.Theories.Learned()
	if err != nil {
		return err
	}
	archive.InBuildOrder(learned)
	var chosen []recorder.Header
	for _, name := range request.Args {
		headers, err := r.Theories.Named(request.Folder, name)
		if err != nil {
			return err
		}
		chosen = append(chosen, headers...)
	}
	if len(request.Args) == 0 {
		chosen = learned
	}
	names := append(host.Shipped(), slices.Sorted(maps.Keys(in.Ensembles))...)
	for name := range strings.SplitSeq(cmp.Or(request.Search.Predictor, strings.Join(names, ",")), ",") {
		spec, err := r.Resolve(in, given(request, name))
		if err != nil {
			return err
		}
		m := &measurement{spec: spec, choice: request.Choice}
		for i, h := range chosen {
			emit(api.Event{Progress: &api.Progress{Done: i, Total: len(chosen), Label: name}})
			if err := cmp.Or(ctx.Err(), r.measure(m, h, learned, emit)); err != nil {
				return err
			}
		}
		emit(api.Event{Accuracy: m.accuracy(name)})
	}
	return nil
}

// measurement gathers the ranks that one predictor gives the recorded tactics.
type measurement struct {
	spec   host.Spec
	choice api.Choice
	proofs int   // met so far
	ranks  []int // counted from 1; 0 for a tactic that was not ranked
	times  []time.Duration
}

// chooses reports whether --every and --offset choose the next proof.
func (m *measurement) chooses() bool {
	index := m.proofs - m.choice.Offset
	return index >= 0 && index%max(m.choice.Every, 1) == 0
}

// measure asks about the chosen proofs of one theory.
func (r *Registry) measure(
	m *measurement, h recorder.Header, learned []recorder.Header, emit api.Sink,
) error {
	t, err := r.Theories.Archive.Get(h.Key, true)
	if err != nil {
		return err
	}
	model := r.Host.Model(func(text string) { emit.Warn("%s", text) })
	defer model.Close()
	for _, other := range learned {
		if slices.Contains(h.Ancestors, other.Script) {
			model.Learn(r.Theories.Archive.Source(other))
		}
	}
	taught := 0
	for i, proof := range t.Proofs {
		chosen := m.chooses()
		m.proofs++
		if !chosen {
			continue
		}
		earlier := &recorder.Theory{Proofs: t.Proofs[taught:i], Goals: t.Goals}
		model.Learn(archive.Stretch(earlier, nil))
		taught = i
		if err := model.Use(m.spec); err != nil {
			return err
		}
		for _, call := range proof.Calls {
			if !archive.Teaches(call, true) {
				continue
			}
			if err := m.ask(model, t.Goals[call.Goal], call.Tactic); err != nil {
				return err
			}
		}
	}
	return nil
}

// ask notes where a model ranks the tactic that was used on a goal, and how long it takes.
func (m *measurement) ask(model *host.Model, goal recorder.Goal, tactic string) error {
	query := host.Query{Limit: depth}
	query.Goal = func(wants *contract.Description) *contract.Goal { return archive.Goal(goal, wants) }
	start := time.Now()
	ranked, err := model.Tactics(query)
	if err != nil {
		return err
	}
	m.times = append(m.times, time.Since(start))
	index := slices.IndexFunc(ranked, func(r *contract.Ranked) bool { return r.GetText() == tactic })
	m.ranks = append(m.ranks, index+1)
	return nil
}

func (m *measurement) accuracy(name string) *api.Accuracy {
	a := &api.Accuracy{Predictor: name, Calls: len(m.ranks)}
	for _, rank := range m.ranks {
		if rank == 0 {
			continue
		}
		share := 1 / float64(len(m.ranks))
		if rank == 1 {
			a.Top1 += share
		}
		if rank <= 10 {
			a.Top10 += share
		}
		a.MRR += share / float64(rank)
	}
	slices.Sort(m.times)
	if len(m.times) > 0 {
		a.MedianMicros = m.times[len(m.times)/2].Microseconds()
	}
	return a
}
