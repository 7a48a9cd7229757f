package generate

import (
	"cmp"
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/tactic"
)

func in(theory string, names ...string) (theorems []string) {
	for _, name := range names {
		theorems = append(theorems, theory+"Theory."+name)
	}
	return theorems
}

func commuting(theory, operator string) string {
	return "simpLib.AC " + strings.Join(in(theory, operator+"_ASSOC", operator+"_COMM"), " ")
}

const pullExists = "boolTheory.PULL_EXISTS"

var overLists = []string{"MAP", "EVERY", "EXISTS", "LIST_REL", "FILTER"}

var finiteMaps = []string{"FLOOKUP", "fdomsub", "FUNION", "FDIFF", "DRESTRICT", "SUBMAP"}

// operatorLaws has what the simplifier needs besides the definitions, for a goal with any of some operators.
var operatorLaws = []struct {
	way                 string
	operators, theorems []string
}{
	{"normal form", []string{"?", `\/`}, []string{"simpLib.SF boolSimps.DNF_ss"}},
	{"assumed witnesses", []string{"?"}, []string{"simpLib.SF bossLib.SFY_ss"}},
	{"pull witnesses", []string{"?"}, []string{pullExists}},
	{"witnesses of pairs", []string{"UNCURRY", "pair_CASE"}, append(in("pair", "EXISTS_PROD", "FORALL_PROD"), pullExists)},
	{"pairs", []string{"UNCURRY", "FST", "SND", ","}, in("pair", "FORALL_PROD", "EXISTS_PROD")},
	{"distribute", []string{"*"}, in("arithmetic", "LEFT_ADD_DISTRIB", "RIGHT_ADD_DISTRIB", "MULT_CLAUSES")},
	{"polynomials", []string{"*", "EXP"}, in("arithmetic", "LEFT_ADD_DISTRIB", "RIGHT_ADD_DISTRIB", "LEFT_SUB_DISTRIB", "ADD1", "EXP_2", "EXP_ADD")},
	{"successors", []string{"SUC"}, in("arithmetic", "ADD1")},
	{"extremes", []string{"MAX", "MIN"}, in("arithmetic", "MAX_DEF", "MIN_DEF")},
	{"parity", []string{"ODD", "EVEN"}, in("arithmetic", "ODD_EVEN", "EVEN_ADD", "EVEN_MULT", "EVEN")},
	{"parity by remainder", []string{"ODD", "EVEN"}, in("arithmetic", "ODD_EVEN", "EVEN_MOD2")},
	// These are what a function over a nested type leaves of its induction hypothesis.
	{"members", overLists, append(in("list", "EVERY_MEM", "EXISTS_MEM", "MEM_MAP", "MEM_FILTER", "MEM_FLAT",
		"MAP_MAP_o", "MAP_EQ_f", "MAP_EQ_ID"), pullExists)},
	{"indices", overLists, append(in("list", "LIST_EQ_REWRITE", "LIST_REL_EL_EQN", "EVERY_EL", "EL_MAP", "MEM_EL"), pullExists)},
	{"distinct lists", []string{"ALL_DISTINCT"}, in("list", "ALL_DISTINCT_APPEND", "MEM_MAP")},
	{"compose maps", []string{"MAP"}, append(in("list", "MAP_MAP_o", "MAP_REVERSE", "MAP_FLAT"), "combinTheory.o_DEF")},
	{"inside maps", []string{"MAP"}, []string{"simpLib.Cong listTheory.MAP_CONG", "simpLib.SF boolSimps.ETA_ss"}},
	{"finite maps", []string{"FUPDATE", "FLOOKUP"}, in("finite_map", "FLOOKUP_UPDATE", "FAPPLY_FUPDATE_THM")},
	{"finite maps by lookups", finiteMaps, in("finite_map", "FLOOKUP_UPDATE", "DOMSUB_FLOOKUP_THM", "FLOOKUP_FUNION",
		"FLOOKUP_FDIFF", "FLOOKUP_DRESTRICT", "SUBMAP_FLOOKUP_EQN")},
	{"finite maps by domains", finiteMaps, in("finite_map", "FLOOKUP_DEF", "FAPPLY_FUPDATE_THM", "DOMSUB_FAPPLY_THM")},
	{"powers", []string{"EXP"}, in("arithmetic", "EXP", "EXP_ADD")},
	{"updates", []string{"UPDATE"}, []string{"combinTheory.APPLY_UPDATE_THM", "boolTheory.FUN_EQ_THM"}},
	{"inclusions", []string{"SUBSET", "DISJOINT"}, append(in("pred_set", "SUBSET_DEF", "IN_DISJOINT"), pullExists)},
	{"unions", []string{"UNION"}, []string{commuting("pred_set", "UNION")}},
	{"intersections", []string{"INTER"}, []string{commuting("pred_set", "INTER")}},
}

