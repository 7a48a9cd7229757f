package main

import (
	"slices"
	"strings"
	"testing"
)

// step is a line of try.
type step struct {
	Tactic, Error string
	Left          []string
}

func (u *user) try(place string, tactics ...string) []step {
	u.Helper()
	return jsonLines[step](u, u.run(append([]string{"try", "--json", "--time", "2s", place}, tactics...)...).stdout)
}

func TestTry(t *testing.T) {
	u := withHOL(t)
	u.write(tallyFile, tallies+cheated("one", "tally [x] = 1"))
	const place = tallyFile + ":one"
	steps := u.try(place, "fn _ => OS.Process.terminate OS.Process.success", "simp [tally_def]",
		"fn g => (let fun deaf () : unit = (while true do ()) handle _ => deaf () in deaf () end; ALL_TAC g)",
		"Cases_on ‘x +’", "simp", "Q.SPEC_TAC (`x`, `y`)", "ACCEPT_TAC TRUTH ORELSE VALID (Tactical.ALL_TAC)")
	for i, want := range []string{"ends HOL4's process", "", "ran for over 2s", "Cases_on", "thm list -> tactic", "", ""} {
		if len(steps) != 7 || !strings.Contains(steps[i].Error, want) || (want == "") != (steps[i].Left != nil) {
			t.Fatalf("at %d: %+v", i, steps)
		}
	}
	if len(steps[1].Left) != 0 || !slices.Equal(steps[5].Left, []string{"?- ∀y. tally [y] = 1"}) {
		t.Errorf("%+v", steps)
	}
	u.run("try", place, "NO_TAC").exits(1).says("fails: ")
	u.run("try", place).exits(2)

	// What one call's code does to HOL4 is gone by the next.
	if steps = u.try(place, "(augment_srw_ss [rewrites [tally_def]]; simp [])"); len(steps[0].Left) != 0 || steps[0].Error != "" {
		t.Fatalf("%+v", steps)
	}
	if steps = u.try(place, "simp []"); len(steps[0].Left) != 1 {
		t.Errorf("%+v", steps)
	}
	eventually(t, "the workers rest", func() bool { return u.status().busy() == 0 })
	for _, worker := range u.status().Workers {
		kill(worker.PID)
	}
	u.run("try", place, "simp [tally_def]").ok().says("proves the goal")
}

func TestPlacesByName(t *testing.T) {
	u := withHOL(t)
	u.write(tallyFile, tallies+`Theorem cheats: tally [] = 0 ∧ tally [x] = 1
Proof conj_tac >- simp [tally_def] >> cheat
QED
Theorem fails_first: tally [] = 0 ∧ tally [x] = 1
Proof conj_tac >- NO_TAC >> cheat
QED
Theorem ends_early: tally [] = 0 ∧ tally [y] = 1
Proof conj_tac >- simp [tally_def]
QED
val old = Q.prove (‘tally [a; b] = 2’, all_tac >> cheat);
`)
	for _, moved := range []string{"", "(* a line more *)\n"} {
		u.replace(tallyFile, "Theorem cheats", moved+"Theorem cheats")
		for name, want := range map[string]string{
			"cheats": "tally [x] = 1", "fails_first": "tally [] = 0", "ends_early": "tally [y] = 1",
			"old": "tally [a; b] = 2", "tally_length": "∀l. tally l = LENGTH l",
		} {
			if goals := u.goals(tallyFile + ":" + name); len(goals) != 1 || goals[0].Conclusion != want {
				t.Errorf("%s: %+v, want %s", name, goals, want)
			}
		}
	}
	u.run("goal", tallyFile+":nowhere").exits(1).says("countingScript.sml: it has no proof named nowhere")
	u.run("check", tallyFile+":cheats").exits(1).says("cheats: a cheat").never("fails_first")
	u.run("check", tallyFile+":ends_early").exits(1).says("ends_early").never("cheats:")
	u.run("fill", "--write", tallyFile+":cheats", tallyFile+":old").ok().says("2 filled")
	u.has(tallyFile, "NO_TAC >> cheat")
}

