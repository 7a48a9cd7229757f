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
		"==> (Triple (SUC n)) (< 1 n)":                  "qpat_x_assum ‘Triple (SUC _)’ (strip_assume_tac o SRULE [Once Triple_cases]) >> gvs []",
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
