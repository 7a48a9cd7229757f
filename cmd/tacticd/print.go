package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"tacticd/daemon"
	"tacticd/holmake"
)

// printer writes results to standard output, and progress and warnings to standard error.
type printer struct {
	terminal bool
	bar      *progressbar.ProgressBar
	reported time.Time
	warned   map[string]bool
	folder   string
	failed   bool // a check has failed, or a goal stays open
}

func newPrinter() *printer {
	return &printer{
		terminal: term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb",
		warned:   map[string]bool{}, folder: holmake.Canonical("."), reported: time.Now(),
	}
}

func (p *printer) result(format string, args ...any) {
	p.clearProgress()
	fmt.Printf(format+"\n", args...)
}

func (p *printer) note(format string, args ...any) {
	p.clearProgress()
	fmt.Fprintf(os.Stderr, format+"\n", args...)
}

func (p *printer) json(value any) {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // a closed pipe ends the process
}

func (p *printer) clearProgress() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// status is the exit status of a command that ran to its end.
func (p *printer) status(err error) error {
	if err == nil && p.failed {
		return notProved
	}
	return err
}

// path shortens a path that is below the working folder, or near it.
func (p *printer) path(path string) string {
	if relative, err := filepath.Rel(p.folder, path); err == nil && !strings.HasPrefix(relative, "../../") {
		return relative
	}
	return path
}

// sink prints what all commands print alike, and passes the other events on.
func (p *printer) sink(other func(daemon.Event)) daemon.Sink {
	return func(e daemon.Event) {
		switch {
		case e.Warning != "":
			if !p.warned[e.Warning] {
				p.warned[e.Warning] = true
				p.note("tacticd: warning: %s", e.Warning)
			}
		case e.Note != "":
			p.note("tacticd: %s", e.Note)
		case e.Progress != nil:
			p.progress(e.Progress.Done, e.Progress.Total, e.Progress.Label)
		case e.Located != nil:
			p.note("tacticd: at %s", e.Located)
		case e.Check != nil:
			p.check(e)
		case other != nil:
			other(e)
		}
	}
}

func (p *printer) progress(done, total int, label string) {
	if !p.terminal {
		if time.Since(p.reported) > 10*time.Second || done == total && label != "" {
			p.reported = time.Now()
			p.note("tacticd: %d of %d", done, total)
		}
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(
			max(total, 1),
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionShowCount(),
			progressbar.OptionSetWidth(30),
			progressbar.OptionClearOnFinish(),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(true),
		)
	}
	p.bar.Describe(fmt.Sprintf("%-18.18s", label))
	_ = p.bar.Set(done) // only drawing can fail
}

func (p *printer) check(e daemon.Event) {
	verdict := "ok  "
	if e.Check.Failed {
		verdict, p.failed = "FAIL", true
	}
	p.result("%s  %s: %s", verdict, e.Check.Name, e.Check.Detail)
	if e.Check.Remedy != "" {
		p.result("      remedy: %s", e.Check.Remedy)
	}
}

// suggestion returns the report on one, and notes whether its goal stays open.
func (p *printer) suggestion(e daemon.Event) string {
	p.failed = p.failed || e.Suggestion.Proof == ""
	return e.Suggestion.Report(p.path(e.Suggestion.File))
}

// listed makes JSON show an empty list as one.
func listed[T any](items []T) []T { return append([]T{}, items...) }

func count(n int, noun string) string {
	switch {
	case n == 1:
		return "1 " + noun
	case strings.HasSuffix(noun, "y"):
		return fmt.Sprintf("%d %sies", n, strings.TrimSuffix(noun, "y"))
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// tally adds up what was recorded.
type tally struct{ theories, proofs, calls, fallbacks, cheated int }

func (t *tally) add(e daemon.Event) {
	r := e.Recorded
	t.theories++
	t.proofs, t.calls = t.proofs+r.Counts.Proofs, t.calls+r.Counts.Calls
	t.fallbacks, t.cheated = t.fallbacks+len(r.Fallbacks), t.cheated+r.Cheated
}

func (t *tally) String() string {
	text := fmt.Sprintf(
		"recorded %s and %s in %s",
		count(t.proofs, "proof"),
		count(t.calls, "call"),
		count(t.theories, "theory"),
	)
	if t.cheated > 0 {
		text += fmt.Sprintf("; left out %s with a cheat", count(t.cheated, "proof"))
	}
	if t.fallbacks > 0 {
		text += fmt.Sprintf(
			"; %s ran unrecorded (\"tacticd stats --fallbacks\" lists them)",
			count(t.fallbacks, "declaration"),
		)
	}
	return text
}
