package workspace

import (
	"context"
	"testing"

	"tacticd/daemon/internal/base/parallel"
	"tacticd/holmake"
)

func TestPlansThatLoadAlike(t *testing.T) {
	// Loading near loads deep first.
	start := holmake.Start{InHeap: []string{"list"}, Loaded: []string{"early", "deep", "near"}}
	s := &Lease{world: &world{start: start}}
	s.request.Plan.Loads = []string{"/a/early", "/a/near"}
	for name, c := range map[string]struct {
		loads []string
		alike bool
	}{
		"one of the heap":     {[]string{"/hol/list", "/a/early", "/a/near"}, true},
		"one that is there":   {[]string{"/a/early", "/a/near", "/b/deep"}, true},
		"one before its time": {[]string{"/a/deep", "/a/early", "/a/near"}, false},
		"a new one":           {[]string{"/a/early", "/a/near", "/b/new"}, false},
		"one less":            {[]string{"/a/near"}, false},
	} {
		if got := s.LoadsAlike(holmake.Plan{Loads: c.loads}); got != c.alike {
			t.Errorf("%s: alike is %v", name, got)
		}
	}
}

func TestAScriptStaysWarmThroughATrial(t *testing.T) {
	l := newLab(t)
	l.runs(abc, "abc")
	s, err := l.Open(l.Context(), Request{Plan: l.plan})
	if err != nil {
		t.Fatal(err)
	}
	other := l.plan
	other.Loads = []string{"/a/more"}
	trial, err := s.Under(l.Context(), other)
	if err != nil {
		t.Fatal(err)
	}
	trial.Close()
	s.Close()
	if plan, warm := l.Plan(l.plan.Script); !warm || len(plan.Loads) > 0 {
		t.Errorf("it is warm (%v) under %v", warm, plan.Loads)
	}
	l.runs(abc, "")
}

// panicking is a machine that panics once it has run the piece that declares "bug".
type panicking struct{ *machine }

func (m panicking) Run(
	ctx context.Context, piece holmake.Piece, limits holmake.Limits, handle func(holmake.Event) bool,
) error {
	err := m.machine.Run(ctx, piece, limits, handle)
	if piece.Original == "val bug = 1;" {
		panic("a bug")
	}
	return err
}

func TestAWorkerIsNotUsedAfterAPanic(t *testing.T) {
	l := newLab(t)
	launch := l.Launch
	l.Launch = func(ctx context.Context, how holmake.Launch) (Worker, error) {
		m, err := launch(ctx, how)
		if err != nil {
			return nil, err
		}
		return panicking{m.(*machine)}, nil
	}
	s, err := l.Open(l.Context(), Request{Plan: l.plan})
	if err != nil {
		t.Fatal(err)
	}
	cursor := s.Cursor(l.Context())
	if parallel.Guard(func() { _, _ = cursor.Effect(s.Draft("val bug = 1;"), 0) }) == nil {
		t.Error("there was no panic")
	}
	cursor.Close()
	s.Close()
	l.runs(abc, "abc")
}
