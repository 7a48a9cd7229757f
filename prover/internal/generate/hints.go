package generate

import "tacticd/prover/internal/tactic"

// hintStages offer the theorems that the user has named: together, and each as a rule. They also
// lead the premises, and so come into the other generators' lists. No training run has hints, so
// their moves go by the ways of the fitted moves that they are most like.
var hintStages = []stage{{when: func(at *site) bool { return at.Hints != nil }, studies: true, list: hinted}}

func hinted(at *site) {
	at.study()
	var lemmas, rewrites []string
	for _, name := range at.Hints {
		p := at.Library.Profile(name)
		switch {
		case !at.Library.Usable(name):
			continue
		case p != nil && p.Inducts:
			at.offer(tactic.Inducting, "function's induction", inductBy(name))
			continue
		case p != nil && p.Loops:
			rewrites = append(rewrites, once(name))
		default:
			rewrites = append(rewrites, name)
		}
		lemmas = append(lemmas, name)
		at.offer(tactic.Chaining, "apply", backwards(name))
		if at.assumes() {
			forwards := tactic.Call("Tactic.imp_res_tac", tactic.Theorem(name))
			at.offer(tactic.Chaining, "all forwards and unfold", at.simplified(forwards))
		}
	}
	if lemmas == nil {
		return
	}
	at.prove("metis with lemmas", lemmas)
	for _, simplifier := range at.simplifiers() {
		at.simplify("two that apply", simplifier, tactic.Theorems(rewrites...))
		at.simplify("five that apply", simplifier, at.unfolded(rewrites...))
	}
}
