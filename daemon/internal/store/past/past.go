// Package past holds all that a search may know: the records of a script's ancestors, and those of
// its own earlier lines. It knows only what it is taught, and never reads the store for the script itself.
package past

import (
	"fmt"
	"slices"

	"tacticd/daemon/internal/store/archive"
	"tacticd/plugins/host"
	"tacticd/prover"
	"tacticd/recorder"
)

// Past is used by one goroutine at a time.
type Past struct {
	Model   *host.Model
	Library *prover.Library
	// Usable names the theorems that a proof may use, and Cheated those that it may not, since they
	// rest on a cheat.
	Usable, Cheated []string
	Unlearned       []string // the scripts of the ancestors whose proofs are not known

	oracles   []string // that a usable theorem may rest on
	stretches int
	extractor recorder.Extractor
}

// New leases a model that knows nothing.
func New(h *host.Host, warn func(string), oracles []string) *Past {
	return &Past{Model: h.Model(warn), Library: prover.NewLibrary(), oracles: oracles}
}

// Close releases its model.
func (p *Past) Close() { p.Model.Close() }

// Learn adds the records of an ancestor.
func (p *Past) Learn(source host.Source, entries []archive.Entry) {
	p.Model.Learn(source)
	for _, entry := range entries {
		th := entry.Theorem
		th.Usable = th.Usable && !slices.ContainsFunc(entry.Oracles, func(oracle string) bool {
			return !slices.Contains(p.oracles, oracle)
		})
		p.Library.Add(&th)
		if th.Usable {
			p.Usable = append(p.Usable, th.Name)
		} else if slices.Contains(entry.Oracles, "cheat") {
			p.Cheated = append(p.Cheated, th.Name)
		}
	}
}

// Teach adds a stretch of the script's own records.
func (p *Past) Teach(t *recorder.Theory) {
	p.stretches++
	entries := archive.Entries(t, fmt.Sprint(p.stretches, "."), true)
	p.Learn(archive.Stretch(t, entries), entries)
}
