package fill

import (
	"context"
	"encoding/binary"
	"errors"
	"path/filepath"
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/rewriter"
)

// Audit runs a request's text with no search, and describes its errors, failing proofs and cheats. If
// the request has a plan, and nothing has changed since the last audit, it says again what that said.
func (c Commands) Audit(ctx context.Context, request api.Request, emit api.Sink) error {
	key, remembers := c.auditKey(request, emit)
	if known := c.Memory.get(key, request.Env); remembers && !known.When.IsZero() && len(request.Plan.Stale) == 0 {
		for _, event := range known.Told {
			emit(event)
		}
		if known.Stop != "" {
			return errors.New(known.Stop)
		}
		return nil
	}
	return c.withScript(ctx, request, emit, func(ctx context.Context, script *runner.Opened, emit api.Sink) error {
		var known outcome
		job := c.job(script, request, func(event api.Event) {
			if event.Suggestion != nil || event.StandIn != nil || event.Tainted != "" {
				known.Told = append(known.Told, event)
			}
			emit(event)
		})
		job.Audit, job.Workers = true, 1
		_, err := Run(ctx, job)
		if stop := scriptError(err); stop != nil {
			known.Stop = request.Args[0] + ":" + stop.Error()
		}
		isVolatile := slices.ContainsFunc(script.Draft(job.Text).Pieces, func(p rewriter.Piece) bool { return p.Volatile })
		if remembers && !isVolatile && ctx.Err() == nil && (err == nil || known.Stop != "") {
			c.Memory.put(key, known, script.Basis())
			c.Memory.saveSoon()
		}
		return err
	})
}

// auditKey returns the key of an audit's outcome, if it has one.
func (c Commands) auditKey(request api.Request, emit api.Sink) (key uint64, ok bool) {
	if request.Plan == nil {
		return 0, false
	}
	folder := filepath.Dir(request.Plan.Script)
	options, err := c.Runner.Options(request, folder, emit)
	in, unreadable := settings.LoadFor(c.Runner.Paths.Settings(), folder)
	if err != nil || unreadable != nil {
		return 0, false // opening the script says why
	}
	sum := runner.Start(request, *request.Plan, options).
		With("audit", request.Args[0], request.Text, request.Places, request.Named, request.StandIn, request.Candid).
		With(api.Binary, options.Time, in.ProofTime, in.ProofMemory)
	return binary.LittleEndian.Uint64(sum[:]), true
}
