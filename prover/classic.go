package prover

import (
	"cmp"
	"container/heap"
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
	widths   []float64 // the powers of k2
	queue    queue
	proof    *Proof
}

// ranking is the preselected tactics in the order of their scores for one goal.
type ranking struct {
	tactics  []Ranked
	whole    bool
	hammer   *Step  // what the small hammer did, if that is known
	premises string // its list, once that has been chosen
	steps    []Step // of the first tactics; Skipped where it is not known
}

func (r *ranking) step(place int) *Step {
	if place < len(r.steps) && r.steps[place].Verdict != Skipped {
		return &r.steps[place]
	}
	return nil
}

// node holds the goals that one tactic left: one open, some solved, the rest pending.
type node struct {
	parent *node
	tactic string
	height float64  // k1 to the power of its depth
	goals  []Goal   // in the order that the tactic returned them
	proofs []*Proof // of those
	order  []int    // the goals still to solve, the open one first

	// What follows is about the open goal.
	hash     uint64
	ranking  *ranking
	tried    int
	hammered bool
	children []*node
	siblings []uint64 // the children's sets of goals

	deleted  bool
	priority float64
	place    int // in the queue, or -1
	serial   int
}

func (n *node) open() Goal { return n.goals[n.order[0]] }

func searchClassic(t *trials, goal Goal) *Proof {
	c := &classic{trials: t, measure: Score1, ranked: map[uint64]*ranking{}, widths: []float64{1}}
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

func (c *classic) rankingOf(goal Goal) *ranking {
	r := c.ranked[goal.Hash()]
	if r == nil {
		r = &ranking{whole: len(c.tactics) == 0}
		c.ranked[goal.Hash()] = r
	}
	return r
}

// rank returns the tactic at some place in a goal's ranking. Most goals never
// get past their first few tactics, so the rest are asked for only on need.
func (c *classic) rank(goal Goal, r *ranking, place int) (Ranked, bool) {
	const first = 40
	if place >= len(r.tactics) && !r.whole {
		query := Query{Goal: goal.Goal, Limit: first, Among: c.tactics, Measure: c.measure}
		if r.whole = len(r.tactics) > 0; r.whole {
			query.Limit = len(c.tactics)
		}
		r.tactics = extended(r.tactics, c.predict(c.Predictor.Tactics, query))
		if r.whole = r.whole || len(r.tactics) < first; r.whole {
			rest := make([]Ranked, len(c.tactics))
			for i, text := range c.tactics {
				rest[i].Text = text
			}
			r.tactics = extended(r.tactics, rest)
		}
	}
	if place >= len(r.tactics) {
		return Ranked{}, false
	}
	return r.tactics[place], true
}

// extended adds the tactics that a ranking lacks, so that those which have been tried keep their places.
func extended(ranked, more []Ranked) []Ranked {
	if len(ranked) == 0 {
		return more
	}
	known := make(map[string]bool, len(ranked))
	for _, r := range ranked {
		known[r.Text] = true
	}
	return append(ranked, slices.DeleteFunc(more, func(r Ranked) bool { return known[r.Text] })...)
}

func (c *classic) add(parent *node, tactic string, goals []Goal) {
	c.outcome.Nodes++
	n := &node{parent: parent, tactic: tactic, height: 1, goals: goals, order: make([]int, len(goals)), place: -1}
	if n.serial = c.outcome.Nodes; parent != nil {
		n.height, parent.children = parent.height*c.Strategy.K1, append(parent.children, n)
	}
	if len(goals) > 1 {
		ease := make([]float64, len(goals))
		for i, goal := range goals {
			if n.order[i] = i; !c.over() {
				best, _ := c.rank(goal, c.rankingOf(goal), 0)
				ease[i] = best.Score
			}
		}
		slices.SortStableFunc(n.order, func(a, b int) int { return cmp.Compare(ease[a], ease[b]) })
	}
	c.begin(n)
}

// begin starts on a node's open goal.
func (c *classic) begin(n *node) {
	n.hash, n.ranking, n.tried, n.hammered, n.siblings = n.open().Hash(), c.rankingOf(n.open()), 0, false, nil
	c.schedule(n)
}

// schedule puts a node in the queue by its co-distance, or takes it out if it has nothing left to try.
// Tactics that are known to fail on its goal count as tried.
func (c *classic) schedule(n *node) {
	for n.hammered || c.hammer == "" {
		if known := n.ranking.step(n.tried); known == nil || known.Verdict == Applied {
			break
		}
		n.tried++
	}
	score, more := 1.0, true
	if c.Strategy.CoDistance != 5 || n.tried > 0 { // the fifth needs no score, so a new node's prediction can wait
		var next Ranked
		next, more = c.rank(n.open(), n.ranking, n.tried)
		score = next.Score
	}
	for len(c.widths) <= n.tried {
		c.widths = append(c.widths, c.widths[len(c.widths)-1]*c.Strategy.K2)
	}
	depth, width := n.height, c.widths[n.tried]
	n.priority = [...]float64{score, score, depth * score, depth * width * score, depth * width}[c.Strategy.CoDistance-1]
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
	goal, r, place := n.open(), n.ranking, n.tried
	if c.hammer != "" && !n.hammered {
		n.hammered = true
		c.schedule(n)
		c.smallHammer(n, goal, r)
		return true
	}
	next, ok := c.rank(goal, r, place)
	if !ok {
		c.queue.remove(n)
		return true
	}
	n.tried++
	c.schedule(n)
	if known := r.step(place); known != nil {
		c.follow(n, r, next.Text, *known)
		return true
	}
	c.submit(Job{goal, next.Text, c.Strategy.TacticTime, true}, func(step Step) {
		for len(r.steps) <= place {
			r.steps = append(r.steps, Step{Verdict: Skipped})
		}
		r.steps[place] = step
		c.follow(n, r, next.Text, step)
	})
	return true
}

// follow acts on what a tactic did to the goal of a ranking, if that is still the node's open goal.
func (c *classic) follow(n *node, r *ranking, tactic string, step Step) {
	switch {
	case step.Verdict != Applied, n.deleted, len(n.order) == 0, n.ranking != r:
	case len(step.Left) == 0:
		c.solve(n, &Proof{Goal: n.open(), Tactic: tactic})
	case n.admits(step.Left):
		c.add(n, tactic, step.Left)
	}
}

func (c *classic) smallHammer(n *node, goal Goal, r *ranking) {
	if r.premises == "" {
		var names []string
		if len(c.premises) > 0 {
			query := Query{Goal: goal.Goal, Limit: c.Strategy.HammerTheorems, Among: c.premises, Measure: c.measure}
			for _, th := range c.predict(c.Predictor.Theorems, query) {
				names = append(names, th.Text)
			}
		}
		r.premises = listOf(names)
	}
	tactic := c.hammer + " " + r.premises
	if r.hammer != nil && r.hammer.Verdict != Skipped {
		c.follow(n, r, tactic, *r.hammer)
		return
	}
	c.submit(Job{Goal: goal, Tactic: tactic, Limit: c.Strategy.HammerTime}, func(step Step) {
		r.hammer = &step
		c.follow(n, r, tactic, step)
	})
}

// admits refuses a child that holds the goal of an ancestor, or the same set of goals as a sibling.
func (n *node) admits(goals []Goal) bool {
	set, members := uint64(0), make([]uint64, 0, 8)
	for _, goal := range goals {
		if hash := goal.Hash(); !slices.Contains(members, hash) {
			set, members = set+hash, append(members, hash)
		}
	}
	if slices.Contains(n.siblings, set) {
		return false
	}
	for ancestor := n; ancestor != nil; ancestor = ancestor.parent {
		if slices.Contains(members, ancestor.hash) {
			return false
		}
	}
	n.siblings = append(n.siblings, set)
	return true
}

// solve closes a node's open goal, deletes the branches below it, and opens the next.
func (c *classic) solve(n *node, proof *Proof) {
	if c.prune(n); n.proofs == nil {
		n.proofs = make([]*Proof, len(n.goals))
	}
	n.proofs[n.order[0]], n.order = proof, n.order[1:]
	switch {
	case len(n.order) > 0:
		c.begin(n)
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
