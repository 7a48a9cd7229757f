// Package plan looks a few steps ahead through the library, for the theorems whose conditions follow
// from a goal's assumptions. It only chooses theorems and their terms: HOL4 proves.
package plan

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// origin is the theorem or assumption that some rules come from.
type origin struct {
	theorem   string // "" for an assumption
	statement *term.Term
}

// rule is one conclusion of a statement, with its conditions.
type rule struct {
	*origin
	variables  []*term.Term // of an assumption; all of a theorem's can take values
	conditions []*term.Term
	conclusion *term.Term
	unfolds    bool // it is one direction of an equivalence
}

// rulesOf takes a statement apart.
func rulesOf(theorem string, statement *term.Term) (rules []*rule) {
	var visit func(r rule)
	visit = func(r rule) {
		with := func(conclusion *term.Term, conditions ...*term.Term) rule {
			next := r
			next.conclusion, next.conditions = conclusion, append(slices.Clip(r.conditions), conditions...)
			return next
		}
		if v, body, ok := r.conclusion.Binder("!"); ok {
			if theorem == "" {
				r.variables = append(slices.Clip(r.variables), v)
			}
			visit(with(body))
		} else if left, right, ok := r.conclusion.Binary(`/\`); ok {
			visit(with(left))
			visit(with(right))
		} else if left, right, ok := r.conclusion.Binary("==>"); ok {
			visit(with(right, formula.Conjuncts(left)...))
		} else {
			rules = append(rules, new(r))
			if left, right, ok := r.conclusion.Binary("="); ok && !r.unfolds && isAtom(left) {
				r.unfolds = true
				visit(with(left, formula.Conjuncts(right)...))
				visit(with(right, left))
			}
		}
	}
	visit(rule{origin: &origin{theorem, statement}, conclusion: statement})
	return rules
}

// isAtom is true of a formula that a constant of some theory makes, or membership.
func isAtom(t *term.Term) bool {
	head := formula.Head(t)
	return head.Kind == term.Constant && (!formula.IsLogical(head) || head.Is("IN")) && formula.IsBool(t)
}

// sides returns the last two arguments of a formula, under any negation, or nil for those that it lacks.
func sides(t *term.Term) (left, right *term.Term) {
	if denied, ok := formula.Negated(t); ok {
		t = denied
	}
	if t.Kind != term.Application {
		return nil, nil
	}
	if t.Left.Kind == term.Application {
		left = t.Left.Right
	}
	return left, t.Right
}

// indexKey is where a term is filed: by its constant, and those of its sides. Zero is for a side with none.
type indexKey struct {
	negated           bool
	head, left, right uint64
}

func constantOf(t *term.Term) uint64 {
	for t != nil && t.Kind == term.Abstraction {
		t = t.Right
	}
	if t == nil || formula.Head(t).Kind != term.Constant {
		return 0
	}
	return formula.Head(t).Shape()
}

func keyOf(t *term.Term) indexKey {
	left, right := sides(t)
	denied, negated := formula.Negated(t)
	if negated {
		t = denied
	}
	return indexKey{negated, constantOf(t), constantOf(left), constantOf(right)}
}

// ruleIndex files rules by some part of theirs.
type ruleIndex map[indexKey][]*rule

func (c ruleIndex) add(part *term.Term, r *rule) {
	d := keyOf(part)
	bare := d.left == 0 && d.right == 0 && formula.IsLogical(formula.Head(part)) && !d.negated
	if d.head != 0 && !bare { // those would fit nearly anything
		c[d] = append(c[d], r)
	}
}

// each yields the rules whose part may match a term: the most specific first, and of those the newest.
func (c ruleIndex) each(t *term.Term, yield func(*rule) bool) {
	d := keyOf(t)
	keys := []indexKey{d, {d.negated, d.head, d.left, 0}, {d.negated, d.head, 0, d.right}, {d.negated, d.head, 0, 0}}
	for i, d := range keys {
		if slices.Contains(keys[:i], d) {
			continue
		}
		for _, r := range slices.Backward(c[d]) {
			if !yield(r) {
				return
			}
		}
	}
}

// Index holds the rules of a library.
type Index struct {
	statement    func(theorem string) *term.Term
	byTheorem    map[string][]*rule
	byConclusion ruleIndex
	bySide       ruleIndex // conditional equations
	tuples       tuples
}

// NewIndex returns an empty one. It passes over a theorem that no longer has the statement that it was added with.
func NewIndex(statement func(theorem string) *term.Term) *Index {
	return &Index{statement, map[string][]*rule{}, ruleIndex{}, ruleIndex{}, tuples{selectors: map[uint64]selector{}}}
}

// Add adds a theorem.
func (x *Index) Add(theorem string, statement *term.Term) {
	x.byTheorem[theorem] = rulesOf(theorem, statement)
	for _, r := range x.byTheorem[theorem] {
		x.byConclusion.add(r.conclusion, r)
		x.tuples.note(r)
		if left, right, ok := r.conclusion.Binary("="); ok && r.conditions != nil && !r.unfolds {
			x.bySide.add(left, r)
			if keyOf(left) != keyOf(right) {
				x.bySide.add(right, r)
			}
		}
	}
}

func (x *Index) isCurrent(r *rule) bool {
	return r.theorem == "" || x.statement(r.theorem) == r.statement
}
