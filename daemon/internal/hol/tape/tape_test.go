package tape_test

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"testing"

	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/tape"
	"tacticd/holmake"
	"tacticd/holmake/term"
)

// live is a HOL4 that stops at one event, and in which only the first tactic of a batch works.
type live struct {
	session.HOL
	event holmake.Event
}

func (h live) Next() (holmake.Event, error) { return h.event, nil }
func (live) Send(holmake.Batch)             {}

func (live) Wait() ([]holmake.Outcome, holmake.Idle, error) {
	left := []term.Goal{daemontest.Goal("q"), daemontest.Goal("r")}
	return []holmake.Outcome{
		{Verdict: holmake.OK, Left: left, First: 1},
		{Verdict: holmake.Raised},
	}, holmake.Idle{}, nil
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func batch(handle int, tactics ...string) (b holmake.Batch) {
	for _, text := range tactics {
		b.Runs = append(b.Runs, holmake.Run{Handle: handle, Code: holmake.Code{Text: text}})
	}
	return b
}

// replayed records an event, and any batch with the end after it, and returns a player of the tape's text.
func replayed(t *testing.T, event holmake.Event, sent holmake.Batch) *tape.Player {
	made := &tape.Tape{}
	r := tape.NewRecorder(live{event: event}, made)
	_, err := r.Next()
	must(t, err)
	if len(sent.Runs) > 0 {
		r.Send(sent)
		_, _, err = r.Wait()
		must(t, err)
		r.HOL = live{event: holmake.End{}}
		_, err = r.Next()
		must(t, err)
	}
	text, err := tape.Marshal([]*tape.Tape{made})
	must(t, err)
	tapes, err := tape.Unmarshal(text)
	must(t, err)
	return tape.NewPlayer(tapes[0])
}

func TestOnlyWhatIsOnTheTapeWorks(t *testing.T) {
	p := replayed(t, holmake.Before{Goal: daemontest.Goal("p")}, batch(0, "split", "fail"))
	_, err := p.Next()
	must(t, err)
	p.Send(batch(0, "unheard", "fail", "split"))
	p.Send(batch(1, "split")) // on another goal
	got := ""
	for range 2 {
		outcomes, _, err := p.Wait()
		must(t, err)
		for _, o := range outcomes {
			got += fmt.Sprintf("%s %d;", o.Verdict, len(o.Left))
		}
	}
	if want := "failed 0;failed 0;ok 2;failed 0;"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if event, err := p.Next(); !reflect.DeepEqual(event, holmake.End{}) {
		t.Errorf("the last event is %v (%v)", event, err)
	}
	if _, err := p.Next(); !errors.Is(err, io.EOF) {
		t.Errorf("the end of the tape gives %v", err)
	}
}

func TestATheoremLosesOnlyItsDependencies(t *testing.T) {
	th := holmake.Theorem{
		Name:         "a",
		Statement:    daemontest.Goal("p"),
		Dependencies: []string{"listTheory.MAP"},
	}
	event, err := replayed(t, holmake.Bound{Line: 3, Theorem: &th}, holmake.Batch{}).Next()
	must(t, err)
	bound := event.(holmake.Bound)
	got := bound.Theorem
	if bound.Line != 3 || got.Name != "a" || got.Statement.Hash() != th.Statement.Hash() ||
		got.Dependencies != nil {
		t.Errorf("got %+v", got)
	}
	if th.Dependencies == nil {
		t.Error("recording has changed the live event")
	}
}
