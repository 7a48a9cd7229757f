// Package team lets several workers share the searches at one stop of a script. One leads, and the
// others run the same text and take the same answers, so that they stop where it does.
//
// Terms do not travel between processes. A goal is known by the tactics that lead to it from the
// stop's own, so a worker that lacks one runs those, and checks by its hash that it has arrived.
package team

import (
	"errors"
	"slices"
	"sync"
	"time"

	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
)

// team stands in for the leader's process during one stop. One goroutine gives it commands.
type team struct {
	session.HOL // the leader's, for all that concerns no goal
	recruit     func()
	search      int       // the number of the latest
	began       time.Time // when that sent its first batch
	serving     sync.WaitGroup

	mu      sync.Mutex // guards what follows
	changed *sync.Cond
	members []*member // the leader first
	goals   []goal    // by handle, from firstHandle on
	batches []*batch  // under way, the oldest first
	queue   []*part
	tracer  *member // that has run the latest batch
	closed  bool
}

// batch is one that the team has been sent.
type batch struct {
	holmake.Batch
	outcomes []holmake.Outcome
	idle     holmake.Idle
	pending  int // runs
}

// part is some runs of a batch, which one member is to make.
type part struct {
	*batch
	runs    []int
	holder  *member // the only one that has their goals, or nil
	retried bool    // a member has been lost over them
}

func newTeam(leader session.HOL, recruit func()) *team {
	t := &team{HOL: leader, recruit: recruit}
	t.changed = sync.NewCond(&t.mu)
	go t.serve(t.enlist(leader))
	return t
}

// close lets the members go. No batch may be under way.
func (t *team) close() {
	t.mu.Lock()
	t.closed = true
	t.changed.Broadcast()
	t.mu.Unlock()
	t.serving.Wait()
}

// patience is how long a search goes on before it asks for help. Most end sooner than a worker starts.
const patience = 150 * time.Millisecond

// Send implements session.HOL.
func (t *team) Send(sent holmake.Batch) {
	if sent.Search != t.search {
		t.search, t.began = sent.Search, time.Now()
	}
	if sent.Search != 0 && time.Since(t.began) > patience {
		t.recruit()
	}
	b := &batch{Batch: sent, outcomes: make([]holmake.Outcome, len(sent.Runs)), pending: len(sent.Runs)}
	whole := &part{batch: b}
	for i := range sent.Runs {
		whole.runs = append(whole.runs, i)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.batches, t.queue = append(t.batches, b), append(t.queue, whole)
	t.changed.Broadcast()
}

// Ended waits until some batch has, and returns its place among those under way. It then counts as the oldest.
func (t *team) Ended() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	for ; t.home() != nil; t.changed.Wait() {
		if i := slices.IndexFunc(t.batches, func(b *batch) bool { return b.pending == 0 }); i >= 0 {
			ended := t.batches[i]
			t.batches = slices.Insert(slices.Delete(t.batches, i, i+1), 0, ended)
			return i
		}
	}
	return 0
}

// Wait implements session.HOL.
func (t *team) Wait() ([]holmake.Outcome, holmake.Idle, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	b := t.batches[0]
	t.batches = t.batches[1:]
	for b.pending > 0 && t.home() != nil {
		t.changed.Wait()
	}
	if b.pending > 0 {
		return nil, holmake.Idle{}, t.members[0].err
	}
	return b.outcomes, b.idle, nil
}

// home returns the first member that is not lost, or nil. It does all the work that is no search's.
func (t *team) home() *member {
	if i := slices.IndexFunc(t.members, func(m *member) bool { return m.err == nil }); i >= 0 {
		return t.members[i]
	}
	return nil
}

// Err is nil for as long as one member is left.
func (t *team) Err() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.home() != nil {
		return nil
	}
	return t.members[0].err
}

// Workers counts the members that are not lost, or is 1.
func (t *team) Workers() int { return max(len(t.present()), 1) }

func (t *team) present() []*member {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(t.members), func(m *member) bool { return m.err != nil })
}

// ask gives a command about a goal to the first member that can reach it, and outlives the command.
// The members are idle then, since no batch is under way.
func (t *team) ask(handle int, command func(hol session.HOL, handle int)) {
	for _, m := range t.present() {
		own, reached := t.reach(m, handle, time.Time{})
		if reached {
			command(m.hol, own)
		}
		if !t.isLost(m) && reached {
			return
		}
	}
}

// Members implements session.HOL.
func (t *team) Members(structures, names []string) (members []holmake.Member) {
	t.ask(0, func(hol session.HOL, _ int) { members = hol.Members(structures, names) })
	return members
}

// Show implements session.HOL.
func (t *team) Show(handle int) (parts []string) {
	t.ask(handle, func(hol session.HOL, own int) { parts = hol.Show(own) })
	return parts
}

var errUnreached = errors.New("no worker holds the goal")

// CheckAxioms implements session.HOL.
func (t *team) CheckAxioms(handle int, tactic string, limit time.Duration) (axioms []string, err error) {
	err = errUnreached
	t.ask(handle, func(hol session.HOL, own int) { axioms, err = hol.CheckAxioms(own, tactic, limit) })
	return axioms, err
}

// Dependencies implements session.HOL.
func (t *team) Dependencies(handle int, tactic string, limit time.Duration) (theorems []string, err error) {
	err = errUnreached
	t.ask(handle, func(hol session.HOL, own int) { theorems, err = hol.Dependencies(own, tactic, limit) })
	return theorems, err
}

// Disprove implements session.HOL.
func (t *team) Disprove(disproof holmake.Disproof) (disproved *holmake.Disproved) {
	t.ask(0, func(hol session.HOL, _ int) { disproved = hol.Disprove(disproof) })
	return disproved
}

// Trace implements session.HOL. No other member can reach the goals that it lists.
func (t *team) Trace(wanted ...int) []holmake.Visit {
	t.mu.Lock()
	m := t.tracer
	t.mu.Unlock()
	if m == nil {
		return nil
	}
	visits := m.hol.Trace(wanted...)
	t.isLost(m)
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, visit := range visits {
		if visit.Goal.Conclusion != nil {
			visits[i].Handle = t.hold(goal{holder: m}, visit.Handle)
		}
	}
	return visits
}

// Release drops the goals from some handle on.
func (t *team) Release(first int) {
	for _, m := range t.present() {
		m.release(first)
		t.isLost(m)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.goals = t.goals[:first-firstHandle]
}
