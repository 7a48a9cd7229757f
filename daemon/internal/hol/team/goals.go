package team

import (
	"maps"
	"math"
	"slices"
	"time"

	"tacticd/holmake"
	"tacticd/holmake/term"
)

// firstHandle is the first that a team gives out. Those below it are the stop's own, and are the
// same in every member.
const firstHandle = 1 << 24

// goal is one that a member of the team holds.
type goal struct {
	holder *member // the first to have had it
	origin *origin // nil if no tactic has left it
}

// origin is a run with what it has left.
type origin struct {
	holmake.Run
	took   time.Duration
	first  int // the team's handle of the first goal
	hashes []uint64
}

// unreachable stands for the handle of a goal that a member has failed to reach.
const unreachable = -1

// hold gives the team's next handle to a goal that its holder has. The lock is held.
func (t *team) hold(g goal, own int) int {
	handle := firstHandle + len(t.goals)
	t.goals, g.holder.handles[handle] = append(t.goals, g), own
	return handle
}

// note returns a member's outcome with the team's handles. The lock is held.
func (t *team) note(m *member, run holmake.Run, outcome holmake.Outcome) holmake.Outcome {
	o := &origin{Run: run, took: outcome.Time, first: firstHandle + len(t.goals)}
	for i, left := range outcome.Left {
		o.hashes = append(o.hashes, left.Hash())
		t.hold(goal{m, o}, outcome.First+i)
	}
	outcome.First = o.first
	return outcome
}

// reach returns a member's own handle for a goal. If it has none, it runs the tactics that lead there.
func (t *team) reach(m *member, handle int, deadline time.Time) (own int, ok bool) {
	if handle < firstHandle {
		return handle, true
	}
	if own, known := m.handles[handle]; known {
		return own, own != unreachable
	}
	t.mu.Lock()
	o := t.goals[handle-firstHandle].origin
	t.mu.Unlock()
	if o == nil {
		return 0, false
	}
	run := o.Run
	if run.Handle, ok = t.reach(m, run.Handle, deadline); !ok {
		return 0, false
	}
	// The step has been validated once, and whatever rests on it is checked again as a whole.
	const slack = 100 * time.Millisecond
	run.Limit = 2*o.took + slack
	m.hol.Send(holmake.Batch{Runs: []holmake.Run{run}, Oracles: []string{"*"}, Deadline: deadline, Net: true})
	outcomes, _, err := m.hol.Wait()
	if err != nil || outcomes[0].Verdict != holmake.OK && !deadline.IsZero() && time.Now().After(deadline) {
		return 0, false
	}
	same := slices.EqualFunc(outcomes[0].Left, o.hashes, func(left term.Goal, hash uint64) bool { return left.Hash() == hash })
	for i := range o.hashes {
		m.handles[o.first+i] = unreachable
		if same {
			m.handles[o.first+i] = outcomes[0].First + i
		}
	}
	return m.handles[handle], same
}

// release drops a member's goals from one of the team's handles on, and any that it has reached since.
func (m *member) release(first int) {
	own := math.MaxInt
	for handle, held := range m.handles {
		if handle >= first && held != unreachable {
			own = min(own, held)
		}
	}
	maps.DeleteFunc(m.handles, func(handle, held int) bool { return handle >= first || held >= own })
	if holder, ok := m.hol.(interface{ Release(first int) }); ok && own < math.MaxInt {
		holder.Release(own)
	}
}
