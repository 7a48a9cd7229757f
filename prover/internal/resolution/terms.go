package resolution

// ref is the number of a term in a bank. Equal terms have the same one, and 0 is truth.
type ref int32

// node is a symbol, a variable, or one term applied to another. So a variable can stand for a
// function that has some of its arguments, as in the theorems about closures.
type node struct {
	left, right ref   // 0 for an atom
	head        int32 // a symbol's number, or the complement of a variable's
	arity       int32
	size, cost  int32
	symbols     uint32 // a bit for each, shared by several
	open        bool   // it has a variable
}

// What the parts of a term cost in the choice of the next clause. Whatever the goal has is cheap.
const (
	goalCost     = 2
	knownCost    = 2 // for a term of the goal without variables, and one more for each argument
	variableCost = 5
	foreignCost  = 5
)

// variables is how many there are. A clause has the first few, and its copy for inferences the next few.
const variables, clauseVariables = 256, 32

// bank holds terms without pointers, so the collector has nothing to look through.
type bank struct {
	nodes  []node
	table  []ref // open addressing, for applications
	inGoal bool  // the terms that are made now are the goal's

	bound   [variables]ref // by unification
	trail   []int32
	matched [variables]ref // by matching
	marks   []int32
}

func (b *bank) reset() {
	const firstTable = 1 << 12
	b.nodes, b.table = append(b.nodes[:0], node{}), make([]ref, firstTable)
	for i := range int32(variables) {
		b.nodes = append(b.nodes, node{head: ^i, size: 1, cost: variableCost, open: true})
	}
}

func variable(i int) ref       { return ref(i + 1) }
func (t ref) isVariable() bool { return t > 0 && t <= variables }

// symbol returns a new one.
func (b *bank) symbol() ref {
	t := ref(len(b.nodes))
	n := node{head: int32(t), size: 1, cost: foreignCost, symbols: 1 << (t % 32)}
	if b.inGoal {
		n.cost = goalCost
	}
	b.nodes = append(b.nodes, n)
	return t
}

func (b *bank) slot(left, right ref) *ref {
	mask := len(b.table) - 1
	for i := int((uint64(left)<<32|uint64(right))*0x9e3779b97f4a7c15>>40) & mask; ; i = (i + 1) & mask {
		if t := b.table[i]; t == 0 || b.nodes[t].left == left && b.nodes[t].right == right {
			return &b.table[i]
		}
	}
}

func (b *bank) apply(left, right ref) ref {
	const huge = 1 << 20 // shared terms can have more parts than a number holds
	if 2*len(b.nodes) > len(b.table) {
		b.table = make([]ref, 4*len(b.table))
		for t, n := range b.nodes {
			if n.left != 0 {
				*b.slot(n.left, n.right) = ref(t)
			}
		}
	}
	slot := b.slot(left, right)
	if *slot == 0 {
		l, r := &b.nodes[left], &b.nodes[right]
		n := node{left, right, l.head, l.arity + 1, min(l.size+r.size, huge), min(l.cost+r.cost, huge), l.symbols | r.symbols, l.open || r.open}
		if b.inGoal && !n.open {
			n.cost = min(n.cost, knownCost+n.arity)
		}
		*slot = ref(len(b.nodes))
		b.nodes = append(b.nodes, n)
	}
	return *slot
}

// eachVariable visits the numbers of a term's, as often as they occur.
func (b *bank) eachVariable(t ref, visit func(i int)) {
	for ; b.nodes[t].open; t = b.nodes[t].left {
		if t.isVariable() {
			visit(int(t) - 1)
			return
		}
		b.eachVariable(b.nodes[t].right, visit)
	}
}

func (b *bank) follow(t ref) ref {
	for t.isVariable() && b.bound[t-1] != 0 {
		t = b.bound[t-1]
	}
	return t
}

// occurs looks through the bindings.
func (b *bank) occurs(part, t ref) bool {
	t = b.follow(t)
	n := &b.nodes[t]
	return t == part || n.left != 0 && (n.open || !b.nodes[part].open) && (b.occurs(part, n.right) || b.occurs(part, n.left))
}

// clash is true of terms that their tops alone keep from being unified.
func (b *bank) clash(x, y ref) bool {
	m, n := &b.nodes[x], &b.nodes[y]
	return !m.open && !n.open || m.head > 0 && n.head > 0 && (m.head != n.head || m.arity != n.arity)
}

// unify leaves bindings even if it fails, until unbind is called.
func (b *bank) unify(x, y ref) bool {
	if x, y = b.follow(x), b.follow(y); y.isVariable() {
		x, y = y, x
	}
	switch m, n := &b.nodes[x], &b.nodes[y]; {
	case x == y:
		return true
	case x.isVariable():
		if b.occurs(x, y) {
			return false
		}
		b.bound[x-1], b.trail = y, append(b.trail, int32(x-1))
		return true
	case b.clash(x, y) || m.left == 0 || n.left == 0:
		return false
	default:
		return b.unify(m.left, n.left) && b.unify(m.right, n.right)
	}
}

func (b *bank) unbind() {
	for _, i := range b.trail {
		b.bound[i] = 0
	}
	b.trail = b.trail[:0]
}

// substitute applies the bindings. Unless old is 0, it also puts another term in its place.
func (b *bank) substitute(t, old, other ref) ref {
	if t = b.follow(t); t == old && old != 0 {
		return b.substitute(other, 0, 0)
	}
	n := b.nodes[t]
	if n.left == 0 || !n.open && (old == 0 || n.size <= b.nodes[old].size) {
		return t
	}
	return b.apply(b.substitute(n.left, old, other), b.substitute(n.right, old, other))
}

// match binds only the pattern's variables, until unmatch is called with the number of marks before.
func (b *bank) match(pattern, t ref) bool {
	p, n := &b.nodes[pattern], &b.nodes[t]
	switch {
	case !p.open:
		return pattern == t
	case pattern.isVariable():
		if b.matched[pattern-1] == 0 {
			b.matched[pattern-1], b.marks = t, append(b.marks, int32(pattern-1))
		}
		return b.matched[pattern-1] == t && t != 0
	}
	return p.size <= n.size && p.symbols&^n.symbols == 0 && b.match(p.left, n.left) && b.match(p.right, n.right)
}

func (b *bank) unmatch(marks int) {
	for _, i := range b.marks[marks:] {
		b.matched[i] = 0
	}
	b.marks = b.marks[:marks]
}

// instance returns a term with what has been matched for its variables.
func (b *bank) instance(t ref) ref {
	switch n := b.nodes[t]; {
	case !n.open:
		return t
	case t.isVariable():
		return b.matched[t-1]
	default:
		return b.apply(b.instance(n.left), b.instance(n.right))
	}
}

// covers reports whether a term has each variable of another: at all, or as often.
func (b *bank) covers(x, y ref, asOften bool) bool {
	var counts [clauseVariables]int
	b.eachVariable(x, func(i int) { counts[i%clauseVariables]++ })
	enough := true
	b.eachVariable(y, func(i int) {
		if enough = enough && counts[i%clauseVariables] > 0; asOften {
			counts[i%clauseVariables]--
		}
	})
	return enough
}

// greater is Knuth and Bendix's order, for the terms of one clause.
func (b *bank) greater(x, y ref) bool {
	switch m, n := &b.nodes[x], &b.nodes[y]; {
	case x == y || m.size < n.size || n.open && !b.covers(x, y, true):
		return false
	case m.size > n.size:
		return true
	case m.left == 0:
		return !m.open && x > y
	case m.left != n.left:
		return b.greater(m.left, n.left)
	default:
		return b.greater(m.right, n.right)
	}
}
