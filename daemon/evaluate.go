package daemon

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/holmake"
	"tacticd/prover"
)

// Evaluation says what Evaluate is to search for.
type Evaluation struct {
	Names  []string // theories, scripts or folders; none for the installed library
	Only   string   // a file that lists theorems
	Choice Choice
	Jobs   int
	Search Search
	Out    string
	Trials string // a file to append the trials of the searches to, or ""
	// Workers share each search. With no Jobs, as many searches run at once as leave each worker a core.
	Workers int
}

// Evaluate searches for proved theorems again, and appends a row for each to
// a file. Theorems that already have a row there, with the same settings, are passed over, unless that is an error.
func (c *Client) Evaluate(ctx context.Context, e Evaluation, sink Sink) error {
	c, err := c.at(ctx, c.subject(e.Names), sink)
	if err != nil {
		return err
	}
	request := api.Request{Op: "eval", Args: e.Names, Choice: e.Choice, Jobs: e.Jobs, Search: e.Search}
	if request.Workers = e.Workers; e.Jobs == 0 && e.Workers > 1 {
		request.Jobs = max(runtime.NumCPU()/e.Workers, 1)
	}
	if e.Only != "" {
		list, err := os.ReadFile(e.Only)
		if err == nil {
			request.Choice.Only, err = prover.ReadNames(bytes.NewReader(list), e.Only)
		}
		if err != nil {
			return err
		}
		if len(request.Choice.Only) == 0 {
			return errors.New(e.Only + " lists no theorem")
		}
	}
	if request.Done, err = resume(e.Out); err != nil {
		return err
	}
	request.Trials = e.Trials != ""
	err = WithResults(e.Out, os.O_APPEND, sink, func(sink Sink) error {
		return withTrials(e.Trials, sink, func(sink Sink) error { return c.do(ctx, request, sink) })
	})
	if slices.ContainsFunc(request.Done, func(r prover.Result) bool { return r.Status == prover.Error }) {
		err = errors.Join(err, dropRetried(e.Out))
	}
	return err
}

// withTrials runs work with a sink that appends trials to a file, if one is named.
func withTrials(path string, sink Sink, work func(Sink) error) error {
	if path == "" {
		return work(sink)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return err
	}
	var writeErr error
	err = work(func(event Event) {
		if event.Trials == "" {
			sink(event)
		} else if writeErr == nil {
			_, writeErr = file.WriteString(event.Trials)
		}
	})
	return errors.Join(err, writeErr, file.Close())
}

// dropRetried removes the error rows of a file that a later row has taken the place of.
func dropRetried(path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	lines := bytes.SplitAfter(data, []byte("\n"))
	later := map[string]bool{}
	for i, line := range slices.Backward(lines) {
		var r prover.Result
		if json.Unmarshal(line, &r) != nil {
			continue
		}
		search := fmt.Sprint([]any{r.Theory, r.Theorem, r.Line, r.Strategy, r.Predictor, r.TimeLimit, max(r.Workers, 1)})
		if r.Status == prover.Error && later[search] {
			lines[i] = nil
		}
		later[search] = true
	}
	return holmake.WriteFile(holmake.Canonical(path), bytes.Join(lines, nil), info.Mode())
}

// resume reads the rows of an earlier run, and removes a last one that was cut short.
func resume(path string) ([]prover.Result, error) {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && !info.Mode().IsRegular() {
		return nil, nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	whole := bytes.LastIndexByte(data, '\n') + 1
	if last := data[whole:]; json.Valid(last) {
		data = append(data, '\n')
		whole, err = len(data), os.WriteFile(path, data, 0o644)
	} else if len(last) > 0 && last[0] != '{' {
		whole = len(data) // not a row, and so an error below
	}
	done, readErr := prover.ReadResults(bytes.NewReader(data[:whole]), path)
	if err = errors.Join(err, readErr); err == nil && whole < len(data) {
		err = os.Truncate(path, int64(whole))
	}
	return done, err
}

// WithResults runs work with a sink that also writes each result to a file, if
// one is named. The flag is os.O_APPEND or os.O_TRUNC.
func WithResults(path string, flag int, sink Sink, work func(Sink) error) error {
	if path == "" {
		return work(sink)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|flag, 0o644)
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(file)
	encoder.SetEscapeHTML(false)
	var writeErr error
	err = work(func(event Event) {
		if event.Result != nil && writeErr == nil {
			writeErr = encoder.Encode(event.Result)
		}
		sink(event)
	})
	return errors.Join(err, writeErr, file.Close())
}

// EvaluateOffline asks predictors for the recorded tactics, without HOL4.
func (c *Client) EvaluateOffline(ctx context.Context, e Evaluation, sink Sink) error {
	return c.do(ctx, api.Request{Op: "offline", Args: e.Names, Choice: e.Choice, Search: e.Search}, sink)
}
