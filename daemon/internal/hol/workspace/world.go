package workspace

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/holmake"
)

// world is a script's ancestors as they are built, and all that has been run on them.
type world struct {
	name   key
	launch holmake.Launch
	root   string // holds its mirror and its checkpoints

	loading sync.Mutex // held while what follows is found out
	start   holmake.Start
	witness *fingerprint.Witness // nil until the ancestors are loaded
	// observed says that the witness sees each file that the workers use.
	observed bool

	// The rest is guarded by the workspace's lock.
	plan    holmake.Plan // the latest, whose sources may be others than the first's
	states  map[key]*state
	recent  [][]key  // the states of the last few texts
	parsed  []*Draft // the last few texts, without their keys
	spare   *spare
	halting *halting
	users   int
	used    time.Time
	retired bool
	trial   bool // only texts that the script may come to have were run in it
	timer   *time.Timer
}

// state is what is known of the run of a script up to the end of some piece.
type state struct {
	outcome    *Effect         // of that piece; nil for the start, and until it has run as written
	failures   map[int]Failure // found in it so far
	checkpoint *checkpoint
}

// Request says how a script is to be run.
type Request struct {
	Plan   holmake.Plan
	More   []string // modules besides
	Env    []string
	Limits holmake.Limits
	Warn   func(string)
	Yields bool // a replay runs at low priority
	// Sources are those of the plan, as they were when Holmake was asked.
	Sources fingerprint.Inputs
	trial   bool // see Under
}

// Lease is a request's use of a script. It is safe for concurrent use, and must be closed.
type Lease struct {
	w       *Workspace
	world   *world
	request Request
	opened  time.Time
	nonce   uint64 // makes what a volatile piece has led to count for this request only
}

// Start identifies a request's world, but for its inputs.
func (r Request) Start() fingerprint.Sum { return fingerprint.Start(r.Plan, r.More, r.Env) }

// Start is that of the script's request.
func (s *Lease) Start() fingerprint.Sum { return s.world.name }

// Inputs returns all that the script's runs have used so far, besides its text.
func (s *Lease) Inputs() fingerprint.Inputs { return s.world.witness.Inputs() }

// Env returns the environment that it runs in.
func (s *Lease) Env() []string { return s.request.Env }

// Basis returns its inputs, and the sources that those were built from.
func (s *Lease) Basis() fingerprint.Inputs {
	basis := s.Inputs()
	basis.Add(s.request.Sources)
	return basis
}

// Open returns a script whose ancestors are loaded as they are built now.
func (w *Workspace) Open(ctx context.Context, r Request) (*Lease, error) {
	for {
		s := &Lease{w: w, world: w.join(r), request: r, opened: time.Now(), nonce: serial.Add(1)}
		current, err := s.load(ctx)
		if err == nil && current {
			return s, nil
		}
		w.mu.Lock()
		s.world.retired = true
		w.mu.Unlock()
		s.Close()
		if err != nil {
			return nil, err
		}
	}
}

// join adds a user to the world of a request. Those that the script had under other plans go.
func (w *Workspace) join(r Request) *world {
	w.mu.Lock()
	defer w.mu.Unlock()
	name := r.Start()
	for _, other := range w.worlds {
		replaced := other.name != name && other.launch.Plan.Script == r.Plan.Script && !other.trial && !r.trial
		if other.retired && other.name == name || replaced {
			w.retire(other)
		}
	}
	found := w.worlds[name]
	if found == nil {
		found = &world{name: name, root: w.path("script"), states: map[key]*state{}, trial: true}
		found.launch = holmake.Launch{Plan: r.Plan, More: r.More, Role: holmake.Searching, Saves: true}
		w.worlds[name] = found
	}
	found.users++
	found.plan = r.Plan
	found.trial = found.trial && r.trial
	return found
}

