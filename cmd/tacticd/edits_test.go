package main

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"tacticd/rewriter"
)

var suggested = regexp.MustCompile(`(?m)^\S+:(\d+):(\d+): \S+: (?:replace (.+?) with: (.*)|insert: (.*)|delete (.*))$`)

// pasteSuggestions does what the lines that a command has printed say, as a user would. It wants
// them for so many cheats and failing proofs.
func (u *user) pasteSuggestions(file, output string, want int) {
	u.Helper()
	text, matches := u.read(file), suggested.FindAllStringSubmatch(output, -1)
	script, _ := rewriter.Parse(text, nil)
	offset := func(line, column string) int {
		l, _ := strconv.Atoi(line)
		c, _ := strconv.Atoi(column)
		at, _ := script.Offset(l, c)
		return at
	}
	subjects := map[int]bool{}
	for _, match := range slices.Backward(matches) {
		start, old, now := offset(match[1], match[2]), match[3]+match[6], match[4]
		end, proof := start+len(old), script.Proofs[script.ProofAt(start)]
		subject := proof.Start
		if through, isLong := strings.CutPrefix(old, "from here to "); isLong {
			line, column, _ := strings.Cut(through, ":")
			end = offset(line, column)
		} else if old == "the proof" {
			end = script.Proofs[slices.IndexFunc(script.Proofs, func(p rewriter.Proof) bool { return p.Start == start })].End
		} else if old == "" {
			now = " " + match[5] + " "
		} else if operator, _, branches := strings.Cut(old, " cheat"); branches {
			start, end, subject = strings.LastIndex(text[:start], operator), start+len("cheat"), start
		} else if old == "cheat" {
			subject = start
		}
		subjects[subject], text = true, text[:start]+now+text[end:]
	}
	if len(subjects) != want {
		u.Fatalf("%d suggestions, want %d:\n%s", len(subjects), want, output)
	}
	u.write(file, text)
}

// bothWays mends a script by pasting what make prints, and again with fill, and checks each outcome.
func bothWays(t *testing.T, folder, file string, suggestions int, check func(u *user, said outcome)) {
	for _, command := range []string{"make", "fill"} {
		t.Run(command, func(t *testing.T) {
			u := withHOL(t).copyCase("edits/" + folder)
			u.write("tacticd.toml", noLearning+"proof_time = \"3s\"\ntime = \"10s\"\nbudget = \"100s\"\n")
			if command == "fill" {
				check(u, u.run("fill", "--write", file))
				return
			}
			said := u.run("make")
			u.pasteSuggestions(file, said.stdout, suggestions)
			check(u, said)
		})
	}
}

func (u *user) buildsWithoutCheats() {
	u.Helper()
	u.clean()
	u.holmake("-j1").ok().never("CHEAT")
}

func TestLoopingProofs(t *testing.T) {
	bothWays(t, "looping", "loopyScript.sml", 4, func(u *user, said outcome) {
		said.says("loopyScript.sml:47:3: now_loops: the proof loops: it ran for over 3s")
		u.has("loopyScript.sml", "(* both full *)")
		u.buildsWithoutCheats()
	})
}

func TestReboundTacticals(t *testing.T) {
	bothWays(t, "tacticals-rebound", "rassocScript.sml", 3, func(u *user, _ outcome) { u.buildsWithoutCheats() })
}

func TestOnlyAStaleNameChanges(t *testing.T) {
	original := newUser(t).copyCase("edits/renamed").read("movedScript.sml")
	want := strings.NewReplacer("total_APPEND]", "total_append]", "oldlistTheory.", "", "‘xs’", "‘ys’").Replace(original)
	bothWays(t, "renamed", "movedScript.sml", 4, func(u *user, said outcome) {
		got := u.read("movedScript.sml")
		if !slices.Equal(strings.Fields(got), strings.Fields(want)) || said.status == 0 && got != want {
			u.Errorf("the mended script:\n%s", got)
		}
		u.buildsWithoutCheats()
	})
}

func TestAnErrorFurtherDown(t *testing.T) {
	bothWays(t, "later-error", "gapScript.sml", 2, func(u *user, said outcome) {
		said.exits(1).says("gapScript.sml:17: spin_def: ", "termination", "1 cheat from there on was not searched").
			never("edited", "never reached")
		above, _, _ := strings.Cut(u.read("gapScript.sml"), "Definition spin_def")
		u.write("gapScript.sml", above)
		u.buildsWithoutCheats()
	})
}

