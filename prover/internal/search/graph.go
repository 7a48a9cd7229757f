package search

import (
	"slices"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// vertex is a goal in the graph of the best engine. One that comes up twice is one vertex.
type vertex struct {
	goal     proof.Goal
	path     Path // the first way to it
	branches []*branch
	parents  []*branch
	agenda   *agenda // nil until its first visit
	running  int
	family   *family
	source   *vertex      // the first goal from which only branches of one goal lead to it
	lemmas   *lemmaSearch // unless it is nil, the vertex stands for that

	features score.Vector // of the goal, and of how it differs from the one before
	entry    score.Vector // of the move that left it
	context  score.Vector // from the source of moves
	estimate score.Estimate

	spent     float64        // seconds, on it and below it
	own       float64        // those on it
	rate      float64        // of what would next be chosen on it
	routes    int            // moves that have led to it
	detours   int            // its own that have led only to one known goal
	gains     int            // goals below it that have been proved
	nearest   float64        // the largest share of one branch's goals that has been
	histories []score.Vector // for the log

	proof    *proof.Proof
	closer   *branch // that has given it that
	leads    []lead  // whose steps are not yet among its moves
	led      int     // how many it has had
	followed int     // the most steps by which one of them has come
	dead     bool
	refuted  bool
	visiting bool
}

// branch is what a tactic left of a goal.
type branch struct {
	from *vertex
	move Move
	left []*vertex
	key  uint64
	luck float64 // as an option's
	// estimate is the best by any move that has left it, and kind is that move's. It is nil if none has.
	estimate *score.Estimate
	kind     tactic.Kind
	idea     uint64 // is the same for branches that differ only in how far they have simplified
	// lemmas are those that its one goal assumes, if it has no move.
	lemmas []proof.Proof
	shared []string // the first tactics of the proofs that its goals have handed each other

	next    *vertex // the goal to work on
	rate    float64
	hope    float64 // that its goals are all proved, by their own estimates
	weighed float64 // sums up the state of its goals when that was worked out
}

// nodesKept is how many nodes of a goal take the memory of one move, given that goals share most of theirs.
const nodesKept = 100

// maxGoalSize is that past which every tactic times out.
const maxGoalSize = 20000

func (b *best) vertex(goal proof.Goal) (v *vertex, isNew bool) {
	if v := b.vertices[goal.Hash()]; v != nil {
		return v, false
	}
	v = &vertex{goal: goal}
	v.source = v
	v.dead = goal.Conclusion.Is("F") && len(goal.Assumptions) == 0 || goal.Size() > maxGoalSize && b.root != nil
	b.vertices[goal.Hash()] = v
	b.adopt(v)
	b.Nodes++
	b.kept += 1 + goal.Size()/nodesKept
	b.log.vertex(v)
	return v, true
}

// isFalse is true of a goal that tests have refuted, or that no tactic was worth trying on.
func (v *vertex) isFalse() bool { return v.refuted || v.dead && v.agenda == nil }

func (br *branch) alive() bool {
	return !slices.ContainsFunc(br.left, func(v *vertex) bool { return v.dead })
}

// grow adds what a move has left, and returns the branch that has it, or nil if it is no progress.
func (b *best) grow(from *vertex, o *option, left []proof.Goal) (_ *branch, isNew bool) {
	br := &branch{from: from, move: o.Move, luck: b.luck()}
	size := 0
	for _, goal := range left {
		br.key += form(goal.Goal)
		size += goal.Size()
	}
	if i := slices.IndexFunc(from.branches, func(other *branch) bool { return other.key == br.key }); i >= 0 {
		for _, v := range from.branches[i].left {
			v.routes++
		}
		b.appraise(from.branches[i], o)
		return from.branches[i], false
	}
	if len(left) == 1 && o.Simplifies && content(left[0].Goal) == content(from.goal.Goal) {
		return nil, false
	}
	// The next step of a guide may need just that form.
	if len(left) == 1 && o.followed == 0 && isHalfStripped(from.goal.Goal, left[0].Goal) {
		return nil, false
	}
	if slices.ContainsFunc(left, from.comesFrom) {
		return nil, false
	}
	for _, goal := range left {
		v, isNew := b.vertex(goal)
		if isNew {
			v.path = from.path.after(&o.Move, from.goal.Goal, left)
			v.features = append(b.gists.describe(goal.Goal, v.path), b.gists.change(from.goal.Goal, goal.Goal)...)
			v.features = v.features.With(b.setting(from, o, len(left), size)...)
			if len(left) == 1 {
				v.source = from.source
			}
			v.features = v.features.With(b.descent(from, v)...)
			v.entry = o.Features
			v.estimate = b.Model.Goal(v.features, v.entry)
		}
		if v.routes++; !isNew && len(left) == 1 {
			from.detours++
		}
		br.left = append(br.left, v)
		v.parents = append(v.parents, br)
	}
	if len(left) > 0 {
		br.next = br.left[0]
		b.appraise(br, o)
	}
	from.branches = append(from.branches, br)
	b.settle(br)
	return br, true
}

// comesFrom reports whether a goal is on the first way to a vertex. A branch back to it is a circle.
func (v *vertex) comesFrom(goal proof.Goal) bool {
	for ; v.goal.Hash() != goal.Hash(); v = v.parents[0].from {
		if v.path.Depth == 0 {
			return false
		}
	}
	return true
}

// isHalfStripped is true of a goal that is another without some outer quantifiers, and still has
// quantifiers or hypotheses. It needs no branch: what serves it serves the other, or that fully stripped.
func isHalfStripped(from, to term.Goal) bool {
	if formula.Core(to.Conclusion) == to.Conclusion {
		return false
	}
	_, from.Conclusion = formula.Quantified("!", from.Conclusion)
	_, to.Conclusion = formula.Quantified("!", to.Conclusion)
	return content(from) == content(to)
}

// setting returns the features of a branch that each of its goals has.
func (b *best) setting(from *vertex, o *option, goals, size int) []score.Value {
	// It leads to much the same as the branch of the same move one goal earlier.
	isRepeated := len(from.parents) > 0 && slices.ContainsFunc(from.parents[0].from.branches,
		func(br *branch) bool { return br.move.Text == o.Text })
	return []score.Value{
		score.Is("after "+o.Kind.String(), 1),
		score.Count("siblings", goals-1),
		score.Flag("only goal", goals == 1),
		score.Is("growth of all", logSize(size)-logSize(from.goal.Size())),
		score.Count("earlier branches", len(from.branches)),
		score.Count("milliseconds before", int(from.spent*float64(time.Second/time.Millisecond))),
		score.Flag("move of the goal before", isRepeated),
		score.Count("simplifier's time before", int(from.agenda.queues[simplifying].slowest/time.Millisecond)),
		score.Count("timeouts before", from.agenda.queues[simplifying].timeouts),
	}
}

// settle gives a branch's goal a proof once all that it left have one, and passes that on.
func (b *best) settle(br *branch) {
	p := &proof.Proof{Goal: br.from.goal, Tactic: br.move.Text, Many: len(br.left) > 1}
	for _, v := range br.left {
		p.Next = append(p.Next, v.proof)
	}
	if br.from.proof != nil || slices.Contains(p.Next, nil) {
		return
	}
	if br.move.Text == "" {
		p = assemble(br.lemmas, p.Next[0])
	}
	br.from.proof, br.from.closer, br.from.agenda = p, br, nil
	b.shareWithFamily(br.from)
	for _, parent := range br.from.parents {
		parent.noteGain()
		b.shareProof(parent, br.from)
		b.settle(parent)
	}
}
