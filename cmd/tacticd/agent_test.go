package main

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// agent calls the tools of "tacticd mcp" through the official TypeScript client.
type agent struct {
	*user
	pid   int // of the server
	input io.WriteCloser

	mu       sync.Mutex // guards what follows
	calls    int
	progress map[int]int
	answers  map[int]relayed
}

type relayed struct {
	ID, PID  int
	Progress *struct{}
	Error    string
	Result   struct {
		IsError           bool
		Content           []struct{ Text string }
		StructuredContent json.RawMessage
		Tools             []struct{ Name string }
	}
}

type arguments = map[string]any

func (u *user) agent(flags ...string) *agent {
	u.Helper()
	folder, err := filepath.Abs("testdata/agent")
	must(u, err)
	_, missing := os.Stat(filepath.Join(folder, "node_modules"))
	if _, err := exec.LookPath("node"); err != nil || missing != nil {
		u.Skip(`!!! SKIPPED: this test needs Node.js, and "npm ci" in testdata/agent`)
	}
	cmd := u.command("node", append([]string{filepath.Join(folder, "relay.mjs"), binary, "mcp"}, flags...)...)
	cmd.Stderr = os.Stderr
	a := &agent{user: u, progress: map[int]int{}, answers: map[int]relayed{}}
	a.input, err = cmd.StdinPipe()
	must(u, err)
	output, err := cmd.StdoutPipe()
	must(u, err)
	must(u, cmd.Start())
	u.Cleanup(func() {
		_ = a.input.Close()
		_ = cmd.Wait() // it fails if the test has killed its server
	})
	lines := json.NewDecoder(bufio.NewReader(output))
	var first relayed
	must(u, lines.Decode(&first))
	a.pid = first.PID
	go a.listen(lines)
	return a
}

func (a *agent) listen(lines *json.Decoder) {
	for {
		var line relayed
		if lines.Decode(&line) != nil {
			return
		}
		a.mu.Lock()
		if line.Progress != nil {
			a.progress[line.ID]++
		} else {
			a.answers[line.ID] = line
		}
		a.mu.Unlock()
	}
}

func (a *agent) send(message arguments) { must(a, json.NewEncoder(a.input).Encode(message)) }

// begin starts a call, or with no tool the listing of the tools.
func (a *agent) begin(tool string, with arguments) (id int) {
	a.calls++
	a.send(arguments{"id": a.calls, "name": tool, "arguments": with})
	return a.calls
}

func (a *agent) awaitProgress(id int) {
	a.Helper()
	eventually(a, "progress", func() bool {
		a.mu.Lock()
		defer a.mu.Unlock()
		return a.progress[id] > 0
	})
}

func (a *agent) answered(id int) (relayed, bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	answer, ok := a.answers[id]
	return answer, ok
}

func (a *agent) await(id int) relayed {
	a.Helper()
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if answer, ok := a.answered(id); ok {
			return answer
		}
	}
	a.Fatalf("call %d has no answer", id)
	return relayed{}
}

// answer is a tool's result. Its text is the outcome's output, and its status is 1 for an error.
type answer struct {
	outcome
	structured json.RawMessage
}

func (a *agent) finish(id int) answer {
	a.Helper()
	got := a.await(id)
	if got.Error != "" || len(got.Result.Content) != 1 {
		a.Fatalf("%+v", got)
	}
	result := answer{outcome{TB: a, stdout: got.Result.Content[0].Text}, got.Result.StructuredContent}
	if got.Result.IsError {
		result.status = 1
	}
	return result
}

func (a *agent) call(tool string, with arguments) answer {
	a.Helper()
	return a.finish(a.begin(tool, with))
}

// begins wants a result that is no error, with a verdict, and returns it.
func (r answer) begins(verdict string) answer {
	r.Helper()
	if r.ok(); !strings.HasPrefix(r.stdout, verdict) {
		r.Errorf("the verdict is not %q:\n%s", verdict, r.stdout)
	}
	return r
}

func structured[T any](r answer) (value T) {
	r.Helper()
	must(r, json.Unmarshal(r.structured, &value))
	return value
}
