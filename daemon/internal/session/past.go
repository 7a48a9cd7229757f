package session

import (
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"tacticd/daemon/internal/archive"
	"tacticd/daemon/internal/fingerprint"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/plugins/host"
	"tacticd/prover"
	"tacticd/recorder"
	"tacticd/rewriter"
)

// past is all that a search may know: the records of the ancestors, from the
// store, and those of the script's earlier lines, from the journal. What the
// store holds for the script itself is never read.
type past struct {
	model   *host.Model
	second  second
	library *prover.Library
	options Options

	proofs, theorems int      // how much of the journal has been taught
	horizon          int      // how many events had been noted when it last changed
	usable           []string // the names of the theorems that a proof may use
	cheated          []string // and of those that it may not, since they rest on a cheat
	unlearned        []string // ancestors whose proofs are not known
	stretches        int
	found            *recorder.Theory
	orthogonalizer   *recorder.Orthogonalizer
	scopes           map[string]rewriter.Reusable // of the script's own tactics, while orthogonalizing
}

func (p *past) learn(source host.Source, entries []archive.Entry) {
	p.model.Learn(source)
	p.second.learn(source, entries)
}

// The layers beside the human one.
const orthogonalLayer = "orthogonal"

func foundLayer(strategy string) string { return "found:" + strategy }

// Options are the settings of a search.
type Options struct {
	Name         string // of the strategy
	Strategy     prover.Strategy
	Time         time.Duration
	AllowCheated bool
	// Predictor is asked before each search, so that a change takes effect in a running replay.
	Predictor func() host.Spec
	Trials    io.Writer // takes those of each search, unless it is nil
	// Unlearned, unless it is nil, hears of the ancestors whose proofs the searches do without.
	Unlearned func(scripts []string)
}

