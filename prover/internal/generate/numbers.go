package generate

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// The moves that bring division by numerals, parity and powers within the reach of linear arithmetic.

// division is a term that the goal divides by a numeral, or whose parity it speaks of.
type division struct {
	dividend *term.Term
	divisor  string
}

const two = "2"

// divisions returns those whose variables are free once the goal has been stripped.
func (at *site) divisions() (found []division) {
	outer, _ := formula.Quantified("!", at.goal.Conclusion)
	free := append(formula.Free(at.working...), outer...)
	for _, whole := range at.working {
		formula.Calls(whole, func(t *term.Term, _ bool) {
			var d division
			switch head, operands := t.Strip(); {
			case len(operands) == 1 && (head.Is("EVEN") || head.Is("ODD")):
				d = division{operands[0], two}
			case len(operands) == 2 && (head.Is("DIV") || head.Is("MOD")) && formula.Numeral(operands[1]) != nil:
				d = division{operands[0], formula.Text(operands[1])}
			default:
				return
			}
			isKnown := func(other division) bool {
				return other.divisor == d.divisor && other.dividend.Hash() == d.dividend.Hash()
			}
			if variables := formula.Free(d.dividend); variables != nil && len(formula.Without(variables, free)) == 0 &&
				!slices.ContainsFunc(found, isKnown) {
				found = append(found, d)
			}
		})
	}
	return found
}

// decideDivisions offers the decision procedure with what each quotient and remainder is.
func decideDivisions(at *site) {
	var steps []tactic.Tactic
	for _, d := range at.divisions() {
		law := "(Drule.MATCH_MP arithmeticTheory.DIVISION (bossLib.DECIDE “0n < " + d.divisor + "”))"
		steps = append(steps, tactic.Call("bossLib.qspec_then", quoted(d.dividend), tactic.Source("Tactic.mp_tac"), tactic.Source(law)))
	}
	if steps != nil && at.has("DIV", "MOD") {
		at.offer(tactic.Deciding, "division", tactic.Then(slices.Concat(at.stripping(), steps, []tactic.Tactic{tactic.Call(at.names.decide)})...))
	}
}

var parityLaws = in("arithmetic", "ODD_ADD", "ODD_MULT", "EVEN_ADD", "EVEN_MULT")

// byRemainders offers to write a variable of a dividend as a multiple of the divisor and a remainder.
func byRemainders(at *site) {
	const most = 4
	for _, d := range at.divisions() {
		for _, v := range formula.Free(d.dividend) {
			if v.Type.Hash() != formula.Num.Hash() || at.ranks["by parity"]+at.ranks["by remainder"] >= most {
				continue
			}
			way, laws := "by remainder", []string(nil)
			split := tactic.Call("bossLib.qspecl_then", tactic.Terms(v.Name, d.divisor), tactic.Source("Tactic.strip_assume_tac"),
				tactic.Theorem("arithmeticTheory.DA"))
			if d.divisor == two {
				way, laws = "by parity", parityLaws
				split = casesBy("arithmeticTheory.ODD_OR_EVEN", v)
			}
			steps := append(at.stripping(), split, tactic.Call(at.strongestAfter(), at.unfolded(laws...)))
			at.offer(tactic.Splitting, way, tactic.Then(steps...), score.Flag("dividend is the variable", d.dividend.Kind == term.Variable))
		}
	}
}

// comparePowers offers to state that one of two powers with the same base is at most the other. The
// decision procedure takes each for a variable, and would not know.
func comparePowers(at *site) {
	const most = 4
	powers := slices.DeleteFunc(formula.FreeCalls(at.working...), func(t *term.Term) bool {
		base, _, ok := t.Binary("EXP")
		return !ok || formula.Numeral(base) == nil
	})
	var steps []tactic.Tactic
	for _, small := range powers {
		for _, large := range powers {
			claim := formula.Call("arithmetic", "<=", formula.Bool, small, large)
			if small != large && small.Left.Hash() == large.Left.Hash() && len(steps) < most && at.follows(claim) {
				steps = append(steps, tactic.By(formula.Text(claim), tactic.Call(at.names.simp, none)))
			}
		}
	}
	if steps != nil {
		at.offer(tactic.Stating, "compare powers", tactic.Then(append(steps, tactic.Call(at.names.decide))...))
	}
}

// follows reports whether a claim passes some tests under the goal's assumptions.
func (at *site) follows(claim *term.Term) bool {
	return at.guesser.Holds(term.Goal{Conclusion: claim, Assumptions: slices.DeleteFunc(slices.Clone(at.working[1:]), isQuantified)})
}
