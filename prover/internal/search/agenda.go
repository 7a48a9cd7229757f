package search

import (
	"cmp"
	"slices"
	"time"

	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// agenda holds the moves of one goal that are still to be tried. What has happened to one move
// there says much about the others of its kind, so each kind has a queue and a history.
type agenda struct {
	context score.Sum
	source  *vertex // of its goal
	queues  [tactic.Kinds]queueOfKind
	byText  map[string]*option // those that have been tried too
	tried   int
	spent   time.Duration // in those
	first   *option       // nil if it is to be worked out again
}

type queueOfKind struct {
	options  []*option // the best last
	unsorted bool

	timeouts, failures, repeats, branches int
	slowest                               time.Duration // of those that ended
}

// option is a move on the agenda.
type option struct {
	Move
	recalled  score.Vector // what it has done on other goals
	estimate  score.Estimate
	outcome   score.Ending // of its last run
	branch    *branch      // that has what it left then
	sequels   []sequel     // still to be handed to those goals
	request   *attempt     // that listed it, or nil
	serial    int          // of its listing
	outlasted int          // levels that it has timed out in
	luck      float64      // a random factor on its rate, in a search that explores
	taken     bool

	rate  float64 // with no history
	limit int     // the level at whose end it is stopped
	score.Prospect
}

// overhead is the cost of running any tactic: compiling it, its messages, and the goals that it may bring.
const overhead = 800 * time.Microsecond

// followUp is what it takes to try the best few moves of a request, without which it is of no use.
const followUp = 3 * time.Millisecond

// kinds has the model's view of each kind, and the features of its history.
var kinds = func() (all [tactic.Kinds]struct {
	score.Kind
	timeouts, failures, repeats, branches, slowest, tried, normalised, resisted score.Feature
},
) {
	for i := range all {
		name := tactic.Kind(i).String()
		of := func(what string) score.Feature { return score.Named(name + ": " + what) }
		k := &all[i]
		k.Kind = score.KindNamed(name)
		k.timeouts, k.failures, k.repeats = of("timeouts"), of("failures"), of("repeats")
		k.branches, k.slowest, k.tried = of("branches"), of("slowest"), of("moves of any kind")
		k.normalised, k.resisted = of("simpler forms"), of("resisted")
	}
	return all
}()

// history appends the features of what has happened on the goal, for the moves of a kind.
func (a *agenda) history(v score.Vector, kind tactic.Kind) score.Vector {
	q, k := &a.queues[kind], &kinds[kind]
	normalised := a.queues[tactic.Simplifying].branches + a.queues[tactic.Stripping].branches
	return v.With(
		logCount(k.timeouts, q.timeouts), logCount(k.failures, q.failures), logCount(k.repeats, q.repeats),
		logCount(k.branches, q.branches), logCount(k.slowest, int(q.slowest/time.Millisecond)),
		logCount(k.tried, a.tried), logCount(k.normalised, normalised), resistance(k.resisted, a.source.spent),
	)
}

// note adds an outcome to the history.
func (a *agenda) note(kind tactic.Kind, outcome score.Ending, took time.Duration) {
	q := &a.queues[kind]
	a.spent += took
	switch outcome {
	case score.TimedOut:
		q.timeouts++
		took = 0
	case score.Repeated:
		q.repeats++
	case score.Branched:
		q.branches++
	default:
		q.failures++
	}
	q.slowest = max(q.slowest, took)
	a.first = nil
}

// weigh works out an option's limit and prospect.
func (b *best) weigh(a *agenda, o *option, history score.Vector) {
	run := score.Run{From: o.outlasted, Least: b.leastLevel, Overhead: overhead.Seconds()}
	// Past three times the least limit, no one move takes more than all before it have.
	run.Most = max(score.Level(a.spent)-1, b.leastLevel+1)
	if o.More != nil {
		run.Overhead, run.Least = followUp.Seconds(), max(b.leastLevel-1, 0) // it loses little by being stopped
	}
	o.limit, o.Prospect = b.Model.Try(o.estimate, history, run)
	o.Hope *= o.luck
}

// add puts moves on a goal's agenda. One that is there already gets the features of both.
func (b *best) add(v *vertex, moves []Move, request *attempt) {
	a := v.agenda
	for _, m := range moves {
		o := a.byText[m.Text]
		if o == nil {
			b.kept++
			o = &option{Move: m, request: request, serial: b.kept, luck: b.luck()}
			if m.More == nil {
				a.byText[m.Text] = o
			}
			a.queues[o.Kind].options = append(a.queues[o.Kind].options, o)
		} else if !o.taken {
			o.Features, o.followed = o.Features.Union(m.Features), max(o.followed, m.followed)
		}
		if m.Sequel != nil {
			o.sequels = append(o.sequels, sequel{m.Sequel, m.followed})
		}
		if o.taken {
			if o.outcome != "" && o.outcome != score.TimedOut {
				v.handDown(o)
			}
			continue
		}
		o.recalled = b.recall(v, o.Text)
		o.estimate = b.Model.Move(a.context, kinds[o.Kind].Kind, o.Features, o.recalled)
		b.place(a, o)
	}
}

// place has an option sorted into its queue.
func (b *best) place(a *agenda, o *option) {
	b.weigh(a, o, nil)
	o.rate = o.Rate()
	a.queues[o.Kind].unsorted, a.first = true, nil
}

// retry puts back a move that has timed out, to run for longer when its turn comes again.
func (b *best) retry(a *agenda, o *option) {
	if o.outlasted = o.limit + 1; o.outlasted < score.Levels {
		a.queues[o.Kind].options, o.taken = append(a.queues[o.Kind].options, o), false
		b.place(a, o)
	}
}

// next returns the option with the most hope for its cost, or nil.
func (b *best) next(a *agenda) *option {
	if a.first != nil {
		return a.first
	}
	var room [8]score.Value
	for kind := range a.queues {
		q := &a.queues[kind]
		if len(q.options) == 0 {
			continue
		}
		if q.unsorted {
			slices.SortFunc(q.options, func(x, y *option) int { // of equals, the first that was listed goes first
				return cmp.Or(cmp.Compare(x.rate, y.rate), y.serial-x.serial)
			})
			q.unsorted = false
		}
		o := q.options[len(q.options)-1]
		b.weigh(a, o, a.history(room[:0], o.Kind))
		if a.first == nil || o.Rate() > a.first.Rate() {
			a.first = o
		}
	}
	return a.first
}

// take removes the option that next has returned.
func (a *agenda) take() *option {
	o := a.first
	q := &a.queues[o.Kind]
	q.options = q.options[:len(q.options)-1]
	o.taken, a.first = true, nil
	return o
}
