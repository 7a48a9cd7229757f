package workspace

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"tacticd/daemon/internal/base/parallel"
	"tacticd/holmake"
)

// held is a worker with what the workspace knows of it. Whoever has taken it owns its fields, but
// for idle and used, which the workspace's lock guards.
type held struct {
	Worker
	world   *world // nil for a replay
	script  string
	scratch string
	at      key           // its state
	last    *checkpoint   // that it has saved, or started from
	unsaved time.Duration // the work that it has done since a checkpoint
	saving  time.Duration // what its last small checkpoint took
	halt    *halt         // if it waits inside a piece
	idle    bool
	used    time.Time
}

// spare is a worker that is being started before anyone has asked for it.
type spare struct {
	at    key
	ready chan struct{}
}

// start launches a worker and lists it as busy.
func (w *Workspace) start(ctx context.Context, launch holmake.Launch, world *world) (*held, error) {
	scratch, err := w.folder("worker")
	if err != nil {
		return nil, err
	}
	launch.Scratch = scratch
	launch.Socket = filepath.Join(w.Sockets, fmt.Sprintf("w%x", serial.Add(1)))
	_ = os.Remove(launch.Socket) // one that a killed daemon has left
	worker, err := w.Launch(ctx, launch)
	if err != nil {
		_ = os.RemoveAll(scratch) // the next daemon clears what is left
		return nil, err
	}
	h := &held{Worker: worker, world: world, script: launch.Plan.Script, scratch: scratch}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.workers[h] = true
	w.economise()
	return h, nil
}

// launch starts a worker from a checkpoint, or with nil from the ancestors.
func (s *Lease) launch(ctx context.Context, from *checkpoint) (*held, error) {
	launch := s.world.launch
	launch.Env = s.request.Env
	if from != nil {
		launch.Checkpoint = from.path
	}
	h, err := s.w.start(ctx, launch, s.world)
	if err == nil && from != nil {
		h.at = from.at
		h.last = from
	}
	return h, err
}

// anticipate starts a worker from a checkpoint in the background, for whoever needs it next.
func (s *Lease) anticipate(from *checkpoint) {
	w, world := s.w, s.world
	w.mu.Lock()
	defer w.mu.Unlock()
	if world.spare != nil || w.life.Err() != nil {
		return
	}
	for h := range w.workers {
		if h.world == world && h.idle && h.at == from.at {
			return
		}
	}
	next := &spare{at: from.at, ready: make(chan struct{})}
	world.spare = next
	world.users++
	w.background.Go(func() {
		defer s.Close()
		_ = parallel.Guard(func() { // after any failure its user tries, and learns why
			if h, err := s.launch(w.life, from); err == nil {
				w.release(h)
			}
		})
		w.mu.Lock()
		defer w.mu.Unlock()
		world.spare = nil
		close(next.ready)
	})
}

// take returns an idle worker that is in some state, or nil.
func (s *Lease) take(at key) *held {
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	if coming := s.world.spare; coming != nil && coming.at == at {
		s.w.mu.Unlock()
		<-coming.ready
		s.w.mu.Lock()
	}
	for h := range s.w.workers {
		if h.world == s.world && h.idle && h.at == at {
			h.idle = false
			return h
		}
	}
	return nil
}

// release makes a worker the idle one of its world, or the halted one.
func (w *Workspace) release(h *held) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for other := range w.workers {
		if other.world == h.world && other.idle && (other.halt == nil) == (h.halt == nil) {
			w.dismiss(other)
		}
	}
	h.idle = true
	h.used = time.Now()
}

// discard ends a worker.
func (w *Workspace) discard(h *held) {
	w.mu.Lock()
	delete(w.workers, h)
	w.mu.Unlock()
	h.end()
}

// dismiss is discard with the lock held.
func (w *Workspace) dismiss(h *held) {
	delete(w.workers, h)
	h.end()
}

func (h *held) end() {
	h.Close()
	if h.halt != nil {
		h.halt.cursor.session.Close()
	}
	_ = os.RemoveAll(h.scratch) // the next daemon clears what is left
}

// Room returns how many more workers the budget has memory for, if each takes what the script's largest does.
func (s *Lease) Room() int {
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	left, largest := s.w.Budget().Memory, int64(1)
	for h := range s.w.workers {
		memory := h.Memory()
		if h.world == s.world {
			largest = max(largest, memory)
		}
		if !h.idle { // the others give way
			left -= memory
		}
	}
	return int(max(left, 0) / largest)
}

// economise ends idle workers and deletes checkpoints, the least recently used first, until the
// rest are within the budget. A worker that is at work is never ended for it.
func (w *Workspace) economise() {
	budget := w.Budget()
	var idle []*held
	var memory int64
	for h := range w.workers {
		memory += h.Memory()
		if h.idle {
			idle = append(idle, h)
		}
	}
	slices.SortFunc(idle, func(a, b *held) int { return a.used.Compare(b.used) })
	for _, h := range idle {
		if memory <= budget.Memory {
			break
		}
		memory -= h.Memory()
		w.dismiss(h)
	}
	w.trimCheckpoints(budget.Disk)
}
