package generate

import (
	"slices"
	"strings"
	"testing"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/provertest"
	"tacticd/prover/internal/search"
)

func toy() *library.Library {
	l := library.New()
	for _, th := range append([][2]string{{"toyTheory.Pour_ind", "T"}}, provertest.Theorems...) {
		l.Add(&library.Theorem{Name: th[0], Statement: term.Goal{Conclusion: provertest.Typed(th[1])}, Usable: true, Near: true})
	}
	return l
}

var unqualified = strings.NewReplacer("toyTheory.", "", "Tactical.", "", "Tactic.", "", "bossLib.", "", "BoundedRewrites.", "")

func TestMovesComeFromDefinitions(t *testing.T) {
	for statement, want := range map[string]string{
		"= (Size (Flip l)) n":                           "rw [Size_def, Flip_def, Glue_def]",
		"= (Spin 0) n":                                  "rw [Once Spin_def]",
		"= (Glue l k) j":                                "map_every qid_spec_tac [‘j’, ‘k’] >> Induct_on ‘l’ >> rw [Glue_def]",
		"! k (! l (= (Pour l k) l))":                    "rpt gen_tac >> map_every qid_spec_tac [‘k’, ‘l’] >> ho_match_mp_tac Pour_ind >> rw [Pour_def]",
		"= (First (Pour l k)) 1":                        "Cases_on ‘Pour l k’ >> gvs [First_def, Pour_def]",
		"==> (! k (< 0 (f k))) (< 0 (+ (f (SUC n)) 1))": "first_x_assum (qspec_then ‘SUC n’ mp_tac) >> rw []",
		"! k (==> (< 0 k) (! l (< (Size l) k)))":        "rpt gen_tac >> strip_tac >> Induct_on ‘l’ >> rw [Size_def]",
		"! l (< (Size l) n)":                            "Induct_on ‘l’ >> rpt strip_tac",
		"==> (! k (= (Pour l k) (Glue (Pour l NIL) k))) (= (Pour l j) j)": "simpLib.SIMP_TAC (BasicProvers.srw_ss ()) [Pour_def, Glue_def] >> " +
			"rpt (pop_assum (Rewrite.once_rewrite_tac o Portable.single)) >> rw []",
		"==> (Triple (SUC n)) (< 1 n)":              "pop_assum (strip_assume_tac o SRULE [Once Triple_cases]) >> gvs []",
		"< (DIV n 3) (SUC n)":                       "qspecl_then [‘n’, ‘3’] strip_assume_tac arithmeticTheory.DA >> gvs []",
		`==> (/\ (< 0 n) (Triple (SUC n))) (< 1 n)`: "qpat_x_assum ‘Triple (SUC _)’ (strip_assume_tac o SRULE [Once Triple_cases]) >> gvs []",
	} {
		goal := term.Goal{Conclusion: provertest.Typed(statement)}
		if premise, conclusion, ok := goal.Conclusion.Binary("==>"); ok {
			goal = term.Goal{Conclusion: conclusion, Assumptions: formula.Conjuncts(premise)}
		}
		var got []string
		for _, m := range listed(conjecturer{source(t, toy(), goal.Conclusion)}, goal, search.Path{}) {
			got = append(got, unqualified.Replace(m.Text))
		}
		if !slices.Contains(got, want) {
			t.Errorf("for %s, %q is not among:\n%s", statement, want, strings.Join(got, "\n"))
		}
	}
}

func TestARelationsParameterStaysFreeInItsInduction(t *testing.T) {
	l := library.New()
	for name, statement := range map[string]string{
		"Path_cases": `! r (! a (! b (= (Path r a b) (\/ (= a b) (Path r b a)))))`,
		"Path_rules": `! r (/\ (! a (Path r a a)) (! a (! b (==> (Path r b a) (Path r a b)))))`,
	} {
		l.Add(&library.Theorem{Name: "woodTheory." + name, Statement: term.Goal{Conclusion: read(statement)}, Usable: true, Near: true})
	}
	for want, goal := range map[string]term.Goal{
		"rpt gen_tac >> map_every qid_spec_tac [‘b’, ‘a’] >> Induct_on ‘Path’ >> rw []": {
			Conclusion: read("! r (! a (! b (==> (Path r a b) (Near a b))))"),
		},
		"pop_assum mp_tac >> map_every qid_spec_tac [‘c’, ‘b’, ‘a’] >> Induct_on ‘Path’ >> rw []": {
			Conclusion: read("==> (Path r a b) (Near a c)"), Assumptions: []*term.Term{read("Path r b c")},
		},
		"pop_assum mp_tac >> map_every qid_spec_tac [‘b’, ‘a’] >> Induct_on ‘Path’ >> rw []": {
			Conclusion: read("Near a b"), Assumptions: []*term.Term{read("Path r a b")},
		},
	} {
		var got []string
		for _, m := range listed(conjecturer{source(t, l, goal.Conclusion)}, goal, search.Path{}) {
			got = append(got, unqualified.Replace(m.Text))
		}
		if !slices.Contains(got, want) {
			t.Errorf("%q is not among:\n%s", want, strings.Join(got, "\n"))
		}
	}
}

func TestALargeRelationWithASymbolForANameIsInductedOn(t *testing.T) {
	withArrow := func(text string) *term.Term {
		return formula.Replace(read(text), read("Step"), term.NewConstant("wood", "-->", read("Step").Type))
	}
	l := library.New()
	large := strings.Repeat(`\/ (= a b) (`, 600) + "Step b a" + strings.Repeat(")", 600)
	for name, statement := range map[string]string{"step_cases": "! a (! b (= (Step a b) (" + large + ")))", "step_strongind": "T"} {
		l.Add(&library.Theorem{Name: "woodTheory." + name, Statement: term.Goal{Conclusion: withArrow(statement)}, Usable: true, Near: true})
	}
	goal := term.Goal{Conclusion: withArrow("! a (! b (==> (Step a b) (Near a b)))")}
	moves := listed(conjecturer{source(t, l, goal.Conclusion)}, goal, search.Path{})
	if !slices.ContainsFunc(moves, func(m search.Move) bool { return m.Text == "Induct_on ‘$-->’ >> rw []" }) {
		t.Errorf("it is not among the %d moves", len(moves))
	}
}

func TestOnlyATypeThatHoldsItselfIsInductedOn(t *testing.T) {
	goal := term.Goal{Conclusion: provertest.Typed("< (Low p) (Size l)")}
	var got []string
	for _, m := range listed(source(t, toy(), goal.Conclusion), goal, search.Path{}) {
		if len(m.Tactic.Steps()) == 1 && strings.HasPrefix(m.Text, "Induct_on") {
			got = append(got, m.Text)
		}
	}
	if !slices.Equal(got, []string{"Induct_on ‘l’"}) {
		t.Errorf("%q", got)
	}
}

func TestMetisGetsJustTheTheoremsOfADeduction(t *testing.T) {
	goal := term.Goal{Conclusion: provertest.Typed("? l (= (Size (Pour l NIL)) 0)")}
	var got []string
	for _, m := range listed(source(t, toy(), goal.Conclusion), goal, search.Path{}) {
		if m.Features[0].Feature.String() == "way metis as deduced" {
			got = slices.Sorted(slices.Values(m.Tactic.Theorems()))
		}
	}
	if !slices.Equal(got, []string{"toyTheory.Pour_def", "toyTheory.Size_def"}) {
		t.Errorf("%q", got)
	}
}
