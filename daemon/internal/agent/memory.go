package agent

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"tacticd/daemon/internal/session"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
)

// Memory remembers the outcomes of searches at cheats, by goal, by what was
// known there and by the settings. It is only a cache, and safe for concurrent use.
type Memory struct {
	path string

	mu       sync.Mutex // guards what follows
	outcomes map[uint64]outcome
	changed  bool
}

type outcome struct {
	When    time.Time
	Status  prover.Status
	Seconds float64
	Proof   *step // if it was proved
	Partial string
	Left    []string
}

// step is a proof without its goals.
type step struct {
	Tactic string
	Next   []*step
	Many   bool
}

func stepOf(p *prover.Proof) *step {
	s := &step{Tactic: p.Tactic, Many: p.Many}
	for _, next := range p.Next {
		s.Next = append(s.Next, stepOf(next))
	}
	return s
}

func (s *step) proof() *prover.Proof {
	p := &prover.Proof{Tactic: s.Tactic, Many: s.Many}
	for _, next := range s.Next {
		p.Next = append(p.Next, next.proof())
	}
	return p
}

const maxOutcomes = 5000

// NewMemory returns the memory kept in a file, or with an empty path one that is not kept.
func NewMemory(path string) *Memory { return &Memory{path: path} }

func memoryKey(at session.Unfinished, options session.Options) uint64 {
	settings := fmt.Sprint(options.Strategy, options.Time, options.AllowCheated, options.Predictor().Name)
	return term.Mix(term.Mix(at.Goal, at.Known), term.HashText(settings))
}

func (m *Memory) load() {
	if m.outcomes == nil {
		m.outcomes = map[uint64]outcome{}
		if data, err := os.ReadFile(m.path); err == nil {
			_ = gob.NewDecoder(bytes.NewReader(data)).Decode(&m.outcomes) // what cannot be read is searched again
		}
	}
}

func (m *Memory) get(key uint64) (outcome, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.load()
	o, ok := m.outcomes[key]
	return o, ok
}

func (m *Memory) put(key uint64, o outcome) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.load()
	o.When = time.Now()
	m.outcomes[key], m.changed = o, true
}

// Recall counts the goals that no search has been made for, and those that one has failed on.
func (m *Memory) Recall(goals []session.Unfinished, options session.Options) (untried, hopeless int) {
	for _, at := range goals {
		if o, ok := m.get(memoryKey(at, options)); !ok {
			untried++
		} else if o.Status != prover.Proved {
			hopeless++
		}
	}
	return untried, hopeless
}

// Save writes the newest outcomes to the file.
func (m *Memory) Save() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.changed || m.path == "" {
		return nil
	}
	keys := slices.SortedFunc(maps.Keys(m.outcomes), func(a, b uint64) int {
		return m.outcomes[b].When.Compare(m.outcomes[a].When)
	})
	for _, key := range keys[min(len(keys), maxOutcomes):] {
		delete(m.outcomes, key)
	}
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(m.outcomes); err != nil {
		return err
	}
	m.changed = false
	return holmake.WriteFile(m.path, data.Bytes(), 0o600)
}
