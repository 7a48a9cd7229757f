package main

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// recordSame builds plainly and through tacticd, and wants the same products.
func (u *user) recordSame(args ...string) outcome {
	u.Helper()
	want := u.plainProducts(args...)
	made := u.run(append([]string{"make", "--attempt", "none", "--"}, args...)...).ok()
	sameFiles(u, u.products(), want)
	return made
}

func theorems(calls []call) (names []string) {
	for _, c := range calls {
		names = append(names, c.Theorem)
	}
	return slices.Compact(names)
}

func tactics(calls []call, theorem string) (texts []string) {
	for _, c := range calls {
		if c.Theorem == theorem {
			texts = append(texts, c.Tactic)
		}
	}
	return slices.Compact(texts)
}

func equal[T comparable](tb testing.TB, got, want []T) {
	tb.Helper()
	if !slices.Equal(got, want) {
		tb.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestLexicalCase(t *testing.T) {
	u := withHOL(t).copyCase("lexical")
	u.recordSame().warns(0).says("recorded 7 proofs")
	equal(t, theorems(u.calls("lexical")), []string{
		"twice_length", "twice_nil", "twice_append", "twice_mem", "with_antiquote", "with_proof_attribute", "halve_def",
	})
	if c := u.calls("lexical.with_antiquote")[0]; c.Scope != "local" || c.Source != "simp[twice_nil]" {
		t.Errorf("a tactic with a local theorem is recorded as %+v", c)
	}
}

func TestScopingCase(t *testing.T) {
	u := withHOL(t).copyCase("scoping").in("thy")
	u.recordSame().warns(0)
	calls := u.calls("scoping")
	equal(t, tactics(calls, "total_append"), []string{"bossLib.Induct", "bossLib.rw [scopingTheory.total_def]"})
	equal(t, tactics(calls, "total_reverse"), []string{
		"bossLib.Induct", "bossLib.rw [scopingTheory.total_def, scopingTheory.total_append, scopingTheory.seven_def]",
	})
	equal(t, tactics(calls, "total_zero")[1:], []string{"houseLib.split_and_simp"})
	for _, name := range []string{"bound_1", "bound_2", "bound_3"} {
		equal(t, tactics(calls, name), []string{"bossLib.simp [scopingTheory.total_def]"})
	}
	if c := u.calls("scoping.total_nil")[0]; c.Scope != "unusable" {
		t.Errorf("a tactic that changes a reference is %s", c.Scope)
	}
	before, sources := u.stats(), u.files(anyName)
	u.run("learn", "--verify", ".").ok().says("recorded 10 proofs")
	equal(t, u.stats(), before)
	sameFiles(t, u.files(anyName), sources)
	u.run("learn", ".").ok().says("up to date")
}

func TestTacticalsCase(t *testing.T) {
	u := withHOL(t).copyCase("tacticals")
	u.recordSame("-j1").warns(0).says("recorded 6 proofs").never("unrecorded")
	var met []string
	for _, c := range u.calls("tacticals") {
		met = append(met, c.Source+" @ "+c.Goal)
	}
	for _, want := range []string{
		"conj_tac @ n < m ?- n + 1 ≤ m ∧ ¬(m = 0)", "decide_tac @ n < m ?- 0 < m", "first_assum ACCEPT_TAC @ n < m ?- n < m",
		"REWRITE_TAC [APPEND] @ [] ++ [] = []", "gen_tac @ ∀p. p ∨ ¬p", "strip_tac @ q ⇒ q",
	} {
		if !slices.Contains(met, want) {
			t.Errorf("no call %q in\n%s", want, strings.Join(met, "\n"))
		}
	}
	if slices.ContainsFunc(met, func(c string) bool { return strings.HasPrefix(c, "DISCH_TAC") || strings.Contains(c, "n < n") }) {
		t.Errorf("a failed call or a failed proof is recorded:\n%s", strings.Join(met, "\n"))
	}
}

func TestLinkedCase(t *testing.T) {
	u := withHOL(t).copyCase("linked")
	u.recordSame().warns(0)
	u.run("stop").ok()
	u.exec(u.path("check.exe")).ok().says("EVEN").never("tacticd:")
}

func TestOptionsCase(t *testing.T) {
	u := withHOL(t).copyCase("options")
	u.recordSame().warns(1).says("sets POLY_CLINE_OPTIONS", "add $(TACTICD_HOOK)")
	u.clean()
	u.write("Holmakefile", "POLY_CLINE_OPTIONS = --gcthreads=1 $(TACTICD_HOOK)\n")
	u.recordSame().warns(0).says("recorded 1 proof")
}

var timings = regexp.MustCompile(`(?m)^tacticd: .*\n|[\d.]+m?s\b`)

func TestFailingScriptsFailAlike(t *testing.T) {
	for name, proof := range map[string]string{
		"tactic": "gen_tac >> NO_TAC", "goal left": "gen_tac", "unknown name": "gen_tac >> simp [no_such_theorem]",
		"quotation": "gen_tac >> ALL_TAC >> ASSUME_TAC (ASSUME “n + T”)", "exception": `gen_tac >> (raise Fail "no")`,
		"syntax": "gen_tac >> (simp []", "type": "gen_tac >> 3",
	} {
		t.Run(name, func(t *testing.T) {
			u := withHOL(t)
			u.write("badScript.sml", "Theory bad\n\nTheorem fine: T\nProof rw []\nQED\n\nTheorem bad:\n  ∀n. n < n + 1\nProof\n  "+proof+"\nQED\n")
			plain := u.holmake("-j1")
			u.clean()
			ours := u.run("make", "--attempt", "none", "--", "-j1").exits(plain.status)
			got, want := timings.ReplaceAllString(ours.stdout+ours.stderr, ""), timings.ReplaceAllString(plain.stdout+plain.stderr, "")
			if got != want || plain.status == 0 {
				t.Errorf("through tacticd:\n%s\nplainly:\n%s", got, want)
			}
			if len(u.stats()) != 0 {
				t.Error("a script that failed is recorded")
			}
		})
	}
}

func TestFallbackKeepsTheRestOfTheScript(t *testing.T) {
	u := withHOL(t)
	// disprove has a prover's name, but takes no tactic.
	u.write("oddScript.sml", `Theory odd
fun disprove (a, b) = a + b;
val sum = disprove (1, 2);
val _ = sum = 3 orelse raise Fail "wrong";
Theorem after: ∀p. p ⇒ p
Proof rpt strip_tac
QED
`)
	u.recordSame().says("recorded 1 proof", "1 declaration ran unrecorded")
	u.run("stats", "--fallbacks").ok().says("oddScript.sml:3: the rewritten declaration does not compile")
}

func TestCheatsTeachNothing(t *testing.T) {
	u := withHOL(t)
	u.write("mixedScript.sml", `Theory mixed
val later = cheat;
Theorem open_hole: ∀n. n = n + 1
Proof gen_tac >> cheat
QED
Theorem hidden_hole: ∀n. n = n + 2
Proof gen_tac >> later
QED
Theorem oracle: ∀n. n = n + 3
Proof gen_tac >> (fn g => ([], fn _ => mk_oracle_thm "trust" g))
QED
Theorem honest: 1 = 1 + 1
Proof MATCH_ACCEPT_TAC open_hole
QED
`)
	u.run("make", "--attempt", "none").ok().says("left out 3 proofs with a cheat")
	equal(t, theorems(u.calls("mixed")), []string{"honest"})
}

func TestLibraryFixitiesAndSuspensions(t *testing.T) {
	u := withHOL(t)
	u.write("opsLib.sml", "structure opsLib = struct\n  fun op andthen (a, b) = Tactical.THEN (a, b)\nend;\ninfix 0 andthen;\n")
	script := "Theory ops\nLibs opsLib\n\nTheorem both: T ∧ T\nProof\n  conj_tac >> ALL_TAC andthen ACCEPT_TAC TRUTH\nQED\n"
	want := []string{"both"}
	if strings.Contains(install.Version, "develop") {
		script += "\nTheorem parts: (p ⇒ p) ∧ T\nProof\n  conj_tac >- suspend \"left\" >> rw []\nQED\n\n" +
			"Resume parts[left]:\n  strip_tac\nQED\n\nFinalise parts\n"
		want = append(want, "parts")
	}
	u.write("opsScript.sml", script)
	u.recordSame().never("unrecorded")
	equal(t, theorems(u.calls("ops")), want)
	if got := u.calls("ops.both"); len(got) != 1 || got[0].Scope != "portable" {
		t.Errorf("an unknown operator at the level of THEN gives %+v", got)
	}
}

func TestVerifyDemotes(t *testing.T) {
	u := withHOL(t)
	u.write("moodyScript.sml", `Theory moody
val state = ref true;
val tac = if !state then (fn g => ALL_TAC g) else NO_TAC;
val fresh = Portable.make_counter {inc = 1, init = 0};
Theorem counted: ∀n:num. n = n
Proof
  (fn g => (if fresh () > 0 then ALL_TAC else gen_tac) g) >> rw []
QED
val first = fresh ();
Theorem again: ∀n:num. n + 0 = n
Proof
  (fn g => (if fresh () > 0 then gen_tac else ALL_TAC) g) >> rw []
QED
`)
	u.holmake().ok()
	u.run("learn", "moody").ok()
	if got := u.calls("moody.again")[0].Scope; got != "portable" {
		t.Fatalf("unverified, the inlined counter is %s", got)
	}
	u.run("learn", "--verify", "moody").ok()
	if got := u.calls("moody.again"); got[0].Scope == "portable" || got[1].Scope != "portable" {
		t.Errorf("verified: %+v", got)
	}
}

func TestLearnGoesOnPastABadTheory(t *testing.T) {
	u := withHOL(t).copyExamples()
	u.write("wordyScript.sml", "Theory wordy\nval _ = TextIO.closeOut (TextIO.openOut \"note.txt\");\n")
	u.holmake().ok()
	u.write("note.txt", "mine")
	u.write("scoreScript.sml", u.read("scoreScript.sml")+"\nval _ = raise Fail \"broken\"\n")
	users := func(name string) bool { return !strings.HasSuffix(name, ".d") } // Holmake notes dependencies when it is asked
	before := u.files(users)
	u.run("learn", ".").exits(1).says("scoreScript.sml", "broken", "recorded 5 proofs", "1 of 3 theories")
	sameFiles(t, u.files(users), before)
}

func TestProjectFoldersNeedNoIncludes(t *testing.T) {
	u := withHOL(t)
	if !strings.Contains(install.Version, "develop") {
		t.Skip("holproject.toml is new in develop")
	}
	u.write("holproject.toml", "name = \"mine\"\n")
	u.write("base/baseScript.sml", "Theory base\nDefinition one_def[nocompute]: unit_size = 1\nEnd\n")
	u.write("top/topScript.sml", "Theory top\nAncestors base\nTheorem positive: 0 < unit_size\nProof cheat\nQED\n")
	u.in("top").run("fill", "--time", "20s", "topScript.sml").ok().says("built base", "one_def")
}

func TestEnv(t *testing.T) {
	for shell, line := range map[string]string{"bash": `eval "$("$0" env)"`, "zsh": `eval "$("$0" env)"`, "fish": `$argv[1] env | source`} {
		t.Run(shell, func(t *testing.T) {
			if _, err := exec.LookPath(shell); err != nil {
				t.Skipf("!!! SKIPPED: %s is not installed", shell)
			}
			u := withHOL(t).copyCase("lexical")
			u.exec(shell, "-c", line+"; "+install.Holmake(), binary).ok().never("tacticd:")
			if got := u.stats(); len(got) != 1 || got[0].Proofs != 7 {
				t.Errorf("plain Holmake recorded %+v", got)
			}
		})
	}
}

func TestHookOutlivesTheBinary(t *testing.T) {
	u := withHOL(t).copyCase("linked")
	want := u.plainProducts()
	must(t, os.Link(binary, u.path("../gone")))
	lines := u.exec(u.path("../gone"), "env").ok().stdout
	must(t, os.Remove(u.path("../gone")))
	built := u.exec("sh", "-c", lines+"\n"+install.Holmake()+" -j1 && ./check.exe").ok().says("EVEN")
	if warnings := strings.Count(built.stdout+built.stderr, "tacticd:"); warnings != 1 {
		t.Errorf("%d warnings:\n%s", warnings, built.stderr)
	}
	got := u.products()
	maps.DeleteFunc(got, func(name, _ string) bool { return strings.HasSuffix(name, ".exe") })
	maps.DeleteFunc(want, func(name, _ string) bool { return strings.HasSuffix(name, ".exe") })
	sameFiles(t, got, want)
}

func TestIdentity(t *testing.T) {
	u := withHOL(t)
	script := "Theory util\nTheorem %s: T\nProof rw []\nQED\n"
	first, second := u.in("first"), u.in("second")
	for project, name := range map[*user]string{first: "of_first", second: "of_second"} {
		project.write("utilScript.sml", fmt.Sprintf(script, name))
		project.run("make").ok()
	}
	equal(t, theorems(first.calls("util")), []string{"of_first"})
	equal(t, theorems(second.calls("util")), []string{"of_second"})
	u.run("forget", "util").exits(1).says("several theories")

	first.write("utilScript.sml", fmt.Sprintf(script, "renamed"))
	first.clean()
	first.run("make").ok()
	equal(t, theorems(first.calls("util")), []string{"renamed"})

	first.write("utilScript.sml", fmt.Sprintf(script, "unrecorded"))
	first.clean()
	first.holmake().ok()
	if got := u.stats(); len(got) != 1 || filepath.Dir(got[0].File) != second.dir {
		t.Errorf("after an unrecorded change the store has %+v", got)
	}
	first.run("learn", "util").ok()
	must(t, os.Remove(first.path("utilScript.sml")))
	second.run("forget", "util").ok().says("forgot 1 theory")
	equal(t, u.stats(), nil)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	u := withHOL(t)
	u.home = u.path("../it's a hôme/" + strings.Repeat("very-deep/", 15))
	u.env = append(u.env, "TACTICD_HOME="+u.home)
	clean := u.in("clean").copyExamples()
	clean.run("make", "--", "tallyTheory.uo").ok()
	text := clean.read("tallyScript.sml")
	odd := u.in("a dossier's é")
	odd.write("tallyScript.sml", strings.TrimSpace(strings.NewReplacer("\n", "\r\n", "  ", "\t", "Tally marks", "T\xe2lly m\xe4rks").Replace(text)))
	must(t, os.Symlink(odd.dir, u.path("link")))
	u.in("link").run("make").ok().warns(0)
	equal(t, odd.calls("tally"), clean.calls("tally"))
}

func TestHugeTermsRunUnrecorded(t *testing.T) {
	u := withHOL(t)
	u.write("hugeScript.sml", `Theory huge
val tm = funpow 22 (fn t => mk_conj (t, t)) T;
val th = funpow 22 (fn th => CONJ th th) TRUTH;
val shared = TAC_PROOF (([], T), MP_TAC (REFL T) >> (fn (_, w) => ([([tm], w)], fn _ => DISCH “T = T” TRUTH)) >>
                                 (fn _ => ([], fn _ => TRUTH)));
Theorem small: T
Proof rw []
QED
`)
	u.run("make").ok().says("recorded 1 proof", "1 declaration ran unrecorded")
	u.run("stats", "--fallbacks").ok().says("too large")
}