// load loads the ancestors if nobody has yet, and reports whether the world's inputs still hold.
func (s *Lease) load(ctx context.Context) (current bool, err error) {
	world := s.world
	world.loading.Lock()
	defer world.loading.Unlock()
	script, root := world.launch.Plan.Script, filepath.Join(world.root, "mirror")
	mirror, err := holmake.Mirror(filepath.Dir(script), root)
	if err != nil {
		return false, err
	}
	if world.witness != nil {
		return world.witness.Inputs().Changed(s.request.Env) == "", nil
	}
	witness := fingerprint.NewWitness(script, root, s.w.Scratch)
	world.launch.Folder = mirror
	world.launch.Observer = witness.Observe
	h, err := s.launch(ctx, nil)
	if err != nil {
		return false, err
	}
	sources, err := h.Loaded(ctx)
	if err == nil {
		err = foresees(h.Start(), h.script)
	}
	if err != nil {
		s.w.discard(h)
		return false, err
	}
	world.start, world.witness, world.observed = h.Start(), witness, h.Observed()
	s.noteLoaded(sources)
	s.save(ctx, h, 0)
	s.w.release(h)
	return true, nil
}

// noteLoaded tells the witness what it cannot have seen of the sources that a worker has loaded.
func (s *Lease) noteLoaded(sources []string) {
	world := s.world
	if plan := world.launch.Plan; !world.observed {
		holmakefile := filepath.Join(filepath.Dir(plan.Script), "Holmakefile")
		world.witness.Loaded(append(sources, plan.Heap, holmakefile), s.opened)
	}
	for _, source := range sources {
		if strings.HasPrefix(source, s.w.HOLDir+"/") || strings.HasSuffix(source, "Theory.sml") {
			continue
		}
		text, _ := os.ReadFile(source) // a generated one mentions nothing
		world.witness.Mentioned(string(text), s.request.Env, world.observed)
	}
}

// keptTexts is how many texts of a script keep their states: the saved one and the filled one, of
// this save and the five before, so that undoing an edit costs nothing.
const keptTexts = 12

// Keep marks the states of a text as worth keeping after the request.
func (s *Lease) Keep(d *Draft) {
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	recent := slices.DeleteFunc(s.world.recent, func(keys []key) bool { return slices.Equal(keys, d.keys) })
	recent = append(recent, d.keys)
	s.world.recent = recent[max(0, len(recent)-keptTexts):]
}

// Close ends the request's use of the script.
func (s *Lease) Close() {
	w, world := s.w, s.world
	w.mu.Lock()
	defer w.mu.Unlock()
	world.users--
	world.used = time.Now()
	switch {
	case world.users > 0:
	case world.retired:
		w.retire(world)
	default:
		world.prune()
		w.expire(world)
	}
	w.economise()
}

// prune drops the states of the texts that are no longer kept.
func (world *world) prune() {
	kept := map[key]bool{{}: true}
	for _, keys := range world.recent {
		for _, k := range keys {
			kept[k] = true
		}
	}
	for k, state := range world.states {
		if !kept[k] {
			state.dropCheckpoint()
			delete(world.states, k)
		}
	}
}

// expire has a world retired once it has gone unused for the budget's time.
func (w *Workspace) expire(world *world) {
	if world.timer != nil {
		world.timer.Stop()
	}
	used := world.used
	world.timer = time.AfterFunc(w.Budget().Idle, func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		if world.users == 0 && world.used.Equal(used) {
			w.retire(world)
		}
	})
}

// retire takes a world out of use. It is cleared away now, or by its last user.
func (w *Workspace) retire(world *world) {
	world.retired = true
	if w.worlds[world.name] == world {
		delete(w.worlds, world.name)
	}
	if world.users > 0 {
		return
	}
	if world.timer != nil {
		world.timer.Stop()
	}
	for h := range w.workers {
		if h.world == world && h.idle {
			w.dismiss(h)
		}
	}
	_ = os.RemoveAll(world.root) // the next daemon clears what is left
}

// state returns the state of a key, which is new if need be. The workspace's lock is held.
func (world *world) state(k key) *state {
	if world.states[k] == nil {
		world.states[k] = &state{}
	}
	return world.states[k]
}
