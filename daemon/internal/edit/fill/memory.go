package fill

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// Memory remembers the outcomes of searches at cheats, by goal, by the fingerprint of its world, by
// what had been learned, by the settings and by the binary. It is only a cache, and safe for
// concurrent use.
type Memory struct {
	path string

	mu sync.Mutex // guards what follows
	remembered
	changed bool
	saving  *time.Timer // nil unless a save is due
}

// remembered is what the file holds. Many outcomes have the same inputs, which are kept once.
type remembered struct {
	Outcomes map[uint64]outcome
	Inputs   map[fingerprint.Sum]fingerprint.Inputs
}

type outcome struct {
	When    time.Time
	Inputs  fingerprint.Sum
	Status  prover.Status
	Seconds float64
	Given   time.Duration  // the time that the search had
	Proof   *step          // if it was proved
	Why     api.Suggestion // otherwise
	Outline *step          // likewise, or nil
	// Whole is the time of its job, if the search had all of that which was its due.
	Whole time.Duration
	// Told and Stop are what a whole audit has said, and its error.
	Told []api.Event
	Stop string
}

// isHopeless reports whether a search with some time would only fail again. One that had nothing
// left to try may have more with more time, since its tactics then have longer too.
func (o outcome) isHopeless(whole time.Duration) bool {
	failed := o.Status == prover.Saturated || o.Status == prover.Timeout
	return failed && o.Why.False == nil && o.Given >= whole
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

// The file is read whole, and the inputs of a world may name some thousand files.
const maxOutcomes, maxWorlds = 5000, 64

// NewMemory returns the memory kept in a file, or with an empty path one that is not kept.
func NewMemory(path string) *Memory { return &Memory{path: path} }

// Setting is where the goals of a script are searched, and how.
type Setting struct {
	Start   fingerprint.Sum
	Env     []string
	Text    string
	Options settings.Search
}

// key leaves out comments and layout, which may change a checkpoint but no search.
func (s Setting) key(at session.Unfinished) uint64 {
	above := rewriter.OneLine(s.Text[:at.Proof])
	how := s.Options
	sum := s.Start.With(above, at.Goal, at.Known, api.Binary, how.Strategy, how.AllowCheated, how.Using, how.Predictor().Name)
	return binary.LittleEndian.Uint64(sum[:])
}

func (m *Memory) load() {
	if m.Outcomes != nil {
		return
	}
	m.Outcomes = map[uint64]outcome{}
	m.Inputs = map[fingerprint.Sum]fingerprint.Inputs{}
	if data, err := os.ReadFile(m.path); err == nil {
		_ = gob.NewDecoder(bytes.NewReader(data)).Decode(&m.remembered) // what cannot be read is searched again
	}
}

// get returns the zero outcome for a search that has not been made, or was made in another world.
func (m *Memory) get(key uint64, env []string) outcome {
	o, inputs, known := m.lookUp(key)
	if !known || inputs.Changed(env) != "" {
		return outcome{}
	}
	return o
}

func (m *Memory) lookUp(key uint64) (o outcome, inputs fingerprint.Inputs, known bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.load()
	o = m.Outcomes[key]
	inputs, known = m.Inputs[o.Inputs]
	return o, inputs, known
}

func (m *Memory) put(key uint64, o outcome, inputs fingerprint.Inputs) {
	o.When, o.Inputs = time.Now(), inputs.Sum()
	m.mu.Lock()
	defer m.mu.Unlock()
	m.load()
	m.Outcomes[key], m.changed = o, true
	if m.Inputs[o.Inputs] = inputs; len(m.Inputs) > 2*maxWorlds || len(m.Outcomes) > 2*maxOutcomes {
		m.trim()
	}
}

// trim keeps the newest outcomes, and their inputs.
func (m *Memory) trim() {
	keys := slices.SortedFunc(maps.Keys(m.Outcomes), func(a, b uint64) int {
		return m.Outcomes[b].When.Compare(m.Outcomes[a].When)
	})
	kept := map[fingerprint.Sum]fingerprint.Inputs{}
	for i, key := range keys {
		sum := m.Outcomes[key].Inputs
		inputs, known := m.Inputs[sum]
		if _, isKept := kept[sum]; known && i < maxOutcomes && (isKept || len(kept) < maxWorlds) {
			kept[sum] = inputs
		} else {
			delete(m.Outcomes, key)
		}
	}
	m.Inputs = kept
}

// Recall counts the goals that need a search, and those that one has failed on with its whole time.
func (m *Memory) Recall(goals []session.Unfinished, in Setting) (untried, hopeless int) {
	for _, at := range goals {
		known := m.get(in.key(at), in.Env)
		switch {
		case known.Why.False != nil, known.Status == prover.Proved: // each build tells of those again
		case known.isHopeless(in.Options.Time), known.isHopeless(0) && known.Whole >= in.Options.Time:
			hopeless++
		default:
			untried++
		}
	}
	return untried, hopeless
}

// saveSoon has the outcomes saved, along with any others that come within a moment.
func (m *Memory) saveSoon() {
	const moment = 300 * time.Millisecond
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.changed && m.saving == nil && m.path != "" {
		// After a failure the next save tries again.
		m.saving = time.AfterFunc(moment, func() { _ = m.Save() })
	}
}

// Save writes the newest outcomes to the file.
func (m *Memory) Save() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.saving != nil {
		m.saving.Stop()
		m.saving = nil
	}
	if !m.changed || m.path == "" {
		return nil
	}
	m.trim()
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(m.remembered); err != nil {
		return err
	}
	m.changed = false
	return holmake.WriteFile(m.path, data.Bytes(), 0o600)
}
