package lsp

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"go.lsp.dev/protocol"

	"tacticd/daemon/internal/base/api"
)

// pause is how long a text must stay as it is before work on it starts. Keys come faster.
const pause = 250 * time.Millisecond

// follow reviews a document each time that it is due, until it is closed.
func (s *server) follow(d *document) {
	var opened []string // the modules that have been built and loaded; nil before that
	for {
		select {
		case <-d.life.Done():
			return
		case <-d.due:
		}
		s.unasked(func() { opened = s.reviewOnce(d, opened) })
	}
}

// reviewOnce reviews a document's present text. It is given the modules that have been built and
// loaded, and returns those that now are.
func (s *server) reviewOnce(d *document, opened []string) []string {
	present, request, modules := s.nextReview(d)
	if !s.await(present, request.Focus > 0) {
		return opened
	}
	if request.Focus == 0 {
		defer func() { <-s.slots }()
	}
	bar := s.begin(d.life, filepath.Base(d.path))
	defer bar.end()
	var err error
	if opened == nil || !slices.Equal(opened, modules) {
		// No edit cancels this, or a long ancestor would never be built for someone who keeps typing.
		opening := request
		opening.Op = "open"
		err = s.ask(d.life, d, opening, bar)
	}
	if opened = nil; err == nil {
		opened = modules
		err = s.ask(present, d, request, bar)
	}
	if present.Err() == nil && err != nil {
		opened = nil
	}
	s.conclude(present, d, err)
	return opened
}

func (s *server) nextReview(d *document) (present context.Context, _ api.Request, modules []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	request := d.request("review", s.search)
	request.Focus, request.Jobs = d.focus, workers()
	return d.present, request, append([]string{}, d.Modules()...)
}

// workers leaves half the cores to the editor and to HOL4 beside it, but takes two if there are two.
func workers() int { return max(runtime.NumCPU()/2, min(runtime.NumCPU(), 2)) }

// await waits for a pause in the typing, or else for a slot. It reports whether the text is still the same.
func (s *server) await(present context.Context, typed bool) bool {
	slots, paused := s.slots, (<-chan time.Time)(nil)
	if typed {
		slots, paused = nil, time.After(pause)
	}
	select {
	case <-present.Done():
		return false
	case slots <- struct{}{}:
	case <-paused:
	}
	return true
}

// ask makes a request about a document, and again of a new daemon if that one is lost.
func (s *server) ask(ctx context.Context, d *document, request api.Request, bar *progress) (err error) {
	const tries = 3
	hear := func(event api.Event) {
		s.mu.Lock()
		defer s.mu.Unlock()
		if ctx.Err() == nil {
			s.hear(d, event, bar)
		}
	}
	for range tries {
		err = s.guard(func() error { return s.daemon(ctx, request, hear) })
		if !errors.Is(err, api.ErrLost) {
			break
		}
	}
	return err
}

func (s *server) hear(d *document, event api.Event, bar *progress) {
	switch {
	case event.Mark != nil:
		d.trouble = ""
		d.note(*event.Mark)
		s.publish(d)
		done := len(slices.DeleteFunc(slices.Clone(d.marks), isPending))
		bar.report(fmt.Sprintf("%d of %d", done, len(d.marks)), done, len(d.marks))
	case event.Basis != nil:
		d.inputs.Add(event.Basis.Inputs)
	case event.Unlearned != nil:
		s.catchUp(event.Note, event.Unlearned.Scripts)
	case event.Waiting:
		bar.report(event.Note, 0, 1)
		s.sayOnce(protocol.MessageTypeInfo, event.Note)
	case event.Warning != "":
		s.sayOnce(protocol.MessageTypeWarning, event.Warning)
	case event.Note != "":
		_ = s.editor.LogMessage(s.life, &protocol.LogMessageParams{Type: protocol.MessageTypeInfo, Message: event.Note})
	}
}

func isPending(m api.Mark) bool { return m.Outcome == nil && m.Error == "" }

// conclude takes in how a review has ended.
func (s *server) conclude(present context.Context, d *document, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if present.Err() != nil {
		return
	}
	if err == nil { // a cheat that nothing has been said about is no part of any theorem
		d.marks = slices.DeleteFunc(d.marks, isPending)
		d.trouble = ""
		s.publish(d)
		return
	}
	reason, _, detailed := strings.Cut(err.Error(), ":\n")
	if reason != d.trouble {
		text := err.Error()
		if detailed { // Holmake has failed
			text = fmt.Sprintf("%s: %s. Run Holmake in %s, mend what it reports, and save.\n%s",
				filepath.Base(d.path), reason, filepath.Dir(d.path), lastLines(text[len(reason)+2:]))
		}
		s.sayOnce(protocol.MessageTypeError, text)
	}
	d.trouble = reason
	s.publish(d)
}

// lastLines keeps as much of a program's output as a message has room for.
func lastLines(output string) string {
	const most = 8
	lines := strings.Split(output, "\n")
	return strings.Join(lines[max(len(lines)-most, 0):], "\n")
}

func (s *server) sayOnce(kind protocol.MessageType, text string) {
	if !s.said[text] {
		s.said[text] = true
		// A closed connection shows in the read.
		_ = s.editor.ShowMessage(s.life, &protocol.ShowMessageParams{Type: kind, Message: valid(name + ": " + text)})
	}
}

// catchUp has some ancestors learned, and then tries the open goals again. The lock is held.
func (s *server) catchUp(note string, scripts []string) {
	scripts = slices.DeleteFunc(scripts, func(script string) bool { return s.learning[script] })
	if len(scripts) == 0 {
		return
	}
	for _, script := range scripts {
		s.learning[script] = true
	}
	s.sayOnce(protocol.MessageTypeInfo, note)
	s.spawn(func() {
		bar := s.begin(s.life, "learning ancestors")
		defer bar.end()
		err := s.guard(func() error {
			return s.daemon(s.life, api.Request{Op: "catch-up", Args: scripts}, func(event api.Event) {
				if p := event.Progress; p != nil {
					bar.report(p.Label, p.Done, p.Total)
				}
			})
		})
		s.mu.Lock()
		defer s.mu.Unlock()
		for _, script := range scripts {
			delete(s.learning, script)
		}
		for _, d := range s.documents {
			if err == nil && (slices.ContainsFunc(d.marks, isOpen) || slices.ContainsFunc(d.marks, isPending)) {
				d.review()
			}
		}
	})
}
