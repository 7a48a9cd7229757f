package daemon

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"
	"github.com/rs/zerolog"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/front/server"
	"tacticd/holmake"
	"tacticd/internal/heap"
)

// PredictorCommand is the command by which the binary must serve a shipped predictor, whose name follows.
const PredictorCommand = "predictor"

// Serve runs the daemon in this process until the context ends, it is stopped, or it has long been idle.
func (c *Client) Serve(ctx context.Context, log io.Writer) error {
	self, err := os.Executable()
	if runtime.GOOS == "linux" {
		self = fmt.Sprintf("/proc/%d/exe", os.Getpid()) // still this binary after an upgrade has replaced the file
	}
	if err != nil {
		return err
	}
	heap.Pace()
	return server.Run(ctx, c.paths, []string{self, PredictorCommand}, zerolog.New(log).With().Timestamp().Logger())
}

const maxLog = 4 << 20

func (c *Client) openLog() (*os.File, error) {
	if info, err := os.Stat(c.paths.Log()); err == nil && info.Size() > maxLog {
		_ = os.Rename(c.paths.Log(), c.paths.Log()+".old") // else it just grows on
	}
	return os.OpenFile(c.paths.Log(), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
}

// start runs a daemon in the background and waits until it, or one that was quicker, answers.
func (c *Client) start(ctx context.Context) (api.Status, error) {
	self, err := os.Executable()
	if err = errors.Join(err, c.paths.Prepare()); err != nil {
		return api.Status{}, err
	}
	log, err := c.openLog()
	if err != nil {
		return api.Status{}, fmt.Errorf("the daemon cannot start: %w", err)
	}
	defer func() { _ = log.Close() }()
	// Holmake waits for every holder of its pipes, and Poly/ML lets them be inherited.
	for fd := 3; fd < 1024; fd++ {
		syscall.CloseOnExec(fd)
	}
	cmd := exec.Command(self, "daemon")
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = "/", append(holmake.PlainEnvironment(), c.paths.Env...), log, log
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if err := cmd.Start(); err != nil {
		return api.Status{}, fmt.Errorf("the daemon cannot start: %w", err)
	}
	exited := make(chan error, 1)
	go func() { exited <- cmd.Wait() }()
	for deadline := time.Now().Add(4 * patience); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		gone := len(exited) > 0
		if status, err := c.hello(ctx); !errors.Is(err, errNotRunning) && !errors.Is(err, errLost) {
			return status, err
		} else if gone {
			break
		}
	}
	return api.Status{}, fmt.Errorf("the daemon did not start (see %s)", c.paths.Log())
}

// Stop ends the daemon and waits until it has let go of the store. It reports whether one was running.
func (c *Client) Stop(ctx context.Context) (bool, error) {
	if !c.locked() {
		return false, nil
	}
	err := c.send(ctx, api.Request{Op: "stop"}, patience, func(Event) {})
	if !errors.Is(err, errStuck) && c.released(4*patience) {
		return true, nil
	}
	text, _ := os.ReadFile(c.paths.Lock())
	if pid, _ := strconv.Atoi(strings.TrimSpace(string(text))); pid > 1 && c.locked() {
		_ = syscall.Kill(pid, syscall.SIGKILL) // the lock says whether that worked
	}
	if !c.released(patience) {
		return true, errors.New("the daemon does not stop")
	}
	return true, nil
}

func (c *Client) locked() bool {
	if _, err := os.Stat(c.paths.Lock()); err != nil {
		return false
	}
	lock := flock.New(c.paths.Lock())
	free, err := lock.TryLock()
	_ = lock.Close()
	return err == nil && !free
}

func (c *Client) released(limit time.Duration) bool {
	for deadline := time.Now().Add(limit); c.locked(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}
