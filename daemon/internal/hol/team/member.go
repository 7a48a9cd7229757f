package team

import (
	"errors"
	"slices"

	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
)

// member is a worker of a team. Whoever has it at work owns its fields, but for err, which the team's lock guards.
type member struct {
	hol     session.HOL
	handles map[int]int // its own, by the team's
	err     error       // why it is lost
}

// enlist adds a member, which must then serve. It returns nil if the stop is over.
func (t *team) enlist(hol session.HOL) *member {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.closed {
		return nil
	}
	m := &member{hol: hol, handles: map[int]int{}}
	t.members = append(t.members, m)
	t.serving.Add(1)
	return m
}

// serve has a member run batches, until the stop is over or it is lost.
func (t *team) serve(m *member) {
	defer t.serving.Done()
	for p := t.take(m); p != nil; p = t.take(m) {
		// Nothing else would answer for a panic here, and the search would wait for ever.
		if err := errors.Join(parallel.Guard(func() { t.run(m, p) }), m.hol.Err()); err != nil {
			t.lose(m, p, err)
		}
	}
}

// take waits for the part of whose goals a member lacks the fewest.
func (t *team) take(m *member) *part {
	t.mu.Lock()
	defer t.mu.Unlock()
	for ; !t.closed && m.err == nil; t.changed.Wait() {
		chosen, fewest := -1, 0
		for i, p := range t.queue {
			if lacking := m.lacks(p); t.mayTake(m, p) && (chosen < 0 || lacking < fewest) {
				chosen, fewest = i, lacking
			}
		}
		if chosen >= 0 {
			p := t.queue[chosen]
			t.queue = slices.Delete(t.queue, chosen, chosen+1)
			return p
		}
	}
	return nil
}

func (t *team) mayTake(m *member, p *part) bool {
	if p.holder != nil && p.holder.err == nil {
		return p.holder == m
	}
	return p.Search != 0 || t.home() == m
}

func (m *member) lacks(p *part) (count int) {
	for _, i := range p.runs {
		if _, has := m.handles[p.Runs[i].Handle]; !has && p.Runs[i].Handle >= firstHandle {
			count++
		}
	}
	return count
}

// run makes the runs of a part whose goals a member can reach, and passes the others on. If the
// member is lost meanwhile, nothing has changed.
func (t *team) run(m *member, p *part) {
	own := p.Batch
	own.Runs = nil
	var reached, strays []int
	for _, i := range p.runs {
		run, ok := p.Runs[i], false
		if run.Handle, ok = t.reach(m, run.Handle, p.Deadline); ok {
			own.Runs, reached = append(own.Runs, run), append(reached, i)
		} else {
			strays = append(strays, i)
		}
	}
	m.hol.Send(own)
	outcomes, idle, err := m.hol.Wait()
	if err != nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for j, i := range reached {
		p.outcomes[i] = t.note(m, p.Runs[i], outcomes[j])
	}
	p.pending -= len(reached)
	p.idle, t.tracer = idle, m
	t.passOn(m, p, strays)
	t.changed.Broadcast()
}

// passOn hands some runs to the members that first had their goals. With those lost, they fail.
func (t *team) passOn(from *member, p *part, strays []int) {
	parts := map[*member]*part{}
	for _, i := range strays {
		holder := t.goals[p.Runs[i].Handle-firstHandle].holder
		if holder == from || holder.err != nil {
			p.fail(i)
			continue
		}
		if parts[holder] == nil {
			parts[holder] = &part{batch: p.batch, holder: holder, retried: p.retried}
			t.queue = append(t.queue, parts[holder])
		}
		parts[holder].runs = append(parts[holder].runs, i)
	}
}

func (b *batch) fail(run int) {
	b.outcomes[run].Verdict = holmake.Raised
	b.pending--
}

// lose gives a lost member's part to the others, but only once: one of its tactics may be the cause.
func (t *team) lose(m *member, p *part, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	m.err = err
	if p.retried && t.home() != nil {
		for _, i := range p.runs {
			p.fail(i)
		}
	} else {
		p.retried = true
		t.queue = append(t.queue, p)
	}
	t.changed.Broadcast()
}

// isLost reports whether an idle member is, and notes that.
func (t *team) isLost(m *member) bool {
	err := m.hol.Err()
	if err != nil {
		t.mu.Lock()
		defer t.mu.Unlock()
		m.err = err
		t.changed.Broadcast()
	}
	return err != nil
}