type hit struct {
	Name, Theory, Statement, File string
	Line                          int
}

func TestFind(t *testing.T) {
	u := withHOL(t)
	u.write(tallyFile, tallies+`local val tally_hidden = Q.prove (‘tally [] = 0’, simp [tally_def]) in end;
val LENGTH_APPEND = 3;
Theorem tally_own[local] = tally_length
Datatype: tree = Leaf | Node tree tree
End
`+cheated("here", "tally (a ++ b) = LENGTH b + tally a")+cheated("tally_later", "tally [x] = 1"))
	find := func(place string, query ...string) (names []string, found []hit) {
		t.Helper()
		found = jsonLines[hit](t, u.run(append([]string{"find", "--json", "--at", tallyFile + place}, query...)...).ok().stdout)
		var uses []string
		for _, th := range found {
			names, uses = append(names, th.Name), append(uses, "assume_tac "+th.Name)
		}
		if place == ":here" && slices.ContainsFunc(u.try(tallyFile+place, uses...), func(s step) bool { return s.Error != "" }) {
			t.Errorf("not all of these work there: %v", names)
		}
		return names, found
	}
	names, found := find(":here", "tally")
	if i := slices.Index(names, "tally_def"); i < 0 || found[i].Line != 3 || found[i].File != u.path(tallyFile) ||
		found[i].Theory != "counting" || slices.Contains(names, "tally_later") || slices.Contains(names, "tally_hidden") {
		t.Errorf("%+v", found)
	}
	for _, query := range []string{"LENGTH (_ ++ _)", "length append"} {
		_, found = find(":here", query)
		if th := found[0]; th.Name != "listTheory.LENGTH_APPEND" || !strings.Contains(th.Statement, "LENGTH l1 + LENGTH l2") ||
			!strings.Contains(strings.Split(u.read(th.File), "\n")[th.Line-1], "LENGTH_APPEND") {
			t.Errorf("%s: %+v", query, found)
		}
	}
	if _, found = find(":here", "Node _ _ = Node _ _"); found[0].Line != 11 || !strings.Contains(found[0].Name, "tree_11") {
		t.Errorf("%+v", found)
	}
	if names, _ = find(":here"); !slices.Contains(names[:5], "tally_length") && !slices.Contains(names[:5], "tally_own") {
		t.Errorf("%v", names)
	}
	if names, _ = find(":4", "tally"); !slices.Contains(names, "tally_def") || slices.Contains(names, "tally_length") {
		t.Errorf("after the definition: %v", names)
	}
	u.run("find", "--at", tallyFile+":here", "no_such_word").exits(1).says("no such theorem")
	u.run("find", "--at", tallyFile+":here", "tally (").exits(1).says("cannot read the pattern")
	u.run("find", "tally").exits(2)
}

func TestNextOffersOnlyWhatOneWouldWrite(t *testing.T) {
	u := withHOL(t)
	u.write("baseScript.sml", `Theory base
Ancestors list
fun opening () = rpt gen_tac >> mp_tac TRUTH
Definition odd_def: odd (xs : num list) ⇔ ∃n. LENGTH xs = 2 * n + 1
End
Theorem a: ∀zs. odd zs ⇒ zs ≠ []
Proof opening () >> Cases_on ‘zs = []’ >> simp [odd_def]
QED
`)
	u.write("useScript.sml", "Theory use\nAncestors base\n"+cheated("b", "∀ys. odd ys ⇒ ys ≠ []"))
	steps := jsonLines[step](t, u.run("next", "useScript.sml:b", "--json").ok().stdout)
	for _, s := range steps {
		if strings.Contains(s.Tactic, "zs") || strings.Contains(s.Tactic, "let ") {
			t.Errorf("%+v", steps)
		}
	}
}
