package polish

import (
	"slices"
	"testing"
)

func accepting(texts ...string) func(*Proof) bool {
	return func(p *Proof) bool { return slices.Contains(texts, modern.Chain(p).String()) }
}

func TestAStepThatAllCasesStartWithIsWrittenOnce(t *testing.T) {
	const want = "induct >> rw [a, b] >- x >> y"
	found := step("induct", step("rw [a]"), step("rw [a]", step("x")), step("rw [b]", step("y")))
	if got := modern.Chain(Shorten(found, outline, accepting(want))).String(); got != want {
		t.Error(got)
	}
}

func TestIdleWordsGo(t *testing.T) {
	for tactic, want := range map[string]string{
		"Tactical.TRY Tactic.strip_tac": "Tactic.strip_tac",
		"qspecl_then [‘x’] mp_tac th":   "mp_tac th",
	} {
		if got := Shorten(step(tactic), outline, accepting(want, "qspecl_then [] mp_tac th")); got.Tactic != want {
			t.Errorf("%s became %s", tactic, got.Tactic)
		}
	}
}

func TestOneTacticSweepsTheCasesThatItServes(t *testing.T) {
	strong, weak := step("metis_tac [first, second]"), step("metis_tac [first]")
	found := step("induct", weak, step("odd"), strong, weak, step("last"))
	const want = "induct >> TRY (metis_tac [first, second] >> NO_TAC) >- odd >> last"
	check := func(p *Proof) bool {
		return len(p.Next) == 5 && p.Next[1].Tactic == "odd" && p.Next[4].Tactic == "last" || accepting(want)(p)
	}
	if got := modern.Chain(modern.Sweep(found, check)).String(); got != want {
		t.Error(got)
	}
	if got := modern.Sweep(found, accepting()); modern.Chain(got).String() != modern.Chain(found).String() {
		t.Errorf("with no check passed it is %s", modern.Chain(got))
	}
}

func TestEachOpenCaseKeepsItsCheat(t *testing.T) {
	if got := modern.Chain(step("induct", step("a"), step(""), step(""))).String(); got != "induct >- a >- cheat >> cheat" {
		t.Error(got)
	}
}
