package fill

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// finding is what has come of a cheat or a failing proof.
type finding struct {
	offset  int // in the text that was searched
	origin  int // and in the original
	proof   int
	theorem string
	// variants are ways of writing what was found, the best first. None has been checked in place.
	variants []api.Suggestion
	outlines []api.Suggestion // likewise, for what leaves some cases
	why      api.Suggestion   // for when none passes
	tactics  []string         // reusable, of the proofs in it
	lemmas   []string         // the quotations of those that its proofs state
	rows     []row
	accepted bool
	proposed bool // by the user, who may bring comments
	stepEnd  int  // of the step at which a proof fails
	// objection says how a variant that works in its place would change what Holmake loads.
	objection string
	joint     []api.Edit // in a review, those that pass with the other edits of its piece
}

// row is the result of one search.
type row struct {
	prover.Result
	offset int
	key    uint64
}

// seeker is the agent that searches in one run of a piece. What it proves takes the place of the
// cheat or the proof in that run, and so serves the rest of the piece.
type seeker struct {
	session.Passive
	Job
	draft    *workspace.Draft
	piece    int
	wants    func(rewriter.Proof) bool
	banned   *bans
	hints    *sync.Map // proofs that were found ahead, by their goals
	obstacle string    // if not empty, why there is to be no search

	sites   map[int]*site // by cheat
	repairs []*finding
}

// findings returns those of the run, in the order of the text.
func (k *seeker) findings() []*finding {
	findings := slices.Clone(k.repairs)
	for _, cheat := range slices.Sorted(maps.Keys(k.sites)) {
		findings = append(findings, k.sites[cheat].finish(k.draft.Script))
	}
	slices.SortStableFunc(findings, func(a, b *finding) int { return cmp.Compare(a.offset, b.offset) })
	return findings
}

// Hole searches at a cheat.
func (k *seeker) Hole(s *session.Session, a *session.Attempt, e holmake.Hole) session.Answer {
	if !k.wants(a.Proof) {
		return session.Answer{}
	}
	span := s.Source.Cheats[e.Cheat]
	if k.sites == nil {
		k.sites = map[int]*site{}
	}
	at := k.sites[e.Cheat]
	if at == nil {
		at = &site{cheat: e.Cheat, finding: finding{offset: span.Start, proof: a.Index, theorem: a.Theorem}}
		k.sites[e.Cheat] = at
	}
	if !a.Holds(span) || !k.draft.Pieces[k.piece].Holds(span) {
		at.why.Reason, at.hopeless = "the cheat stands in a declaration that other proofs use", true
	}
	if at.hopeless {
		return session.Answer{}
	}
	if k.Audit {
		k.test(s, a, at, prover.Goal{Goal: e.Goal})
		return session.Answer{Stop: s.Cancelled()}
	}
	proof := k.meet(s, a, at, prover.Goal{Goal: e.Goal})
	if k.apart() {
		proof = ""
	}
	return session.Answer{Use: proof, Stop: s.Cancelled()}
}

// Failed repairs a proof that the script cannot do without. Its cheats wait for that.
func (k *seeker) Failed(s *session.Session, a *session.Attempt, e holmake.Failed) session.Answer {
	maps.DeleteFunc(k.sites, func(_ int, at *site) bool { return at.proof == a.Index })
	again := slices.ContainsFunc(k.repairs, func(f *finding) bool { return f.proof == a.Index })
	if !a.Settled || again || !k.wants(a.Proof) {
		return session.Answer{}
	}
	f := &finding{offset: a.Start, proof: a.Index, theorem: a.Theorem}
	k.repairs = append(k.repairs, f)
	k.mend(s, a, f, e.Reason)
	return session.Answer{Stop: s.Cancelled()}
}

// Proved drops the cheat that ends a termination argument, if the measure has left nothing for it.
func (k *seeker) Proved(s *session.Session, a *session.Attempt, _ holmake.Proved) session.Answer {
	last := slices.IndexFunc(s.Source.Cheats, func(cheat rewriter.Span) bool { return cheat.End == a.End })
	if k.Audit || !a.Termination || last < 0 || k.sites[last] != nil || !k.wants(a.Proof) {
		return session.Answer{}
	}
	if around, operator := s.Source.Around(a.Index, last); around == rewriter.EndsChain {
		w := writer{Script: s.Source, span: s.Source.Cheats[last]}
		f := &finding{offset: w.span.Start, proof: a.Index, theorem: a.Theorem}
		f.variants = []api.Suggestion{w.dropped(a.Start, operator)}
		k.repairs = append(k.repairs, f)
	}
	return session.Answer{}
}

