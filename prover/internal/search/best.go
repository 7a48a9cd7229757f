package search

import (
	"cmp"
	"math"
	"slices"
	"time"

	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/tactic"
)

// best searches a graph of goals, in which a goal that comes up twice is one
// node. As in Monte Carlo tree search, each step descends from the root to a
// tactic that has not been tried. What is shared out on the way is time: at a
// goal, each untried tactic and each branch gets it in proportion to its weight.
type best struct {
	*Trials
	proposer  Proposer
	states    map[uint64]*state
	root      *state
	entryCost float64       // seconds that a first visit is taken to cost
	age       time.Duration // for how long it has run
	tried     int
}

// state is a goal in the graph.
type state struct {
	goal     proof.Goal
	path     Path // the first way to it
	proposed bool
	moves    []Move                   // untried
	tried    map[string]time.Duration // for how long each text has been
	running  int
	branches []*branch
	parents  []*branch
	spent    float64 // seconds, on it and below it
	value    float64
	slow     time.Duration // the longest that the simplifier has needed here
	proof    *proof.Proof
	closer   *branch  // that has given it that
	models   []*state // proved goals whose first steps it is yet to try
	imitated []*state
	dead     bool
	refuted  bool
	visiting bool
}

// branch is what a tactic left of a goal.
type branch struct {
	from  *state
	move  Move
	left  []*state
	key   uint64
	prior float64 // of all the tactics that leave this
	gain  float64 // for its kind of tactic, and for how much smaller the goals have become
	spent float64
}

// Settings of the descent.
const (
	branchShare  = 25    // a branch's weight, for its prior, against an untried tactic's
	stake        = 9     // times a first visit's cost, which a branch waits for: few are begun, and those go deep
	rootShare    = 4     // times the usual share, which the conjecture's own moves get
	patience     = 0.25  // seconds after which a goal that resists has lost much of its value
	falsityValue = 0.6   // of a goal that asks for a contradiction, against 1 for any other
	maxDepth     = 40    // found proofs are far shallower
	maxGoalSize  = 20000 // past which every tactic is late
	retryTime    = 4     // times its last limit, which a late move gets next
	slowMargin   = 2     // times what the simplifier has needed on a goal, which it gets there from then on
	usualWindow  = 8     // runs over which a function's usual time is averaged
)

func newBest(t *Trials, proposer Proposer, goal proof.Goal) *best {
	b := &best{
		Trials:    t,
		proposer:  proposer,
		states:    map[uint64]*state{},
		entryCost: proposer.EntryCost().Seconds(),
	}
	b.root = b.state(goal)
	b.root.path.Conjecture = goal.Conclusion
	return b
}

// run searches for some time, and reports whether there is more to try.
func (b *best) run(limit time.Duration) bool {
	start := time.Now()
	b.pace = pace{start.Add(-b.age), b.Tried - b.tried}
	over := false
	b.drive(func() bool { return b.descend(b.root, nil) }, func() bool {
		over = time.Since(start) > limit
		return b.root.proof != nil || over
	})
	if b.root.proof == nil {
		b.drain(func() bool { return b.root.proof != nil })
	}
	b.age, b.tried = time.Since(b.pace.began), b.Tried-b.pace.tried
	return over && b.root.proof == nil
}

func (b *best) state(goal proof.Goal) *state {
	if s := b.states[goal.Hash()]; s != nil {
		return s
	}
	s := &state{goal: goal, value: 1}
	if goal.Conclusion.Is("F") {
		s.value = falsityValue
		s.dead = len(goal.Assumptions) == 0
	}
	s.dead = s.dead || goal.Size() > maxGoalSize && len(b.states) > 0
	b.states[goal.Hash()] = s
	b.Nodes++
	return s
}

func inTurn(moves []Move) []Move {
	slices.SortStableFunc(moves, func(x, y Move) int { return cmp.Compare(x.due(), y.due()) })
	return moves
}

