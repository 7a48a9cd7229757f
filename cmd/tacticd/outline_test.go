package main

import (
	"regexp"
	"strings"
	"testing"

	"tacticd/prover"
)

// lurking has a theorem with two routine cases, and one that no search closes.
const lurking = `Theory lurking
Datatype: shape = Dot | Cubes num num | Both shape shape
End
Definition fits_def:
  (fits Dot ⇔ T) ∧ (fits (Cubes a b) ⇔ 0 < b ⇒ a * a * a ≠ 2 * b * b * b) ∧
  (fits (Both s t) ⇔ fits s ∧ fits t)
End
Theorem all_fit: ∀s. fits s
Proof
  cheat
QED
`

func TestPartialWritesAnOutlineThatBuilds(t *testing.T) {
	const file = "lurkingScript.sml"
	u := withHOL(t)
	u.write(file, lurking+theorem("later", "fits (Both Dot Dot)", "cheat"))
	shown := u.run("fill", "--time", "3s", "--out", "rows.jsonl", file+":10").exits(1).
		says("all_fit: no proof in 3 s", "this closes some cases: Induct", "leaves: ")
	if row := u.results("rows.jsonl")["all_fit"]; shown.stdout != "" || row.Status != prover.Timeout || strings.Count(row.Outline, "cheat") != 1 {
		t.Errorf("the row is %+v, and the diff:\n%s", row, shown.stdout)
	}
	u.run("fill", "--partial", "--write", "--time", "3s", file).exits(1).says("later: replace cheat").never("never reached")
	if text := u.read(file); strings.Count(text, "cheat") != 1 || !strings.Contains(text, "Induct") {
		t.Errorf("the script:\n%s", text)
	}
	u.holmake().ok()
	// There is nothing more to close, so the outline stays as it is.
	if again := u.run("fill", "--partial", "--time", "1s", file).exits(1).never("closes some cases"); again.stdout != "" {
		t.Errorf("a second run changes it:\n%s", again.stdout)
	}
}

func TestAnOutlineOfACheatThatMeetsSeveralGoals(t *testing.T) {
	const file = "severalScript.sml"
	u := withHOL(t)
	statement := "(∀n. n + 0 = n) ∧ (" + hard + ") ∧ ∀l : num list. l ++ [] = l"
	u.write(file, "Theory several\n"+theorem("ending", statement, "rpt conj_tac >> cheat")+
		theorem("inside", strings.Replace(statement, "2 *", "3 *", 1), "rpt conj_tac >> cheat >> all_tac"))
	said := u.run("fill", "--partial", "--write", "--time", "2s", file).exits(1).says("in place of >> cheat, this closes some cases: ")
	if left := regexp.MustCompile(`leaves: .*`).FindAllString(said.stderr, -1); len(left) != 2 || !strings.Contains(left[0]+left[1], "0 < b") {
		t.Errorf("it leaves %q", left)
	}
	u.has(file, ">- cheat", "FIRST [")
	u.holmake().ok()
}

func TestTheEditorOffersAnOutline(t *testing.T) {
	u := withHOL(t)
	path := u.path("lurkingScript.sml")
	u.write(path, lurking)
	e := u.editor("--time", "3s")
	e.Set(path, lurking)
	marks := e.Marks(path, "this closes some cases: Induct")
	e.Do(path, marks[0].Range, "Replace cheat with the outline: Induct")
	e.Marks(path, `no proof in 3 s$`)
	if goals := e.Hover(path, "cheat"); !strings.Contains(goals, "Cubes") && !strings.Contains(goals, "2 * ") {
		t.Errorf("the cheat now meets %q", goals)
	}
	e.quit()
}

func TestAdviceCase(t *testing.T) {
	u := aloneWithHOL(t).copyCase("advice")
	u.run("fill", "--write", "instanceScript.sml", "inversionUglyScript.sml").ok()
	u.has("instanceScript.sml", "mp_tac code_at_suffix")
	if text := u.read("inversionUglyScript.sml"); strings.Count(text, "big_cases") != 1 {
		t.Errorf("the inversion is not written once:\n%s", text)
	}
	u.run("fill", "notRefutedScript.sml").exits(1).says("assign_swap: false for x = ")
}

func TestConclusionsAboutARelationAreRefuted(t *testing.T) {
	const file = "notRefutedScript.sml"
	u := withHOL(t).copyCase("advice")
	definitions, _, _ := strings.Cut(u.read(file), "Theorem assign_swap")
	u.write(file, definitions+"Definition turn_def: turn (Seq c d) = Seq (turn d) (turn c) ∧ turn c = c\nEnd\n"+
		theorem("turned", "∀c s t. big c s t ⇒ big (turn c) s t", "cheat")+
		theorem("grows", "big c s t ⇒ s x ≤ t x", "cheat")+
		theorem("skip", "big (Seq Skip c) s t ⇔ big c s t", "cheat"))
	u.run("fill", "--time", "20s", file).exits(1).says("turned: false for c = Seq ", "grows: false for c = Assign ", "skip: replace cheat")
}
