package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tacticd/internal/editortest"
)

var (
	edits = flag.Int("edits", 10, "how many random changes TestWarmEqualsCold makes")
	seed  = flag.Uint64("seed", 1, "for those changes")
)

// shifting is a project whose goals and verdicts all depend on its numbers: one in an ancestor,
// one in the ancestor's library, one in a data file that a library reads, and one in the script.
type shifting struct{ ancestor, library, data, step, lines int }

const shiftingScript, shiftingTime = "useScript.sml", "2s"

func (s shifting) base() int  { return s.ancestor + s.library }
func (s shifting) even() bool { return (s.base()+s.data+s.step)%2 == 0 }

// text has a proof that fails for a large base, a cheat that is false for an odd total, and
// another that then has neither a proof nor a counterexample.
func (s shifting) text() string {
	return fmt.Sprintf(`Theory use
Ancestors base
Libs dataLib
Theorem small: base < 2
Proof rewrite_tac [base_def] >> decide_tac
QED
%sval data = numSyntax.term_of_int (dataLib.number ("DA" ^ "TA"));
Definition total_def: total = base + ^data + %d
End
val _ = new_constant ("unknown", bool);
val _ = OS.Process.sleep (Time.fromMilliseconds 100);
Theorem even: EVEN total
Proof
  pure_rewrite_tac [total_def, base_def] >>
  cheat
QED
val either = store_thm ("either", “EVEN total ∨ unknown”, cheat); (* last%s *)
`, strings.Repeat("(* more *)\n", s.lines), s.step, strings.Repeat(" and longer", s.lines))
}

func (s shifting) write(u *user) {
	for name, text := range map[string]string{
		"configLib.sml": fmt.Sprintf("structure configLib = struct val more = %d end\n", s.library),
		"baseScript.sml": fmt.Sprintf("Theory base\nLibs configLib\n"+
			"val n = numSyntax.term_of_int (%d + configLib.more);\nDefinition base_def: base = ^n\nEnd\n", s.ancestor),
		"DATA":         fmt.Sprintln(s.data),
		shiftingScript: s.text(),
	} {
		if len(u.glob(name)) == 0 || u.read(name) != text {
			u.write(name, text)
		}
	}
}

// truth is what there is to say of each theorem that has something open, by plain arithmetic.
func (s shifting) truth(proved, refuted, open string) (verdicts []string) {
	if s.base() >= 2 {
		verdicts = append(verdicts, refuted)
	}
	if s.even() {
		return append(verdicts, proved, proved)
	}
	return append(verdicts, refuted, open)
}

var verdict = regexp.MustCompile(`(?m)^\S*?(useScript.sml\S+ \w+: (replace|no proof|the proof fails|false))`)

// verdicts are what a command says, apart from which proofs it finds. They must be the true ones.
func (s shifting) verdicts(o outcome) (lines string) {
	o.Helper()
	var kinds []string
	for _, match := range verdict.FindAllStringSubmatch(o.stdout+o.stderr, -1) {
		lines += match[1] + "\n"
		kinds = append(kinds, match[2])
	}
	if want := s.truth("replace", "false", "no proof"); !slices.Equal(kinds, want) {
		o.Fatalf("at %+v it says %q, want %q:\n%s%s", s, kinds, want, o.stdout, o.stderr)
	}
	return fmt.Sprint(o.status, lines)
}

func (s shifting) fill(u *user) string {
	u.Helper()
	goal := fmt.Sprintf("EVEN (%d + %d + %d)", s.base(), s.data, s.step)
	goals := u.run("goal", fmt.Sprintf("%s:%d", shiftingScript, 15+s.lines)).ok().says(goal).stdout
	return goals + s.verdicts(u.run("fill", "--time", shiftingTime, "-j", "1", shiftingScript))
}

func (s shifting) make(u *user) string {
	u.Helper()
	for _, product := range u.glob(".hol/objs/useTheory.*") { // Holmake knows nothing of the data
		must(u, os.Remove(product))
	}
	return s.verdicts(u.run("make", "--time", shiftingTime))
}

// marks waits for the true ones, and returns their places.
func (s shifting) marks(e editor, path string) (places []editortest.Range) {
	e.Helper()
	for _, mark := range e.Marks(path, s.truth("^proof found", "^false", "^no proof")...) {
		places = append(places, mark.Range)
	}
	return places
}

