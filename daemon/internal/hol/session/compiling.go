package session

import (
	"sync/atomic"
	"time"

	"tacticd/holmake"
	"tacticd/rewriter"
)

// Translator returns one that knows the script's names as they are now.
func (s *Session) Translator() *rewriter.Translator { return s.Source.Translator(s.names) }

// Resolve asks HOL4 about the names in a reusable tactic, so that it can be spelled.
func (s *Session) Resolve(tactic string) { s.names.fetch(s.Source.Structures(tactic)) }

// NextSearch returns a new number for the batches of a search.
func (s *Session) NextSearch() int {
	s.searches++
	return s.searches
}

// Key names a compiled tactic. One with the script's own names is compiled anew at each place.
func (s *Session) Key(text string, offset int, translator *rewriter.Translator) int {
	k, ok := s.keys[text]
	if !ok || k.local && k.offset != offset {
		k = compiled{int(lastKey.Add(1)), offset, translator.ScopeOf(text, offset) != rewriter.Portable}
		s.keys[text] = k
	}
	return k.number
}

// ForgetKeys follows the process's dropping of all that it has compiled.
func (s *Session) ForgetKeys() { clear(s.keys) }

// lastKey is shared, since a worker outlives a session with all that it has compiled.
var lastKey atomic.Int64

type compiled struct {
	number, offset int
	local          bool
}

// RunAlone runs one text, as it is, while no search is under way.
func (s *Session) RunAlone(handle int, text string, limit time.Duration, oracles []string) holmake.Outcome {
	s.HOL.Send(
		holmake.Batch{
			Runs:    []holmake.Run{{Handle: handle, Code: holmake.Code{Text: text}, Limit: limit}},
			Oracles: oracles,
		},
	)
	if outcomes, _, _ := s.HOL.Wait(); len(outcomes) == 1 { // a lost process shows at the next event
		return outcomes[0]
	}
	return holmake.Outcome{Verdict: holmake.Skipped}
}