// weight is a branch's claim on time, and next its open goal that has had the least. That is nil if
// the branch is of no use now.
func (br *branch) weight() (weight float64, next *state) {
	weight = branchShare * br.prior * br.gain
	open := 0
	for _, s := range br.left {
		switch {
		case s.proof != nil:
			weight *= 1 + 1/float64(len(br.left))
		case s.dead || s.visiting:
			return 0, nil
		default:
			open++
			if next == nil || s.spent < next.spent {
				next = s
			}
		}
	}
	if next == nil {
		return 0, nil
	}
	resistance := math.Sqrt(1 + next.spent/patience)
	return weight * next.value / resistance / math.Sqrt(math.Sqrt(float64(open))), next
}

// descend submits one job at or below a goal, and reports whether it found one.
func (b *best) descend(s *state, above []*branch) bool {
	if !s.proposed {
		start := time.Now()
		s.proposed, s.tried = true, map[string]time.Duration{}
		s.moves = inTurn(b.proposer.Moves(s.goal.Goal, s.path))
		s.refuted = len(s.moves) == 0
		charge(s, above, time.Since(start))
	}
	s.imitate()
	s.visiting = true
	defer func() { s.visiting = false }()
	var barren []*branch
	for len(above) < maxDepth {
		chosen, next := s.soonest(barren, b.entryCost)
		if chosen == nil {
			break
		}
		if b.descend(next, append(above, chosen)) {
			return true
		}
		barren = append(barren, chosen)
	}
	if len(s.moves) == 0 {
		s.dead = s.running == 0 && !slices.ContainsFunc(s.branches, (*branch).alive)
		return false
	}
	b.try(s, slices.Clone(above))
	return true
}

// soonest returns the branch whose turn comes before that of any move, with its goal to work on.
func (s *state) soonest(except []*branch, entryCost float64) (chosen *branch, next *state) {
	soonest := math.Inf(1)
	if len(s.moves) > 0 {
		// Many proofs are one unlikely move from the conjecture, and the goals near that are few.
		soonest = s.moves[0].due() / max(1, rootShare/float64(1+s.path.Depth*s.path.Depth))
	}
	for _, br := range s.branches {
		weight, goal := br.weight()
		due := (br.spent + stake*entryCost) / weight
		if goal != nil && due < soonest && !slices.Contains(except, br) {
			chosen, next, soonest = br, goal, due
		}
	}
	return chosen, next
}

func (br *branch) alive() bool {
	return !slices.ContainsFunc(br.left, func(s *state) bool { return s.dead })
}

func charge(s *state, above []*branch, spent time.Duration) {
	s.spent += spent.Seconds()
	for _, br := range above {
		br.spent += spent.Seconds()
		br.from.spent += spent.Seconds()
	}
}

// try submits a goal's next move. Its expected cost is charged at once, and corrected later.
func (b *best) try(s *state, above []*branch) {
	m := &s.moves[0]
	s.moves = s.moves[1:]
	if m.Later != nil {
		start := time.Now()
		s.moves = inTurn(slices.Concat(s.moves, m.Later()))
		charge(s, above, time.Since(start))
		return
	}
	b.proposer.Revise(m)
	if limit, tried := s.tried[m.Text]; tried && limit >= m.Limit {
		return
	}
	s.tried[m.Text] = m.Limit
	b.noteSteps(m)
	if m.Simplifies {
		m.Limit = max(m.Limit, slowMargin*s.slow)
	}
	charge(s, above, m.Cost)
	s.running++
	b.submitOnce(m.job(s.goal), func(step Step) {
		s.running--
		charge(s, above, step.Time+Overhead-m.Cost)
		if step.Verdict != Skipped && step.Verdict != Unavailable && m.Usual != nil {
			*m.Usual += (min(step.Time, m.Limit) - *m.Usual) / usualWindow
		}
		if s.proof == nil && step.Verdict == Applied {
			b.grow(s, m, step.Left)
		}
		b.proposer.Note(m, step)
		if step.Verdict == Late {
			s.doubt(m)
		}
		if step.Verdict == Applied && m.Kind == tactic.Simplifying {
			s.slow = max(s.slow, step.Time)
		}
	})
}

