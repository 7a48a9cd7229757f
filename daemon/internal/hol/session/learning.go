package session

import (
	"os"
	"slices"
	"time"

	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/store/archive"
	"tacticd/daemon/internal/store/past"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/recorder"
	"tacticd/rewriter"
)

// learning is how far a session has taught its past, and what the strategies that learn have made.
type learning struct {
	options settings.Search

	proofs, theorems int // how much of the journal has been taught
	horizon          int // how many events had been noted when the past last changed
	found            *recorder.Theory
	orthogonalizer   *recorder.Orthogonalizer
	scopes           map[string]rewriter.Reusable // of the script's own tactics, while orthogonalizing
}

// Prepare makes the past ready for a search. The first options given decide the layers that are used.
func (s *Session) Prepare(options settings.Search) error {
	if err := s.Gather(options); err != nil {
		return err
	}
	if options.Strategy.Engine == prover.Best {
		s.Past.Library.Analyse()
	}
	s.HOL.WarmUp()
	return s.Past.Model.Use(options.Predictor())
}

// Refresh drops the past of a session that has outlived its request, if that would now be another.
func (s *Session) Refresh(options settings.Search) {
	old, ancestors := s.learning.options, s.ancestry()
	if ancestors != s.ancestors || old.AllowCheated != options.AllowCheated || old.Name != options.Name {
		s.Close()
		s.Past, s.learning, s.ancestors = nil, learning{}, ancestors
	}
}

// Gather is the part of Prepare that lists the theorems, without making anything ready to rank them.
func (s *Session) Gather(options settings.Search) error {
	if s.unfetched {
		s.names.fetch(s.Source.Wanted())
		s.unfetched = false
	}
	if s.Past == nil {
		warn := func(text string) { s.Warn(text) } // of whichever request the session then serves
		s.Past, s.learning = past.New(s.Host, warn, options.Oracles()), learning{options: options}
		if options.Strategy.Orthogonalize {
			s.learning.orthogonalizer, s.learning.scopes = &recorder.Orthogonalizer{}, map[string]rewriter.Reusable{}
		}
		if options.Strategy.SelfLearning {
			s.learning.found = &recorder.Theory{Header: s.header(foundLayer(options.Name))}
		}
		if err := s.learnAncestors(); err != nil {
			s.Past, s.learning = nil, learning{}
			return err
		}
		if options.Unlearned != nil && s.Past.Unlearned != nil {
			options.Unlearned(slices.Clone(s.Past.Unlearned))
		}
	}
	if p := &s.learning; p.proofs < len(s.journal.proofs) || p.theorems < len(s.journal.theorems) {
		s.teach(s.records(p.proofs, p.theorems, true))
		p.proofs, p.theorems = len(s.journal.proofs), len(s.journal.theorems)
	}
	return nil
}

func (s *Session) learnAncestors() error {
	s.Archive.Settle()
	var headers []recorder.Header
	for _, ancestor := range s.start.Ancestors {
		layers, err := s.layersOf(ancestor)
		if err != nil {
			return err
		}
		headers = append(headers, layers...)
	}
	archive.InBuildOrder(headers)
	for _, h := range headers {
		entries, err := s.Archive.Entries(h)
		if err != nil {
			return err
		}
		s.Past.Learn(s.Archive.Source(h), entries)
		for _, entry := range entries {
			for _, tactic := range entry.Tactics {
				if s.learning.orthogonalizer != nil {
					s.learning.orthogonalizer.Count(tactic)
				}
			}
		}
	}
	return nil
}

// layersOf chooses an ancestor's records. One that was never learned at least has its theorems listed.
func (s *Session) layersOf(ancestor holmake.Ancestor) ([]recorder.Header, error) {
	human, ok, err := s.Archive.Current(recorder.Key{Script: ancestor.Script})
	if err == nil && (!ok || archive.Rebuilt(human)) {
		human, err = s.list(ancestor)
	}
	if err != nil {
		return nil, err
	}
	if (human.Listed || human.Dated) && human.Digest != archive.Digest("") { // some theories have no script
		s.Past.Unlearned = append(s.Past.Unlearned, ancestor.Script)
	}
	layers := []recorder.Header{human}
	if s.learning.orthogonalizer != nil {
		if h, ok, _ := s.Archive.Current(recorder.Key{Script: ancestor.Script, Layer: orthogonalLayer}); ok {
			layers[0] = h
		}
	}
	if s.learning.found != nil {
		if h, ok, _ := s.Archive.Current(recorder.Key{Script: ancestor.Script, Layer: s.learning.found.Layer}); ok {
			layers = append(layers, h)
		}
	}
	return layers, nil
}

// listing keeps two sessions from listing one theory at once, which would replace the records that the first has begun to use.
var listing = make(chan struct{}, 1)

// list stores the theorems of an ancestor as the process has them. If the same text was recorded in
// another world, its proofs are kept, since they still say much about which tactic to try.
func (s *Session) list(ancestor holmake.Ancestor) (recorder.Header, error) {
	listing <- struct{}{}
	defer func() { <-listing }()
	key := recorder.Key{Script: ancestor.Script}
	h, known, err := s.Archive.Current(key)
	if known && !archive.Rebuilt(h) || err != nil {
		return h, err
	}
	text, _ := os.ReadFile(ancestor.Script) // some theories have none
	t := &recorder.Theory{Header: recorder.Header{
		Key: key, Name: ancestor.Theory, Digest: archive.Digest(string(text)), Listed: true,
	}}
	if known {
		if t, err = s.Archive.Get(key, true); err != nil {
			return h, err
		}
		t.Theorems, t.Dated = nil, true
	}
	t.Recorded, t.Began = time.Now(), s.Began
	t.World = fingerprint.Theory(ancestor.Script, s.Began)
	theorems, err := s.HOL.Theorems(ancestor.Theory)
	if err != nil {
		return t.Header, err
	}
	for _, th := range theorems {
		if rewriter.IsIdentifier(th.Name) {
			addTheorem(t, ancestor.Theory+"Theory."+th.Name, th, &s.extractor)
		}
	}
	if err := s.Archive.Put(t); err != nil {
		return t.Header, err
	}
	return s.Archive.Stored(key) // which may be newer records that have come meanwhile
}

// teach adds a stretch of the script's own records to the past.
func (s *Session) teach(t *recorder.Theory) {
	s.learning.horizon = s.noted
	s.Past.Teach(t)
}
