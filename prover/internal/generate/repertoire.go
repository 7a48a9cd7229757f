package generate

import (
	"slices"

	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/search"
)

// repertoire holds standard tactics under the names that the script's libraries give them,
// or "" where they give none.
type repertoire struct {
	metis, simp, rw, fs, gvs, rewrite        string // each takes a list of theorems
	induct, complete, cases, exists, subgoal string // each takes a quotation
	recInduct                                string // takes a theorem
	decide, splitCase                        string
}

// newRepertoire asks HOL4 which names exist. The first of each kind that does is taken.
func newRepertoire(t *search.Trials, goal proof.Goal) repertoire {
	var r repertoire
	const defaults = " (BasicProvers.srw_ss ())"
	const arithmetic = " (simpLib.++ (BasicProvers.srw_ss (), numSimps.ARITH_ss))"
	kinds := []struct {
		name       *string
		arguments  string
		candidates []string
	}{
		{&r.metis, " []", metisNames},
		{
			&r.simp,
			" []",
			[]string{"bossLib.simp", "simpLib.ASM_SIMP_TAC" + arithmetic, "simpLib.ASM_SIMP_TAC" + defaults,
				"simpLib.ASM_SIMP_TAC boolSimps.bool_ss"},
		},
		{&r.rw, " []", []string{"bossLib.rw", "BasicProvers.SRW_TAC [numSimps.ARITH_ss]", "BasicProvers.SRW_TAC []"}},
		{
			&r.fs,
			" []",
			[]string{"bossLib.fs", "simpLib.FULL_SIMP_TAC" + arithmetic, "simpLib.FULL_SIMP_TAC" + defaults},
		},
		{&r.gvs, " []", []string{"bossLib.gvs"}},
		{&r.rewrite, " []", []string{"Rewrite.ASM_REWRITE_TAC"}},
		{&r.induct, " []", []string{"bossLib.Induct_on", "BasicProvers.Induct_on"}},
		{&r.complete, " []", []string{"bossLib.completeInduct_on", "numLib.completeInduct_on"}},
		{&r.recInduct, " boolTheory.TRUTH", []string{"bossLib.recInduct"}},
		{&r.cases, " []", []string{"bossLib.Cases_on", "BasicProvers.Cases_on"}},
		{&r.exists, " []", []string{"bossLib.qexists_tac", "Q.EXISTS_TAC"}},
		{&r.subgoal, " []", []string{"bossLib.sg"}},
		{&r.decide, "", []string{"bossLib.decide_tac", "numLib.DECIDE_TAC"}},
		{&r.splitCase, "", []string{"BasicProvers.every_case_tac", "BasicProvers.EVERY_CASE_TAC"}},
	}
	var calls []string
	for _, kind := range kinds {
		for _, name := range kind.candidates {
			calls = append(calls, name+kind.arguments)
		}
	}
	compiles := t.Compiles(goal, calls)
	for _, kind := range kinds {
		if i := slices.Index(compiles[:len(kind.candidates)], true); i >= 0 {
			*kind.name = kind.candidates[i]
		}
		compiles = compiles[len(kind.candidates):]
	}
	return r
}

var metisNames = []string{"bossLib.metis_tac", "metisLib.METIS_TAC", "metisTools.METIS_TAC"}
