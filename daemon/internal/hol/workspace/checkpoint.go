package workspace

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// checkpoint is a worker's state in a file. The workspace's lock guards used.
type checkpoint struct {
	world  *world
	at     key
	line   int
	path   string
	stamp  stamp
	parent *checkpoint   // of which it holds only what differs; nil if that is the heap
	depth  int           // how many it rests on
	took   time.Duration // to save
	used   time.Time
}

// stamp changes when a file does. It is zero for one that is missing.
type stamp struct{ size, modified int64 }

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime().UnixNano()}
}

const (
	// minWork is the work after which a checkpoint is due. It is the longest that an edit waits for
	// declarations above it to run again.
	minWork = 700 * time.Millisecond
	// workPerSave keeps the time spent in saving to a sixth at most, however large the state grows.
	workPerSave = 5
	// slowSave is the time after which a checkpoint has grown enough to become the parent of the next.
	slowSave = 200 * time.Millisecond
	// maxDepth bounds the files that a worker must read to start.
	maxDepth = 6
)

// due reports whether a checkpoint would save enough work to be worth its cost.
func (h *held) due() bool { return h.unsaved >= max(minWork, workPerSave*h.saving) }

// intact reports whether the files are as they were written.
func (c *checkpoint) intact() bool {
	return c != nil && stampOf(c.path) == c.stamp && (c.parent == nil || c.parent.intact())
}

// nextParent returns the checkpoint that a worker's next one is to rest on, or nil.
func (h *held) nextParent() *checkpoint {
	parent := h.last
	if parent != nil && parent.parent != nil && (parent.took < slowSave || parent.depth == maxDepth) {
		parent = parent.parent
	}
	for parent != nil && !parent.intact() {
		parent = parent.parent
	}
	return parent
}

// save writes a checkpoint of a worker that has run up to a line. A failure only costs time later.
func (s *Lease) save(ctx context.Context, h *held, line int) {
	w, world := s.w, s.world
	w.mu.Lock()
	exists := world.state(h.at).checkpoint.intact()
	w.mu.Unlock()
	h.unsaved = 0
	if exists || w.Budget().Disk == 0 {
		return
	}
	c := &checkpoint{world: world, at: h.at, line: line, parent: h.nextParent()}
	c.path = filepath.Join(world.root, fmt.Sprintf("checkpoint-%d", serial.Add(1)))
	if c.parent != nil {
		c.depth = c.parent.depth + 1
	}
	began := time.Now()
	if err := h.Save(ctx, c.path, c.depth); err != nil {
		w.Services.Log.Warn().Err(err).Str("script", h.script).Msg("checkpoint")
		_ = os.Remove(c.path)
		h.last = nil
		return
	}
	c.took = time.Since(began)
	if c.parent != nil {
		h.saving = c.took
	}
	h.last = c
	c.stamp = stampOf(c.path)
	w.mu.Lock()
	defer w.mu.Unlock()
	c.used = time.Now()
	state := world.state(h.at)
	state.dropCheckpoint()
	state.checkpoint = c
	w.trimCheckpoints(w.Budget().Disk)
}

// checkpointAt returns the checkpoint of a state, if it has one that can be used.
func (s *Lease) checkpointAt(at key) *checkpoint {
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	state := s.world.states[at]
	if state == nil || state.checkpoint == nil {
		return nil
	}
	if !state.checkpoint.intact() {
		state.dropCheckpoint()
		return nil
	}
	state.checkpoint.used = time.Now()
	return state.checkpoint
}

// distrust deletes a checkpoint that a worker could not start from.
func (s *Lease) distrust(c *checkpoint) {
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	if state := s.world.states[c.at]; state != nil && state.checkpoint == c {
		state.dropCheckpoint()
	}
}

func (s *state) dropCheckpoint() {
	if s.checkpoint != nil {
		_ = os.Remove(s.checkpoint.path) // it may be gone already
		s.checkpoint = nil
	}
}

func (w *Workspace) checkpoints() (all []*checkpoint) {
	for _, world := range w.worlds {
		for _, state := range world.states {
			if state.checkpoint != nil {
				all = append(all, state.checkpoint)
			}
		}
	}
	return all
}

// trimCheckpoints deletes the least recently used until the rest fit. One that others rest on
// counts as used when they are, so it goes after them.
func (w *Workspace) trimCheckpoints(room int64) {
	all := w.checkpoints()
	var size int64
	for _, c := range all {
		size += c.stamp.size
		for child := c; child.parent != nil && !child.parent.used.After(child.used); child = child.parent {
			child.parent.used = child.used.Add(time.Nanosecond)
		}
	}
	slices.SortFunc(all, func(a, b *checkpoint) int { return a.used.Compare(b.used) })
	for _, c := range all {
		if size <= room {
			break
		}
		size -= c.stamp.size
		c.world.states[c.at].dropCheckpoint()
	}
}
