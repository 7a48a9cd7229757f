package daemon

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"tacticd/daemon/internal/api"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// Edited is a script's text before and after the proofs that were found.
type Edited = api.Edited

// Fill finds proofs for a script's cheats and failing proofs. If there are any,
// an event carries the edited script, which has been checked as a whole.
func (c *Client) Fill(ctx context.Context, script string, search Search, sink Sink) error {
	text, err := c.prepare(ctx, script, sink)
	if err != nil {
		return err
	}
	return c.do(ctx, api.Request{Op: "fill", Args: []string{script}, Text: text, Search: search, Confirm: true}, sink)
}

// prepare reads a script, and builds what it needs.
func (c *Client) prepare(ctx context.Context, script string, sink Sink) (string, error) {
	if c.place.Install == nil {
		return "", c.place.NoHOL
	}
	theory := holmake.TheoryOf(script)
	if theory == "" {
		return "", fmt.Errorf("%s is not a theory script: its name must end in Script.sml", script)
	}
	text, err := os.ReadFile(script)
	if err != nil {
		return "", err
	}
	path := holmake.ScriptOf(theory, filepath.Dir(script))
	parsed, _ := rewriter.Parse(string(text), nil) // HOL4 says what is wrong with it
	targets := c.place.Install.Prerequisites(path, parsed.Modules())
	if len(targets) == 0 {
		return string(text), nil
	}
	var output bytes.Buffer
	there := &Client{place: c.place, folder: filepath.Dir(path)}
	status, err := there.Make(ctx, Build{Args: targets, Attempt: "none", Stdout: &output, Stderr: &output}, func(event Event) {
		if event.Recorded != nil {
			event = Event{Note: "built " + event.Recorded.Theory}
		}
		sink(event)
	})
	if err == nil && status != 0 {
		err = fmt.Errorf("what %s needs does not build:\n%s", script, strings.TrimSpace(output.String()))
	}
	return string(text), err
}

// Diff returns an edit as a unified diff, for a script that goes by some name.
func Diff(e Edited, name string) (string, error) {
	return udiff.ToUnified("a/"+name, "b/"+name, e.Before, udiff.Lines(e.Before, e.After), udiff.DefaultContextLines)
}

// Write replaces a script by its edited text in one step, unless it has changed since it was read.
func Write(e Edited) error {
	path := holmake.Canonical(e.File)
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if now, err := os.ReadFile(path); err != nil {
		return err
	} else if string(now) != e.Before {
		return fmt.Errorf("%s has changed since it was read, so it was not written: run the command again", e.File)
	}
	return holmake.WriteFile(path, []byte(e.After), info.Mode())
}
