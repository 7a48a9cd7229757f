package lsp

import (
	"bytes"
	"context"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"go.lsp.dev/jsonrpc2"

	"tacticd/daemon/internal/base/api"
	"tacticd/internal/editortest"
)

func TestAPanicIsAnErrorAndTheServerGoesOn(t *testing.T) {
	t.Parallel()
	var broken atomic.Bool
	broken.Store(true)
	daemon := func(ctx context.Context, request api.Request, emit api.Sink) error {
		switch {
		case request.Op == "open":
		case broken.Load():
			emit(api.Event{Note: "before the bug"})
			panic("a bug in " + request.Op)
		case request.Op == "review":
			call{Request: request, emit: emit}.finds(0, "found")
		}
		return ctx.Err()
	}
	requests, toServer := io.Pipe()
	answers, toEditor := io.Pipe()
	e := editortest.New(t, answers, toServer)
	go func() { _ = Serve(t.Context(), requests, toEditor, api.Search{}, daemon) }()
	e.Start()
	// There are more scripts than slots, so one that a panic kept would be missed.
	for i := range runtime.NumCPU() + 2 {
		path := "/work/" + strings.Repeat("a", i+1) + "Script.sml"
		e.Set(path, two)
		e.Marks(path, "not searched: internal error: a bug in review", "not searched")
	}
	broken.Store(false)
	e.Set(script, two)
	e.Marks(script, "found")
	broken.Store(true)
	answer := e.Answer(e.Ask("textDocument/hover", e.At(script, "cheat")))
	if answer.Error == nil || answer.Error.Code != int(jsonrpc2.InternalError) {
		t.Errorf("the hover's answer is %+v", answer)
	}
	e.Set(script, " "+two)
	e.Marks(script, "internal error", "internal error")
	broken.Store(false)
	e.Set(script, two)
	e.Marks(script, "found")
	e.Call("shutdown", nil, nil)
	if !slices.ContainsFunc(e.Heard("window/logMessage"), func(m editortest.Message) bool {
		return strings.Contains(string(m.Params), "guard_test.go")
	}) {
		t.Error("the log has no stack")
	}
}

// faulty is the server's output, and panics at the next diagnostics once it is armed.
type faulty struct {
	io.Writer
	armed atomic.Bool
}

func (f *faulty) Write(data []byte) (int, error) {
	if bytes.Contains(data, []byte("publishDiagnostics")) && f.armed.CompareAndSwap(true, false) {
		panic("a bug under the lock")
	}
	return f.Writer.Write(data)
}

func TestAPanicInANotificationIsShown(t *testing.T) {
	t.Parallel()
	requests, toServer := io.Pipe()
	answers, toEditor := io.Pipe()
	l := &lab{Editor: editortest.New(t, answers, toServer), calls: make(chan call, 1)}
	out := &faulty{Writer: toEditor}
	go func() { _ = Serve(t.Context(), requests, out, api.Search{}, l.daemon) }()
	l.Start().Set(script, two)
	l.next("review")
	out.armed.Store(true)
	l.Set(script, " "+two)
	l.next("review").finds(0, "found")
	l.Marks(script, "found", "searching")
	if shown := l.Shown(); len(shown) != 1 || !strings.Contains(shown[0], "internal error: a bug under the lock") {
		t.Errorf("it shows %q", shown)
	}
}
