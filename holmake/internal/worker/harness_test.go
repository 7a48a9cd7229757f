package worker

import (
	"bufio"
	"context"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"tacticd/holmake/internal/project"
	"tacticd/internal/child"
)

// patience is several times what any process of a test takes.
const patience = 100 * time.Second

// opens gives the names that a script's header would.
const opens = "open boolLib;\n"

// hol is the installation that the tests run on.
type hol struct {
	*testing.T
	dir     string
	version Version
	command []string // that runs a file
	folder  string   // with a path that is short enough for a socket
}

func withHOL(t *testing.T) hol {
	t.Helper()
	h := hol{T: t, dir: os.Getenv("HOLDIR"), version: Release}
	if holmake, err := exec.LookPath("Holmake"); h.dir == "" && err == nil {
		h.dir = filepath.Dir(filepath.Dir(project.Canonical(holmake)))
	}
	if h.dir == "" {
		t.Skip("!!! SKIPPED: this test needs HOL4")
	}
	h.command = []string{h.dir + "/bin/buildheap"}
	if _, err := os.Stat(h.command[0]); err != nil {
		h.version, h.command = Develop, []string{h.dir + "/bin/hol", "run"}
	}
	var err error
	h.folder, err = os.MkdirTemp("", "worker")
	h.must(err)
	t.Cleanup(func() { _ = os.RemoveAll(h.folder) })
	return h
}

func (h hol) must(err error) {
	h.Helper()
	if err != nil {
		h.Fatal(err)
	}
}

func (h hol) write(name, text string) string {
	h.Helper()
	path := filepath.Join(h.folder, name)
	h.must(os.WriteFile(path, []byte(text), 0o600))
	return path
}

func (h hol) context() context.Context {
	ctx, cancel := context.WithTimeout(h.Context(), patience)
	h.Cleanup(cancel)
	return ctx
}

// worker starts one that uses some SML before it compiles the runtime.
func (h hol) worker(first string) *Worker {
	h.Helper()
	w, err := New(h.context(), h.dir, h.version, Launch{
		Plan:    project.Plan{Script: h.write("aScript.sml", ""), Heap: h.dir + "/bin/hol.state"},
		Role:    Searching,
		Env:     append(os.Environ(), "POLY_CLINE_OPTIONS="+h.write("first.ML", opens+first)),
		Folder:  h.folder,
		Scratch: h.folder,
		Socket:  h.folder + "/socket",
	})
	h.must(err)
	h.Cleanup(w.Close)
	return w
}

// run has a worker run a text that is marked already, and lets it go on at each stop but a cheat's.
func (h hol) run(w *Worker, text string, atCheat func(Hole)) (events []Event) {
	h.Helper()
	piece := Piece{Theory: "a", Line: 1, Original: text, Rewritten: text}
	h.must(w.Run(h.context(), piece, Limits{}, func(event Event) bool {
		events = append(events, event)
		switch e := event.(type) {
		case Hole:
			atCheat(e)
		case Before, Proved, Failed:
			w.Resume()
		}
		return true
	}))
	return events
}

// loop runs SML as the interactive loop would: some text, then the hook and the runtime, then
// more. It passes each request to answer, and returns the output.
func (h hol) loop(first, rest string, answer func(*Conn, Request)) string {
	h.Helper()
	listener, err := net.Listen("unix", h.folder+"/socket")
	h.must(err)
	served := make(chan struct{})
	go func() {
		defer close(served)
		for runtime := Runtime(h.version, Interactive); ; runtime = "" {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			defer func() { _ = conn.Close() }()
			if c, _, err := Accept(conn, bufio.NewReader(conn)); err == nil {
				_, _ = Introduce(c, runtime) // a failure shows in the event
				if event, err := c.Next(); err == nil {
					answer(c, event.(Request))
				}
			}
		}
	}()
	const connect = `val _ = TacticdHook.connect ["loop", ""] before TacticdHook.disconnect ();` + "\n"
	file := h.write("loop.sml", opens+first+HookText(h.folder+"/socket", "", "")+connect+rest)
	output, err := child.Command(h.context(), h.command[0], append(h.command[1:], file)...).CombinedOutput()
	_ = listener.Close()
	<-served
	if err != nil {
		h.Errorf("%v\n%s", err, output)
	}
	return string(output)
}

func (h hol) says(output string, parts ...string) {
	h.Helper()
	for _, part := range parts {
		if !strings.Contains(output, part) {
			h.Errorf("the output lacks %q:\n%s", part, output)
		}
	}
}

// try runs one tactic on the first held goal.
func try(c *Conn, tactic string, limit time.Duration) Outcome {
	c.Send(Batch{Runs: []Run{{Code: Code{Text: tactic}, Limit: limit}}})
	if outcomes, _, _ := c.Wait(); len(outcomes) == 1 {
		return outcomes[0]
	}
	return Outcome{}
}
