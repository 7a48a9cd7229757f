// Package api is what commands and the daemon say to each other.
//
// A command connects, writes Greeting and a Request, and reads Events until
// one is Done. Both are in gob, which keeps text that is not UTF-8 and lets
// fields be added. Closing the connection cancels the work.
package api

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/recorder"
)

// Greeting starts a command's connection. Its first byte is none that HOL4's could start with.
const Greeting = "tacticd 1\n"

// ErrLost is the error of a request whose daemon has ended before its answer.
var ErrLost = errors.New("the daemon went away")

// Binary identifies the executable that this process started from.
var Binary = func() string {
	path, _ := os.Executable()
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	return fmt.Sprint(info.Size(), "-", info.ModTime().UnixNano())
}()

// Request asks for one operation. Each reads only the fields that it needs.
type Request struct {
	Op     string
	Folder string   // the command's working folder
	Env    []string // its environment
	Args   []string // theories, folders, scripts or files

	Search  Search
	Choice  Choice
	Jobs    int
	Workers int  // for each search of an evaluation
	Partial bool // write outlines too
	Verify  bool
	Trials  bool   // send those of each search
	Again   bool   // learn what is up to date, too
	Job     string // the name of a build
	Attempt string
	Term    string
	Text    string          // of the script to fill
	Places  []Position      // in it
	Named   []string        // theorems of it, which stand for places too
	Holmake []string        // the arguments that its builds are given
	Done    []prover.Result // of an evaluation that is resumed
	// Fresh, if not empty, are the starts of the proofs to try; the others are left alone.
	Fresh    []int
	Remember bool // use the outcomes of earlier searches
	Confirm  bool // run the edited script as a whole
	Focus    int  // the offset of the latest change in the text, or 0
	// Attended says that the command itself asks for the ancestors to be learned, for as long as it runs.
	Attended bool
	// Watches asks for the inputs that the answers rest on, each before the first answer that does.
	Watches bool

	// Stepwise asks for an edited text whenever there is a new one, and for progress.
	Stepwise bool
	// StandIn asks for a text that builds, if the script does not.
	StandIn  bool
	Deadline time.Time     // after which no more is searched or run; zero for none
	Original string        // the script that this one is a copy of, if any
	Plan     *holmake.Plan // the script's, if Holmake has just been asked

	Tactics []string // to try
	Count   int      // of theorems to list
	Outline string   // to put at the place, and to close the leaves of
	Using   []string // theorems that the searches are to prefer
	// Candid asks for the edited text even without Confirm, and for the proofs that rest on cheats.
	Candid bool
	// Tethered says that the command holds a tether, and Started that it has started the daemon.
	Tethered, Started bool
}

// Search holds the flags of the commands that search. A zero value stands for the setting.
type Search struct {
	Time         time.Duration
	Strategy     string
	Predictor    string
	AllowCheated bool
}

// Choice picks the theorems of an evaluation.
type Choice struct {
	Only          []prover.Name
	Every, Offset int
	Shard, Shards int
	Sample        int // so many of each theory; 0 for all
	Subgoals      int // of each one's own proof, to search for as well
}

// Event is one piece of an answer. As a rule, one field is set.
type Event struct {
	Done    bool
	Error   string // with Done
	Warning string
	Note    string
	Trials  string // lines of JSON
	// Unlearned comes with a note.
	Unlearned *Unlearned
	// Waiting comes with a note that says what the answer has to wait for.
	Waiting bool

	Progress   *Progress
	Status     *Status
	Recorded   *Recorded
	Header     *recorder.Header
	Call       *Call
	Result     *prover.Result
	Suggestion *Suggestion
	Edited     *Edited
	StandIn    *Edited // with cheats for the proofs that fail, and with the remedies for errors
	Plan       *holmake.Plan
	Mark       *Mark
	Basis      *Basis
	Goal       *Goal
	Step       *Step
	Predictor  *Predictor
	Check      *Check
	Accuracy   *Accuracy
	Located    *Located
	Tried      *Tried
	Found      *Found
	Tested     *Tested
	Problem    *Problem
	Tainted    string // names a proof that has no cheat, but uses a theorem that rests on one
}

// Unlearned has the scripts of the ancestors that a search had to do without.
type Unlearned struct{ Scripts []string }

// Basis has some inputs that the answers of a request rest on.
type Basis struct{ Inputs fingerprint.Inputs }

// Progress says how far a long operation has come.
type Progress struct {
	Done, Total int
	Label       string
}

