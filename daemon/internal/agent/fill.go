package agent

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"tacticd/daemon/internal/api"
	"tacticd/daemon/internal/session"
	"tacticd/holmake"
	"tacticd/prover"
)

// Filler searches at cheats and failing proofs. What it proves takes their
// place in the replay, so that it serves the theorems that follow.
type Filler struct {
	session.Passive
	Options session.Options
	Memory  *Memory
	// Budget, if not zero, is the time for all searches. It is shared out among Expected of them.
	Budget   time.Duration
	Expected int
	// Only, if not nil, lists the starts of the proofs to work on.
	Only []int
	// Last, if not zero, is how many goals meet a cheat in the whole script.
	Last int
	Emit api.Sink

	spent time.Duration
	met   int
	holes map[*session.Attempt][]hole
	said  map[[2]int]bool
	// Suggestions are those with a proof.
	Suggestions []api.Suggestion
}

// hole is one meeting of a cheat and a goal.
type hole struct {
	cheat int
	goal  prover.Goal
	found session.Found
	why   api.Suggestion // the reason, if nothing was found
}

func (f *Filler) wanted(a *session.Attempt) bool {
	return f.Only == nil || slices.Contains(f.Only, a.Start)
}

// share returns the options for the next search, with its share of the budget.
func (f *Filler) share() session.Options {
	options := f.Options
	if f.Budget > 0 {
		options.Time = min(options.Time, (f.Budget-f.spent)/time.Duration(max(f.Expected, 1)))
		f.Expected--
	}
	return options
}

// search finds a proof of a goal, or recalls how that ended before. The suggestion says why there is none.
func (f *Filler) search(s *session.Session, a *session.Attempt, offset int, goal prover.Goal) (session.Found, api.Suggestion) {
	key := memoryKey(session.Unfinished{Goal: goal.Hash(), Known: a.Known}, f.Options)
	known, remembered := f.Memory.get(key)
	place := s.At(offset, f.Options)
	found := session.Found{Result: place.Result(a)}
	if remembered && known.Proof != nil {
		place.Finish(&found, goal, known.Proof.proof(), false)
		remembered = found.Status == prover.Proved
	}
	if remembered {
		found.Status, found.Seconds = known.Status, known.Seconds
	} else {
		// Teaching the ancestors can take longer than the whole budget, so it is not charged to that.
		_ = s.Prepare(f.Options) // the search reports a failure
		options, start := f.share(), time.Now()
		if options.Time < time.Millisecond {
			found.Status = prover.Timeout
			return found, api.Suggestion{Reason: "the script's time budget is spent"}
		}
		place = s.At(offset, options)
		found = place.Search(a, goal, true)
		f.spent += time.Since(start)
		known = summarise(s, place, found)
		if found.Status != prover.Error {
			f.Memory.put(key, known)
		}
	}
	if !s.Cancelled() {
		found.Line, found.Column = s.Source.Position(offset)
		f.Emit(api.Event{Result: &found.Result})
	}
	return found, api.Suggestion{Reason: reason(found.Result), Partial: known.Partial, Left: known.Left}
}

func summarise(s *session.Session, place *session.Place, found session.Found) outcome {
	o := outcome{Status: found.Status, Seconds: found.Seconds}
	switch {
	case found.Status == prover.Proved:
		o.Proof = stepOf(found.Reusable)
	case found.Tree != nil:
		o.Partial = s.Style().Chain(found.Tree).String()
		for _, goal := range found.Tree.Open() {
			o.Left = append(o.Left, place.Show(goal))
		}
	}
	return o
}

// Explain says why a search found no proof, and how far it came.
func Explain(s *session.Session, place *session.Place, found session.Found) api.Suggestion {
	o := summarise(s, place, found)
	return api.Suggestion{Reason: reason(found.Result), Partial: o.Partial, Left: o.Left}
}

