package server

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"io"
	"net"
	"slices"
	"sync"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/inspect"
	"tacticd/holmake"
)

const (
	// readBuffer holds the events of most proofs, so that each costs one read.
	readBuffer = 64 << 10
	// greetingWait is how long a silent connection may keep the daemon from being idle.
	greetingWait = 30 * time.Second
	// farewellWait is how long a daemon that stops waits for a command to read its last events.
	farewellWait = time.Second
)

// serve serves a connection from HOL4 or from a command.
func (s *server) serve(ctx context.Context, conn net.Conn) error {
	defer func() { _ = conn.Close() }()
	reader := bufio.NewReaderSize(conn, readBuffer)
	_ = conn.SetReadDeadline(time.Now().Add(greetingWait)) // a closed connection shows in the read
	first, err := reader.Peek(1)
	if err != nil {
		return nil // someone has only looked whether a daemon listens
	}
	if holmake.IsProcess(first[0]) {
		return s.serveProcess(ctx, conn, reader)
	}
	return s.serveCommand(ctx, conn, reader)
}

func (s *server) serveProcess(ctx context.Context, conn net.Conn, reader *bufio.Reader) error {
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	process, err := holmake.Accept(conn, reader)
	if err != nil {
		return err
	}
	if s.paths.Install == nil || process.HOLDir != s.paths.Install.Dir {
		process.Decline("the hook was made for another installation of HOL4, " +
			`so nothing is recorded: run "tacticd env" again`)
		return nil
	}
	unsupported, refused := errors.AsType[*holmake.UnsupportedError](s.selfTest.Verdict(ctx))
	switch {
	case refused && process.Interactive:
		process.Decline(unsupported.Error())
	case refused:
		process.Decline("") // a build goes on as if tacticd were not there
	case process.Interactive:
		return inspect.Serve(ctx, s.runner, process)
	default:
		s.runner.Builds.Record(ctx, process)
	}
	return nil
}

func (s *server) serveCommand(ctx context.Context, conn net.Conn, reader *bufio.Reader) error {
	request, err := readRequest(reader)
	if err != nil {
		return err
	}
	_ = conn.SetReadDeadline(time.Time{})
	defer context.AfterFunc(ctx, func() { _ = conn.SetWriteDeadline(time.Now().Add(farewellWait)) })()
	work, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		_, _ = reader.ReadByte() // returns when the command has gone
		cancel()
	}()
	emit := newSink(conn)
	err = s.guard(func() error { return s.dispatch(work, request, emit) })
	if !slices.Contains([]string{"hello", "building", "tether"}, request.Op) { // nobody would read it there
		s.guarded(func() {
			if notice := s.Archive.Notice(); notice != "" {
				emit.Warn("%s", notice)
			}
		})()
	}
	if ctx.Err() != nil && request.Op != "stop" {
		err = errors.New("the daemon was stopped")
	}
	done := api.Event{Done: true}
	if err != nil {
		done.Error = err.Error()
	}
	emit(done)
	return nil
}

func readRequest(reader *bufio.Reader) (request api.Request, err error) {
	greeting := make([]byte, len(api.Greeting))
	_, err = io.ReadFull(reader, greeting)
	if err != nil || string(greeting) != api.Greeting {
		return request, errors.New("unknown greeting")
	}
	err = gob.NewDecoder(reader).Decode(&request)
	return request, err
}

// newSink returns one that writes events, and each warning or note only once.
func newSink(w io.Writer) api.Sink {
	var mu sync.Mutex // guards the encoder and what was said
	encoder := gob.NewEncoder(w)
	said := map[string]bool{}
	return func(event api.Event) {
		mu.Lock()
		defer mu.Unlock()
		text := event.Warning + event.Note
		if text != "" && said[text] {
			return
		}
		said[text] = true
		_ = encoder.Encode(event) // a closed connection shows in the read
	}
}
