package prover

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
)

// classic is the best-first search of the 2017 method.
type classic struct {
	*trials
	measure  Measure
	tactics  []string // preselected
	premises []string // preselected for the small hammer
	hammer   string   // Metis, if the strategy uses it and the script has it
	ranked   map[uint64]*ranking
	queue    queue
	proof    *Proof
}

// ranking is the preselected tactics in the order of their scores for one goal.
type ranking struct {
	tactics []Ranked
	whole   bool
}

// node holds the goals that one tactic left: one open, some solved, the rest pending.
type node struct {
	parent *node
	tactic string
	depth  int
	goals  []Goal   // in the order that the tactic returned them
	proofs []*Proof // of those
	order  []int    // the goals still to solve, the open one first

	// What follows is about the open goal.
	tried    int
	hammered bool
	children []*node
	siblings map[uint64]bool // the children's sets of goals

	deleted  bool
	priority float64
	place    int // in the queue, or -1
	serial   int
}

func (n *node) open() Goal { return n.goals[n.order[0]] }

func searchClassic(t *trials, goal Goal) *Proof {
	c := &classic{trials: t, measure: Score1, ranked: map[uint64]*ranking{}}
	if t.Strategy.CoDistance == 2 {
		c.measure = Score2
	}
	c.preselect(goal)
	c.add(nil, "", []Goal{goal})
	t.drive(c.extend, func() bool { return c.proof != nil })
	return c.proof
}

// preselect takes the tactics, and the premises, from the theorems nearest to the conjecture.
func (c *classic) preselect(goal Goal) {
	const neighbours, premises = 2000, 500
	if c.Strategy.HammerTheorems > 0 {
		c.hammer = c.metis(goal)
	}
	chosen := map[string]bool{}
	choose := func(list *[]string, limit int, text string) {
		if len(*list) < limit && !chosen[text] {
			chosen[text], *list = true, append(*list, text)
		}
	}
	for _, near := range c.predict(c.Predictor.Theorems, Query{Goal: goal.Goal, Limit: neighbours, Measure: c.measure}) {
		th := c.Library.byName[near.Text]
		if th == nil {
			continue
		}
		for _, tactic := range th.Tactics {
			choose(&c.tactics, c.Strategy.Preselect, tactic)
		}
		if c.hammer == "" || len(c.premises) >= premises {
			continue
		}
		for _, name := range append([]string{th.Name}, th.Dependencies...) {
			if c.Library.usable(name) {
				choose(&c.premises, premises, name)
			}
		}
	}
}

// rank returns the tactic at some place in a goal's ranking. Most goals never
// get past their first few tactics, so the rest are asked for only on need.
func (c *classic) rank(goal Goal, place int) (Ranked, bool) {
	const first = 40
	r := c.ranked[goal.Hash()]
	if len(c.tactics) == 0 {
		return Ranked{}, false
	}
	if r == nil || place >= len(r.tactics) && !r.whole {
		query := Query{Goal: goal.Goal, Limit: first, Among: c.tactics, Measure: c.measure}
		if r != nil {
			query.Limit = len(c.tactics)
		}
		r = &ranking{c.predict(c.Predictor.Tactics, query), r != nil}
		if r.whole = r.whole || len(r.tactics) < first; r.whole {
			r.tactics = withRest(r.tactics, c.tactics)
		}
		c.ranked[goal.Hash()] = r
	}
	if place >= len(r.tactics) {
		return Ranked{}, false
	}
	return r.tactics[place], true
}

// withRest adds the tactics that got no score.
func withRest(ranked []Ranked, all []string) []Ranked {
	scored := make(map[string]bool, len(ranked))
	for _, r := range ranked {
		scored[r.Text] = true
	}
	for _, text := range all {
		if !scored[text] {
			ranked = append(ranked, Ranked{Text: text})
		}
	}
	return ranked
}

func (c *classic) add(parent *node, tactic string, goals []Goal) {
	c.outcome.Nodes++
	n := &node{parent: parent, tactic: tactic, goals: goals, proofs: make([]*Proof, len(goals)), place: -1}
	if n.serial = c.outcome.Nodes; parent != nil {
		n.depth, parent.children = parent.depth+1, append(parent.children, n)
	}
	ease := make([]float64, len(goals))
	for i, goal := range goals {
		if n.order = append(n.order, i); len(goals) > 1 && !c.over() {
			best, _ := c.rank(goal, 0)
			ease[i] = best.Score
		}
	}
	slices.SortStableFunc(n.order, func(a, b int) int { return cmp.Compare(ease[a], ease[b]) })
	c.schedule(n)
}

