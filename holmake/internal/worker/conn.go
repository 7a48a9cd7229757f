package worker

import (
	"bufio"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"tacticd/holmake/internal/project"
	"tacticd/holmake/term"
)

const protocolVersion = "1"

// Conn is the conversation with a HOL4 process. One goroutine uses it at a time.
type Conn struct {
	holdir  string
	conn    net.Conn
	reader  *bufio.Reader
	terms   term.Decoder
	hammers bool
	refutes bool
	batches []underWay
	owed    int   // replies to batches that were given up, which come before any other
	handles int   // goals held at the current stop
	err     error // the first failure, after which nothing works
}

// Hello is the first message of a process.
type Hello struct {
	HOLDir string
	Job    string // the name of the build that it belongs to, if any
	// Kind is "script" before a script, "loop" or "again" in the interactive loop, and "resumed"
	// after a checkpoint. The last two have their runtime already.
	Kind    string
	Subject string // the script, or the loop's folder
}

// Accept reads the hello of a process.
func Accept(conn net.Conn, reader *bufio.Reader) (*Conn, Hello, error) {
	fields, err := readMessage(reader)
	if err != nil {
		return nil, Hello{}, err
	}
	c := &Conn{conn: conn, reader: reader}
	if len(fields) != 6 || fields[0] != "hello" || fields[1] != protocolVersion {
		c.Decline(`the hook is of another version: run "tacticd env" again`)
		return nil, Hello{}, errProtocol
	}
	c.holdir = fields[2]
	return c, Hello{HOLDir: fields[2], Job: fields[3], Kind: fields[4], Subject: fields[5]}, nil
}

// Err returns the failure that ended the conversation, if there was one.
func (c *Conn) Err() error { return c.err }

func (c *Conn) send(fields ...string) {
	if c.err == nil {
		_, c.err = c.conn.Write(encodeMessage(fields...))
	}
}

func (c *Conn) receive() *message {
	for ; c.owed > 0; c.owed-- {
		c.outcomes(c.read())
	}
	return c.read()
}

func (c *Conn) read() *message {
	m := &message{terms: &c.terms}
	var fields []string
	if c.err == nil {
		fields, c.err = readMessage(c.reader)
	}
	if c.err == nil && len(fields) < 2 {
		c.err = errProtocol
	}
	if c.err == nil {
		m.tag, m.fields, c.err = fields[0], fields[2:], c.terms.Define(fields[1])
	}
	m.err = c.err
	return m
}

// done reports whether a message was read without fault.
func (c *Conn) done(m *message) bool {
	if c.err == nil {
		c.err = m.err
	}
	return c.err == nil
}

// grace is how long past its limit a command may take before the process counts as stuck.
const grace = 60 * time.Second

func (c *Conn) ask(limit time.Duration, tag string, command ...string) *message {
	c.send(command...)
	return c.await(limit, tag)
}

func (c *Conn) await(limit time.Duration, tag string) *message {
	_ = c.conn.SetReadDeadline(time.Now().Add(limit + grace)) // a closed connection shows in the read
	m := c.receive()
	if m.err == nil && m.tag != tag {
		m.err = errProtocol
	}
	return m
}

// Decline lets the process run its script unrecorded, with a warning.
func (c *Conn) Decline(reason string) { c.send("decline", reason) }

// Ancestor is a theory that a process has loaded.
type Ancestor struct{ Theory, Script string }

// Fixity is an infix declaration in force.
type Fixity struct {
	Name  string
	Level int
	Right bool
}

// Start is what a process knows before its script runs.
type Start struct {
	Theory    string // the current one
	Fixities  []Fixity
	Ancestors []Ancestor
	// A worker also tells the modules that its heap has, and those that it has loaded, in order.
	InHeap, Loaded []string
}

// Introduce gives a process its runtime, unless that is empty, and returns its introduction.
func Introduce(c *Conn, runtime string) (Start, error) {
	m := c.ask(0, "start", "runtime", runtime)
	start := Start{Theory: m.text()}
	for line := range strings.Lines(m.text()) {
		if words := strings.Fields(line); len(words) == 3 {
			level, _ := strconv.Atoi(words[1])
			start.Fixities = append(start.Fixities, Fixity{words[2], level, words[0] == "infixr"})
		}
	}
	for m.more() {
		theory, folder := m.text(), m.text()
		if folder == "" {
			folder = c.holdir // a theory without a script, such as min
		}
		start.Ancestors = append(start.Ancestors, Ancestor{theory, project.ScriptOf(theory, folder)})
	}
	c.done(m)
	return start, c.err
}

// Member is a value in a structure, or with an empty Structure at the top level.
type Member struct {
	Structure, Name string
	Origin          string // the structure that declares it
	Theorem         bool
}