// Status describes the daemon.
type Status struct {
	PID          int    `json:"pid"`
	Predictor    string `json:"predictor"`
	PredictorPID int    `json:"predictor_pid"`
	HOL4         string `json:"hol4"`
	HOLDir       string `json:"holdir"`
	Store        string `json:"store"`
	Socket       string `json:"socket"`
	Log          string `json:"log"`
	Settings     string `json:"settings"`
	Busy         int    `json:"busy"` // scripts and commands being served
	Binary       string `json:"-"`

	*Warm // a pointer, so that statuses can be compared
}

// Warm is what the daemon keeps ready.
type Warm struct {
	Workers     []Worker     `json:"workers"`
	Checkpoints []Checkpoint `json:"checkpoints"`
}

// Worker describes a HOL4 process of the daemon's.
type Worker struct {
	PID    int    `json:"pid"`
	Script string `json:"script"`
	Busy   bool   `json:"busy"`
	Memory int64  `json:"memory"`
}

// Checkpoint describes a saved state of a worker.
type Checkpoint struct {
	Script string `json:"script"`
	Line   int    `json:"line"` // up to which the script has run
	File   string `json:"file"`
	Size   int64  `json:"size"`
}

// Recorded says what one run of a script left in the store.
type Recorded struct {
	Theory, Script string
	Counts         recorder.Counts
	Fallbacks      []recorder.Fallback
	Cheated        int    // proofs not learned from because they cheat
	Failure        string // why nothing was stored
}

// Call is a recorded call, as show prints it.
type Call struct {
	Theory   string   `json:"theory"`
	Theorem  string   `json:"theorem"`
	Source   string   `json:"source"`
	Tactic   string   `json:"tactic"`
	Scope    string   `json:"scope"`
	Goal     string   `json:"goal"`
	Reason   string   `json:"reason,omitempty"`
	File     string   `json:"file"`
	Line     int      `json:"line"`
	Theorems []string `json:"theorems,omitempty"`
	Left     []string `json:"left"`
	Features []uint32 `json:"features,omitempty"`
}

// Position is a place in a script. The column counts bytes from 1, and 0 stands for the whole line.
type Position struct{ Line, Column int }

// Goal is a goal as HOL4 prints its terms, the oldest assumption first.
type Goal struct {
	Assumptions []string `json:"assumptions"`
	Conclusion  string   `json:"conclusion"`
}

// String lays the goal out as HOL4's goal stack does.
func (g Goal) String() string {
	const margin = "     "
	indented := func(term string) string { return strings.ReplaceAll(term, "\n", "\n"+margin) }
	var text strings.Builder
	for i, assumption := range g.Assumptions {
		fmt.Fprintf(&text, "%2d.  %s\n", i, indented(assumption))
	}
	if len(g.Assumptions) == 0 {
		return g.Conclusion
	}
	return text.String() + strings.Repeat("-", 36) + "\n" + margin + indented(g.Conclusion)
}

// Step is a tactic with the goals that it leaves.
type Step struct {
	Tactic string   `json:"tactic"`
	Left   []string `json:"left"`
}

// String returns the tactic, and below it indented lines with what it leaves.
func (s Step) String() string {
	const margin = "\n     "
	if len(s.Left) == 0 {
		return s.Tactic + margin + "proves the goal\n"
	}
	return s.Tactic + margin + strings.ReplaceAll(strings.Join(s.Left, "\n"), "\n", margin) + "\n"
}

// Edit replaces a span of a script.
type Edit struct {
	Start, End int
	Text       string
}

// Edited is a script with its suggestions applied.
type Edited struct {
	File, Before, After string
}

// Predictor is one that can be chosen.
type Predictor struct {
	Name, Source string
	InUse        bool
}

// Check is one finding of a diagnosis.
type Check struct {
	Name, Detail string
	Failed       bool
	Remedy       string
}

// Accuracy says how well a predictor foresees the recorded tactics.
type Accuracy struct {
	Predictor    string  `json:"predictor"`
	Calls        int     `json:"calls"`
	Top1         float64 `json:"top1"`
	Top10        float64 `json:"top10"`
	MRR          float64 `json:"mrr"`
	MedianMicros int64   `json:"median_microseconds"`
}

// Sink takes the events of an answer. It is safe for concurrent use.
type Sink func(Event)

// HintUnlearned advises learning the library, if some of a script's ancestors in it are not learned
// and nothing is going to learn them.
func HintUnlearned(emit Sink, count int) {
	if count > 0 {
		emit(Event{Note: `HOL4's library is not learned yet, which makes searches weak: run "tacticd learn" once`})
	}
}

// Warn sends a warning.
func (s Sink) Warn(format string, args ...any) { s(Event{Warning: fmt.Sprintf(format, args...)}) }
