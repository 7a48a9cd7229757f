// Package resolution finds out which of some theorems a first-order proof of a goal would need, by
// resolution and paramodulation with the goal as the set of support. Metis, given only those, most
// often finds that proof again, where it would be lost among them all. This only chooses theorems:
// it drops types and builds no proof, and HOL4 proves.
package resolution

import (
	"cmp"
	"container/heap"
	"math"
	"math/bits"
	"slices"
	"sync"
	"time"

	"tacticd/holmake/term"
)

// Premise is a theorem that may be used.
type Premise struct {
	Name      string
	Statement *term.Term
	Unfolds   bool // its equations are to be used from left to right
}

// Problem is a goal with its premises, the likeliest first.
type Problem struct {
	Goal     term.Goal
	Premises []Premise
	// Freeness names the theorems by which a constructor is one to one, and differs from the others of
	// its type. Both are "" for any other constant.
	Freeness func(constant *term.Term) (injective, distinct string)
}

// Finding is what a goal seems to follow from.
type Finding struct {
	Theorems []string
	Depth    int  // the longest chain of inferences
	Clauses  int  // that were worked through to find it
	Equates  bool // it puts equals for equals
}

// sources has a bit for each theorem that a clause rests on.
type sources [2]uint64

func (s sources) with(other sources) sources { return sources{s[0] | other[0], s[1] | other[1]} }

// theGoal is the name of the first source.
const theGoal = "⊢"

// support is how near to the goal the nearest of a clause's ancestors is.
type support int8

const (
	fromPremises support = iota
	fromFacts
	fromConclusion
)

type clause struct {
	literals []literal
	sources  sources
	support  support
	depth    int32
	equates  bool
	unfolds  bool
	taken    bool

	// These are there once it is active.
	symbols  uint32
	oriented uint64 // a bit for each literal
	eligible []int
}

type prover struct {
	*bank
	problem      Problem
	names        []string // of the sources
	symbols      map[uint64]ref
	constructors map[int32]freeness

	kept     []clause
	known    map[uint64]bool // their hashes
	lightest queue
	room     [64]literal // for the clause that is being made
	store    []literal   // for those that are kept
	refuted  *clause

	active                         []*clause
	asserted, denied, sides, parts index
	units, rewrites                index
	rewritable                     uint32 // the symbols of those
}

var banks = sync.Pool{New: func() any { return new(bank) }}

// Find returns nil if it has found no proof by some time. It goes on over one that it has found,
// to leave out each theorem that the proof can soon do without.
func Find(problem Problem, until time.Time) *Finding {
	const soon = 400 // clauses
	found := search(problem, func(int) bool { return time.Now().After(until) })
	for _, premise := range slices.Backward(problem.Premises) {
		if found == nil || !slices.Contains(found.Theorems, premise.Name) {
			continue
		}
		fewer := problem
		fewer.Premises = slices.DeleteFunc(slices.Clone(problem.Premises), func(other Premise) bool {
			return other.Name == premise.Name || !slices.Contains(found.Theorems, other.Name)
		})
		found = cmp.Or(search(fewer, func(clauses int) bool { return clauses > soon }), found)
	}
	return found
}

func search(problem Problem, isOver func(clauses int) bool) *Finding {
	const mostClauses = 150_000 // which is some tens of megabytes
	p := &prover{
		bank: banks.Get().(*bank), problem: problem, symbols: map[uint64]ref{}, constructors: map[int32]freeness{},
		known: map[uint64]bool{}, asserted: index{}, denied: index{}, sides: index{}, parts: index{}, units: index{}, rewrites: index{},
	}
	defer banks.Put(p.bank)
	p.reset()
	p.read()
	for turn, oldest := 1, 0; p.refuted == nil; turn++ {
		if p.lightest.Len() == 0 || len(p.kept) > mostClauses || isOver(len(p.kept)) {
			return nil
		}
		// Now and then the oldest goes first, so that a heavy one is not passed over for ever.
		const fairness = 6
		for oldest < len(p.kept) && (p.kept[oldest].taken || p.kept[oldest].support == fromPremises) {
			oldest++
		}
		next := oldest
		if turn%fairness != 0 || oldest == len(p.kept) {
			next = p.lightest.pop()
		}
		p.take(next)
	}
	found := &Finding{Depth: int(p.refuted.depth), Clauses: len(p.active), Equates: p.refuted.equates}
	for i, name := range p.names {
		if p.refuted.sources[i/64]&(1<<(i%64)) != 0 && name != theGoal {
			found.Theorems = append(found.Theorems, name)
		}
	}
	return found
}

