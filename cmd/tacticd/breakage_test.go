package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// broken returns a user of a folder of the case breakage, and what a maintainer would make of one script.
func broken(t *testing.T, folder, file string) (u *user, mended string) {
	u = onDevelop(t).copyCase("breakage/" + folder)
	mended = u.read("mended/" + file)
	must(t, os.RemoveAll(u.path("mended")))
	return u, mended
}

func TestBreakageIsMendedAsAMaintainerWould(t *testing.T) {
	for _, c := range []struct {
		folder, file, cause string
		free                string   // matches what may differ from the maintainer's text
		before              []string // a file, and the replacements that undo the change in it
		difference          string   // that the records show
	}{
		{"captured", "diagonalScript.sml", "level is now a constant", `\bray\b|level'`, []string{"shelfScript.sml", "level", "rung"}, ""},
		{"lost-premise", "dialScript.sml", "lost a premise", "", nil, ""},
		{"lost-simp", "binScript.sml", "has to be given full_def", "", []string{"binScript.sml", "full_def:", "full_def[simp]:"}, ""},
		{"mod-precedence", "ringScript.sml", "MOD binds otherwise", "", nil, ""},
		{"new-constructor", "growthScript.sml", "the second has no branch", `\n  >- [^\n]*(\n  >- \(\(\* Plus)`, []string{
			"growthScript.sml", " | Twice expr", "", "  value (Twice e) = 2 * value e ∧\n", "", "  bits (Twice e) = bits e + 1 ∧\n", "",
		}, "used to meet 3 goals and meets 4; the second is new"},
		{"new-simp", "digitsScript.sml", "worth_append now fires here", "", []string{"digitsScript.sml", "append[simp]", "append"},
			"‘worth both’ meets another goal than when the proof last worked"},
		{"old-size", "outlineScript.sml", "list_size", "", nil, ""},
		{"reordered", "leaseScript.sml", "the assumptions have changed places", "", []string{
			"leaseScript.sml", "paid = rate * days ∧ days ≤ 30n", "days ≤ 30n ∧ paid = rate * days", "∀c a b.", "∀a b c.",
		}, "rpt strip_tac meets another goal"},
		{"swapped-arguments", "tapeScript.sml", "the arguments of rotate have changed places", "", nil, ""},
	} {
		mend := func(u *user, want string) outcome {
			said := u.run("fill", "--write", "--time", "20s").ok().says(c.cause).never("replace the proof")
			free := regexp.MustCompile(c.free)
			if got := u.read(c.file); free.ReplaceAllString(got, "$1") != free.ReplaceAllString(want, "$1") {
				u.Errorf("the mended script:\n%s", got)
			}
			u.holmake("-j1").ok().never("CHEAT")
			return said
		}
		t.Run(c.folder, func(t *testing.T) { mend(broken(t, c.folder, c.file)) })
		if c.before == nil {
			continue
		}
		t.Run(c.folder+" with records", func(t *testing.T) {
			u, want := broken(t, c.folder, c.file)
			changed := u.read(c.before[0])
			u.write(c.before[0], strings.NewReplacer(c.before[1:]...).Replace(changed))
			u.run("make", "--attempt", "none").ok()
			u.write(c.before[0], changed)
			u.run("make", "--attempt", "none").exits(1) // which must leave the records as they were
			mend(u, want).says(c.difference)
		})
	}
}

func TestARemedyIsOfferedAndNotWritten(t *testing.T) {
	for folder, c := range map[string][2]string{
		"captured-statement": {"tankScript.sml", `val _ = hide "level";`},
		"twice-named":        {"twiceScript.sml", "pad_length[allow_rebind]"},
	} {
		t.Run(folder, func(t *testing.T) {
			u, _ := broken(t, folder, c[0])
			above, _, _ := strings.Cut(u.read(c[0]), "cheat")
			u.run("fill", "--write", "--time", "20s").exits(1).says("remedy: ", c[1], "1 filled").never("never reached")
			if got := u.read(c[0]); !strings.HasPrefix(got, above) || strings.Contains(got, "cheat") {
				t.Errorf("the filled script:\n%s", got)
			}
		})
	}
}

