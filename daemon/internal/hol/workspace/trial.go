package workspace

import (
	"context"
	"path/filepath"
	"slices"

	"tacticd/holmake"
)

// Under opens the script as it would run under another plan, for a text that it may come to have.
// The script stays warm under its own plan too.
func (s *Lease) Under(ctx context.Context, plan holmake.Plan) (*Lease, error) {
	request := s.request
	request.Plan, request.trial = plan, true
	return s.w.Open(ctx, request)
}

// InHeap reports whether a module is there whether the script names it or not.
func (s *Lease) InHeap(module string) bool { return slices.Contains(s.world.start.InHeap, module) }

// Loaded lists the modules that are loaded for the script, at any depth, in the order of that.
func (s *Lease) Loaded() []string { return s.world.start.Loaded }

// LoadsAlike reports whether another plan is sure to load what the script's does, in the same order.
func (s *Lease) LoadsAlike(plan holmake.Plan) bool {
	own := s.request.Plan
	return plan.Heap == own.Heap && slices.Equal(s.effective(plan), s.effective(own))
}

// effective returns a plan's modules without those that are there by the time that it asks for them.
func (s *Lease) effective(plan holmake.Plan) (modules []string) {
	reached := -1
	for _, load := range plan.Loads {
		module := filepath.Base(load)
		at := slices.Index(s.Loaded(), module)
		if s.InHeap(module) || at >= 0 && at <= reached {
			continue
		}
		modules, reached = append(modules, module), max(reached, at)
	}
	return modules
}
