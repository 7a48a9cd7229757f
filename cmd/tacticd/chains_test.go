package main

import (
	"strings"
	"testing"
)

// opaque has constants with no definition to unfold, so only their laws can help.
const opaque = `Theory opaque

Theorem possible[local]:
  ∃tame mix.
    (∀(s : num set) f g. (∀x. x ∈ s ⇒ f x = g x) ⇒ (tame s f ⇔ tame s g)) ∧
    (∀s f g. tame s f ∧ tame s g ⇒ tame s (λx. f x + g x : num)) ∧
    ∀m n : num. 0 < n ⇒ mix m n = m + n
Proof
  qexistsl_tac [‘λs f. T’, ‘$+’] >> simp []
QED

val laws = CONJUNCTS (new_specification ("laws", ["tame", "mix"], possible));

Theorem tame_cong = el 1 laws
Theorem tame_add = el 2 laws
Theorem mix_add = el 3 laws

Theorem tame_mix:
  tame s f ∧ tame s g ∧ (∀x. x ∈ s ⇒ 0 < g x) ⇒ tame s (λx. mix (f x) (g x))
Proof
  cheat
QED
`

func TestALawIsMadeToFitUnderABinder(t *testing.T) {
	u := withHOL(t)
	u.write("opaqueScript.sml", opaque)
	u.run("fill", "--write", "--time", "20s", "opaqueScript.sml").ok()
	if after := u.read("opaqueScript.sml"); strings.Contains(after, "cheat") {
		t.Errorf("not filled:\n%s", after)
	} else {
		t.Log(after[strings.LastIndex(after, "Proof"):])
	}
	u.holmake().ok().never("CHEAT")
}
