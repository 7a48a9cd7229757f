package walk

import (
	"context"
	"slices"

	"tacticd/daemon/internal/base/api"
)

// listener takes the events about one script.
type listener struct {
	*walk
	script    *script
	text      string // as it has been edited
	met       bool
	unwritten error
	cancel    context.CancelFunc
}

func (l *listener) hear(e api.Event) {
	s := l.script
	switch {
	case l.unwritten != nil:
	case e.Progress != nil:
		l.progress(s, e.Progress.Done)
	case e.StandIn != nil:
		s.standIn = e.StandIn.After
	case e.Edited != nil:
		if l.Write != nil {
			l.unwritten = l.Write(api.Edited{File: s.path, Before: l.text, After: e.Edited.After})
		}
		if l.unwritten != nil {
			l.cancel()
		} else {
			l.text = e.Edited.After
		}
	default:
		if found := e.Suggestion; found != nil {
			l.met, found.File = true, l.shadow.real(found.File)
			for i, obstacle := range found.Obstacles {
				found.Obstacles[i] = l.shadow.real(obstacle)
			}
			if found.Proof == "" && found.Remedy == "" && !slices.Contains(s.open, found.Theorem) {
				s.open = append(s.open, found.Theorem)
			}
		}
		if e.Result != nil {
			e.Result.File = l.shadow.real(e.Result.File)
		}
		e.Note, e.Warning = l.shadow.real(e.Note), l.shadow.real(e.Warning)
		l.Emit(e)
	}
}