func TestACaughtFailureIsLeftAlone(t *testing.T) {
	bothWays(t, "caught", "guardScript.sml", 2, func(u *user, said outcome) {
		said.ok()
		u.has("guardScript.sml", "can prove (tm, simp []);", "REWRITE_TAC [])\n  handle HOL_ERR _")
		u.buildsWithoutCheats()
	})
}

const tallies = `Theory counting
Ancestors list
Definition tally_def: tally [] = 0n ∧ tally (h::t) = 1 + tally t
End
Theorem tally_length: ∀l. tally l = LENGTH l
Proof Induct >> simp [tally_def]
QED
`

// mended fills a script that goes on from tallies, and returns what became of that part.
func mended(t *testing.T, more string) (string, outcome) {
	u := withHOL(t)
	u.write("countingScript.sml", tallies+more)
	u.write("tacticd.toml", noLearning+"proof_time = \"20s\"\nproof_memory = \"200 MiB\"\n")
	said := u.run("fill", "--write", "--time", "10s", "countingScript.sml").ok()
	u.buildsWithoutCheats()
	return strings.TrimPrefix(u.read("countingScript.sml"), tallies), said
}

func TestRepairsKeepTheRest(t *testing.T) {
	const theorem = "Theorem t: ∀a b. tally (a ++ b) = tally a + tally b ∧ tally [] = 0\nProof\n"
	for name, c := range map[string]struct{ script, old, kept string }{
		"a changed step":    {theorem + "  rpt gen_tac >> (* split *) disj1_tac\n  >- simp [tally_length] >> (* easy *) rewrite_tac [tally_def]\nQED\n", "disj1_tac", "conj_tac"},
		"a type error":      {theorem + "  rpt gen_tac >> conj_tac\n  >- (* one *) simp tally_length >> (* two *) rewrite_tac [tally_def]\nQED\n", "simp tally_length", ""},
		"a missing theorem": {theorem + "  simp [(* none *) LENGTH_NIL]\nQED\n", "NIL]", ""},
		"an unlike name":    {theorem + "  rw [zzz (* gone *)]\nQED\n", "zzz", ""},
		"a local lemma": {"local\n  val lemma = Q.prove (‘tally [x] = 1’, simp [tally_def])\n  val other = Q.prove (‘tally [x] = 1 ∧ T’,\n" +
			"    conj_tac >- ACCEPT_TAC lemma >> ACCEPT_TAC THRUTH)\nin\nTheorem t = other;\nend;\n", "THRUTH", ""},
		"a lemma of a let": {"val t = let val lemma = Q.prove (‘tally [x] = 1’, simp [tally_def])\n" +
			"  in Q.prove (‘tally [x] = 1 ∧ T’, conj_tac >- ACCEPT_TAC lemma >> ACCEPT_TAC THRUTH) end;\n", "THRUTH", ""},
		"the other disjunct": {"Theorem t: tally [x] = 0 ∨ tally [x] = 1\nProof\n  DISJ1_TAC THEN REWRITE_TAC [tally_def] THEN DECIDE_TAC\nQED\n",
			"DISJ1_TAC", "DISJ2_TAC"},
		"a failure in a list": {"val ts = map (fn tm => prove (tm, (* each *) NO_TAC)) [“tally [] = 0”];\n", "NO_TAC", ""},
		"all given up": {theorem + "  (* first *) NO_TAC >> (* second *) NO_TAC >> NO_TAC >> NO_TAC (* third *) >> NO_TAC\nQED\n", "",
			"(* first *)|(* second *)|(* third *)"},
	} {
		t.Run(name, func(t *testing.T) {
			got, _ := mended(t, c.script)
			before, after, _ := strings.Cut(c.script, c.old)
			if c.old != "" && (!strings.HasPrefix(got, before) || !strings.HasSuffix(got, after)) {
				t.Errorf("more than %q has changed:\n%s", c.old, got)
			}
			outcome{TB: t, stdout: got}.says(strings.Split(c.kept, "|")...)
		})
	}
}

func TestAProofThatEatsMemory(t *testing.T) {
	_, said := mended(t, "fun hoard l g = hoard (Array.array (100000, 0) :: l) g;\nTheorem t: tally [] = 0\nProof hoard []\nQED\n")
	said.says("t: the proof loops: it took over 200 MiB of memory")
}

func TestAProofThatEndsHOL4WhileItIsMended(t *testing.T) {
	const fickle = "val runs = ref 0;\nfun fickle g =\n" +
		"  (runs := !runs + 1; if !runs > 1 then OS.Process.terminate OS.Process.failure else NO_TAC g);\n"
	got, _ := mended(t, fickle+"Theorem t: tally [] = 0\nProof fickle\nQED\n")
	if strings.Contains(got, "Proof fickle") {
		t.Errorf("the mended script:\n%s", got)
	}
}

