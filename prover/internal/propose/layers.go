package propose

import (
	"tacticd/holmake/term"
	"tacticd/prover/internal/definition"
	"tacticd/prover/internal/tactic"
)

// layerMoves offers to unfold, all the way down, what the script has defined without cases. That
// puts the goal into the terms of the theories below, whose lemmas then apply.
func layerMoves(at *site) {
	names := at.Library.Unfoldings(at.goal.Terms(), func(_ *term.Term, d *definition.Definition) bool {
		return at.Library.Theorem(d.Theorem).Near && !d.Matches()
	})
	if len(names) < 2 {
		return
	}
	simplifier := at.names.fs
	if len(at.goal.Assumptions) == 0 {
		simplifier = at.names.rw
	}
	at.chain(0.15/float64(1+at.path.Depth), tactic.Call(simplifier, tactic.Theorems(names...)))
}