// search finds a proof of a goal in the time that is its due, or recalls how that ended before. If
// there is none, the finding says why.
func (k *seeker) search(
	s *session.Session,
	a *session.Attempt,
	f *finding,
	offset int,
	goal prover.Goal,
	due time.Duration,
) (proving.Found, outcome) {
	if k.obstacle != "" {
		f.why.Reason = k.obstacle
		return proving.Found{}, outcome{}
	}
	key := k.keyOf(a, goal.Hash())
	known := k.Memory.get(key, k.Script.Env())
	found, recalled := k.recall(s, a, offset, goal, known, due)
	if !recalled {
		if known.Why.False != nil {
			known = outcome{} // it has not stood up
		}
		given := k.Budget.share(due, known.Given)
		if given == 0 {
			f.why.Reason = cmp.Or(f.why.Reason, budgetSpent)
			return found, outcome{}
		}
		found, known = k.searchFor(given, s, a, offset, goal)
		if given == due {
			known.Whole = k.Options.Time
		}
		if given == due && found.Status == prover.Timeout {
			known.Why.Reason = noProofIn(k.Options.Time) // the rest of which has gone to the proof's other goals
		}
		if found.Status != prover.Error && len(k.banned.tactics) == 0 && !s.Cancelled() {
			k.Memory.put(key, known, k.Script.Inputs())
		}
		if k.review != nil && known.Proof != nil {
			k.Memory.put(k.anywhere(goal), known, fingerprint.Inputs{})
		}
	}
	f.rows = append(f.rows, row{found.Result, offset, key})
	if found.Status == prover.Proved {
		k.hints.Store(goal.Hash(), stepOf(found.Tree))
		found.Tree.Walk(func(step *prover.Proof) {
			if claim, ok := step.Lemma(); ok {
				f.lemmas = append(f.lemmas, found.Style.Spell(claim))
			}
		})
		found.Searched.Walk(func(step *prover.Proof) { f.tactics = append(f.tactics, step.Tactic) })
	} else if f.why.Reason == "" && (found.False == nil || !f.why.Repair) { // a repair tries goals of its own making
		f.why.Reason = known.Why.Reason
		f.why.Obstacles = known.Why.Obstacles
	}
	return found, known
}

const budgetSpent = "the script's time budget is spent"

func noProofIn(limit time.Duration) string {
	return proving.Reason(prover.Result{Status: prover.Timeout, TimeLimit: limit.Seconds()})
}

// keyOf returns the key under which something in a proof is remembered.
func (k *seeker) keyOf(a *session.Attempt, what uint64) uint64 {
	in := Setting{Start: k.Script.Start(), Text: k.draft.Source, Options: k.Options}
	return in.key(session.Unfinished{Goal: what, Known: a.Known, Proof: a.Start})
}

// anywhere is the key of a goal's last proof, in whatever world. That is only a guess, and is
// checked anew. Trying it first keeps a mark's proof the same while the text above it changes.
func (k *seeker) anywhere(goal prover.Goal) uint64 {
	return Setting{Options: k.Options}.key(session.Unfinished{Goal: goal.Hash()})
}

// recall answers without a search: with a known proof that passes the check here, with a
// counterexample that the kernel confirms here, or with a failure that has had its whole time.
func (k *seeker) recall(
	s *session.Session,
	a *session.Attempt,
	offset int,
	goal prover.Goal,
	known outcome,
	due time.Duration,
) (proving.Found, bool) {
	place := proving.At(s, offset, k.Options)
	found := proving.Found{Result: place.Result(a)}
	found.Predictor = k.Options.Predictor().Name
	found.Seconds = known.Seconds
	if known.isHopeless(due) {
		found.Status, found.Outline = known.Status, known.Why.Partial
		return found, true
	}
	if known.Why.False != nil {
		// Only that the tests have succeeded is taken from memory. They come in the same order again.
		counterexample, _ := place.Refute(goal.Goal, k.Options.Time)
		if counterexample != nil {
			found.Refuted(counterexample)
		}
		return found, counterexample != nil
	}
	proof := known.Proof
	if hint, ok := k.hints.Load(goal.Hash()); ok && proof == nil {
		proof = hint.(*step)
	}
	if proof == nil && k.review != nil {
		proof = k.Memory.get(k.anywhere(goal), nil).Proof
	}
	if proof == nil || len(k.banned.tactics) > 0 || s.Prepare(k.Options) != nil {
		return found, false
	}
	holds := place.Finish(&found, goal, proof.proof(), false) && place.Vouch(&found, goal)
	return found, holds
}

func (k *seeker) searchFor(
	given time.Duration,
	s *session.Session,
	a *session.Attempt,
	offset int,
	goal prover.Goal,
) (proving.Found, outcome) {
	options := k.Options
	options.Time = given
	place := proving.At(s, offset, options)
	maps.Copy(place.Banned, k.banned.tactics)
	found := place.Search(a, goal, true)
	// Teaching the ancestors can take longer than the whole budget, so only the search is charged.
	k.Budget.spend(time.Duration(found.Seconds*float64(time.Second)) + found.Improving)
	known := outcome{Status: found.Status, Seconds: found.Seconds, Given: given}
	if found.Status == prover.Proved {
		known.Proof = stepOf(found.Tree)
	} else {
		known.Why = place.Explain(goal, found)
	}
	if found.Outline != "" && known.Why.Partial != "" {
		known.Outline = stepOf(found.Tree)
	}
	return found, known
}
