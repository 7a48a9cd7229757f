// Package score turns features into three estimates: that a move lies on a proof, how long it runs,
// and that a goal can be proved. All its numbers are fitted to the trials of earlier searches.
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
type Model struct{ moves, goals network }

// Estimate is what the fixed features of a move or a goal come to.
type Estimate struct {
	out    output
	levels *[Levels]Feature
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

var goalLevels = levelsOf("goal")

// Context sums up the features of a goal, for its moves.
func (m *Model) Context(features ...Vector) (sum Sum) {
	for _, v := range features {
		m.moves.add(&sum, v)
	}
	return sum
}

// Move returns the estimate for a move on a goal.
func (m *Model) Move(goal Sum, kind Kind, features ...Vector) Estimate {
	for _, v := range features {
		m.moves.add(&goal, v)
	}
	return Estimate{m.moves.run(&goal), kind.levels}
}

// Goal returns the estimate for a goal.
func (m *Model) Goal(features ...Vector) Estimate {
	var sum Sum
	for _, v := range features {
		m.goals.add(&sum, v)
	}
	return Estimate{m.goals.run(&sum), goalLevels}
}

// The outputs come in pairs, which are the height and the slope of a line through the levels.
const (
	ends   = 0 // the move ends; for a goal, it is proved
	serves = 2 // the move then lies on a proof
)

// tilt is how far along such a line a level lies.
func tilt(level int) float32 {
	const middle = 3
	return float32(level-middle) / middle
}

func (n *network) odds(out output, levels *[Levels]Feature, pair, level int) float32 {
	odds := out[pair] + tilt(level)*out[pair+1]
	if r := n.row(levels[level]); r != nil {
		odds += r[width+pair]
	}
	return odds
}

func chance(odds float32) float64 { return 1 / (1 + math.Exp(-float64(odds))) }

// Prospect is the chance that some work pays, with the seconds that it is expected to take.
type Prospect struct{ Hope, Cost float64 }

// Rate is the hope for each second.
func (p Prospect) Rate() float64 { return p.Hope / p.Cost }

// Run says how a move may be run.
type Run struct {
	From     int     // the first level that it is not known to outlast
	Least    int     // the first level at whose end it may be stopped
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
		all.Hope += ending * chance(m.moves.odds(out, e.levels, serves, level))
		all.Cost += ending * within(level)
		reached -= ending
		if level < run.Least {
			continue
		}
		stopped := Prospect{all.Hope, all.Cost + reached*Edges[level].Seconds()}
		if best.Cost > 0 && stopped.Rate() <= best.Rate() {
			break // the costs treble from here on
		}
		limit, best = level, stopped
	}
	return limit, best
}

// firstVisit is the level in which the first look at a goal ends. No less is ever spent on one.
const firstVisit = 2

// GoalLevel returns that of a goal on which some seconds have been spent.
func GoalLevel(spent float64) int { return max(Level(duration(spent)), firstVisit) }

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

// Prove returns the prospect of a goal on which some seconds have been spent, if it gets that
// much again, some times over. The history is how it and its siblings have fared.
func (m *Model) Prove(e Estimate, history Vector, spent float64) Prospect {
	const horizon = 2 // levels
	out := m.goals.direct(e.out, history)
	first := GoalLevel(spent)
	// Past the last level, the chances stay as they are, and the costs go on growing.
	scale := max(1, spent/Edges[Levels-1].Seconds())
	var p Prospect
	open := 1.0
	for level := first; level < first+horizon; level++ {
		known := min(level, Levels-1)
		proved := open * chance(m.goals.odds(out, e.levels, ends, known))
		p.Hope += proved
		open -= proved
		p.Cost += (proved/2 + open) * within(known) * scale
	}
	return p
}
