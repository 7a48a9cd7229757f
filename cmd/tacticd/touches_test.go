package main

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"tacticd/prover"
	"tacticd/rewriter"
)

func TestAChainedFixLeavesItsLineAlone(t *testing.T) {
	for name, newline := range map[string]string{"LF": "\n", "CRLF": "\r\n"} {
		t.Run(name, func(t *testing.T) {
			u := withHOL(t).copyCase("stale/chained")
			path := u.path("chainScript.sml")
			text := strings.ReplaceAll(u.read(path), "\n", newline)
			e := u.editor("--time", "8s")
			const note = " (* first note *)"
			for typed, title := range map[string]string{
				" (* a much longer note, typed later *)" + newline: "Apply the proofs above",
				" ": "Apply all",
			} {
				e.Set(path, text)
				marks := e.Marks(path, "proof found", "needs the proofs that were found above it")
				e.Set(path, strings.Replace(text, note+newline, typed, 1))
				e.Do(path, marks[1].Range, title)
				if got := e.Texts[path]; !strings.HasSuffix(got, ");"+typed) || strings.Contains(got, "cheat") {
					t.Fatalf("%s makes the text\n%s", title, got)
				}
			}
			e.quit()
			u.write(path, e.Texts[path])
			u.buildsWithoutCheats()
		})
	}
}

func TestWhatIsPrintedIsWhatIsWritten(t *testing.T) {
	for name, proof := range map[string]string{
		"inside": "Induct (* my note *) >> rw [gather_def]",
		// None of this proof can be kept, so its comment comes to stand before the new one.
		"moved": "(fn _ => OS.Process.exit OS.Process.failure) (* my note *) >> ALL_TAC",
	} {
		t.Run(name, func(t *testing.T) {
			const file = "lemScript.sml"
			u := withHOL(t).copyCase("stale/comment")
			u.replace(file, "Induct (* my note *) >> rw [gather_def]", proof)
			before, _ := rewriter.Parse(u.read(file), nil)
			said := u.run("fill", "-j", "1", "--write", "--time", "30s", "--out", "rows.jsonl", file).ok()
			said.says("states it once, as gather_lemma")
			if text := u.read(file); strings.Count(text, "(* my note *)") != 1 {
				t.Errorf("the script is\n%s", text)
			}
			written := rewriter.OneLine(u.read(file))
			printed := suggested.FindAllStringSubmatch(said.stderr, -1)
			if len(printed) != len(before.Proofs) {
				t.Fatalf("it prints\n%s", said.stderr)
			}
			for i, match := range printed {
				line, _ := before.Position(before.Proofs[i].Start)
				if match[1] != strconv.Itoa(line) || !strings.Contains(written, rewriter.OneLine(match[4])+" QED") {
					t.Errorf("it prints %q, and writes\n%s", match[0], u.read(file))
				}
			}
			rows := jsonLines[prover.Result](t, u.read("rows.jsonl"))
			i := slices.IndexFunc(rows, func(row prover.Result) bool { return row.Theorem == "four" })
			if i < 0 || rows[i].Line != 24 || rows[i].Proof != printed[1][4] || !strings.Contains(written, rows[i].Proof) {
				t.Errorf("the rows are\n%s", u.read("rows.jsonl"))
			}
			u.buildsWithoutCheats()
		})
	}
}

func TestASuspendedGoalIsNotTheTheorem(t *testing.T) {
	for proof, want := range map[string]string{
		"cheat":                 "s2: the suspended goal is false for n = 0",
		"NO_TAC":                "s2: the suspended goal is false for n = 0",
		"Cases_on ‘n’ >> cheat": "s2: the suspended goal is false for n = 0",
	} {
		t.Run(proof, func(t *testing.T) {
			u := onDevelop(t).copyCase("stale/resumed")
			u.replace("suspScript.sml", "cheat", proof)
			u.run("fill", "--time", "10s", "suspScript.sml").exits(1).says(want).never("s2: false")
		})
	}
}

func TestAnInnerGoalIsNotTheTheorem(t *testing.T) {
	u := withHOL(t)
	u.write("innerScript.sml", `Theory inner
val half = CONJUNCT1 (Q.prove (‘T ∧ ∀n:num. 0 < n’, cheat));
val whole = Q.prove (‘∀n:num. 1 < n’, cheat);
`+theorem("outer", "T", "assume_tac (Q.prove (‘∀n:num. 2 < n’, cheat)) >> rw []"))
	u.run("fill", "--time", "10s", "innerScript.sml").exits(1).
		says("half: the goal of this proof is false", "whole: false for", "outer: the goal of this proof is false")
}

func TestADefinitionWithACatchAllIsCalledByName(t *testing.T) {
	bothWays(t, "fetch-name", "turnsScript.sml", 3, func(u *user, said outcome) {
		said.says("flip_def").never("fetch ")
		u.buildsWithoutCheats()
	})
}

func TestNextCallsADefinitionWithACatchAllByName(t *testing.T) {
	u := withHOL(t).copyCase("edits/fetch-name")
	u.run("next", "turnsScript.sml:19").ok().says("turn_def").never("fetch ")
}