// schedule puts a node in the queue by its co-distance, or takes it out if it has nothing left to try.
func (c *classic) schedule(n *node) {
	s := c.Strategy
	score, more := 1.0, true
	if s.CoDistance != 5 || n.tried > 0 { // the fifth needs no score, so a new node's prediction can wait
		var next Ranked
		next, more = c.rank(n.open(), n.tried)
		score = next.Score
	}
	depth, width := math.Pow(s.K1, float64(n.depth)), math.Pow(s.K2, float64(n.tried))
	n.priority = [...]float64{score, score, depth * score, depth * width * score, depth * width}[s.CoDistance-1]
	switch {
	case !more && (n.hammered || c.hammer == ""):
		c.queue.remove(n)
	case n.place < 0:
		heap.Push(&c.queue, n)
	default:
		heap.Fix(&c.queue, n.place)
	}
}

// extend tries one more tactic on the open goal of the best node, if there is a node.
func (c *classic) extend() bool {
	if len(c.queue) == 0 {
		return false
	}
	n := c.queue[0]
	job, pending := Job{Goal: n.open(), Limit: c.Strategy.TacticTime, Recurs: true}, len(n.order)
	if c.hammer != "" && !n.hammered {
		n.hammered, job = true, Job{Goal: job.Goal, Tactic: c.smallHammer(job.Goal), Limit: c.Strategy.HammerTime}
	} else if next, ok := c.rank(job.Goal, n.tried); ok {
		n.tried, job.Tactic = n.tried+1, next.Text
	} else {
		c.queue.remove(n)
		return true
	}
	c.schedule(n)
	c.submit(job, func(step Step) {
		switch {
		case step.Verdict != Applied, n.deleted, len(n.order) != pending:
		case len(step.Left) == 0:
			c.solve(n, &Proof{Goal: job.Goal, Tactic: job.Tactic})
		case n.admits(step.Left):
			c.add(n, job.Tactic, step.Left)
		}
	})
	return true
}

func (c *classic) smallHammer(goal Goal) string {
	var names []string
	if len(c.premises) > 0 {
		query := Query{Goal: goal.Goal, Limit: c.Strategy.HammerTheorems, Among: c.premises, Measure: c.measure}
		for _, r := range c.predict(c.Predictor.Theorems, query) {
			names = append(names, r.Text)
		}
	}
	return c.hammer + " " + listOf(names)
}

// admits refuses a child that holds the goal of an ancestor, or the same set of goals as a sibling.
func (n *node) admits(goals []Goal) bool {
	set, members := uint64(0), map[uint64]bool{}
	for _, goal := range goals {
		if hash := goal.Hash(); !members[hash] {
			set, members[hash] = set+hash, true
		}
	}
	for ancestor := n; ancestor != nil; ancestor = ancestor.parent {
		if members[ancestor.open().Hash()] {
			return false
		}
	}
	if n.siblings[set] {
		return false
	}
	if n.siblings == nil {
		n.siblings = map[uint64]bool{}
	}
	n.siblings[set] = true
	return true
}

// solve closes a node's open goal, deletes the branches below it, and opens the next.
func (c *classic) solve(n *node, proof *Proof) {
	c.prune(n)
	n.proofs[n.order[0]], n.order = proof, n.order[1:]
	n.tried, n.hammered, n.siblings = 0, false, nil
	switch {
	case len(n.order) > 0:
		c.schedule(n)
	case n.parent == nil:
		c.proof = proof
		c.queue.remove(n)
	default:
		c.solve(n.parent, &Proof{Goal: n.parent.open(), Tactic: n.tactic, Next: n.proofs, Many: len(n.proofs) > 1})
	}
}

func (c *classic) prune(n *node) {
	for _, child := range n.children {
		c.prune(child)
		c.queue.remove(child)
		child.deleted = true
	}
	n.children = nil
}

// queue is a heap of nodes, the highest co-distance first and of equals the oldest.
type queue []*node

func (q *queue) Len() int { return len(*q) }

func (q *queue) Less(i, j int) bool {
	a, b := (*q)[i], (*q)[j]
	return a.priority > b.priority || a.priority == b.priority && a.serial < b.serial
}

func (q *queue) Swap(i, j int) {
	nodes := *q
	nodes[i], nodes[j] = nodes[j], nodes[i]
	nodes[i].place, nodes[j].place = i, j
}

func (q *queue) Push(x any) {
	n := x.(*node)
	n.place, *q = len(*q), append(*q, n)
}

func (q *queue) Pop() any {
	n := (*q)[len(*q)-1]
	n.place, *q = -1, (*q)[:len(*q)-1]
	return n
}

func (q *queue) remove(n *node) {
	if n.place >= 0 {
		heap.Remove(q, n.place)
	}
}
