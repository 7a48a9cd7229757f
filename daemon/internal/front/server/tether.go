package server

import (
	"context"

	"tacticd/daemon/internal/base/api"
)

// tethers are the connections that agents' servers hold for as long as they live. Clients kill such
// a server and expect all that it has started to go, so a daemon that nobody else has used goes too.
type tethers struct {
	held   int
	owned  bool // one of their commands has started the daemon
	shared bool // some other command has had it run HOL4
}

func (t tethers) haveLetGo() bool { return t.owned && !t.shared && t.held == 0 }

func (s *server) noteUser(request api.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tethers.shared = s.tethers.shared || !request.Tethered
}

// tether lasts as long as its command. That is no work, so the daemon may rest or exit meanwhile.
func (s *server) tether(ctx context.Context, request api.Request, emit api.Sink) error {
	hold := func(change int) {
		s.mu.Lock()
		s.tethers.held += change
		s.tethers.owned = s.tethers.owned || request.Started
		s.mu.Unlock()
		s.working(-change)
	}
	hold(1)
	defer hold(-1)
	emit(api.Event{Status: s.describe()})
	<-ctx.Done()
	return nil
}