// fixes takes all that the editor offers, which must leave the rest of the text alone. It returns
// the fixed text, and puts the old one back.
func (s shifting) fixes(e editor, path string) string {
	e.Helper()
	places := s.marks(e, path)
	last := places[len(places)-1]
	if !s.even() {
		for _, action := range e.Actions(path, last) {
			if action.Command == nil {
				e.Fatalf("at %+v it offers %q", s, action.Title)
			}
		}
		return ""
	}
	e.Do(path, last, "Apply all")
	fixed := e.Texts[path]
	around := strings.ReplaceAll(regexp.QuoteMeta(s.text()), "cheat", `(?s:.+)`)
	around = strings.ReplaceAll(around, ", (?s:", ",(?s:") // a proof may start on a new line
	if !regexp.MustCompile("^"+around+"$").MatchString(fixed) || strings.Contains(fixed, "cheat") {
		e.Fatalf("at %+v the fixes make\n%s", s, fixed)
	}
	e.Marks(path, s.truth("", "^false", "")[:len(places)-2]...)
	e.Set(path, s.text())
	s.marks(e, path)
	return fixed
}

// TestWarmEqualsCold changes a project at random, and after each change asks one front end of a
// daemon that has seen it all. A new daemon with nothing remembered must say the same.
func TestWarmEqualsCold(t *testing.T) {
	warm := aloneWithHOL(t).copyCase("stale/datafile")
	must(t, os.Remove(warm.path("bareScript.sml")))
	path := warm.path(shiftingScript)
	random, s := rand.New(rand.NewPCG(*seed, 0)), shifting{ancestor: 1, step: 1}
	harm := func(damage func(file string) error) {
		if all := warm.status().Checkpoints; len(all) > 0 {
			_ = damage(all[random.IntN(len(all))].File) // the daemon may have just dropped it
		}
	}
	changes := []func(){
		func() { s.step = 1 - s.step },
		func() { s.lines = 1 - s.lines },
		func() { s.ancestor = 1 - s.ancestor },
		func() { s.library = 1 - s.library },
		func() { s.data = 1 - s.data },
		func() { s.data, s.library = 1-s.data, 1-s.library },
		func() { harm(os.Remove) },
		func() { harm(func(file string) error { return os.Truncate(file, 1000) }) },
		func() {
			for _, worker := range warm.status().Workers {
				kill(worker.PID)
			}
		},
		func() { s.ancestor, s.step = 1-s.ancestor, 1-s.step },
	}
	edit := func(u *user, e editor) string {
		if e.Texts[path] != s.text() {
			e.Set(path, s.text())
		}
		// The old marks may be the true ones too. Asking for a fix has the server look at once.
		e.Actions(path, s.marks(e, path)[0])
		places := s.marks(e, path)
		if fixed := s.fixes(e, path); u != warm && fixed != "" && s.base() < 2 {
			built := newUser(t).copy(u.dir)
			built.clean()
			built.write(shiftingScript, fixed)
			built.buildsWithoutCheats()
		}
		return fmt.Sprint(places)
	}
	e := warm.editor("--time", shiftingTime)
	fronts := []string{"fill", "make", "editor"}
	ask := func(u *user, front string) string {
		switch {
		case front == "fill":
			return s.fill(u)
		case front == "make":
			return s.make(u)
		case u == warm:
			return edit(u, e)
		}
		fresh := u.editor("--time", shiftingTime)
		defer fresh.quit()
		return edit(u, fresh)
	}
	s.write(warm)
	s.fill(warm)
	cold := map[string]string{} // such an answer depends on the files alone, so each is asked for once
	var order, asked []int
	for i := range *edits {
		if len(order) == 0 {
			order = random.Perm(len(changes))
		}
		if len(asked) == 0 {
			asked = random.Perm(len(fronts))
		}
		front := fronts[asked[0]]
		if front == "editor" { // which is to notice the change by itself
			e.Set(path, s.text())
			s.marks(e, path)
		}
		changes[order[0]]()
		s.write(warm)
		if front != "editor" && random.IntN(2) == 0 {
			warm.holmake("baseTheory.uo").ok()
		}
		got := ask(warm, front)
		if front == "editor" { // or it would build beside the next command
			e.Close(path)
			eventually(t, "rest", warm.idle)
		}
		question := fmt.Sprint(front, s)
		if _, known := cold[question]; !known {
			newcomer := newUser(t)
			newcomer.dir = warm.dir
			cold[question] = ask(newcomer, front)
			newcomer.run("stop").ok()
		}
		if got != cold[question] {
			t.Fatalf("edit %d, change %d, %s at %+v:\nwarm %s\ncold %s", i, order[0], front, s, got, cold[question])
		}
		t.Logf("edit %d: change %d, %s at %+v", i, order[0], front, s)
		order, asked = order[1:], asked[1:]
	}
}
