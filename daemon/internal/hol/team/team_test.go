package team

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/holmake/term"
)

// splitter is a HOL4 in which any tactic leaves two goals, named after the way to them.
type splitter struct {
	session.HOL
	accent string        // in the names that the tactic "fresh" makes
	fatal  string        // the tactic that ends it
	gate   chan struct{} // that the tactic "slow" waits for
	goals  []string
	sent   holmake.Batch
	err    error

	mu  sync.Mutex
	ran []string
}

func newSplitter() *splitter { return &splitter{goals: []string{"g"}, gate: make(chan struct{})} }

func (s *splitter) Send(batch holmake.Batch) { s.sent = batch }
func (s *splitter) Err() error               { return s.err }
func (s *splitter) Show(handle int) []string { return []string{s.goals[handle]} }
func (s *splitter) Release(first int)        { s.goals = s.goals[:first] }

func (s *splitter) Wait() (outcomes []holmake.Outcome, _ holmake.Idle, _ error) {
	for _, run := range s.sent.Runs {
		s.mu.Lock()
		s.ran = append(s.ran, run.Text)
		s.mu.Unlock()
		switch run.Text {
		case s.fatal:
			s.err = errors.New("it has died")
		case "slow":
			<-s.gate
		}
		outcome := holmake.Outcome{Verdict: holmake.OK, First: len(s.goals)}
		for _, side := range []string{"0", "1"} {
			name := s.goals[run.Handle] + " " + strings.Replace(run.Text, "fresh", "fresh"+s.accent, 1) + side
			s.goals = append(s.goals, name)
			outcome.Left = append(outcome.Left, term.Goal{Conclusion: term.NewVariable(name, term.NewType("min", "bool"))})
		}
		outcomes = append(outcomes, outcome)
	}
	return outcomes, holmake.Idle{}, s.err
}

func (s *splitter) hasRun(tactic string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Contains(s.ran, tactic)
}

func batchOf(search, handle int, tactic string) holmake.Batch {
	return holmake.Batch{Search: search, Runs: []holmake.Run{{Handle: handle, Code: holmake.Code{Text: tactic}}}}
}

func (t *team) must(tb testing.TB, search, handle int, tactic string) holmake.Outcome {
	tb.Helper()
	t.Send(batchOf(search, handle, tactic))
	t.Ended()
	outcomes, _, err := t.Wait()
	if err != nil {
		tb.Fatal(err)
	}
	return outcomes[0]
}

// pair returns a team whose leader has run two tactics, and the handle of the last goal of those.
// The helper joins once the leader is busy.
func pair(tb testing.TB, first string) (t *team, leader, helper *splitter, goal int) {
	leader, helper = newSplitter(), newSplitter()
	helper.accent = "'"
	t = newTeam(leader, func() {})
	tb.Cleanup(t.close)
	goal = t.must(tb, 1, t.must(tb, 1, 0, first).First, "b").First + 1
	t.Send(batchOf(1, 0, "slow"))
	for !leader.hasRun("slow") {
		time.Sleep(time.Millisecond)
	}
	go t.serve(t.enlist(helper))
	return t, leader, helper, goal
}

func TestAHelperReachesAGoalAndItsBatchEndsFirst(t *testing.T) {
	team, leader, helper, goal := pair(t, "a")
	team.Send(batchOf(1, goal, "c"))
	if place := team.Ended(); place != 1 {
		t.Errorf("batch %d has ended", place)
	}
	outcomes, _, _ := team.Wait()
	close(leader.gate)
	if _, _, err := team.Wait(); err != nil || !slices.Equal(helper.ran, []string{"a", "b", "c"}) {
		t.Fatalf("the helper has run %q: %v", helper.ran, err)
	}
	if shown := team.Show(outcomes[0].First); shown[0] != "g a0 b1 c0" || !leader.hasRun("c") {
		t.Errorf("the leader shows %q", shown)
	}
	team.Release(goal - 1)
	if left := team.must(t, 0, firstHandle+1, "d").Left[0].Conclusion.Name; left != "g a1 d0" || len(leader.goals) != 5 {
		t.Errorf("after a release it leaves %q, and the leader holds %q", left, leader.goals)
	}
}

func TestAGoalThatComesOutOtherwiseStaysWithItsHolder(t *testing.T) {
	team, leader, helper, goal := pair(t, "fresh")
	team.Send(batchOf(1, goal, "c"))
	for !helper.hasRun("fresh") {
		time.Sleep(time.Millisecond)
	}
	close(leader.gate)
	_, _, _ = team.Wait()
	outcomes, _, err := team.Wait()
	if err != nil || outcomes[0].Left[0].Conclusion.Name != "g fresh0 b1 c0" || helper.hasRun("c") {
		t.Errorf("%+v, %v", outcomes, err)
	}
}

func TestALostWorkerLosesNoBatch(t *testing.T) {
	for _, lost := range []string{"helper", "leader"} {
		team, leader, helper, goal := pair(t, "a")
		search := 1
		if helper.fatal = "c"; lost == "leader" {
			helper.fatal, search = "", 0
		}
		team.Send(batchOf(search, goal, "c"))
		for lost == "helper" && !helper.hasRun("c") {
			time.Sleep(time.Millisecond)
		}
		if lost == "leader" {
			leader.fatal = "c"
		}
		close(leader.gate)
		_, _, _ = team.Wait()
		outcomes, _, err := team.Wait()
		if err != nil || team.Err() != nil || team.Workers() != 1 || team.Show(outcomes[0].First)[0] != "g a0 b1 c0" {
			t.Errorf("without the %s: %+v, %v", lost, outcomes, err)
		}
	}
}

func TestATacticThatEndsTwoWorkersIsNotRunByAThird(t *testing.T) {
	var all []*splitter
	for range 3 {
		all = append(all, newSplitter())
		all[len(all)-1].fatal = "exit"
	}
	team := newTeam(all[0], func() {})
	defer team.close()
	for _, helper := range all[1:] {
		go team.serve(team.enlist(helper))
	}
	if outcome := team.must(t, 1, 0, "exit"); outcome.Verdict != holmake.Raised || team.Err() != nil {
		t.Errorf("%+v, %v", outcome, team.Err())
	}
	team.Send(batchOf(1, 0, "exit"))
	if _, _, err := team.Wait(); err == nil || team.Err() == nil {
		t.Error("it goes on with no worker")
	}
}
