package generate

import (
	"slices"
	"strings"

	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// provingStages offer first-order proof and decision procedures.
var provingStages = []stage{
	{needs: needs(useMetis), list: bareProvers},
	{needs: needs(useRepertoire), list: decisions},
	{needs: needs(useDefinitions, useRecursion), list: provingByRules},
	{request: "deductions", needs: needs(useMetis, useChains), studies: true, tests: true, list: deductions},
	{request: "provers", needs: needs(useMetis), studies: true, list: provingByPremises},
	{request: "other provers", needs: needs(useMetis, useFurther), studies: true, widens: true, list: provingByOthers},
}

// tableau starts several times sooner than Metis, but is weaker with equations.
const tableau = "BasicProvers.PROVE_TAC"

// metis is the one place where Metis is called.
func (at *site) metis(theorems ...string) tactic.Tactic {
	return tactic.Call(at.names.metis, tactic.Theorems(theorems...))
}

func (at *site) prove(way string, theorems []string, features ...score.Value) {
	at.offer(tactic.Proving, way, at.metis(theorems...), features...)
}

func bareProvers(at *site) {
	at.prove("metis alone", nil)
	at.offer(tactic.Proving, "tableau alone", tactic.Call(tableau, none))
	if at.uses(useDefinitions) {
		at.prove("metis with definitions", at.unfoldable())
	}
}

// provingByRules offers those of the relations that the conclusion has.
func provingByRules(at *site) {
	var all []string
	for _, r := range at.program.Relations {
		rules := at.Library.Sibling(r, "_rules")
		if rules == "" || r.Depth > 0 || slices.Contains(all, rules) {
			continue
		}
		all = append(all, rules)
		wanted := score.Flag("relation wanted", formula.Occurs(r.Term, formula.Core(at.goal.Conclusion)))
		at.prove("metis with rules", []string{rules}, wanted)
		for _, law := range [][2]string{{"+", "arithmeticTheory.ADD_COMM"}, {"APPEND", "listTheory.APPEND_ASSOC"}} {
			if at.has(law[0]) {
				at.prove("metis with rules and a law", []string{rules, law[1]}, wanted)
			}
		}
	}
	if len(all) > 1 {
		at.prove("metis with all rules", all)
	}
	if at.has("RTC") {
		steps := in("relation", "RTC_RULES", "RTC_RTC")
		at.prove("metis with steps", steps)
		at.prove("metis with steps and rules", append(steps, slices.DeleteFunc(all, func(name string) bool {
			return strings.HasPrefix(name, "relationTheory.")
		})...))
	}
}

// provingByPremises offers short and long lists. Since one theorem too many can cost the proof, some
// leave a kind of theorem out.
func provingByPremises(at *site) {
	for _, lists := range []struct {
		way    string
		fits   func(*premise) bool
		counts []int
	}{
		{"metis with premises", anyPremise, []int{2, 4, 8, 16, 32}},
		{"metis with lemmas", isLemma, []int{1, 3, 7}},
		{"metis at home", isAtHome, []int{3, 6}},
		{"metis with own lemmas", isOwnLemma, []int{1, 2, 5}},
	} {
		for _, count := range lists.counts {
			at.prove(lists.way, namesOf(at.choose(library.ToProve, count, lists.fits)))
		}
	}
	few := namesOf(at.choose(library.ToProve, 3, anyPremise))
	at.offer(tactic.Proving, "tableau with premises", tactic.Call(tableau, tactic.Theorems(few...)))
}

// provingByOthers offers the theorems that are fetched for this goal, and then ever later ones beside the best.
func provingByOthers(at *site) {
	const kept, each, lists = 2, 4, 3
	at.restudy()
	names := namesOf(at.choose(library.ToProve, kept+each*lists*(1+at.width), anyPremise))
	for i := kept + each*lists*at.width; i < len(names); i += each {
		at.prove("metis with later premises", slices.Concat(names[:kept], names[i:min(i+each, len(names))]))
	}
}

// procedures are the decision procedures, by how the names of their constants start. One whose
// library the script does not load does not compile, and is not offered again.
var procedures = []struct{ prefix, tactic string }{
	{"int_", "intLib.ARITH_TAC"},
	{"real_", "RealArith.REAL_ASM_ARITH_TAC"},
	{"word_", "wordsLib.WORD_DECIDE_TAC"},
	{"word_", "blastLib.BBLAST_TAC"},
}

func decisions(at *site) {
	at.offer(tactic.Deciding, "decide", tactic.Call(at.names.decide))
	for _, procedure := range procedures {
		if at.hasOne(func(name string) bool { return strings.HasPrefix(name, procedure.prefix) }) {
			at.offer(tactic.Deciding, "procedure", tactic.Call(procedure.tactic))
		}
	}
	if at.has("SUBSET", "UNION", "INTER", "DIFF", "INSERT", "DELETE", "IMAGE", "DISJOINT") {
		at.offer(tactic.Deciding, "sets", tactic.Call("pred_setLib.ASM_SET_TAC", none))
	}
	at.offer(tactic.Deciding, "evaluate", tactic.Call("computeLib.EVAL_TAC"), score.Flag("ground", len(at.variables) == 0))
	decideDivisions(at)
}
