package main

import (
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

func isScript(name string) bool { return strings.HasSuffix(name, "Script.sml") }

// layered returns a user of a project of two folders and a dependency. Its lowest script has a proof
// that fails for good.
func layered(t *testing.T) *user {
	u := withHOL(t)
	u.write(".git/HEAD", "")
	u.write("vendor/.git/HEAD", "")
	u.write("vendor/libScript.sml", "Theory lib\n"+theorem("theirs", "1 < 2n", "cheat"))
	u.write("base/Holmakefile", "INCLUDES = ../vendor\n")
	u.write("base/baseScript.sml", "Theory base\nAncestors lib\nDefinition up_def: up n = n + 1n\nEnd\n"+
		theorem("hard", fermat, "disj1_tac")+theorem("up_pos", "0 < up n", "simp [up_DEF]"))
	u.write("top/Holmakefile", "INCLUDES = ../base\n")
	u.write("top/topScript.sml", "Theory top\nAncestors base\n"+theorem("up_more", "n < up n", "cheat")+theorem("wrong", "up n = 1", "cheat"))
	return u
}

func TestAProjectIsFilledBelowABrokenAncestor(t *testing.T) {
	u := layered(t)
	before := u.files(isScript)
	const counts = "tacticd: 1 filled, 1 mended, 1 refuted, 1 left open\n"
	said := u.in("top").run("fill", "--time", "3s").exits(1).
		says("+++ b/../base/baseScript.sml", "+++ b/topScript.sml", "topScript.sml rests on ../base/baseScript.sml, which has no proof of hard").
		never("theirs", "shadows")
	if sameFiles(t, u.files(isScript), before); !strings.HasSuffix(said.stderr, counts) {
		t.Errorf("the last line is not the counts:\n%s", said.stderr)
	}
	u.run("fill", "--write", "--time", "3s").exits(1).says("wrote base/baseScript.sml", "wrote top/topScript.sml", counts)
	u.has("base/baseScript.sml", "disj1_tac", "simp [up_def]")
	u.has("vendor/libScript.sml", "cheat")
	if strings.Count(u.read("top/topScript.sml"), "cheat") != 1 {
		t.Errorf("the filled script:\n%s", u.read("top/topScript.sml"))
	}
	u.in("top").holmake().exits(1) // so no product of the stand-in is left
}

func TestCheckListsEachKind(t *testing.T) {
	u := layered(t)
	u.write("top/stopScript.sml", "Theory stop\nval x = unknown_name;\n")
	for range 2 { // the second time, some of it is from memory
		var got []string
		for _, p := range jsonLines[problem](t, u.run("check", "--json", "top").exits(1).stdout) {
			got = append(got, strings.Join(append([]string{strings.TrimPrefix(p.File, u.dir), p.Theorem, p.Kind}, p.Goals...), " "))
			if p.Line == 0 || p.Message == "" {
				t.Errorf("%+v", p)
			}
		}
		slices.Sort(got)
		if want := []string{
			"/base/baseScript.sml hard failure ?- " + fermat, "/base/baseScript.sml up_pos failure ?- 0 < up n", "/top/stopScript.sml x error",
			"/top/topScript.sml up_more cheat ?- n < up n", "/top/topScript.sml wrong false ?- up n = 1",
		}; !slices.Equal(got, want) {
			t.Errorf("got %q\nwant %q", got, want)
		}
	}
}

func TestCheckSeesAChangeOfAnAncestor(t *testing.T) {
	u := withHOL(t)
	u.write("baseScript.sml", "Theory base\nDefinition one_def: one' = 1n\nEnd\n")
	u.write("useScript.sml", "Theory use\nAncestors base\n"+theorem("t", "one' = 1", "rewrite_tac [one_def]"))
	u.run("check").ok()
	u.run("check").ok()
	u.replace("baseScript.sml", "1n", "2n")
	u.run("check").exits(1).says("useScript.sml:", "t: false")
	u.holmake("baseTheory").ok()
	u.run("check").exits(1).says("useScript.sml:", "t: false")
}

func TestFillStaysOutOfHOL4(t *testing.T) {
	u := withHOL(t)
	u.run("fill", install.Dir+"/src/list/src").exits(1).says("one of HOL4's own folders")
	u.run("fill").exits(1).says("there is no theory script in")
}

func TestTheBudgetEndsTheCommandAndKeepsTheWork(t *testing.T) {
	u := withHOL(t)
	u.write("aScript.sml", "Theory a\n"+theorem("easy", "1 < 2n", "cheat")+theorem("hard", fermat, "cheat")+theorem("late", "2 < 3n", "cheat"))
	// The search alone would take longer than a test waits.
	u.run("fill", "--write", "--time", "10m", "--budget", "20s", "-j", "1").exits(1).says("easy: replace cheat", "the time budget is spent")
	if strings.Count(u.read("aScript.sml"), "cheat") != 2 {
		t.Errorf("the filled script:\n%s", u.read("aScript.sml"))
	}
}

func TestASearchIsNotMadeAgainWithoutMoreTime(t *testing.T) {
	u := withHOL(t)
	u.write("aScript.sml", "Theory a\n"+theorem("cheated", fermat, "cheat")+theorem("failing", fermat+" + 0", "disj1_tac"))
	tried := func(limit string) (tactics int) {
		u.run("fill", "--time", limit, "-j", "1", "--out", "rows.jsonl").exits(1).says("DISJ1_TAC")
		u.run("stop").ok()
		for _, row := range u.results("rows.jsonl") {
			tactics += row.TacticsTried
		}
		return tactics
	}
	if first, again, longer := tried("1s"), tried("1s"), tried("2s"); first == 0 || again != 0 || longer == 0 {
		t.Errorf("tactics tried: %d, then %d, and with more time %d", first, again, longer)
	}
}

func TestKilledFillsEndWhereAWholeOneDoes(t *testing.T) {
	u := withHOL(t)
	// Each proof has one right repair, so that runs can be compared.
	mended := map[string]string{}
	for i, name := range []string{"a", "b", "c"} {
		text := "Theory " + name + "\n" + []string{"", "Ancestors a\n", "Ancestors b\n"}[i]
		for _, suffix := range []string{"one", "two", "three"} {
			f := name + suffix
			text += "Definition " + f + "_def: " + f + " n = n + 1n\nEnd\n" + theorem(f+"_pos", "0 < "+f+" n", "simp ["+f+"_def]")
		}
		mended["/"+name+"Script.sml"] = text
		u.write(name+"Script.sml", strings.ReplaceAll(text, "_def]", "_DEF]"))
	}
	random := rand.New(rand.NewPCG(25, 0))
	left := 9
	for round := 0; left > 0 && round < 8; round++ {
		cmd := u.command(binary, "fill", "--write", "--time", "20s")
		wait := u.start(cmd)
		time.Sleep(time.Duration(random.IntN(600*(round+2))) * time.Millisecond)
		if round%3 == 2 {
			kill(u.status().PID)
		}
		_ = cmd.Process.Signal([]os.Signal{os.Kill, os.Interrupt}[random.IntN(2)]) // it may have ended
		wait()
		now := 0
		for name, text := range u.files(isScript) {
			if now += strings.Count(text, "_DEF]"); strings.ReplaceAll(text, "_DEF]", "_def]") != mended[name] {
				t.Fatalf("round %d has left %s as\n%s", round, name, text)
			}
		}
		if now > left {
			t.Fatalf("round %d has left %d broken proofs, of %d", round, now, left)
		}
		left = now
	}
	u.run("fill", "--write", "--time", "20s").ok()
	sameFiles(t, u.files(isScript), mended)
	u.holmake("-j1").ok()
}