// laws offers the simplifier with what the goal's operators and its form call for.
func laws(at *site) {
	n := at.names
	for _, law := range operatorLaws {
		if at.has(law.operators...) {
			at.simplify(law.way, cmp.Or(n.fs, n.simp), at.unfolded(at.usable(law.theorems...)...))
		}
	}
	if at.has("MAX", "MIN") { // whose conditions only this one splits
		at.simplify("extremes", n.rw, at.unfolded(in("arithmetic", "MAX_DEF", "MIN_DEF")...))
	}
	if at.has("APPEND") && slices.ContainsFunc(at.goal.Assumptions, isQuantified) {
		// The simplifier brackets lists from the left, where an assumption may have them from the right.
		reassociate := tactic.Call(n.rewrite, tactic.Theorems("Conv.GSYM listTheory.APPEND_ASSOC", "listTheory.APPEND"))
		at.offer(tactic.Rewriting, "reassociate", at.rewritten(reassociate))
	}
	if at.hasCases() {
		at.simplify("case equations", at.strongest(), at.unfolded(caseEquations))
		at.simplify("case equations alone", n.gvs, tactic.Theorems(caseEquations))
	} else if at.assumes() && at.ready[1] > 0 { // unfolding may bring some
		at.simplify("case equations to come", n.gvs, at.unfolded(caseEquations))
	}
	if isPropositional(at.goal.Conclusion) {
		operator := "DISJ"
		if formula.Head(at.goal.Conclusion.Right).Is(`/\`) {
			operator = "CONJ"
		}
		at.simplify("reorder", n.simp, tactic.Theorems(commuting("bool", operator)))
	}
	if left, _, ok := formula.Core(at.goal.Conclusion).Binary("="); ok {
		at.extensions(formula.TypeOf(left))
	}
}

// extensions offers to prove an equation at a type by what its sides do.
func (at *site) extensions(sides *term.Type) {
	var theorems []string
	switch {
	case sides.Name == "bool":
		theorems = in("bool", "EQ_IMP_THM")
	case sides.IsFunction() && sides.Args[1].Name == "bool":
		theorems = append(in("pred_set", "EXTENSION", "SET_EQ_SUBSET"), "boolTheory.FUN_EQ_THM")
	case sides.IsFunction():
		theorems = in("bool", "FUN_EQ_THM")
	case sides.Name == "fmap":
		theorems = in("finite_map", "fmap_eq_flookup", "fmap_EXT")
	case sides.Theory != "": // a record has this
		theorems = in(sides.Theory, sides.Name+"_component_equality")
	}
	for _, theorem := range at.usable(theorems...) {
		at.simplify("extension", at.names.rw, tactic.Theorems(theorem))
		at.simplify("extension and unfold", at.names.rw, at.unfolded(theorem))
	}
}

// usable leaves out the theorems that the script lacks. What is no mere name stays.
func (at *site) usable(theorems ...string) []string {
	return slices.DeleteFunc(slices.Clone(theorems), func(name string) bool {
		return !strings.Contains(name, " ") && !strings.HasPrefix(name, "boolTheory.") && !at.Library.Usable(name)
	})
}