// How much of its prior a move keeps each time that one of its kind is late on its goal. A prover
// that is late there with one list nearly always is with the next.
var lateKeeps = map[tactic.Kind]float64{tactic.Proving: 0.72, tactic.Simplifying: 0.8}

// doubt puts off the moves that are like a late one, and gives that another turn if it may have one.
func (s *state) doubt(late *Move) {
	moves := slices.Clone(s.moves) // those under way are still in the old array
	for i, m := range moves {
		if lateKeeps[m.Kind] > 0 && m.Kind == late.Kind && m.Later == nil && m.Retries == 0 && !m.retried {
			moves[i].doubts++
		}
	}
	if late.Lighter != nil {
		lighter := *late
		lighter.Tactic, lighter.Lighter = *late.Lighter, nil
		lighter.Text, lighter.Theorems = lighter.Tactic.Print()
		lighter.Origin = lighter.Text
		moves = append(moves, lighter)
	}
	if late.Retries > 0 || late.Kind == tactic.Proving && !late.retried {
		again := *late
		again.Retries, again.Lighter = max(again.Retries-1, 0), nil
		again.doubts, again.retried = 0, true
		again.Limit *= retryTime
		again.Cost = again.Limit
		moves = append(moves, again)
	}
	s.moves = inTurn(moves)
}

func (b *best) grow(s *state, m *Move, left []proof.Goal) {
	br := &branch{from: s, move: *m, prior: m.Prior}
	size := 0
	for _, goal := range left {
		br.key += form(goal.Goal)
		size += goal.Size()
	}
	if m.Simplifies && len(left) == 1 && content(left[0].Goal) == content(s.goal.Goal) {
		return
	}
	for _, other := range s.branches {
		if other.key == br.key {
			other.prior += m.Prior / 2 // tactics that agree are not independent witnesses
			return
		}
	}
	for _, goal := range left {
		next := b.state(goal)
		if len(next.parents) == 0 && !next.proposed {
			next.path = s.path.after(m, s.goal.Goal, left)
			next.slow = s.slow / 2
		}
		br.left = append(br.left, next)
		next.parents = append(next.parents, br)
	}
	s.handDown(br)
	br.gain = m.gain() * shrinkGain(float64(s.goal.Size()*len(left))/float64(size+1))
	br.gain *= m.detourGain(s.goal.Goal, left) * s.repeatGain(m, left)
	s.branches = append(s.branches, br)
	br.settle()
}

// settle gives a branch's goal a proof once all that it left have one, and passes that on.
func (br *branch) settle() {
	p := &proof.Proof{Goal: br.from.goal, Tactic: br.move.Text, Many: len(br.left) > 1}
	for _, s := range br.left {
		p.Next = append(p.Next, s.proof)
	}
	if br.from.proof != nil || slices.Contains(p.Next, nil) {
		return
	}
	br.from.proof, br.from.closer = p, br
	for _, parent := range br.from.parents {
		for _, sibling := range parent.left {
			sibling.takeAsModel(br.from)
		}
		parent.settle()
	}
}

// Suggest returns the most promising moves that do something to a goal, each with what it leaves.
func Suggest(t *Trials, proposer Proposer, goal proof.Goal) (steps []*proof.Proof) {
	moves := slices.DeleteFunc(inTurn(proposer.Moves(goal.Goal, Path{})), func(m Move) bool {
		return m.Later != nil || len(m.Tactic.Steps()) > 1
	})
	jobs := make([]Job, len(moves))
	for i := range moves {
		jobs[i] = moves[i].job(goal)
	}
	seen := map[uint64]bool{}
	for i, step := range t.Run(jobs...) {
		p := &proof.Proof{Goal: goal, Tactic: jobs[i].Tactic}
		var key uint64
		for _, left := range step.Left {
			p.Next = append(p.Next, &proof.Proof{Goal: left})
			key += left.Hash()
		}
		if step.Verdict != Applied || seen[key] {
			continue
		}
		seen[key] = true
		if len(step.Left) == 0 {
			steps = slices.Insert(steps, 0, p)
		} else {
			steps = append(steps, p)
		}
	}
	return steps
}
