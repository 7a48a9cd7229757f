package holmake

import (
	"bufio"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"tacticd/holmake/term"
)

const protocolVersion = "1"

// Process is a HOL4 process that has connected. One goroutine uses it at a time.
type Process struct {
	HOLDir string
	Job    string // the name of the build or replay that it belongs to, if any
	// Script is the script that it is about to run; for an interactive loop, its folder.
	Script      string
	Interactive bool

	hasRuntime bool
	conn       net.Conn
	reader     *bufio.Reader
	terms      term.Decoder
	hammers    bool
	limits     []time.Duration // of the batches under way
	handles    int             // goals held at the current stop
	err        error           // the first failure, after which nothing works
}

// IsProcess tells by a connection's first byte whether HOL4 is at the other end.
func IsProcess(first byte) bool { return first == 0 }

// Accept reads the hello of a process.
func Accept(conn net.Conn, reader *bufio.Reader) (*Process, error) {
	fields, err := readMessage(reader)
	if err != nil {
		return nil, err
	}
	p := &Process{conn: conn, reader: reader}
	if len(fields) != 6 || fields[0] != "hello" || fields[1] != protocolVersion {
		p.Decline(`the hook is of another version: run "tacticd env" again`)
		return nil, errProtocol
	}
	p.HOLDir, p.Job, p.Script = Canonical(fields[2]), fields[3], fields[5]
	p.Interactive, p.hasRuntime = fields[4] != "script", fields[4] == "again"
	return p, nil
}

// Err returns the failure that ended the conversation, if there was one.
func (p *Process) Err() error { return p.err }

func (p *Process) send(fields ...string) {
	if p.err == nil {
		_, p.err = p.conn.Write(encodeMessage(fields...))
	}
}

func (p *Process) receive() *message {
	m := &message{terms: &p.terms}
	var fields []string
	if p.err == nil {
		fields, p.err = readMessage(p.reader)
	}
	if p.err == nil && len(fields) < 2 {
		p.err = errProtocol
	}
	if p.err == nil {
		m.tag, m.fields, p.err = fields[0], fields[2:], p.terms.Define(fields[1])
	}
	m.err = p.err
	return m
}

// done reports whether a message was read without fault.
func (p *Process) done(m *message) bool {
	if p.err == nil {
		p.err = m.err
	}
	return p.err == nil
}

// grace is how long past its limit a command may take before the process counts as stuck.
const grace = 60 * time.Second

func (p *Process) ask(limit time.Duration, tag string, command ...string) *message {
	p.send(command...)
	return p.await(limit, tag)
}

func (p *Process) await(limit time.Duration, tag string) *message {
	_ = p.conn.SetReadDeadline(time.Now().Add(limit + grace)) // a closed connection shows in the read
	m := p.receive()
	if m.err == nil && m.tag != tag {
		m.err = errProtocol
	}
	return m
}

// Decline lets the process run its script unrecorded, with a warning.
func (p *Process) Decline(reason string) { p.send("decline", reason) }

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
}

// Start gives the process its runtime and returns its introduction.
func (p *Process) Start(in *Install, role Role) (Start, error) {
	runtime := ""
	if !p.hasRuntime {
		runtime = in.runtime(role)
	}
	m := p.ask(0, "start", "runtime", runtime)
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
			folder = in.Dir // a theory without a script, such as min
		}
		start.Ancestors = append(start.Ancestors, Ancestor{theory, ScriptOf(theory, folder)})
	}
	p.done(m)
	return start, p.err
}

// Member is a value in a structure, or with an empty Structure at the top level.
type Member struct {
	Structure, Name string
	Origin          string // the structure that declares it
	Theorem         bool
}

// Members looks each name up in each structure.
func (p *Process) Members(structures, names []string) []Member {
	m := p.ask(0, "members", "members", strings.Join(structures, " "), strings.Join(names, " "))
	var members []Member
	for m.more() {
		members = append(members, Member{m.text(), m.text(), m.text(), m.flag()})
	}
	p.done(m)
	return members
}

// Theorems lists what a loaded theory has stored.
func (p *Process) Theorems(theory string) ([]Theorem, error) {
	var theorems []Theorem
	for m := p.ask(0, "theorem", "theorems", theory); m.tag != "listed"; m = p.receive() {
		th, ok := m.event().(Theorem)
		if !ok {
			m.err = errProtocol
		}
		if !p.done(m) {
			break
		}
		theorems = append(theorems, th)
	}
	return theorems, p.err
}

// RunScript starts the script. Each shift is a line, a column and a distance.
func (p *Process) RunScript(theory, original, rewritten string, shifts [][3]int) {
	var numbers []byte
	for _, shift := range shifts {
		numbers = fmt.Appendf(numbers, "%d %d %d ", shift[0], shift[1], shift[2])
	}
	p.send("script", theory, original, rewritten, string(numbers))
}

// Next waits for the next event.
func (p *Process) Next() (Event, error) {
	_ = p.conn.SetReadDeadline(time.Time{}) // a closed connection shows in the read
	m := p.receive()
	if m.err != nil {
		return nil, m.err
	}
	event := m.event()
	p.handles = 1
	if proved, ok := event.(Proved); ok {
		p.handles += proved.Holes + len(proved.Calls)
	}
	if !p.done(m) {
		return nil, p.err
	}
	return event, nil
}

// Resume lets the script go on as written.
func (p *Process) Resume() { p.send("go") }

// Use lets the script go on with a tactic in place of a cheat or a failed proof.
func (p *Process) Use(tactic string) { p.send("use", tactic) }

// Admit lets the script go on as if a failed proof were a cheat.
func (p *Process) Admit() { p.send("admit") }

// Say prints text in the process.
func (p *Process) Say(text string) { p.send("say", text) }

// WarmUp does the work that HOL4 would otherwise do inside the first tactic.
func (p *Process) WarmUp() { p.done(p.ask(0, "reply", "warm")) }

// Show returns a held goal as HOL4 prints it: the conclusion, then the assumptions from the oldest.
func (p *Process) Show(handle int) []string {
	m := p.ask(0, "reply", "show", strconv.Itoa(handle))
	p.done(m)
	return m.fields
}