// Members looks each name up in each structure.
func (c *Conn) Members(structures, names []string) []Member {
	m := c.ask(0, "members", "members", strings.Join(structures, " "), strings.Join(names, " "))
	var members []Member
	for m.more() {
		members = append(members, Member{m.text(), m.text(), m.text(), m.flag()})
	}
	c.done(m)
	return members
}

// Theorems lists what a loaded theory has stored.
func (c *Conn) Theorems(theory string) ([]Theorem, error) {
	var theorems []Theorem
	for m := c.ask(0, "theorem", "theorems", theory); m.tag != "listed"; m = c.receive() {
		th, ok := m.event().(Theorem)
		if !ok {
			m.err = errProtocol
		}
		if !c.done(m) {
			break
		}
		theorems = append(theorems, th)
	}
	return theorems, c.err
}

// RunScript starts the script. Each shift is a line, a column and a distance.
func (c *Conn) RunScript(theory, original, rewritten string, shifts [][3]int) {
	var numbers []byte
	for _, shift := range shifts {
		numbers = fmt.Appendf(numbers, "%d %d %d ", shift[0], shift[1], shift[2])
	}
	c.send("script", theory, original, rewritten, string(numbers))
}

// Next waits for the next event.
func (c *Conn) Next() (Event, error) {
	_ = c.conn.SetReadDeadline(time.Time{}) // a closed connection shows in the read
	m := c.receive()
	if m.err != nil {
		return nil, m.err
	}
	event := m.event()
	c.handles = 1
	switch e := event.(type) {
	case Proved:
		c.handles += e.Holes + len(e.Calls)
	case Hole:
		c.handles += e.Earlier
	}
	if !c.done(m) {
		return nil, c.err
	}
	return event, nil
}

// Resume lets the script go on as written.
func (c *Conn) Resume() { c.send("go") }

// Use lets the script go on with a tactic in place of a cheat or a failed proof.
func (c *Conn) Use(tactic string) { c.send("use", tactic) }

// Admit lets the script go on as if a failed proof were a cheat.
func (c *Conn) Admit() { c.send("admit") }

// Say prints text in the process.
func (c *Conn) Say(text string) { c.send("say", text) }

// WarmUp does the work that HOL4 would otherwise do inside the first tactic.
func (c *Conn) WarmUp() { c.done(c.ask(0, "reply", "warm")) }

// Release drops the held goals from some handle on, which are then given out again, and all that has
// been compiled.
func (c *Conn) Release(first int) {
	c.done(c.ask(0, "reply", "release", strconv.Itoa(first)))
	c.handles = first
}

// Show returns a held goal as HOL4 prints it: the conclusion, then the assumptions from the oldest.
func (c *Conn) Show(handle int) []string {
	m := c.ask(0, "reply", "show", strconv.Itoa(handle))
	c.done(m)
	return m.fields
}

// Invocation says how Holmake has started the process for a script, and whether it skips the proofs.
func (c *Conn) Invocation(script string) (plan project.Plan, fast bool) {
	m := c.ask(0, "invocation", "invocation")
	list := func() []string { return strings.FieldsFunc(m.text(), func(c rune) bool { return c == 0 }) }
	plan, fast = project.Observed(script, list(), list())
	c.done(m)
	return plan, fast
}

// Axioms is CheckAxioms with a minute's time. A check that fails gives one entry that says why, so
// that it is never taken for a proof without axioms.
func (c *Conn) Axioms(handle int, tactic string) []string {
	axioms, err := c.CheckAxioms(handle, tactic, time.Minute)
	if err != nil {
		return []string{"unknown: " + err.Error()}
	}
	return axioms
}

// CheckAxioms names those beyond HOL4's own that a tactic's proof of a held goal rests on. It runs the
// tactic again for that, and after an error nothing is known.
func (c *Conn) CheckAxioms(handle int, tactic string, limit time.Duration) ([]string, error) {
	return c.examine("axioms", handle, tactic, limit)
}

// Dependencies likewise names the stored theorems that such a proof uses.
func (c *Conn) Dependencies(handle int, tactic string, limit time.Duration) ([]string, error) {
	return c.examine("dependencies", handle, tactic, limit)
}

func (c *Conn) examine(command string, handle int, tactic string, limit time.Duration) ([]string, error) {
	m := c.ask(limit, "reply", command, strconv.Itoa(handle), micros(limit), tactic)
	verdict := m.text()
	switch {
	case !c.done(m):
		return nil, c.err
	case verdict == "checked":
		return m.fields, nil
	case verdict == string(Late):
		return nil, fmt.Errorf("it ran for over %v", limit)
	default:
		return nil, errors.New(strings.Join(m.fields, " "))
	}
}
