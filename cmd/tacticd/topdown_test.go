package main

import (
	"regexp"
	"testing"
)

const hardAgain = "∀b a : num. a * a * a = 2 * b * b * b ⇒ ¬(0 < b)"

func TestACheatedTheoremServesOnlyIfAllowed(t *testing.T) {
	u := withHOL(t)
	u.write("cScript.sml", "Theory c\n"+theorem("idle", "∀a b : num. 0 < b ⇒ a * a * a ≠ 3 * b * b * b", "cheat")+
		theorem("cubes", hard, "cheat")+theorem("again", hardAgain, "cheat"))
	told := u.run("fill", "--time", "6s", "cScript.sml:15").exits(1).
		says("again: follows from cubes, which rests on a cheat", "--allow-cheated").never("idle")
	if told.stdout != "" {
		t.Errorf("an edit is offered:\n%s", told.stdout)
	}
	filled := u.run("fill", "--time", "20s", "--allow-cheated", "cScript.sml:15").ok().says("this uses cubes, which").never("idle").stdout
	if !regexp.MustCompile(`(?m)^\+.*\bcubes\b`).MatchString(filled) {
		t.Errorf("the proof does not name the cheated theorem:\n%s", filled)
	}
}

func TestACheatedTheoremOfTheSimpsetIsNamed(t *testing.T) {
	u := withHOL(t)
	u.write("cScript.sml", "Theory c\nDefinition odd_def: odd_ a b ⇔ 0n < b ⇒ a * a * a ≠ 2 * b * b * b\nEnd\n"+
		theorem("tacit[simp]", "odd_ a b", "cheat")+theorem("twice", "odd_ n (n + m)", "cheat"))
	u.run("fill", "--time", "4s", "cScript.sml:12").exits(1).says("twice: follows from tacit, which rests on a cheat")
}

func TestNothingFollowsFromARefutedLemma(t *testing.T) {
	u := withHOL(t)
	u.write("cScript.sml", "Theory c\n"+theorem("wrong", "∀a b : num. a * a * a ≠ 2 * b * b * b", "cheat")+
		theorem("tainted", "∀a b : num. 0 < b ⇒ a * a * a ≠ 2 * b * b * b", "metis_tac [wrong]")+theorem("again", hardAgain, "cheat"))
	for _, flag := range []string{"--allow-cheated=false", "--allow-cheated"} {
		said := u.run("fill", "--time", "3s", flag, "cScript.sml:15").exits(1).says("again: no proof in 3 s").never("wrong", "tainted")
		if said.stdout != "" {
			t.Errorf("with %s an edit is offered:\n%s", flag, said.stdout)
		}
	}
}
