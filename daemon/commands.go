package daemon

import (
	"context"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
)

// Status asks the daemon about itself.
func (c *Client) Status(ctx context.Context, sink Sink) error {
	return c.do(ctx, api.Request{Op: "status"}, sink)
}

// Stats lists the headers of the learned theories.
func (c *Client) Stats(ctx context.Context, sink Sink) error {
	return c.do(ctx, api.Request{Op: "stats"}, sink)
}

// Show lists the calls of a theory, or of THEORY.THEOREM.
func (c *Client) Show(ctx context.Context, name string, sink Sink) error {
	return c.do(ctx, api.Request{Op: "show", Args: []string{name}}, sink)
}

// Forget drops the records of theories, scripts or folders.
func (c *Client) Forget(ctx context.Context, names []string, sink Sink) error {
	return c.do(ctx, api.Request{Op: "forget", Args: names}, sink)
}

// Export writes what has been learned to a file, for Import or, as a dataset, for training elsewhere.
func (c *Client) Export(ctx context.Context, file string, dataset bool, sink Sink) error {
	request := api.Request{Op: "export", Args: []string{file}}
	if dataset {
		request.Op = "dataset"
	}
	return c.do(ctx, request, sink)
}

// Import adds the theories of an export file.
func (c *Client) Import(ctx context.Context, file string, sink Sink) error {
	return c.do(ctx, api.Request{Op: "import", Args: []string{file}}, sink)
}

// Lessons says what Learn is to record.
type Lessons struct {
	Names         []string // theories, scripts or folders; none for the installed library
	Jobs          int
	Verify, Again bool
}

// Learn records what is already built.
func (c *Client) Learn(ctx context.Context, l Lessons, sink Sink) error {
	return c.doWithHOL(
		ctx,
		api.Request{Op: "learn", Args: l.Names, Jobs: l.Jobs, Verify: l.Verify, Again: l.Again},
		sink,
	)
}

// Prove searches for a proof of one statement, with some theories loaded.
func (c *Client) Prove(
	ctx context.Context,
	statement string,
	theories []string,
	search Search,
	sink Sink,
) error {
	return c.doWithHOL(ctx, api.Request{Op: "prove", Term: statement, Args: theories, Search: search}, sink)
}

// Predictors lists the predictors that can be chosen.
func (c *Client) Predictors(ctx context.Context, sink Sink) error {
	return c.do(ctx, api.Request{Op: "plugins"}, sink)
}

// UsePredictor chooses a predictor, by name or path, in the user's settings and in the running daemon.
func (c *Client) UsePredictor(ctx context.Context, predictor string, sink Sink) error {
	return c.do(ctx, api.Request{Op: "use", Args: []string{predictor}}, sink)
}

// CheckPredictor makes a conformance run.
func (c *Client) CheckPredictor(ctx context.Context, predictor string, sink Sink) error {
	return c.do(ctx, api.Request{Op: "check", Args: []string{predictor}}, sink)
}

// Doctor checks HOL4, the daemon, the hook, the store, the predictor and what is learned.
func (c *Client) Doctor(ctx context.Context, sink Sink) error {
	tool := "Holmake"
	if c.paths.Project != "" {
		tool = "holbuild"
	}
	if c.paths.Reason != "" {
		sink(Event{Check: &api.Check{Name: "build tool", Detail: tool + ", since " + c.paths.Reason}})
	}
	check := api.Check{Name: "HOL4"}
	if found, err := c.at(ctx, ".", sink); err != nil {
		check.Failed, check.Detail = true, err.Error()
	} else {
		c, check.Detail = found, found.paths.Install.Version+" in "+found.paths.Install.Dir
	}
	sink(Event{Check: &check})
	if err := c.Connect(ctx); err != nil {
		sink(Event{Check: &api.Check{
			Name: "daemon", Detail: err.Error(), Failed: true,
			Remedy: `run "tacticd stop", then "tacticd daemon" to see why it does not start`,
		}})
		return nil
	}
	sink(Event{Check: &api.Check{Name: "daemon", Detail: "answers on " + c.paths.Socket()}})
	return c.watched(ctx, api.Request{Op: "doctor"}, sink)
}

// CheckSearch says whether the flags name a strategy that does not exist.
func (c *Client) CheckSearch(search Search) error {
	in, err := settings.Load(c.paths.Settings())
	if err == nil {
		in, err = in.For(c.folder)
	}
	if err != nil || search.Strategy == "" {
		return nil // the command itself reports a bad settings file
	}
	for name := range strings.SplitSeq(search.Strategy, ",") {
		if _, err := in.Lookup(name); err != nil {
			return err
		}
	}
	return nil
}
