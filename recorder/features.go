// Package recorder computes the features of goals and keeps what has been
// learned in a Badger store.
package recorder

import (
	"slices"

	"tacticd/holmake/term"
)

// Class is the kind of a feature. A feature is a hash whose low three bits are its class.
type Class uint32

// The classes. The first six are those of the 2017 method.
const (
	Constants Class = iota
	Types
	FirstOrder
	Variables
	Top
	HigherOrder
	Conclusion // the outermost symbols of the conclusion, which the others do not tell from assumptions
)

// ClassNames gives the classes' names, as settings spell them.
var ClassNames = []string{"constants", "types", "first-order", "variables", "top", "higher-order", "conclusion"}

// ClassOf returns the class of a feature.
func ClassOf(feature uint32) Class { return Class(feature & 7) }

// Extractor computes features. It remembers those of recent terms, since goals share their assumptions.
type Extractor struct {
	known map[*term.Term][]uint32
	found []uint32
	types map[uint64]bool
}

// Features returns the features of a goal, sorted and without repeats.
func (e *Extractor) Features(goal term.Goal) []uint32 {
	if e.known == nil || len(e.known) > 4096 {
		e.known, e.types = map[*term.Term][]uint32{}, map[uint64]bool{}
	}
	var all []uint32
	for _, t := range goal.Terms() {
		features, ok := e.known[t]
		if !ok {
			e.found = e.found[:0]
			clear(e.types)
			e.subterms(t, false)
			e.skeleton(t)
			slices.Sort(e.found)
			features = slices.Clone(slices.Compact(e.found))
			e.known[t] = features
		}
		all = append(all, features...)
	}
	e.found = all
	e.conclusion(goal)
	all, e.found = e.found, nil
	slices.Sort(all)
	return slices.Clone(slices.Compact(all)) // most of the room was for repeats
}

func (e *Extractor) add(class Class, hash uint64) {
	e.found = append(e.found, uint32(term.Mix(hash, uint64(class)))&^7|uint32(class))
}

// subterms adds the features of t. It is partial if it is the function of an application.
func (e *Extractor) subterms(t *term.Term, partial bool) {
	e.add(HigherOrder, t.Shape())
	if !partial {
		e.add(FirstOrder, t.Shape())
	}
	switch t.Kind {
	case term.Constant:
		e.add(Constants, t.Shape())
		e.typeOperators(t.Type)
	case term.Variable:
		e.add(Variables, term.HashText(t.Name))
		e.typeOperators(t.Type)
	default:
		e.subterms(t.Left, t.Kind == term.Application)
		e.subterms(t.Right, false)
	}
}

func (e *Extractor) typeOperators(t *term.Type) {
	if t.Theory == "" || e.types[t.Hash()] {
		return
	}
	e.types[t.Hash()] = true
	e.add(Types, term.Mix(term.HashText(t.Theory), term.HashText(t.Name)))
	for _, arg := range t.Args {
		e.typeOperators(arg)
	}
}

// skeleton adds the logical structure of t and of its parts, and returns the hash of the former.
func (e *Extractor) skeleton(t *term.Term) uint64 {
	const atom = 1
	hash := uint64(atom)
	switch head, args := t.Strip(); {
	case len(args) == 2 && isConnective(head):
		hash = term.Mix(term.Mix(head.Shape(), e.skeleton(args[0])), e.skeleton(args[1]))
	case len(args) == 1 && head.Is("~"):
		hash = term.Mix(head.Shape(), e.skeleton(args[0]))
	case len(args) == 1 && args[0].Kind == term.Abstraction && (head.Is("!") || head.Is("?") || head.Is("?!")):
		hash = term.Mix(head.Shape(), e.skeleton(args[0].Right))
	}
	e.add(Top, hash)
	return hash
}

func isConnective(head *term.Term) bool {
	return head.Is(`/\`) || head.Is(`\/`) || head.Is("==>") ||
		head.Is("=") && head.Type.IsFunction() && head.Type.Args[0].Name == "bool"
}

func (e *Extractor) conclusion(goal term.Goal) {
	for depth := range 4 {
		e.add(Conclusion, term.Mix(uint64(depth), outermost(goal.Conclusion, depth)))
	}
	e.add(Conclusion, term.Mix(outermost(goal.Conclusion, 0), uint64(min(len(goal.Assumptions), 3))+10))
	if len(goal.Assumptions) > 0 {
		goal.Conclusion.Walk(func(t *term.Term) {
			if t.Kind == term.Constant {
				e.add(Conclusion, t.Shape())
			}
		})
	}
}

// outermost hashes the symbols of t down to a depth, with the type of an equation or a quantifier.
func outermost(t *term.Term, depth int) uint64 {
	head, args := t.Strip()
	if head.Kind == term.Abstraction {
		if head.Left.Type.Theory != "" {
			return term.Mix(term.HashText(head.Left.Type.Name), outermost(head.Right, depth))
		}
		return outermost(head.Right, depth)
	}
	hash := head.Shape()
	if head.Is("=") && head.Type.IsFunction() && head.Type.Args[0].Theory != "" {
		hash = term.Mix(hash, term.HashText(head.Type.Args[0].Name))
	}
	if depth > 0 {
		for _, arg := range args {
			hash = term.Mix(hash, outermost(arg, depth-1))
		}
	}
	return hash
}
