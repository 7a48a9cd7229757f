package polish

import (
	"strings"
	"testing"
	"time"

	"tacticd/prover/internal/proof"
)

func idiomOf(modern bool, heads map[string]int, names ...string) Idiom {
	i := Idiom{Modern: modern, Heads: heads, Names: map[string]int{}, Outline: outline}
	i.IsTheorem = func(name string) bool { return strings.HasPrefix(name, "th") }
	for _, name := range names {
		i.Names[name]++
	}
	return i
}

func TestRestyle(t *testing.T) {
	fresh := idiomOf(true, nil)
	old := idiomOf(false, map[string]int{"RW_TAC std_ss": 9}, "RW_TAC", "std_ss", "REPEAT", "PROVE_TAC")
	for _, c := range []struct {
		idiom Idiom
		proof *Proof
		works []string
	}{
		{fresh, step("FULL_SIMP_TAC (srw_ss ()) [th1]"), []string{"fs [th1]", "rw [th1]"}},
		{fresh, step("REPEAT STRIP_TAC", step("Q.EXISTS_TAC ‘REPEAT’")), []string{
			"rpt strip_tac >> qexists_tac ‘REPEAT’", "rpt strip_tac >> Q.EXISTS_TAC ‘REPEAT’",
		}},
		{fresh, step("(let fun s l = X l in s end) [th1]"), []string{"simp [th1]"}},
		{fresh, step("metis_tac [th1, th2, th3, th4]"), []string{"simp [th1, th2, th3, th4]"}},
		{fresh, step("ONCE_REWRITE_TAC [th1]"), []string{"rw [Once th1]"}},
		{fresh, step("Induct", step("simp [th1]"), step("strip_tac", step("fs [th2]"))), []string{"Induct >> rw [th1, th2]"}},
		{old, step("rw [th1]"), []string{"RW_TAC std_ss [th1]", "SRW_TAC [] [th1]"}},
		{old, step("rpt gen_tac", step("metis_tac []")), []string{"REPEAT GEN_TAC >> PROVE_TAC []", "REPEAT GEN_TAC >> metis_tac []"}},
		{old, step("RW_TAC std_ss [th1]"), []string{"RW_TAC std_ss [th1]", "SRW_TAC [] [th1]"}},
	} {
		got := c.idiom.Restyle(c.proof, func(p *Proof) bool {
			return strings.Contains("|"+strings.Join(c.works, "|")+"|", "|"+modern.Chain(p).String()+"|")
		})
		if text := modern.Chain(got).String(); text != c.works[0] {
			t.Errorf("%s became %s, want %s", modern.Chain(c.proof), text, c.works[0])
		}
	}
}

func TestWhichProofIsBetter(t *testing.T) {
	i := idiomOf(true, nil)
	good := step("Induct", step("rw [th1]"))
	if avoid, _ := i.Objection(good); avoid != nil {
		t.Error("a plain proof is objected to")
	}
	if i.Cost(good, 0) >= i.Cost(good, time.Second) {
		t.Error("a slow proof is as good as a quick one")
	}
	for text, grave := range map[string]bool{"pop_assum (fn t => rw [t])": true, "Cases_on ‘h'’": false, "BETA_TAC": false} {
		avoid, isGrave := i.Objection(step(text))
		if avoid == nil || isGrave != grave || !avoid(text) || avoid("bossLib.rw []") || i.Cost(step(text), 0) <= i.Cost(good, 0) {
			t.Errorf("%s is not objected to as it should be", text)
		}
	}
}

func TestALemmaKeepsOnlyTheTypesThatItNeeds(t *testing.T) {
	lemma := step("sg ‘∀(xs : ('a # num) list) (n : num). f xs (K n) = n’", step("a"), step("b"))
	got := Idiom{}.Restate(lemma, func(proof.Goal) string { return "∀xs n. xs with n = n" }, func(p *Proof) bool {
		return strings.Contains(p.Tactic, "(n : num)")
	})
	if want := "sg ‘∀xs (n : num). xs with n = n’"; got.Tactic != want {
		t.Errorf("got %s, want %s", got.Tactic, want)
	}
}

func TestAStatedEquationIsWrittenAsHOL4PrintsIt(t *testing.T) {
	claim := &Proof{Tactic: "sg ‘real_add x y = z’", Next: []*Proof{{Tactic: "simp []"}, {Tactic: "rw []"}}, Many: true}
	for accepted, want := range map[bool]string{true: "sg ‘x + y = z’", false: claim.Tactic} {
		got := Idiom{}.Restate(claim, func(proof.Goal) string { return "x + y = z" }, func(*Proof) bool { return accepted })
		if got.Tactic != want {
			t.Errorf("got %s, want %s", got.Tactic, want)
		}
	}
}
