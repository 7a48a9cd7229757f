package workspace

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
)

// machine stands in for HOL4. Its state is the text that it has run, and it takes words for verdicts.
type machine struct {
	session.HOL
	lab   *lab
	state string
}

// lab is a workspace over machines, with a script's folder.
type lab struct {
	*testing.T
	*Workspace
	plan   holmake.Plan
	budget Budget

	mu    sync.Mutex
	ran   []string // the pieces
	alive int
	kills int // how many of the next pieces lose their process
}

func (m *machine) Start() holmake.Start                     { return holmake.Start{} }
func (m *machine) Talk(_ context.Context, _ func()) error   { return nil }
func (m *machine) Loaded(context.Context) ([]string, error) { return nil, nil }
func (m *machine) Observed() bool                           { return false }
func (m *machine) Memory() int64                            { return 100 }
func (m *machine) PID() int                                 { return 1 }
func (m *machine) Admit()                                   {}
func (m *machine) Resume()                                  {}

func (m *machine) Close() {
	m.lab.mu.Lock()
	defer m.lab.mu.Unlock()
	m.lab.alive--
}

func (m *machine) Save(_ context.Context, path string, _ int) error {
	return os.WriteFile(path, []byte(m.state+"."), 0o600)
}

func (m *machine) Run(_ context.Context, piece holmake.Piece, _ holmake.Limits, handle func(holmake.Event) bool) error {
	m.lab.mu.Lock()
	defer m.lab.mu.Unlock()
	m.lab.ran = append(m.lab.ran, strings.Fields(piece.Original)[1])
	if m.lab.kills > 0 {
		m.lab.kills--
		return &holmake.LostError{Proof: -1}
	}
	switch text := piece.Rewritten; {
	case strings.Contains(text, "loop"):
		return &holmake.LimitError{Limits: holmake.Limits{Time: time.Second}}
	case strings.Contains(text, "typo"):
		return &holmake.ScriptError{Line: piece.Line + 1, Message: "not declared", Uncompiled: true}
	case strings.Contains(text, "NO_TAC"):
		handle(holmake.Failed{Reason: "NO_TAC"})
	}
	m.state += piece.Original
	handle(holmake.Printed{Text: m.state})
	return nil
}

func newLab(t *testing.T) *lab {
	l := &lab{T: t, budget: Budget{Memory: 1000, Disk: 1 << 20, Idle: time.Hour}}
	l.plan = holmake.Plan{Script: filepath.Join(t.TempDir(), "aScript.sml"), Heap: filepath.Join(t.TempDir(), "heap")}
	l.Workspace = New(Config{Scratch: t.TempDir(), Sockets: t.TempDir(), Budget: func() Budget { return l.budget }})
	l.Launch = func(_ context.Context, launch holmake.Launch) (Worker, error) {
		saved, err := os.ReadFile(launch.Checkpoint)
		if launch.Checkpoint != "" && (err != nil || !strings.HasSuffix(string(saved), ".")) {
			return nil, errors.New("bad checkpoint")
		}
		l.mu.Lock()
		defer l.mu.Unlock()
		l.alive++
		return &machine{lab: l, state: strings.TrimSuffix(string(saved), ".")}, nil
	}
	t.Cleanup(func() {
		l.Close()
		if left, _ := os.ReadDir(l.Scratch); l.alive != 0 || len(left) > 0 {
			t.Errorf("%d workers and %d files are left", l.alive, len(left))
		}
	})
	return l
}

// run runs a text, with a checkpoint after each piece. It returns the last outcome, and the pieces that had to run.
func (l *lab) run(text string) (last *Effect, ran string) {
	l.Helper()
	l.ran = nil
	s, err := l.Open(l.Context(), Request{Plan: l.plan})
	if err != nil {
		l.Fatal(err)
	}
	cursor, d := s.Cursor(l.Context()), s.Draft(text)
	for i := 0; i < len(d.Pieces) && (last == nil || last.Err == nil); i++ {
		if last, err = cursor.Effect(d, i); err != nil {
			l.Fatal(err)
		}
		if cursor.worker != nil {
			s.save(l.Context(), cursor.worker, i)
		}
	}
	s.Keep(d)
	cursor.Close()
	s.Close()
	l.background.Wait()
	return last, strings.Join(l.ran, "")
}

