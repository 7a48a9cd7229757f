package worker

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"tacticd/holmake/internal/project"
	"tacticd/internal/child"
)

// Launch says how to start a worker.
type Launch struct {
	Plan project.Plan
	More []string // modules to load by name after those of the plan, where they exist
	Role Role
	Env  []string
	// Yields gives it the lowest priority.
	Yields bool
	// Checkpoint, if not empty, is the file of a worker with the same plan to go on from.
	Checkpoint string

	Folder  string // where the script runs: a Mirror of its own
	Saves   bool   // it is to save checkpoints
	Scratch string // a folder that the worker may fill
	Socket  string // a free path that is short enough for one
	// Observer, unless it is nil, hears of the files that the worker uses. See Worker.Observed.
	Observer child.Observer
}

// minHeap keeps collections rare, and so out of the tactics' short time limits. Each checkpoint
// gives the free part back to the system, and touching that again costs more than saving does.
func (l Launch) minHeap() string {
	if l.Saves {
		return "64M"
	}
	return "400M"
}

// Command prepares the process of a worker, which will connect to the launch's socket.
func Command(ctx context.Context, holdir string, version Version, l Launch) (*exec.Cmd, error) {
	program := filepath.Join(holdir, "bin/buildheap")
	args := []string{"--gcthreads=1", "--minheap", l.minHeap()}
	if version == Develop {
		program = filepath.Join(holdir, "bin/hol")
		args = append(args, "run")
	}
	heap, folder := l.Plan.Heap, filepath.Dir(l.Plan.Script)
	if l.Checkpoint != "" {
		heap, folder = l.Checkpoint, l.Scratch
	}
	if heap == "" {
		args = append(args, "--poly")
	} else {
		args = append(args, "--holstate="+heap)
	}
	driver := filepath.Join(l.Scratch, "replay.sml")
	cmd := child.Command(ctx, program, append(args, driver)...)
	cmd.Dir = folder
	cmd.Env = slices.Clone(l.Env)
	return cmd, os.WriteFile(driver, []byte(l.driver(version)), 0o600)
}

func (l Launch) driver(version Version) string {
	if l.Checkpoint != "" {
		return fmt.Sprintf("val () = TacticdWorker.resume {script = %s, socket = %s, folder = %s};\n",
			Quote(l.Plan.Script), Quote(l.Socket), Quote(l.Folder))
	}
	more := l.More
	if l.Plan.Heap == "" {
		more = append([]string{"DB"}, more...) // which the runtime needs, and the first theory lacks
	}
	preload := ""
	if l.Plan.Scripts == nil {
		preload = source("options_"+string(version)+".sml", "preload.sml") +
			fmt.Sprintf("val () = TacticdPreload.run {assignments = %s, homes = %s};\n",
				quoteList(l.Plan.Variables), quoteList(l.Plan.Homes))
	}
	return preload + HookText(l.Socket, "", "") +
		fmt.Sprintf("val () = TacticdHook.replay {script = %s, folder = %s, loads = %s, more = %s};\n",
			Quote(l.Plan.Script), Quote(l.Folder), quoteList(l.Plan.Loads), quoteList(more))
}

// New starts a worker and waits until it has loaded its modules or its checkpoint. The context
// bounds that wait, and not the worker's life.
func New(ctx context.Context, holdir string, version Version, l Launch) (*Worker, error) {
	listener, err := net.Listen("unix", l.Socket)
	if err != nil {
		return nil, err
	}
	defer func() { _ = listener.Close() }()
	w := &Worker{exited: make(chan struct{})}
	life, kill := context.WithCancel(context.Background())
	w.kill = kill
	cmd, err := Command(life, holdir, version, l)
	var wait func() error
	if err == nil {
		cmd.Stdout = &w.output
		cmd.Stderr = &w.output
		cmd.WaitDelay = time.Second // for its output, should a child of its own keep that open
		wait, w.observed, err = child.Start(cmd, l.Observer)
	}
	if err != nil {
		kill()
		return nil, err
	}
	if w.pid = cmd.Process.Pid; l.Yields {
		child.Yield(w.pid)
	}
	go func() {
		_ = wait() // the conversation says how it went
		_ = listener.Close()
		close(w.exited)
	}()
	defer context.AfterFunc(ctx, kill)()
	if err := w.greet(listener, version, l); err != nil {
		return nil, w.unstarted(ctx)
	}
	return w, nil
}

func (w *Worker) greet(listener net.Listener, version Version, l Launch) error {
	conn, err := listener.Accept()
	if err != nil {
		return err
	}
	go func() {
		<-w.exited
		time.Sleep(time.Second) // its last words are read first
		_ = conn.Close()
	}()
	const buffer = 64 << 10
	if w.Conn, _, err = Accept(conn, bufio.NewReaderSize(conn, buffer)); err != nil {
		return err
	}
	runtime := ""
	if l.Checkpoint == "" {
		runtime = Runtime(version, l.Role) + source("worker.sml")
	}
	if w.start, err = Introduce(w.Conn, runtime); err != nil || l.Checkpoint != "" {
		return err
	}
	for i, ancestor := range w.start.Ancestors {
		w.start.Ancestors[i].Script = cmp.Or(l.Plan.Scripts[ancestor.Theory], ancestor.Script)
	}
	m := w.ask(0, "reply", "modules")
	w.start.InHeap, w.start.Loaded = strings.Fields(m.text()), strings.Fields(m.text())
	w.done(m)
	return w.Err()
}

// tail keeps the end of a process's output, and the first error in it.
type tail struct {
	mu    sync.Mutex // guards what follows
	data  []byte
	first project.Cause
}

func (t *tail) Write(more []byte) (int, error) {
	const keep = 4 << 10
	t.mu.Lock()
	defer t.mu.Unlock()
	t.data = append(t.data, more...)
	if len(t.data) > 2*keep {
		t.data = slices.Clone(t.data[len(t.data)-keep:])
	}
	return t.first.Write(more)
}

func (t *tail) cause() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.first.String()
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return strings.TrimSpace(string(t.data))
}
