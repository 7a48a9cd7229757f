package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// pinned is a user in the project app, which depends on the package base. Both pin a HOL4 that holbuild has built.
type pinned struct {
	*user
	toolchains string
}

// withHolbuild returns such a user, with a cache of their own for all but that HOL4, or skips the test.
func withHolbuild(t *testing.T) pinned {
	t.Helper()
	t.Parallel()
	usual, _ := os.UserCacheDir()
	toolchains := filepath.Join(cmp.Or(os.Getenv("HOLBUILD_CACHE"), filepath.Join(usual, "holbuild")), "hol-toolchains")
	built, _ := filepath.Glob(filepath.Join(toolchains, "*", "build.ok"))
	if _, err := exec.LookPath("holbuild"); err != nil || len(built) == 0 {
		t.Skip(`!!! SKIPPED: this test needs holbuild, and a HOL4 that "holbuild buildhol" has built`)
	}
	u := pinned{newUser(t), toolchains}
	field := func(file, pattern string) string {
		return regexp.MustCompile(pattern).FindStringSubmatch(u.read(filepath.Join(filepath.Dir(built[0]), file)))[1]
	}
	git, rev := field("manifest", `git=(.*)`), field("manifest", `rev=(.*)`)
	poly := filepath.Dir(field("hol/tools/Holmake/Systeml.sml", `val POLY = "(.*)"`))
	u.env = append(u.env, "HOLBUILD_CANONICAL_HOL_GIT="+git, "PATH="+poly+":"+os.Getenv("PATH"))
	u.emptyCache()
	manifest := func(name, more string) string {
		const form = "[project]\nname = %q\n[dependencies.hol]\ngit = %q\nrev = %q\n%s[build]\nmembers = [\"src\"]\n"
		return fmt.Sprintf(form, name, git, rev, more)
	}
	base := u.in("base")
	base.write("holproject.toml", manifest("base", ""))
	base.write("src/"+tallyFile, tallies)
	for _, args := range []string{"init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm base"} {
		base.exec("git", strings.Fields(args)...).ok()
	}
	commit := strings.TrimSpace(base.exec("git", "rev-parse", "HEAD").ok().stdout)
	u.user = u.in("app")
	t.Cleanup(func() { u.run("stop") }) // the project has a daemon of its own
	u.write("holproject.toml", manifest("app", fmt.Sprintf("[dependencies.base]\ngit = %q\nrev = %q\n", base.dir, commit)))
	return u
}

// emptyCache gives the user a cache that has only the HOL4.
func (u pinned) emptyCache() {
	cache := u.TempDir()
	must(u, os.Symlink(u.toolchains, filepath.Join(cache, "hol-toolchains")))
	u.env = append(u.env, "HOLBUILD_CACHE="+cache)
}

const (
	middle = "src/middleScript.sml"
	top    = "src/top/topScript.sml"
	usable = "Theory middle\nAncestors counting\n\nTheorem two: tally [a; b] = 2\nProof\n  simp [tally_def]\nQED\n"
)

func TestFillInAHolbuildProject(t *testing.T) {
	u := withHolbuild(t)
	u.write(middle, strings.Replace(usable, "tally_def", "tally_old_def", 1))
	u.write(top, "Theory top\nAncestors middle counting list\n"+
		cheated("turned", "∀l. tally (REVERSE (MAP f l)) = LENGTH l")+cheated("small", "∀l. tally l < 2"))
	u.run("check").exits(1).says("two: the proof fails", "turned: a cheat", "small: false for l = [")
	u.run("fill", "--write").exits(1).says("1 filled, 1 mended, 1 refuted, 0 left open")
	u.has(top, "tally_length")
	if len(u.glob(".holbuild"))+len(u.glob("src", ".hol")) > 0 {
		t.Error("something was built in the project")
	}
	u.replace(top, "tally l < 2", "tally l ≤ LENGTH l")
	u.in("..").run("fill", "--write", "app/"+top+":small").ok()
	u.run("check", top, "../elsewhereScript.sml").exits(1).says("are not built with one HOL4")
	u.exec("holbuild").ok().never("CHEAT")
	if strings.Contains(u.read(top)+u.read(middle), "cheat") {
		t.Error(u.read(top))
	}
}

