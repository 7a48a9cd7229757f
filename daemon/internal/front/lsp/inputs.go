package lsp

import (
	"maps"
	"os"
	"time"

	"tacticd/daemon/internal/base/fingerprint"
)

// glance is the time between two looks at what a document's marks rest on. Looking works on any
// file system, and for any number of folders, as notifications do not.
const glance = 500 * time.Millisecond

// watchInputs starts again on a document whenever something outside its text has changed: an
// ancestor, a library or a data file, whoever has saved or built it.
func (s *server) watchInputs(d *document) {
	for {
		select {
		case <-d.life.Done():
			return
		case <-time.After(glance):
		}
		s.unasked(func() {
			// The files are read without the lock, and again with it only if one has changed.
			if s.inputsOf(d).Changed(os.Environ()) != "" {
				s.mu.Lock()
				defer s.mu.Unlock()
				s.dropOutdated(d)
			}
		})
	}
}

func (s *server) inputsOf(d *document) fingerprint.Inputs {
	s.mu.Lock()
	defer s.mu.Unlock()
	return maps.Clone(d.inputs)
}

// dropOutdated forgets a document's marks if their inputs no longer hold. The lock is held.
func (s *server) dropOutdated(d *document) {
	if d.life.Err() == nil && d.inputs.Changed(os.Environ()) != "" {
		d.restart()
		s.publish(d)
	}
}
