package repair

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// fork is where a chain hands its goals out: one to each branch, and the rest to a tail.
type fork struct {
	links    []rewriter.Link
	from, to int // the links that hold the branches
	branches []rewriter.Span
}

func (k fork) hasTail() bool { return k.to < len(k.links) }

// forks returns those around a fault, the outermost first. With tails, there is also one without
// branches, before a step that fails on one of several goals.
func (m *mender) forks(f fault, tails bool) (forks []fork) {
	for _, around := range slices.Backward(m.around(f.unit)) {
		links := around.Links
		// THENL fails before any of its branches runs.
		for from := 1; from <= around.Index || f.returned && from == around.Index+1 && from < len(links); from++ {
			k := fork{links: links, from: from, to: from}
			for k.to < len(links) && links[k.to].First {
				k.branches, k.to = append(k.branches, links[k.to].Span), k.to+1
			}
			if k.to == from && from == len(links)-1 && m.branchesOf(links[from]) != nil {
				k.branches, k.to = m.branchesOf(links[from]), from+1
			}
			isPlain := (from == 1 || links[from-1].Then) && (!k.hasTail() || links[k.to].Then)
			if isPlain && (k.branches != nil || tails && from == around.Index && !f.returned) {
				forks = append(forks, k)
			}
		}
	}
	return forks
}

// realign puts in a branch for each goal that is new at a fork. Unless tails is set, it leaves a tail
// all the goals that it has, but for those that the records show to be new.
func (m *mender) realign(f fault, tails bool) (change, bool) {
	for _, k := range m.forks(f, tails) {
		head := m.unitsIn(k.links[0].Span)
		if m.left() <= 0 || len(head) == 0 || len(f.met[head[0]]) != 1 {
			continue
		}
		goals, _ := m.probe(f, m.newCut(k.links, k.from, len(k.links)))
		fresh := m.freshGoals(f, k, goals, tails)
		if len(fresh) == 0 {
			continue
		}
		if next, ok := m.branchFor(f, k, goals, fresh); ok || m.unproved != nil {
			next.cure.why = describeFresh(len(goals), fresh)
			if m.unproved != nil {
				m.causes = append(m.causes, next.cure.why)
			}
			return next, ok
		}
	}
	return change{}, false
}

func describeFresh(goals int, fresh []int) string {
	return fmt.Sprintf("there are %d cases, and %s no branch", goals, ordinals(fresh, "has", "have"))
}

// ordinals names some places in a list, as the subject of a verb.
func ordinals(places []int, singular, plural string) string {
	names := strings.Fields("first second third fourth fifth sixth seventh eighth ninth tenth")
	var named []string
	for _, place := range places {
		if place < len(names) {
			named = append(named, "the "+names[place])
		} else {
			named = append(named, fmt.Sprint("number ", place+1))
		}
	}
	last := len(named) - 1
	if last == 0 {
		return named[0] + " " + singular
	}
	return strings.Join(named[:last], ", ") + " and " + named[last] + " " + plural
}

// freshGoals returns the indexes of the goals that neither a branch of a fork nor its tail is for.
func (m *mender) freshGoals(f fault, k fork, goals []prover.Goal, tails bool) (fresh []int) {
	spare := len(goals) - len(k.branches)
	if k.hasTail() {
		spare--
	}
	if spare <= 0 {
		return nil
	}
	next, owners := 0, map[int]rewriter.Span{}
	for j, branch := range k.branches {
		own := m.goalOf(f, branch, goals, next, j+spare, next == j)
		for ; next < own; next++ {
			fresh = append(fresh, next)
		}
		owners[own] = branch
		next++
	}
	served := 0
	var unserved []int
	for ; next < len(goals); next++ {
		if k.hasTail() && m.tailServes(f, k, goals[next], tails) {
			served++
		} else {
			unserved = append(unserved, next)
		}
	}
	if !k.hasTail() || served > 0 {
		fresh = append(fresh, unserved...)
	}
	m.settleTies(f, goals, owners, fresh)
	return fresh
}

// settleTies changes which goals count as fresh, where the branch before one would close it too, and
// nothing tells which of the two it is for. It then keeps the larger, since a new case is mostly simple,
// and seldom the first.
func (m *mender) settleTies(f fault, goals []prover.Goal, owners map[int]rewriter.Span, fresh []int) {
	for n := range fresh {
		for i := fresh[n]; i > 1 && owners[i-1] != (rewriter.Span{}); i-- {
			branch, own, other := owners[i-1], goals[i-1], goals[i]
			text := m.Text(branch)
			isTold := isAmong(own, m.recordedAt(branch)) || affinity(text, own) > affinity(text, other)
			if isTold || own.Size() >= other.Size() || !closes(m.Bench.Run(other, text, m.patience(f)/4)) {
				break
			}
			delete(owners, i-1)
			owners[i], fresh[n] = branch, i-1
		}
	}
}

func (m *mender) tailServes(f fault, k fork, goal prover.Goal, tails bool) bool {
	tail := spanOf(k.links[k.to:])
	recorded := m.recordedAt(tail)
	if isAmong(goal, recorded) || !tails && recorded == nil {
		return true
	}
	return closes(m.Bench.Run(goal, m.Text(tail), m.patience(f)))
}

// goalOf returns which of the goals from one index to another a branch is for: the one that it had when
// it was recorded, or else one that it closes, or else the one that its words fit best. If the branch
// is in its place, it has just met the first of them.
func (m *mender) goalOf(f fault, branch rewriter.Span, goals []prover.Goal, first, last int, inPlace bool) int {
	var order []int
	recorded := m.recordedAt(branch)
	for i := first; i <= last; i++ {
		if first == last || isAmong(goals[i], recorded) {
			return i
		}
		order = append(order, i)
	}
	text := m.Text(branch)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(affinity(text, goals[b]), affinity(text, goals[a])) })
	failing := m.units[f.unit].Span
	untried := slices.Clone(order)
	// On a wrong goal a branch may loop, so each gets a little time before any gets more.
	for limit := m.patience(f) / 8; limit <= m.patience(f) && len(untried) > 0; limit *= 8 {
		for _, i := range slices.Clone(untried) {
			if inPlace && i == first && branch.End <= failing.Start {
				return i
			}
			step := prover.Step{Verdict: prover.Failed}
			if hasFailed := inPlace && i == first && branch.Holds(failing) && !f.returned; !hasFailed && m.left() > 0 {
				step = m.Bench.Run(goals[i], text, max(limit, time.Millisecond))
			}
			if closes(step) {
				return i
			} else if step.Verdict != prover.Late {
				untried = slices.DeleteFunc(untried, func(other int) bool { return other == i })
			}
		}
	}
	return order[0]
}

// affinity counts the constants of a goal that a text names, in its comments too.
func affinity(text string, goal prover.Goal) (count int) {
	names := strings.FieldsFunc(text, func(c rune) bool { return c > 127 || !isNameByte(byte(c)) })
	for _, constant := range namesOf(goal.Goal, term.Constant) {
		if slices.Contains(names, constant) {
			count++
		}
	}
	return count
}