func TestEveryCommandInAHolbuildProject(t *testing.T) {
	u := withHolbuild(t)
	text := usable + cheated("joined", "tally (a ++ b) = tally a + tally b")
	u.write(middle, text)
	u.run("doctor").says("build tool: holbuild, since holproject.toml pins a HOL4", "hol-toolchains", "ok    self-test", "ok    project")
	const place = middle + ":joined"
	u.run("goal", place).ok().says("tally (a ⧺ b)")
	u.run("try", place, "simp [tally_length]").ok().says("proves the goal")
	found := jsonLines[hit](t, u.run("find", "tally_length", "--json", "--at", place).ok().stdout)
	if len(found) != 1 || found[0].Line != 5 || !strings.Contains(u.read(found[0].File), "Theorem tally_length") {
		t.Errorf("%+v", found)
	}
	u.agent().call("prove", arguments{"file": middle, "theorem": "joined"}).begins("1 proved")
	e := u.editor()
	e.Set(u.path(middle), strings.Replace(text, "counting", "counting pred_set", 1)+cheated("unsaved", "tally [x] = CARD {x}"))
	e.Marks(u.path(middle), "proof found", "proof found")

	watch := u.terminal(binary, "watch")
	watch.await("watching")
	u.write(middle, text+cheated("saved", "tally [x; y; z] = 3"))
	watch.await("saved: replace cheat")
	u.run("learn", "counting", "src").ok().says("in 2 theories")
	if calls := u.calls("counting.tally_length"); len(calls) == 0 {
		t.Error("the dependency has no records")
	}
	u.run("eval", "counting", "--out", "../rows.jsonl").ok()
	if row := u.results("../rows.jsonl")["tally_length"]; row.Proof == "" {
		t.Errorf("%+v", row)
	}
	u.run("prove", "tally (MAP f l) = tally l", "--with", "counting").ok()
}

func TestMakeRunsHolbuild(t *testing.T) {
	u := withHolbuild(t)
	u.write(middle, usable+cheated("three", "tally [a; b; c] = 3"))
	u.exec("holbuild").ok()
	want := u.products()
	must(t, os.RemoveAll(u.path(".holbuild")))
	u.emptyCache()
	u.run("fill", middle).ok() // which puts the dependency in the cache
	u.run("make", "--", "-j1", "middleTheory").ok().says("middleTheory built", "three: replace cheat with")
	if sameFiles(t, u.products(), want); len(want) == 0 {
		t.Error("holbuild made nothing")
	}
	eventually(t, "both theories are learned", func() bool { return len(u.stats()) == 2 })
	u.run("make", "--", "noTheory").exits(1).says("unknown build target")
}

func TestABuildOfHolbuildsIsNotDisturbed(t *testing.T) {
	u := withHolbuild(t)
	u.write(middle, usable+cheated("three", "tally [a; b; c] = 3"))
	begun, goOn := u.path("../begun"), u.path("../go")
	u.write(top, fmt.Sprintf(`Theory top
Ancestors middle
val _ = TextIO.closeOut (TextIO.openOut %q);
val _ = while not (OS.FileSys.access (%q, [])) do OS.Process.sleep (Time.fromMilliseconds 50);
`, begun, goOn))
	wait := u.start(u.command("holbuild"))
	eventually(t, "the build", func() bool { return len(u.glob(begun)) > 0 })
	before := u.products()
	u.run("fill", middle).ok().says("three: replace cheat")
	sameFiles(t, u.products(), before)
	u.write(goOn, "")
	wait().ok()
}

func TestAStepThatHolbuildWouldStopIsMended(t *testing.T) {
	u := withHolbuild(t)
	// Each goal takes less than the limit, but holbuild runs a step on all its goals at once.
	u.write(middle, usable+`
fun slowly goal = (OS.Process.sleep (Time.fromMilliseconds 1500); simp [tally_def] goal);

Theorem slow: tally [a] = 1 ∧ tally [a; b; c] = 3
Proof
  conj_tac >>
  slowly
QED

val old = Q.prove (‘tally [b] = 1 ∧ tally [] = 0’, conj_tac >> slowly);
`)
	if refused := u.exec("holbuild"); refused.says("timed out").status == 0 {
		t.Fatal("holbuild takes the proof")
	}
	u.run("check", middle).exits(1).says("middleScript.sml:14:3: slow: the proof is too slow", "tactic_timeout is 2.5 s").never("old")
	u.run("check", middle, "--", "--tactic-timeout", "20").ok()
	u.run("fill", "--write", middle).ok().says("1 mended")
	u.has(middle, "conj_tac >> slowly);")
	u.exec("holbuild").ok()
}

func TestTheChoiceOfABuildTool(t *testing.T) {
	u := withHolbuild(t)
	u.write(middle, usable)
	chosen := func(want string) {
		t.Helper()
		u.in("src").run("doctor").says("build tool: " + want)
	}
	u.write("src/Holmakefile", "")
	chosen("Holmake, since the project has a Holmakefile")
	must(t, os.Mkdir(u.path(".holbuild"), 0o755))
	chosen("holbuild, since holproject.toml pins a HOL4, and holbuild has built there")
	u.write("tacticd.toml", noLearning+"build_tool = \"holmake\"\n")
	chosen("Holmake, since the setting build_tool says so")
	must(t, os.Remove(u.path("tacticd.toml")))
}