const shapes = `Theory shapes
Datatype: shape = Dot | Line num | Box num num
End
Definition area_def: area Dot = 0n ∧ area (Line n) = 0 ∧ area (Box w h) = w * h
End
Definition twice_def: twice Dot = Dot ∧ twice (Line n) = Line (2 * n) ∧ twice (Box w h) = Box (2 * w) h
End
Theorem area_twice: ∀s. area (twice s) = 2 * area s
Proof
`

func TestANewCaseGetsItsBranchInAnyStyle(t *testing.T) {
	const box = "(* a box *) (rename [‘Box w h’] >> simp [area_def, twice_def])"
	for name, c := range map[string][2]string{
		"a list": {"  Cases THENL [\n    EVAL_TAC,\n    " + box + "]", `EVAL_TAC,\n    [^\n]+,\n    \(\* a box`},
		"a tail": {"  Cases\n  >- EVAL_TAC (* a dot *)\n  >> " + box, `\(\* a dot \*\)\n  >- [^\n]+\n  >> \(\* a box`},
		"a branch too many": {"  Cases\n  >- EVAL_TAC\n  >- EVAL_TAC\n  >- ((* a ring *) rename [‘Ring r’] >> simp [])\n  >- " + box,
			`EVAL_TAC\s+\(\* Of steps that are gone: \(\* a ring \*\) \*\)\n  >- \(\* a box`},
	} {
		t.Run(name, func(t *testing.T) {
			u := withHOL(t)
			u.write("shapesScript.sml", shapes+c[0]+"\nQED\n")
			u.run("fill", "--write", "--time", "20s").ok()
			if got := u.read("shapesScript.sml"); !regexp.MustCompile(c[1]).MatchString(got) || !strings.Contains(got, box) {
				t.Errorf("the mended script:\n%s", got)
			}
			u.buildsWithoutCheats()
		})
	}
}

// fermat is true, and neither proved nor refuted in a test's time.
const fermat = "∀a b c. 0 < a ∧ 0 < b ⇒ a ** 7 + b ** 7 ≠ c ** 7"

func TestAProofThatIsNotMendedIsReportedAtItsStep(t *testing.T) {
	u := withHOL(t)
	u.write("hardScript.sml", "Theory hard\nTheorem hard: "+fermat+"\nProof\n  rpt gen_tac >>\n  disj1_tac >> simp []\nQED\n")
	u.run("fill", "--time", "1s").exits(1).says("hardScript.sml:5:3: hard: the proof fails, and no other was found in 1 s",
		"  HOL4: ", "DISJ1_TAC", "  the goal: ?- 0 < a", "0 mended, 0 refuted, 1 left open")
}

func TestAProofLoopsAtOnceIfItTakesFarLongerThanItDid(t *testing.T) {
	u := withHOL(t)
	u.write("tacticd.toml", noLearning+"proof_time = \"90s\"\n")
	u.write("spinScript.sml", "Theory spin\nfun wait g = ALL_TAC g;\nTheorem t: 1 < 2n\nProof wait >> simp []\nQED\n")
	u.run("make").ok()
	u.replace("spinScript.sml", "ALL_TAC g", "wait g")
	u.run("fill", "--write", "--time", "10s").ok().says("t: the proof loops: it ran for over 2s, and took ")
	u.buildsWithoutCheats()
}

func TestASlowProofWithoutRecordsIsLeftAlone(t *testing.T) {
	u := withHOL(t)
	const slow = "Theorem slow: T ∧ T\nProof conj_tac >- (fn g => (OS.Process.sleep (Time.fromSeconds 3); rw [] g)) >- rw []\nQED\n"
	u.write("slowScript.sml", "Theory slow\nTheorem t: 1 < 2n\nProof NO_TAC\nQED\n"+slow)
	u.run("fill", "--write", "--time", "10s").ok().says("1 mended")
	u.has("slowScript.sml", slow)
}
