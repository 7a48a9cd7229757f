// Package score turns features into estimates: that a move lies on a proof, before it has run and
// after; how long it runs; and that a goal can be proved. All its numbers are fitted to the trials
// of earlier searches.
//
// Time is cut into levels, each three times as long as the one before. Each estimate is a chance
// within one level, given that the level is reached. So a move that has timed out, or a goal that
// has resisted, is judged by the levels that are left.
package score

import (
	"fmt"
	"math"
	"time"
)

// Levels is how many levels of time there are.
const Levels = 10

const growth = 3 // from one level to the next

// Edges has the time at which each level ends.
var Edges = func() (edges [Levels]time.Duration) {
	edges[0] = 4 * time.Millisecond / (growth * growth)
	edges[1] = 4 * time.Millisecond / growth
	edges[2] = 4 * time.Millisecond
	for i := 3; i < Levels; i++ {
		edges[i] = growth * edges[i-1]
	}
	return edges
}()

// Level returns the one in which a time falls, or the last.
func Level(t time.Duration) (level int) {
	for level < Levels-1 && t > Edges[level] {
		level++
	}
	return level
}

// within is the usual time of something that ends in a level: the geometric middle of it.
func within(level int) float64 { return Edges[level].Seconds() / math.Sqrt(growth) }

// Model holds the fitted weights. It does not change.
type Model struct{ moves, goals, branches, outlines network }

// Estimate is what the fixed features of a move or a goal come to.
type Estimate struct {
	out    output
	levels *[Levels]Feature
	doubt  float32
}

// levelsOf names the features that give each level of one kind of move a weight of its own.
func levelsOf(kind string) *[Levels]Feature {
	var levels [Levels]Feature
	for i := range levels {
		levels[i] = Named(fmt.Sprintf("%s: level %d", kind, i))
	}
	return &levels
}

// Kind is a kind of move, as the model knows it.
type Kind struct{ levels *[Levels]Feature }

// KindNamed returns the kind of a name.
func KindNamed(name string) Kind { return Kind{levelsOf(name)} }

var goalLevels, branchLevels = levelsOf("goal"), levelsOf("branch")

// Context sums up the features of a goal, for its moves.
func (m *Model) Context(features ...Vector) (sum Sum) {
	for _, v := range features {
		m.moves.add(&sum, v)
	}
	return sum
}

// Move returns the estimate for a move on a goal, given its features and what it has done elsewhere.
func (m *Model) Move(goal Sum, kind Kind, features, recalled Vector) Estimate {
	m.moves.add(&goal, features)
	m.moves.add(&goal, recalled)
	return Estimate{m.moves.run(&goal), kind.levels, m.moves.doubt(features)}
}

// Goal returns the estimate for a goal, given its features and those of the move that has left it.
func (m *Model) Goal(features, entry Vector) Estimate {
	return m.goals.estimate(goalLevels, entry, features)
}

// estimate sums up the features of a move, and any others.
func (n *network) estimate(levels *[Levels]Feature, move Vector, others ...Vector) Estimate {
	var sum Sum
	n.add(&sum, move)
	for _, v := range others {
		n.add(&sum, v)
	}
	return Estimate{n.run(&sum), levels, n.doubt(move)}
}

// Branch returns the estimate for what a move has left, given the features that the generators have
// given its goal, those of the move, and those of the largest goal that it has left.
func (m *Model) Branch(context, move, left Vector) Estimate {
	return m.branches.estimate(branchLevels, move, context, left)
}

// Serve returns the chance that a proof goes by a branch. The history is as for a move of its kind.
func (m *Model) Serve(e Estimate, history Vector) float64 {
	return e.granted(chance(m.branches.odds(m.branches.direct(e.out, history), e.levels, serves, middle)))
}

// granted adds the doubt to a chance.
func (e Estimate) granted(chance float64) float64 { return chance + (1-chance)*float64(e.doubt) }

// The outputs come in pairs, which are the height and the slope of a line through the levels.
const (
	ends   = 0 // the move ends; for a goal, it is proved
	serves = 2 // the move then lies on a proof
)

// middle is the level at which such a line has its height.
const middle = 3

// tilt is how far along it a level lies.
func tilt(level int) float32 { return float32(level-middle) / middle }

func (n *network) odds(out output, levels *[Levels]Feature, pair, level int) float32 {
	odds := out[pair] + tilt(level)*out[pair+1]
	if r := n.row(levels[level]); r != nil {
		odds += r[width+pair]
	}
	return odds
}

// chance is never quite 0, so that it can be divided by.
func chance(odds float32) float64 {
	const least = -30
	return 1 / (1 + math.Exp(-float64(max(odds, least))))
}

// Prospect is the chance that some work pays, with the seconds that it is expected to take.
type Prospect struct{ Hope, Cost float64 }

// Rate is the hope for each second.
func (p Prospect) Rate() float64 { return p.Hope / p.Cost }

// Run says how a move may be run.
type Run struct {
	From     int     // the first level that it is not known to outlast
	Least    int     // the first level at whose end it may be stopped
	Most     int     // the last, unless one of the two above is later
	Overhead float64 // seconds that it costs besides its own
}

// Try returns the level at whose end a move is best stopped, and its prospect with that limit.
// The history is what has happened on its goal so far.
func (m *Model) Try(e Estimate, history Vector, run Run) (limit int, best Prospect) {
	out := m.moves.direct(e.out, history)
	all := Prospect{Cost: run.Overhead}
	reached := 1.0
	for level := run.From; level < Levels; level++ {
		ending := reached * chance(m.moves.odds(out, e.levels, ends, level))
		all.Hope += ending * e.granted(chance(m.moves.odds(out, e.levels, serves, level)))
		all.Cost += ending * within(level)
		reached -= ending
		if level < run.Least {
			continue
		}
		stopped := Prospect{all.Hope, all.Cost + reached*Edges[level].Seconds()}
		if best.Cost > 0 && stopped.Rate() <= best.Rate() {
			break // the costs treble from here on
		}
		if limit, best = level, stopped; level >= run.Most {
			break
		}
	}
	return limit, best
}

// firstVisit is the level in which the first look at a goal ends. No less is ever spent on one.
const firstVisit = 2

// GoalLevel returns that of a goal on which some seconds have been spent.
func GoalLevel(spent float64) int { return max(Level(duration(spent)), firstVisit) }

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

// Prove returns the prospect of a goal on which some seconds have been spent, within that level and
// the next, and its chance by the end of the level of a horizon, if that is later. The history is how
// it and its siblings have fared.
func (m *Model) Prove(e Estimate, history Vector, spent, horizon float64) (soon Prospect, ever float64) {
	const near = 2           // levels
	const leastHorizon = 0.1 // seconds
	out := m.goals.direct(e.out, history)
	first := GoalLevel(spent)
	far := max(near, 1+GoalLevel(max(horizon, leastHorizon))-first)
	// Past the last level, the chances stay as they are, and the costs go on growing.
	scale := max(1, spent/Edges[Levels-1].Seconds())
	for i := range far {
		level := min(first+i, Levels-1)
		proved := (1 - ever) * e.granted(chance(m.goals.odds(out, e.levels, ends, level)))
		if ever += proved; i < near {
			soon.Hope = ever
			soon.Cost += (1 - ever + proved/2) * within(level) * scale
		}
	}
	return soon, ever
}