func reason(r prover.Result) string {
	switch r.Status {
	case prover.Proved:
		return ""
	case prover.Timeout:
		return fmt.Sprintf("time ran out after %.1f s", r.Seconds)
	case prover.Saturated:
		return "nothing was left to try"
	}
	return r.Error
}

// Hole searches at a cheat. A proof that served the same cheat for another goal is tried first.
func (f *Filler) Hole(s *session.Session, a *session.Attempt, e holmake.Hole) session.Answer {
	f.met++
	h, offset := hole{cheat: e.Cheat, goal: prover.Goal{Goal: e.Goal}}, s.Source.Cheats[e.Cheat].Start
	if f.holes == nil {
		f.holes = map[*session.Attempt][]hole{}
	}
	if f.wanted(a) && a.Start <= offset && offset < a.End {
		h.found, h.why = f.search(s, a, offset, h.goal)
	} else if f.wanted(a) {
		h.why.Reason = "the cheat stands outside the proof that uses it"
	}
	h.goal.Handle = 1 + len(f.holes[a]) // as it will be when the proof ends
	f.holes[a] = append(f.holes[a], h)
	return session.Answer{Use: h.found.Proof, Stop: s.Cancelled()}
}

// Proved suggests a text for each cheat whose goals were all proved.
func (f *Filler) Proved(s *session.Session, a *session.Attempt, _ holmake.Proved) session.Answer {
	holes := f.holes[a]
	delete(f.holes, a)
	slices.SortStableFunc(holes, func(a, b hole) int { return a.cheat - b.cheat })
	for len(holes) > 0 && f.wanted(a) {
		count := 1
		for count < len(holes) && holes[count].cheat == holes[0].cheat {
			count++
		}
		f.suggest(s, a, s.Source.Cheats[holes[0].cheat].Start, replaceCheat(s, a, f.Options, holes[:count]))
		holes = holes[count:]
	}
	return session.Answer{Stop: f.Last > 0 && f.met >= f.Last && len(f.holes) == 0}
}

// Failed repairs a proof that the script cannot do without.
func (f *Filler) Failed(s *session.Session, a *session.Attempt, _ holmake.Failed) session.Answer {
	delete(f.holes, a)
	if !a.Settled || !f.wanted(a) {
		return session.Answer{Admit: a.Settled}
	}
	suggestion := (&repairer{f: f, s: s, a: a, place: s.At(a.Start, f.Options)}).run()
	f.suggest(s, a, a.Start, suggestion)
	if suggestion.Proof == "" {
		return session.Answer{Admit: true, Stop: s.Cancelled()}
	}
	return session.Answer{Use: suggestion.Edits[0].Text}
}

// suggest reports once for each place: a proof inside a function is met again, and so is any in a second replay.
func (f *Filler) suggest(s *session.Session, a *session.Attempt, offset int, suggestion api.Suggestion) {
	key := [2]int{offset, min(len(suggestion.Proof), 1)}
	if f.said == nil {
		f.said = map[[2]int]bool{}
	}
	if f.said[key] || s.Cancelled() {
		return
	}
	f.said[key] = true
	suggestion.File, suggestion.Theorem = s.Script, cmp.Or(a.Theorem, "a proof")
	if suggestion.Line, suggestion.Column = s.Source.Position(offset); suggestion.Proof != "" {
		f.Suggestions = append(f.Suggestions, suggestion)
	}
	f.Emit(api.Event{Suggestion: &suggestion})
}

// Apply returns a script's text with the edits of some suggestions.
func Apply(text string, suggestions []api.Suggestion) string {
	var edits []api.Edit
	for _, suggestion := range suggestions {
		edits = append(edits, suggestion.Edits...)
	}
	slices.SortFunc(edits, func(a, b api.Edit) int { return b.Start - a.Start })
	limit := len(text)
	for _, edit := range edits {
		if edit.End <= limit { // a proof inside another's may overlap it
			text, limit = text[:edit.Start]+edit.Text+text[edit.End:], edit.Start
		}
	}
	return text
}