// Prepare makes the past ready for a search. The first options given decide the layers that are used.
func (s *Session) Prepare(options Options) error {
	if s.unfetched {
		s.names.fetch(s.Source.Wanted())
		s.unfetched = false
	}
	if s.past == nil {
		s.past = &past{model: s.Host.Model(s.Warn), library: prover.NewLibrary(), options: options}
		if options.Strategy.Orthogonalize {
			s.past.orthogonalizer, s.past.scopes = &recorder.Orthogonalizer{}, map[string]rewriter.Reusable{}
		}
		if options.Strategy.SelfLearning {
			s.past.found = &recorder.Theory{Header: s.header(foundLayer(options.Name))}
		}
		if err := s.learnAncestors(); err != nil {
			s.past = nil
			return err
		}
		if options.Unlearned != nil && s.past.unlearned != nil {
			options.Unlearned(slices.Clone(s.past.unlearned))
		}
	}
	if p := s.past; p.proofs < len(s.journal.proofs) || p.theorems < len(s.journal.theorems) {
		s.teach(s.records(p.proofs, p.theorems, true))
		p.proofs, p.theorems = len(s.journal.proofs), len(s.journal.theorems)
	}
	if options.Strategy.Engine == prover.Best {
		s.past.library.Analyse()
	}
	s.HOL.WarmUp()
	return s.past.model.Use(options.Predictor())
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
		s.past.learn(s.Archive.Source(h), entries)
		s.shelve(entries)
		for _, entry := range entries {
			for _, tactic := range entry.Tactics {
				if s.past.orthogonalizer != nil {
					s.past.orthogonalizer.Count(tactic)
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
		s.past.unlearned = append(s.past.unlearned, ancestor.Script)
	}
	layers := []recorder.Header{human}
	if s.past.orthogonalizer != nil {
		if h, ok, _ := s.Archive.Current(recorder.Key{Script: ancestor.Script, Layer: orthogonalLayer}); ok {
			layers[0] = h
		}
	}
	if s.past.found != nil {
		if h, ok, _ := s.Archive.Current(recorder.Key{Script: ancestor.Script, Layer: s.past.found.Layer}); ok {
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

func (s *Session) shelve(entries []archive.Entry) {
	for _, entry := range entries {
		th := entry.Theorem
		th.Usable = th.Usable && !slices.ContainsFunc(entry.Oracles, func(oracle string) bool {
			return !slices.Contains(s.past.options.oracles(), oracle)
		})
		s.past.library.Add(&th)
		if th.Usable {
			s.past.usable = append(s.past.usable, th.Name)
		} else if slices.Contains(entry.Oracles, "cheat") {
			s.past.cheated = append(s.past.cheated, th.Name)
		}
	}
}

func (o Options) oracles() []string {
	if o.AllowCheated {
		return []string{"cheat"}
	}
	return nil
}

// teach adds a stretch of the script's own records to the past.
func (s *Session) teach(t *recorder.Theory) {
	s.past.stretches++
	s.past.horizon = s.noted
	entries := archive.Entries(t, fmt.Sprint(s.past.stretches, "."), true)
	s.shelve(entries)
	s.past.learn(archive.Stretch(t, entries), entries)
}

// selfLearn records a proof that a search found, in a layer of its own.
func (s *Session) selfLearn(a *Attempt, found *prover.Proof) {
	stretch := &recorder.Theory{Header: s.past.found.Header}
	translator := s.Source.Translator(s.names)
	for _, t := range []*recorder.Theory{stretch, s.past.found} {
		recorded := recorder.Proof{Theorem: a.Theorem, Line: a.Line, Statement: t.AddStatement(a.Goal, &s.extractor)}
		found.Walk(func(step *prover.Proof) {
			c := holmake.Call{Goal: step.Goal.Goal}
			for _, next := range step.Next {
				c.Left = append(c.Left, next.Goal.Goal)
			}
			text := rewriter.Reusable{Text: step.Tactic, Scope: translator.ScopeOf(step.Tactic, a.Start)}
			recorded.Calls = append(recorded.Calls, s.record(t, c, step.Tactic, a.Line, text))
		})
		t.Proofs = append(t.Proofs, recorded)
	}
	s.teach(stretch)
}

// orthogonalize runs the tactics of the nearest recorded goals on each call's goal.
func (s *Session) orthogonalize(p *proof) {
	const neighbours = 10
	options := s.past.options
	if s.Prepare(options) != nil {
		return // the next search reports it
	}
	at := s.At(p.Start, options)
	for i, c := range p.calls {
		own := at.translator.Reusable(c.Step)
		if own.Scope == rewriter.Unusable || term.Alike(c.Left, []term.Goal{c.Goal}) {
			continue
		}
		s.past.scopes[own.Text] = own
		near, _ := at.Tactics(prover.Query{Goal: c.Goal, Limit: neighbours, Measure: prover.Score1})
		var rivals []string
		for _, r := range near {
			rivals = append(rivals, r.Text)
		}
		label := s.past.orthogonalizer.Label(own.Text, rivals, func(rival string) bool {
			text, visible := at.translator.At(rival, p.Start, rewriter.Qualified)
			same := false
			if visible {
				same, _ = s.repeats(c, text, options.Strategy.TacticTime)
			}
			return same
		})
		if text, ok := s.past.scopes[label]; label != own.Text {
			if !ok {
				text = rewriter.Reusable{Text: label, Scope: rewriter.Portable}
			}
			p.calls[i].label = &text
		}
	}
}

// StoreLayers stores the found proofs and the labels of a replay that has ended.
func (s *Session) StoreLayers() error {
	if s.past == nil || !s.summary.Ended {
		return nil
	}
	if s.past.orthogonalizer != nil {
		t := s.records(0, 0, false)
		t.Layer = orthogonalLayer
		if err := s.Archive.Put(t); err != nil {
			return err
		}
	}
	if s.past.found != nil {
		return s.Archive.Put(s.past.found)
	}
	return nil
}

// LacksLabels reports whether a script has recorded calls that have not been orthogonalized.
func LacksLabels(a *archive.Archive, script string) bool {
	human, _, _ := a.Current(recorder.Key{Script: script}) // the replay reports a store that fails
	_, labelled, _ := a.Current(recorder.Key{Script: script, Layer: orthogonalLayer})
	return human.Counts.Calls > 0 && !labelled
}
