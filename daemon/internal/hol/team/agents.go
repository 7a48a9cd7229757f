package team

import (
	"sync"

	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/holmake/term"
)

// Leader is an agent whose searches are shared with the followers that have come to the same stop.
type Leader struct {
	stopper
	recruit func()

	mu      sync.Mutex // guards what follows, and the stops
	changed *sync.Cond
	stops   []*stop
	ended   bool
}

type stop struct {
	goal   uint64
	team   *team // nil once there is an answer
	answer session.Answer
}

// Lead returns a leader that acts as another agent does. During each search that is not over at once,
// it keeps calling recruit, which may start followers. It must be closed.
func Lead(agent session.Agent, recruit func()) *Leader {
	l := &Leader{recruit: recruit}
	l.stopper, l.changed = stopper{agent, l.lead}, sync.NewCond(&l.mu)
	return l
}

// Close has the followers stop.
func (l *Leader) Close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ended = true
	l.changed.Broadcast()
}

func (l *Leader) lead(s *session.Session, goal term.Goal, act func() session.Answer) (answer session.Answer) {
	own, t := s.HOL, newTeam(s.HOL, l.recruit)
	here := &stop{goal: goal.Hash(), team: t}
	l.mu.Lock()
	l.stops = append(l.stops, here)
	l.changed.Broadcast()
	l.mu.Unlock()
	defer func() {
		t.close()
		s.HOL = own
		l.mu.Lock()
		defer l.mu.Unlock()
		here.team, here.answer = nil, answer
		l.changed.Broadcast()
	}()
	s.HOL = t
	return act()
}

// Follower returns an agent for another run of the same text, from the same start. It may begin
// late, and helps from whichever stop it catches up at.
func (l *Leader) Follower() session.Agent {
	next := 0
	return stopper{session.Passive{}, func(s *session.Session, goal term.Goal, _ func() session.Answer) session.Answer {
		next++
		return l.follow(s.HOL, next-1, goal.Hash())
	}}
}

func (l *Leader) follow(hol session.HOL, number int, goal uint64) session.Answer {
	l.mu.Lock()
	defer l.mu.Unlock()
	for len(l.stops) <= number && !l.ended {
		l.changed.Wait()
	}
	if l.ended || l.stops[number].goal != goal {
		return session.Answer{Stop: true}
	}
	here := l.stops[number]
	if t := here.team; t != nil {
		l.mu.Unlock()
		hol.WarmUp()
		if m := t.enlist(hol); m != nil {
			t.serve(m)
		}
		l.mu.Lock()
	}
	for here.team != nil && hol.Err() == nil {
		l.changed.Wait()
	}
	return here.answer
}

// stopper is an agent that treats all stops alike. What another agent would do there is a function for it to call.
type stopper struct {
	agent session.Agent
	at    func(s *session.Session, goal term.Goal, act func() session.Answer) session.Answer
}

func (r stopper) Before(s *session.Session, a *session.Attempt) session.Answer {
	return r.at(s, a.Goal, func() session.Answer { return r.agent.Before(s, a) })
}

func (r stopper) Hole(s *session.Session, a *session.Attempt, e holmake.Hole) session.Answer {
	return r.at(s, e.Goal, func() session.Answer { return r.agent.Hole(s, a, e) })
}

func (r stopper) Failed(s *session.Session, a *session.Attempt, e holmake.Failed) session.Answer {
	return r.at(s, a.Goal, func() session.Answer { return r.agent.Failed(s, a, e) })
}

func (r stopper) Proved(s *session.Session, a *session.Attempt, e holmake.Proved) session.Answer {
	return r.at(s, a.Goal, func() session.Answer { return r.agent.Proved(s, a, e) })
}

func (r stopper) Study(s *session.Session, a *session.Attempt, e holmake.Proved) {
	r.at(s, a.Goal, func() session.Answer {
		if student, ok := r.agent.(session.Student); ok {
			student.Study(s, a, e)
		}
		return session.Answer{}
	})
}