// runs wants a text to come to its true state by running just some pieces.
func (l *lab) runs(text, want string) {
	l.Helper()
	last, ran := l.run(text)
	state := last.Events[0].(holmake.Printed).Text
	if ran != want || strings.Join(strings.Fields(state), " ") != text {
		l.Errorf("%q ran %q, want %q, and came to %q", text, ran, want, state)
	}
}

const abc = "val a = 1; val b = 2; val c = 3;"

func TestWorkStartsAtTheLastValidCheckpoint(t *testing.T) {
	l := newLab(t)
	l.runs(abc, "abc")
	l.runs(abc, "")
	l.runs("val a = 1; val b = 2; val c = 4;", "c")
	l.runs("val a = 1; val b = 0; val c = 4;", "bc")
	l.runs(abc, "")
}

func TestCheckpointsAreOnlyACache(t *testing.T) {
	for name, harm := range map[string]func(string) error{
		"deleted":   os.Remove,
		"cut short": func(path string) error { return os.Truncate(path, 3) },
	} {
		l := newLab(t)
		l.runs(abc, "abc")
		_, checkpoints := l.Status()
		if err := harm(checkpoints[len(checkpoints)-2].File); err != nil {
			t.Fatal(name, err)
		}
		l.runs("val a = 1; val b = 2; val c = 4;", "bc")
	}
}

func TestWhatIsOutsideTheTextCountsToo(t *testing.T) {
	l := newLab(t)
	const reading = `val a = 1; val b = read "LIMIT"; val c = 3;`
	data := filepath.Dir(l.plan.Script) + "/LIMIT"
	for i, file := range []string{data, data, l.plan.Heap} {
		// Each has the size and the time of the one before.
		if err := errors.Join(os.WriteFile(file, []byte{byte(i)}, 0o600), os.Chtimes(file, time.Time{}, time.Unix(9, 0))); err != nil {
			t.Fatal(err)
		}
		l.runs(reading, "abc")
		l.runs(reading, "")
	}
	const volatile = `val a = 1; val b = OS.Process.getEnv x; val c = 3;`
	l.runs(volatile, "bc")
	l.runs(volatile, "bc")
}

func TestAKilledWorkerIsReplaced(t *testing.T) {
	l := newLab(t)
	l.runs(abc, "abc")
	l.kills = 1
	l.runs("val a = 1; val b = 2; val c = 4;", "cc")
}

func TestProofsThatCannotRunAreAdmitted(t *testing.T) {
	for tactic, want := range map[string]Kind{"loop": Loops, "typo": Uncompiled, "NO_TAC": Fails} {
		last, _ := newLab(t).run("val a = 1;\nval b = prove (t, " + tactic + ");")
		if failure, ok := last.Failures[0]; !ok || failure.Kind != want || last.Err != nil {
			t.Errorf("%s gives %+v", tactic, last)
		}
	}
	last, _ := newLab(t).run("val a = 1;\nval b = typo;\nval c = 3;")
	if last.Err == nil || last.Err.Error() != "2: b: not declared" {
		t.Errorf("an error outside a proof gives %v", last.Err)
	}
}

func TestTheBudgetHolds(t *testing.T) {
	l := newLab(t)
	l.budget = Budget{Memory: 250, Disk: 120, Idle: time.Hour}
	for i := range 40 {
		l.plan.Script = filepath.Join(filepath.Dir(l.plan.Script), fmt.Sprintf("s%dScript.sml", i%4))
		l.run(fmt.Sprintf("val a = 1; val b = %d; val c = 3;", i))
	}
	workers, checkpoints := l.Status()
	var size int64
	for _, c := range checkpoints {
		size += c.Size
	}
	states := 0
	for _, world := range l.worlds {
		states = max(states, len(world.states))
	}
	if len(workers) != 2 || size == 0 || size > l.budget.Disk || states > 2+2*keptTexts {
		t.Errorf("%d workers, %d bytes, %d states", len(workers), size, states)
	}
}

func TestIdleScriptsGo(t *testing.T) {
	l := newLab(t)
	l.budget.Idle = time.Millisecond
	l.run(abc)
	for range 10000 {
		if workers, checkpoints := l.Status(); len(workers)+len(checkpoints) == 0 {
			return
		}
		time.Sleep(time.Millisecond)
	}
	t.Error("the worker or its checkpoints stay")
}
