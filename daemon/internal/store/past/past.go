// Package past holds all that a search may know: the records of a script's ancestors, and those of
// its own earlier lines. It knows only what it is taught, and never reads the store for the script itself.
package past

import (
	"fmt"
	"slices"
	"strings"

	"tacticd/daemon/internal/store/archive"
	"tacticd/plugins/host"
	"tacticd/prover"
	"tacticd/recorder"
)

// Past is used by one goroutine at a time.
type Past struct {
	Model     *host.Model
	Library   *prover.Library
	Usable    []string                   // names the theorems that a proof may use
	Cheated   map[string]*prover.Theorem // those that rest on a cheat, and on no other oracle
	False     map[uint64]bool            // by its hash, whether a statement that has been tested is
	Unlearned []string                   // the scripts of the ancestors whose proofs are not known

	cheated   []string // the names of those, in order
	oracles   []string // that a usable theorem may rest on
	stretches int
	extractor recorder.Extractor
}

// New leases a model that knows nothing.
func New(h *host.Host, warn func(string), oracles []string) *Past {
	return &Past{
		Model: h.Model(warn), Library: prover.NewLibrary(), oracles: oracles,
		Cheated: map[string]*prover.Theorem{}, False: map[uint64]bool{},
	}
}

// Close releases its model.
func (p *Past) Close() { p.Model.Close() }

// Learn adds the records of an ancestor.
func (p *Past) Learn(source host.Source, entries []archive.Entry) {
	p.Model.Learn(source)
	for _, entry := range entries {
		th := entry.Theorem
		th.Cheated = th.Usable && slices.Equal(entry.Oracles, []string{"cheat"})
		th.Usable = th.Usable && !slices.ContainsFunc(entry.Oracles, func(oracle string) bool {
			return !slices.Contains(p.oracles, oracle)
		})
		p.Library.Add(&th)
		if th.Usable {
			p.Usable = append(p.Usable, th.Name)
		}
		if p.Cheated[th.Name] != nil { // it has been stored again
			delete(p.Cheated, th.Name)
			p.cheated = slices.DeleteFunc(p.cheated, func(name string) bool { return name == th.Name })
		}
		if th.Cheated {
			p.Cheated[th.Name], p.cheated = &th, append(p.cheated, th.Name)
		}
	}
}

// Resolve returns the library's names for some that a user has written. Of several theorems that go
// by one, it takes the latest.
func (p *Past) Resolve(written []string) (names []string, err error) {
	for _, name := range written {
		found := ""
		for _, known := range slices.Concat(p.Usable, p.cheated) {
			if (known == name || strings.HasSuffix(known, "Theory."+name)) && p.Library.Has(known) {
				found = known
			}
		}
		if found == "" {
			return nil, fmt.Errorf("no theorem %s can be used here: find lists those that can", name)
		}
		names = append(names, found)
	}
	return names, nil
}

// Teach adds a stretch of the script's own records.
func (p *Past) Teach(t *recorder.Theory) {
	p.stretches++
	entries := archive.Entries(t, fmt.Sprint(p.stretches, "."), true)
	p.Learn(archive.Stretch(t, entries), entries)
}
