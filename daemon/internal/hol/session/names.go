package session

import (
	"slices"

	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/rewriter"
)

// names is what HOL4 has said about names. It implements rewriter.Names.
type names struct {
	theory string
	hol    *HOL // the session's, for which a team may stand in

	members map[member]rewriter.Member
	asked   map[string]map[string]bool // by structure; a set of names may be shared
	values  map[string][]holmake.Bound
	stored  map[string]uint64   // the statements of the theory's theorems
	stating map[uint64][]string // the reverse, which may list theorems that are gone
	bodies  map[string]uint64   // their statements without the outer quantifiers
	terms   map[int]string
}

type member struct{ structure, name string }

func newNames(theory string, hol *HOL) *names {
	n := &names{theory: theory, hol: hol}
	n.members = map[member]rewriter.Member{}
	n.asked = map[string]map[string]bool{}
	n.forgetScript()
	return n
}

// fetch asks HOL4, which must be listening, about each name in each structure.
func (n *names) fetch(structures, wanted []string) {
	slices.Sort(structures)
	structures = slices.Compact(structures)
	fresh := map[string]bool{}
	wanted = slices.DeleteFunc(wanted, func(name string) bool {
		known := fresh[name] || !slices.ContainsFunc(structures, func(s string) bool { return !n.asked[s][name] })
		fresh[name] = true
		return known
	})
	if len(wanted) == 0 {
		return
	}
	for _, m := range (*n.hol).Members(structures, wanted) {
		if !n.asked[m.Structure][m.Name] { // the top level changes as the script runs, and the first answer counts
			n.members[member{m.Structure, m.Name}] = rewriter.Member{Structure: m.Origin, Theorem: m.Theorem}
		}
	}
	for _, structure := range structures {
		if n.asked[structure] == nil {
			n.asked[structure] = make(map[string]bool, len(wanted))
		}
		for _, name := range wanted {
			n.asked[structure][name] = true
		}
	}
}

func (n *names) Theory() string { return n.theory }

func (n *names) Member(structure, name string) (rewriter.Member, bool) {
	m, ok := n.members[member{structure, name}]
	return m, ok
}

// Lacks reports whether a structure was asked for a name, and has none.
func (n *names) Lacks(structure, name string) bool {
	_, has := n.Member(structure, name)
	return !has && n.asked[structure][name]
}

// forgetScript drops all that the run of the script has told.
func (n *names) forgetScript() {
	n.values = map[string][]holmake.Bound{}
	n.stored = map[string]uint64{}
	n.stating = map[uint64][]string{}
	n.bodies = map[string]uint64{}
	n.terms = map[int]string{}
}

func (n *names) Value(name string, first, last int) (rewriter.Value, bool) {
	for _, bound := range slices.Backward(n.values[name]) {
		if bound.Line < first || bound.Line > last {
			continue
		}
		value := rewriter.Value{Theorem: bound.Theorem != nil, Effect: bound.Effect}
		if value.Theorem {
			value.Stored = n.storedAs(name, bound.Theorem.Statement.Hash())
		}
		if value.Theorem && value.Stored == "" {
			value.Alike = n.storedAlike(name, bodyOf(bound.Theorem.Statement))
		}
		return value, true
	}
	return rewriter.Value{}, false
}

// storedAs finds the stored theorem with a statement, by preference the one of some name.
func (n *names) storedAs(name string, statement uint64) string {
	for _, candidate := range append([]string{name}, n.stating[statement]...) {
		if n.stored[candidate] == statement {
			return candidate
		}
	}
	return ""
}

// storedAlike is like storedAs, for a statement without its outer quantifiers.
func (n *names) storedAlike(name string, body uint64) (found string) {
	for candidate, other := range n.bodies {
		if other != body || !n.Stores(candidate) {
			continue
		}
		if candidate == name {
			return name
		}
		found = max(found, candidate) // so that the map's order does not matter
	}
	return found
}

// bodyOf identifies a statement without its outer universal quantifiers.
func bodyOf(statement term.Goal) uint64 {
	for {
		_, body, ok := statement.Conclusion.Binder("!")
		if !ok {
			return statement.Hash()
		}
		statement.Conclusion = body
	}
}

func (n *names) Stores(name string) bool {
	_, ok := n.stored[name]
	return ok
}

func (n *names) Term(index int) (string, bool) {
	text, ok := n.terms[index]
	return text, ok
}

func (n *names) keepOnly(exported []string) {
	kept := map[string]uint64{}
	for _, name := range exported {
		if statement, ok := n.stored[name]; ok {
			kept[name] = statement
		}
	}
	n.stored = kept
}
