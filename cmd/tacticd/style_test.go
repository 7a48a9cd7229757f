package main

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"
)

// wellLaidOut fails for a break before a list, a trailing space, a long line or an inlined declaration.
func (u *user) wellLaidOut(file string) {
	u.Helper()
	text := u.read(file)
	if bad := regexp.MustCompile(`\w\r?\n\s*\[|[ \t]\r?\n|\(let `).FindString(text); bad != "" {
		u.Errorf("%q in\n%s", bad, text)
	}
	for line := range strings.Lines(text) {
		if utf8.RuneCountInString(strings.TrimRight(line, "\r\n")) > 80 {
			u.Errorf("a long line in\n%s", text)
		}
	}
}

func (u *user) proofOf(file, theorem string) string {
	_, rest, _ := strings.Cut(u.read(file), theorem)
	proof, _, _ := strings.Cut(rest, "\n\n")
	return proof
}

func TestNamesCase(t *testing.T) {
	u := withHOL(t).copyCase("edits/names")
	u.run("fill", "--write", "--time", "20s", "namesScript.sml").ok()
	if proof := u.proofOf("namesScript.sml", "val tally_rev"); strings.Contains(proof, "fetch") ||
		!strings.Contains(proof, "THEN") || strings.Contains(proof, ">>") {
		t.Errorf("tally_rev has %s", proof)
	}
	// Once its name is hidden, nothing else reaches the definition.
	if above, below, _ := strings.Cut(u.read("namesScript.sml"), "val opaque_def = TRUTH"); strings.Contains(above, "fetch") ||
		!strings.Contains(below, `fetch "-" "opaque_def"`) {
		t.Errorf("the script is\n%s", u.read("namesScript.sml"))
	}
	u.wellLaidOut("namesScript.sml")
	u.buildsWithoutCheats()
}

func TestLayoutCase(t *testing.T) {
	u := withHOL(t).copyCase("edits/layout")
	u.run("fill", "--write", "--time", "20s", "monadScript.sml").ok()
	u.has("monadScript.sml", "(* TODO: remove this cheat *)", "(* cheat was here (* twice: cheat *) *)")
	u.wellLaidOut("monadScript.sml")
	if said := u.run("fill", "monadScript.sml").ok(); strings.Contains(said.both(), "replace") {
		t.Errorf("a cheat is left:\n%s", said.both())
	}
	u.holmake().ok()
}

const reversal = `Theory turning
Ancestors list

Definition turn_def:
  turn [] = [] ∧
  turn (x :: xs) = turn xs ++ [x]
End
`

func TestProofsTakeTheScriptsIdiom(t *testing.T) {
	for name, c := range map[string]struct{ earlier, want, never string }{
		"old":   {"Induct THEN\n  SRW_TAC [][turn_def]", "THEN SRW_TAC [][turn_def]", `>>|\brw\b`},
		"tight": {"Induct_on‘xs’ \\\\ rw[turn_def]", `\\ rw[turn_def]`, `>>|\w \[|_TAC`},
	} {
		t.Run(name, func(t *testing.T) {
			u := withHOL(t)
			u.write("turningScript.sml", reversal+"\nTheorem a: ∀xs. LENGTH (turn xs) = LENGTH xs\nProof\n  "+c.earlier+"\nQED\n"+
				"\nTheorem b: ∀xs. MAP f (turn xs) = turn (MAP f xs)\nProof\n  cheat\nQED\n")
			u.run("fill", "--write", "--time", "20s", "turningScript.sml").ok()
			_, proof, _ := strings.Cut(u.proofOf("turningScript.sml", "Theorem b"), "Proof")
			if !strings.Contains(proof, c.want) || regexp.MustCompile(c.never).MatchString(proof) {
				t.Errorf("the proof is %s", proof)
			}
			u.buildsWithoutCheats()
		})
	}
}

func TestALemmaOfSeveralProofsIsStatedOnce(t *testing.T) {
	u := withHOL(t)
	// Generalising proves half_plus too, with no lemma, and the clock would decide between them.
	u.write("tacticd.toml", noLearning+"strategy = \"lemmas\"\n[strategies.lemmas]\nbase = \"best\"\nwithout = [\"generalising\"]\n")
	u.write("onceScript.sml", strings.ReplaceAll(`Theory once

Datatype: n = Z | N n
End

Definition plus_def:
  plus Z y = y ∧ plus (N x) y = N (plus x y)
End

Definition twice_def:
  twice Z = Z ∧ twice (N x) = N (N (twice x))
End

Definition half_def:
  half Z = Z ∧ half (N Z) = Z ∧ half (N (N x)) = N (half x)
End

(* About halves. *)
Theorem half_plus: ∀x. half (N (plus x x)) = x
Proof
  cheat
QED

Theorem twice_plus: ∀x. twice x = plus x x
Proof
  cheat
QED
`, "\n", "\r\n"))
	u.run("fill", "-j", "1", "--write", "--time", "30s", "onceScript.sml").ok().says("states it once, as plus_lemma")
	u.has("onceScript.sml", "Theorem plus_lemma[local]:\r\n", "QED\r\n\r\n(* About halves. *)\r\nTheorem half_plus")
	if text := u.read("onceScript.sml"); strings.Contains(text, " by ") || strings.Contains(text, " : ") ||
		strings.Count(text, "\n") != strings.Count(text, "\r\n") {
		t.Errorf("the script is\n%s", text)
	}
	u.wellLaidOut("onceScript.sml")
	u.buildsWithoutCheats()
}
