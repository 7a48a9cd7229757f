package server

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"net"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/paths"
)

// newIdle returns a server that has no HOL4, and does not listen.
func newIdle(t *testing.T) *server {
	folder := t.TempDir()
	p := &paths.Paths{NoHOL: errors.New("no HOL4 here"), Config: folder, State: folder, Runtime: folder}
	s := newServer(p, nil, zerolog.Nop())
	t.Cleanup(s.Archive.Rest)
	return s
}

// connect sends a request, and returns the command's end and the end of its serving.
func connect(t *testing.T, s *server, greeting, op string) (net.Conn, <-chan error) {
	ours, theirs := net.Pipe()
	served := make(chan error, 1)
	go func() { served <- s.serve(t.Context(), theirs) }()
	request := bytes.NewBufferString(greeting)
	err := gob.NewEncoder(request).Encode(api.Request{Op: op})
	if err == nil {
		_, err = request.WriteTo(ours)
	}
	if err != nil {
		t.Fatal(err)
	}
	return ours, served
}

func TestEachRequestEndsInOneDone(t *testing.T) {
	s := newIdle(t)
	s.always["panic"] = func(context.Context, api.Request, api.Sink) error { panic("a bug") }
	s.always["repeat"] = func(_ context.Context, _ api.Request, emit api.Sink) error {
		for _, text := range []string{"a", "b", "a"} {
			emit.Warn("%s", text)
		}
		return nil
	}
	for op, want := range map[string]string{
		"stats":  "done: ;",
		"repeat": "a;b;done: ;",
		"panic":  "done: internal error: a bug",
		"learn":  "done: no HOL4 here;",
		"dance":  `done: the running daemon does not know "dance"`,
	} {
		conn, _ := connect(t, s, api.Greeting, op)
		decoder := gob.NewDecoder(conn)
		got := ""
		for event := (api.Event{}); decoder.Decode(&event) == nil; event = (api.Event{}) {
			if event.Done {
				got += "done: " + event.Error
			}
			got += event.Warning + ";"
		}
		if !strings.HasPrefix(got, want) || strings.Count(got, "done: ") != 1 {
			t.Errorf("%s gives %q, want %q", op, got, want)
		}
	}
}

func TestACommandThatGoesCancelsItsWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // which fails if the work is left waiting
		s := newIdle(t)
		s.always["wait"] = func(ctx context.Context, _ api.Request, _ api.Sink) error {
			<-ctx.Done()
			return nil
		}
		conn, served := connect(t, s, api.Greeting, "wait")
		synctest.Wait()
		if len(served) > 0 {
			t.Fatal("the work has ended by itself")
		}
		if err := errors.Join(conn.Close(), <-served); err != nil {
			t.Error(err)
		}
	})
}

func TestAnotherGreetingIsRefused(t *testing.T) {
	if _, served := connect(t, newIdle(t), "tacticd 0\n", "stats"); <-served == nil {
		t.Error("it was served")
	}
}

func TestOneDaemonHoldsAStore(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := newIdle(t).paths
		first, err := claim(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := claim(t.Context(), p); !errors.Is(err, ErrRunning) {
			t.Errorf("a second claim gives %v", err)
		}
		time.AfterFunc(lockWait/2, func() { _ = first.Unlock() })
		next, err := claim(t.Context(), p)
		if err != nil {
			t.Fatalf("a daemon on its way out is not waited for: %v", err)
		}
		_ = next.Unlock()
	})
}

func TestTheLastGoodSettingsStayInForce(t *testing.T) {
	s := newIdle(t)
	s.restTimer = time.NewTimer(time.Hour)
	s.exitTimer = time.NewTimer(time.Hour)
	for i, text := range []string{"worker_idle = '7s'", "worker_idle = 'soon'"} {
		if err := os.WriteFile(s.paths.Settings(), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		s.reload()
		if _, err := s.current(); s.budget().Idle != 7*time.Second || (err == nil) != (i == 0) {
			t.Errorf("%s gives %+v, %v", text, s.budget(), err)
		}
	}
}
