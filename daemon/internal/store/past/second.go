package past

import (
	"slices"

	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/store/archive"
	"tacticd/plugins/contract"
	"tacticd/plugins/host"
)

// second is the predictor that a search turns to at a goal that resists. Most scripts have no such
// goal, so it is taught only when it is first asked, and meanwhile the search goes on without it.
type second struct {
	model    *host.Model
	pending  []lesson
	teaching chan struct{} // nil until it is asked, and closed once it can answer
}

// secondPredictor favours the tactics that are common, and so differs most from the nearest neighbours.
const secondPredictor = "bayes"

// lesson is a source, with how many features it has.
type lesson struct {
	host.Source
	bulk int
}

// secondBulk bounds the features that it is taught at once, to about those of HOL4's core. Its memory
// grows with them much faster than that of the nearest neighbours does.
const secondBulk = 4 << 20

func (s *second) learn(source host.Source, entries []archive.Entry) {
	next := lesson{Source: source}
	for _, entry := range entries {
		next.bulk += entry.Bulk
	}
	s.pending = append(s.pending, next)
}

// take returns the latest of the pending lessons that there is room for, and drops the rest.
func (s *second) take() (sources []host.Source) {
	room := secondBulk
	for _, next := range slices.Backward(s.pending) {
		if next.bulk <= room {
			room -= next.bulk
			sources = append(sources, next.Source)
		}
	}
	s.pending = nil
	slices.Reverse(sources)
	return sources
}

// tactics returns none while it is not ready, or if it fails: a search can do without.
func (s *second) tactics(h *host.Host, q host.Query) []*contract.Ranked {
	if s.teaching == nil {
		s.model, s.teaching = h.Model(func(string) {}), make(chan struct{})
		s.model.Learn(s.take()...)
		go func() {
			defer close(s.teaching)
			_ = parallel.Guard(func() { _ = s.model.UseForTactics(h.ShippedSpec(secondPredictor)) })
		}()
	}
	select {
	case <-s.teaching:
	default:
		return nil
	}
	s.model.Learn(s.take()...)
	ranked, _ := s.model.Tactics(q)
	return ranked
}

func (s *second) close() {
	if s.teaching != nil {
		go func() {
			<-s.teaching
			_ = parallel.Guard(s.model.Close) // no request is left to hear of a panic
		}()
	}
}