// source returns the bit of a theorem. There is none for "", nor once they are used up.
func (p *prover) source(name string) (s sources) {
	i := slices.Index(p.names, name)
	if i < 0 && name != "" && len(p.names) < 64*len(s) {
		i, p.names = len(p.names), append(p.names, name)
	}
	if i >= 0 {
		s[i/64] = 1 << (i % 64)
	}
	return s
}

// mostLiterals bounds a clause that is more than a step from those that are given.
const mostLiterals = 5

// keep queues a clause, unless it is of no use. Its literals may be changed.
func (p *prover) keep(c clause) {
	const mostGiven, heaviest = 24, 600
	if p.refuted != nil || !p.tidy(&c) || len(c.literals) > mostGiven || len(c.literals) > mostLiterals && c.depth > 1 {
		return
	}
	if len(c.literals) == 0 {
		p.refute(c)
		return
	}
	weight := p.weigh(&c)
	if weight > heaviest && c.depth > 0 {
		return
	}
	if cap(p.store)-len(p.store) < mostGiven {
		p.store = make([]literal, 0, 1<<10)
	}
	if c.literals = p.renamed(p.store[len(p.store):], c.literals, 0); c.literals == nil {
		return
	}
	hash := uint64(min(c.support, fromFacts))
	for _, l := range c.literals {
		sides := term.Mix(uint64(min(l.left, l.right)), uint64(max(l.left, l.right)))
		if hash += sides; l.positive {
			hash += sides >> 1
		}
	}
	if p.known[hash] {
		return
	}
	p.store, c.literals = p.store[:len(p.store)+len(c.literals)], slices.Clip(c.literals)
	p.known[hash], p.kept = true, append(p.kept, c)
	if c.depth == 0 { // these go first, the short ones before the rest, which they may simplify
		weight = int32(len(c.literals)) - math.MaxInt16
	}
	heap.Push(&p.lightest, uint64(weight+math.MaxInt16)<<32|uint64(len(p.kept)-1))
	if len(c.literals) == 1 && c.depth > 0 {
		p.conflict(c)
	}
}

// refute takes an empty clause. Without their types, theorems can contradict each other, which says nothing.
func (p *prover) refute(c clause) {
	if c.sources[0]&1 != 0 {
		p.refuted = &c
	}
}

// conflict ends the search at once if an active unit denies a new one.
func (p *prover) conflict(c clause) {
	if unit := p.denial(c.literals[0]); unit != nil {
		c.sources = c.sources.with(unit.sources)
		p.refute(c)
	}
}

// weigh prefers a clause that is short, is about the goal's terms, and rests on few theorems.
func (p *prover) weigh(c *clause) int32 {
	const literalCost, stepCost, theoremCost = 2, 3, 3
	weight := stepCost*c.depth + theoremCost*int32(bits.OnesCount64(c.sources[0])+bits.OnesCount64(c.sources[1]))
	for _, l := range c.literals {
		weight += literalCost + p.nodes[l.left].cost + p.nodes[l.right].cost
	}
	if c.support != fromConclusion {
		weight += weight / 4
	}
	return weight
}

// take makes a kept clause active, unless the active ones leave nothing of it.
func (p *prover) take(number int) {
	kept := p.kept[number]
	if p.kept[number].taken = true; kept.taken {
		return
	}
	if c, useful := p.simplified(kept); useful && len(c.literals) == 0 {
		p.refute(c)
	} else if useful {
		p.activate(&c)
	}
}

// queue has the weights of clauses above their numbers.
type queue []uint64

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i] < q[j] }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)        { *q = append(*q, x.(uint64)) }

func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}

func (q *queue) pop() int {
	first := (*q)[0]
	heap.Pop(q)
	return int(uint32(first))
}