func TestCheatsBehindNames(t *testing.T) {
	const names = "val todo = cheat;\nfun later why = rpt strip_tac >> todo;\n"
	got, said := mended(t, names+"Theorem a: tally [] = 0\nProof todo\nQED\nTheorem b: ∀x. tally [x] = 1\nProof later \"soon\"\nQED\n")
	said.says("a: replace todo with: ", `b: replace later "soon" with: `)
	if !strings.HasPrefix(got, names) || strings.Contains(got, "Proof todo") || strings.Contains(got, "soon") {
		t.Errorf("the filled script:\n%s", got)
	}
}

func TestABrokenProofWithACheat(t *testing.T) {
	got, _ := mended(t, "Theorem t: tally [x] = 1 ∧ tally [] = 0\nProof\n  conj_tac >- simp [tally_DEF] >> cheat\nQED\n")
	outcome{TB: t, stdout: got}.says("conj_tac >- simp [tally_def] >> ")
}

func TestCheatsThatAreNotReached(t *testing.T) {
	u := withHOL(t)
	u.write("idleScript.sml", "Theory idle\nTheorem t: T\nProof rw [] >> cheat\nQED\nTheorem u = TAC_PROOF (([], F), ALL_TAC) handle _ => (snd (cheat ([], F))) []\n")
	const said = "idleScript.sml:3:16: t: this cheat was never reached"
	u.run("fill", "idleScript.sml").exits(1).says(said, "idleScript.sml:5:", "in no proof")
	u.run("make").ok().says(said)
}

func TestAxiomsAreOwnedUpTo(t *testing.T) {
	u := withHOL(t)
	u.write("baseScript.sml", "Theory base\nval _ = new_constant (\"big\", “:num”);\nval big_ax = new_axiom (\"big_ax\", “9 < big”);\n"+
		"Theorem big_pos: big ≠ 0\nProof assume_tac big_ax >> decide_tac\nQED\n")
	u.write("useScript.sml", "Theory use\nAncestors base\nTheorem far: 0 < big\nProof cheat\nQED\nTheorem plain: n ≤ n + 1n\nProof cheat\nQED\n")
	u.run("fill", "--time", "20s", "--out", "rows.jsonl", "useScript.sml").ok().says("this rests on the axiom base.big_ax")
	rows := u.results("rows.jsonl")
	if rows["far"].Axioms == nil || (*rows["far"].Axioms)[0] != "base.big_ax" || rows["plain"].Axioms != nil {
		t.Errorf("%+v", rows)
	}
}

// TestASearchGoesOnAfterAFailedCheck teaches a tactic that works only the first time that it meets a goal.
func TestASearchGoesOnAfterAFailedCheck(t *testing.T) {
	u := withHOL(t)
	u.write("fickleScript.sml", `Theory fickle
val seen = ref ([] : term list);
fun fickle (g as (_, w)) = if op_mem aconv w (!seen) then NO_TAC g else (seen := w :: !seen; simp [] g);
Theorem slow: ∀n. n < n + 1 ∧ T
Proof gen_tac >> decide_tac
QED
Theorem teaches: ∀n. n < n + 2
Proof fickle
QED
Theorem sought: ∀n. n < n + 3
Proof cheat
QED
`)
	u.write("tacticd.toml", noLearning+"strategy = \"nh\"\n")
	u.run("fill", "--time", "20s", "fickleScript.sml").ok().says("sought: replace cheat with: ").never("with: fickle")
}

func TestTheInteractiveTacticMindsReboundTacticals(t *testing.T) {
	u := withHOL(t)
	hol := u.terminal(install.Dir + "/bin/hol")
	hol.enter(u.run("env", "--sml").ok().stdout)
	hol.enter("Definition triple_def: triple 0 = 0 /\\ triple (SUC n) = triple n + 3\nEnd\n;")
	hol.enter("fun op>> (_ : tactic, _ : tactic) = NO_TAC;")
	hol.enter("g `!n. triple n = 3 * n`; e (tacticd_for 60.0);")
	hol.await("Initial goal proved")
	hol.await(" THEN ")
}

func TestALoopInTheBuildIsNamed(t *testing.T) {
	u := withHOL(t)
	u.write("tacticd.toml", noLearning+"proof_time = \"200ms\"\n")
	u.write("slowScript.sml", "Theory slow\nTheorem slow: T\nProof (fn g => (OS.Process.sleep (Time.fromSeconds 1); rw [] g))\nQED\n")
	u.run("make").ok().says("slowScript.sml:2: slow: the proof has run for over 200ms")
}
