package worker

import (
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"tacticd/holmake/term"
)

// Verdict is how running a tactic ended.
type Verdict string

// The verdicts.
const (
	OK         Verdict = "ok"
	Raised     Verdict = "failed"
	Late       Verdict = "late"
	Unsound    Verdict = "unsound" // its validation proves something else, or uses an oracle
	Uncompiled Verdict = "uncompiled"
	Skipped    Verdict = "skipped" // the deadline had passed, or the search had closed the goal
)

// Run asks for a tactic to be run on a held goal.
type Run struct {
	Handle int
	Code
	Limit time.Duration
	// Theorems are what TheoremList stands for in the tactic.
	Theorems []Code
}

// Code is SML text to compile.
type Code struct {
	Text string
	Key  int // if not 0, the number under which it is kept compiled
}

// TheoremList is the expression for a run's theorems. Compiling takes longer than
// many tactics do, and this way a tactic is compiled once for any list.
const TheoremList = "(TacticdServe.arguments ())"

func (c Code) key() string {
	if c.Key == 0 {
		return ""
	}
	return strconv.Itoa(c.Key)
}

func (r Run) joined() (keys, texts string) {
	allKeys, allTexts := append(make([]string, 0, 16), r.key()), append(make([]string, 0, 16), r.Text)
	for _, th := range r.Theorems {
		allKeys, allTexts = append(allKeys, th.key()), append(allTexts, th.Text)
	}
	return strings.Join(allKeys, " "), strings.Join(allTexts, "\x00")
}

// Batch is some tactics to run one after the other.
type Batch struct {
	Runs     []Run
	Oracles  []string  // those that a proof may rest on; "*" skips the validation
	Search   int       // if not 0, nothing is run on a goal that a batch with this number has closed
	Deadline time.Time // if not zero, nothing runs past it
	// Net makes the limits and the times those of the processor, less garbage collection.
	Net bool
}

// Outcome is what a tactic did. The goals left have consecutive handles, from First.
type Outcome struct {
	Verdict Verdict
	Time    time.Duration // inside the tactic and its validation
	Left    []term.Goal
	First   int
}

// Idle is the time from when HOL4 had an answer ready until it had the next command.
type Idle struct{ Start, End time.Time }

func micros(d time.Duration) string { return strconv.FormatInt(max(d.Microseconds(), 1), 10) }

// Send starts a batch. More may be sent before Wait is called, but no other command.
func (c *Conn) Send(batch Batch) {
	if batch.Deadline.IsZero() {
		batch.Deadline = time.Now().Add(24 * time.Hour)
	}
	clock, patience := "wall", time.Duration(1)
	if batch.Net {
		clock, patience = "work", netPatience
	}
	fields := append(
		make([]string, 0, 5+4*len(batch.Runs)),
		"run",
		strconv.Itoa(batch.Search),
		clock,
		strconv.FormatInt(batch.Deadline.UnixMicro(), 10),
		strings.Join(batch.Oracles, " "),
	)
	var total time.Duration
	for _, run := range batch.Runs {
		keys, texts := run.key(), run.Text
		if len(run.Theorems) > 0 {
			keys, texts = run.joined()
		}
		total += patience * run.Limit
		fields = append(fields, strconv.Itoa(run.Handle), micros(run.Limit), keys, texts)
	}
	c.batches = append(c.batches, underWay{total, batch.Deadline, len(batch.Runs)})
	c.send(fields...)
}

// netPatience is how many times its limit a tactic may take on the clock, as in limit.sml.
const netPatience = 8

// underWay is a batch that has been sent.
type underWay struct {
	limit    time.Duration // of all its runs
	deadline time.Time
	runs     int
}

// overtime is how long past its deadline a batch is waited for. Nothing interrupts Poly/ML's
// garbage collector, which can take many seconds.
const overtime = time.Second / 2

// Wait returns the outcomes of the oldest batch under way, and when HOL4 was idle before it. If
// HOL4 is silent past the batch's deadline, all count as skipped.
func (c *Conn) Wait() ([]Outcome, Idle, error) {
	batch := c.batches[0]
	c.batches = c.batches[1:]
	if giveUp := batch.deadline.Add(overtime); time.Until(giveUp) < batch.limit+grace && !c.answersBy(giveUp) {
		c.owed++
		return slices.Repeat([]Outcome{{Verdict: Skipped}}, batch.runs), Idle{}, nil
	}
	outcomes, idle := c.outcomes(c.await(batch.limit, "reply"))
	return outcomes, idle, c.err
}

// answersBy waits until a reply that is still wanted begins, or the conversation fails.
func (c *Conn) answersBy(deadline time.Time) bool {
	const moment = 10 * time.Millisecond // a read that is already late would not even look
	for c.err == nil {
		_ = c.conn.SetReadDeadline(time.Now().Add(max(time.Until(deadline), moment))) // a closed connection shows in the read
		if _, err := c.reader.Peek(1); errors.Is(err, os.ErrDeadlineExceeded) {
			return false
		}
		if c.owed == 0 {
			break
		}
		c.owed--
		_ = c.conn.SetReadDeadline(time.Now().Add(grace))
		c.outcomes(c.read())
	}
	return true
}

func (c *Conn) outcomes(m *message) ([]Outcome, Idle) {
	idle := Idle{time.UnixMicro(m.duration().Microseconds()), time.UnixMicro(m.duration().Microseconds())}
	outcomes := make([]Outcome, 0, len(m.fields)/3)
	for m.more() {
		outcome := Outcome{Verdict: Verdict(m.text()), Time: m.duration(), Left: m.goals(), First: c.handles}
		c.handles += len(outcome.Left)
		outcomes = append(outcomes, outcome)
	}
	c.done(m)
	return outcomes, idle
}
