package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/examples"
	"tacticd/holmake"
)

// demoSearch uses only recorded tactics, so whatever it proves was learned from the examples.
var demoSearch = Search{Strategy: "nh"}

// Demo learns from the example theories and searches before each of their
// theorems, with an empty store of its own. With HOL4 it builds them, writing
// Holmake's output to log; without, it plays a tape. Files in its events are named from the examples' folder.
func (c *Client) Demo(ctx context.Context, log io.Writer, sink Sink) error {
	return c.inSandbox(ctx, func(sandbox *Client) error {
		renaming := func(event Event) {
			if event.Result != nil {
				event.Result.File = filepath.Join("examples/theories", filepath.Base(event.Result.File))
			}
			if event.Note == "" { // no advice about a store that is thrown away
				sink(event)
			}
		}
		if c.paths.Install == nil {
			tape, err := examples.Files.ReadFile("demo.tape")
			return errors.Join(
				err,
				sandbox.do(ctx, api.Request{Op: "tape", Text: string(tape), Search: demoSearch}, renaming),
			)
		}
		status, err := sandbox.Make(
			ctx,
			Build{Attempt: "all", Jobs: 1, Search: demoSearch, Stdout: log, Stderr: log},
			renaming,
		)
		if err == nil && status != 0 {
			err = errors.New("the example theories did not build")
		}
		return err
	})
}

// unfinishedExample has a statement that needs a lemma, a false one, and a proof that fails.
const unfinishedExample = "unfinished/treeScript.sml"

// fillTape is what a run of fill has suggested for a text.
type fillTape struct {
	Text        string
	Suggestions []api.Suggestion
}

// DemoFill fills an example script, with an empty store of its own. Without HOL4 it repeats what
// such a run has suggested.
func (c *Client) DemoFill(ctx context.Context, sink Sink) error {
	if c.paths.Install != nil {
		return c.fillExample(ctx, sink)
	}
	var tape fillTape
	data, err := examples.Files.ReadFile("fill.tape")
	if err = errors.Join(err, json.Unmarshal(data, &tape)); err != nil {
		return err
	}
	for _, suggestion := range tape.Suggestions {
		sink(Event{Suggestion: &suggestion})
	}
	return nil
}

func (c *Client) fillExample(ctx context.Context, sink Sink) error {
	const ample = 20 * time.Second // for a busy machine
	return c.inSandbox(ctx, func(sandbox *Client) error {
		text, err := examples.Files.ReadFile(unfinishedExample)
		script := filepath.Join(sandbox.folder, filepath.Base(unfinishedExample))
		err = errors.Join(err, os.WriteFile(script, text, 0o600),
			os.WriteFile(filepath.Join(sandbox.folder, settings.ProjectFile), []byte("auto_learn = false\n"), 0o600))
		if err != nil {
			return err
		}
		return sandbox.FillAt(ctx, Target{Script: script, Jobs: 1}, Search{Time: ample}, func(event Event) {
			if event.Suggestion != nil {
				event.Suggestion.File = filepath.Join("examples", unfinishedExample)
				sink(event)
			}
		})
	})
}

// inSandbox calls use with a client whose folder holds the example theories, and whose store is empty. Both go afterwards.
func (c *Client) inSandbox(ctx context.Context, use func(*Client) error) error {
	root, err := os.MkdirTemp("", "tacticd-demo-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(root) }()
	root = holmake.Canonical(root)
	sandbox := &Client{paths: c.paths.In(filepath.Join(root, "home")), folder: filepath.Join(root, "theories")}
	theories, err := fs.Sub(examples.Files, "theories")
	if err = errors.Join(err, os.CopyFS(sandbox.folder, theories)); err != nil {
		return err
	}
	err = use(sandbox)
	_, stopErr := sandbox.Stop(context.WithoutCancel(ctx))
	return errors.Join(err, stopErr, os.RemoveAll(sandbox.paths.Runtime))
}
