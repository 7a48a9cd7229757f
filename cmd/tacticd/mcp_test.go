package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

const (
	tallyFile = "countingScript.sml"
	loops     = "fn g => (while true do (); ALL_TAC g)"
)

func cheated(name, statement string) string {
	return "\nTheorem " + name + ":\n  " + statement + "\nProof\n  cheat\nQED\n"
}

// at returns the arguments for a theorem of the script, with some more names and values.
func at(theorem string, more ...any) arguments {
	with := arguments{"file": tallyFile, "theorem": theorem}
	for pair := range slices.Chunk(more, 2) {
		with[pair[0].(string)] = pair[1]
	}
	return with
}

func TestAnAgentUsesEveryTool(t *testing.T) {
	u := withHOL(t)
	script := tallies + cheated("joined", "∀a b. tally (a ++ b) = tally a + tally b") + cheated("small", "∀l. tally l < 2")
	u.write(tallyFile, script)
	a := u.agent()
	var tools []string
	for _, tool := range a.await(a.begin("", nil)).Result.Tools {
		tools = append(tools, tool.Name)
	}
	if slices.Sort(tools); strings.Join(tools, " ") != "check find goals prove refute try" {
		t.Errorf("the tools are %v", tools)
	}

	checked := a.call("check", arguments{"file": tallyFile}).begins("1 false goal, 1 cheat\n")
	if problems := structured[struct{ Problems []problem }](checked).Problems; len(problems) != 2 ||
		problems[0].Kind != "cheat" || problems[0].Line != 12 || problems[1].Theorem != "small" {
		t.Errorf("%+v", problems)
	}
	a.call("check", at("joined")).begins("1 cheat\n")
	shown := a.call("goals", at("joined")).begins("1 goal (at 12:3, the first cheat)")
	if goals := structured[struct{ Goals []goal }](shown).Goals; len(goals) != 1 || !strings.HasPrefix(goals[0].Conclusion, "∀a b. tally") {
		t.Errorf("%+v", goals)
	}

	tactics := []string{loops, "Induct", "simp [tally_length]", "simp [no_such_theorem]"}
	tried := a.call("try", at("joined", "tactics", tactics, "seconds", 1)).begins("proved by 1, goals left by 1, 2 failed")
	tried.says("it ran for over 1s", "no_such_theorem) has not been declared")
	if results := structured[struct{ Results []step }](tried).Results; len(results) != 4 ||
		results[0].Left != nil || len(results[1].Left) != 2 || results[2].Left == nil || results[3].Error == "" {
		t.Errorf("%+v", results)
	}

	a.call("find", at("joined", "query", "tally _ = LENGTH _")).begins("1 theorem\ntally_length")
	a.call("find", at("joined")).ok().says("tally_def").never("small", "joined")
	a.call("find", arguments{"file": tallyFile, "query": "small"}).ok().says("small  (counting)  rests on a cheat")

	refuted := a.call("refute", at("small")).begins("false for l = [")
	if values := structured[struct{ Counterexample map[string]string }](refuted).Counterexample; strings.Count(values["l"], ";") != 1 {
		t.Errorf("%v", values)
	}
	passed := a.call("refute", at("small", "statement", "tally (REVERSE l) = tally l")).begins("no counterexample: ")
	if structured[struct{ Passed int }](passed).Passed < 100 {
		t.Error(passed.stdout)
	}

	proved := a.call("prove", arguments{"file": tallyFile}).begins("1 proved, 1 false; nothing is written")
	edits := structured[struct{ Edits []struct{ Old, New string } }](proved).Edits
	if u.read(tallyFile) != script || len(edits) != 1 || edits[0].Old != "  cheat\n" {
		t.Fatalf("%+v\n%s", edits, u.read(tallyFile))
	}
	u.replace(tallyFile, "tally l < 2", "tally l < 2 + LENGTH l")
	a.call("goals", at("small")).ok().says("tally l < 2 + LENGTH l")
	first, second := a.begin("prove", at("joined", "write", true)), a.begin("prove", at("small", "write", true))
	a.finish(first).begins("1 proved; written")
	a.finish(second).begins("1 proved; written")
	a.call("check", arguments{"file": tallyFile}).begins("no error, no failing proof and no cheat")
	u.buildsWithoutCheats()
}

func TestAnAgentGivesOutlinesAndHints(t *testing.T) {
	u := withHOL(t)
	u.write(tallyFile, tallies+cheated("cubes", hard)+cheated("both", "(∀l. tally (MAP f l) = tally l) ∧ "+hard)+
		cheated("twice", "∀l. tally (l ++ l) = 2 * tally l"))
	a, before := u.agent("--time", "2s"), u.read(tallyFile)
	for outline, want := range map[string]string{
		"Induct >> (cheat":                      "not one tactic",
		"cheat) ; val x = (1":                   "not one tactic",
		"‘∀l. tally l = 0’ by cheat >> simp []": "the goal at this cheat is false for",
	} {
		if a.call("prove", at("twice", "outline", outline, "write", true)).says(want); u.read(tallyFile) != before {
			t.Fatalf("%s has been written:\n%s", outline, u.read(tallyFile))
		}
	}
	a.call("prove", at("twice", "using", []string{"no_such"})).says("no theorem no_such can be used here")
	a.call("prove", at("twice", "outline", "simp [tally_gone]")).begins("1 proved").says("has been mended")
	outline := "Induct (* on the list *)\n>- (simp [tally_def] >> cheat)\n>> cheat"
	a.call("prove", at("twice", "outline", outline, "using", []string{"tally_length"}, "write", true)).begins("1 proved; written")
	u.has(tallyFile, "Proof\n  Induct (* on the list *)\n  >- (simp [tally_def])\n")

	open := a.call("prove", at("both", "outline", "conj_tac >- cheat >- (rpt strip_tac >> cheat)", "write", true))
	open.begins("1 left open; the outline is written").says("0. 0 < b").never("MAP")
	a.call("goals", at("both")).ok().says("0 < b").never("MAP")
	u.replace(tallyFile, "(rpt strip_tac >> cheat)", "cheat")
	a.call("try", at("both", "tactics", []string{"ACCEPT_TAC cubes"})).begins("proved by 0, closed with a cheat by 1")
	a.call("prove", at("both", "outline", "ACCEPT_TAC cubes", "write", true)).begins("1 proved; written; both rests on a cheat")
	a.call("check", at("both")).begins("no error, no failing proof and no cheat; both rests on a cheat")

	// A proof that works is not given up for one that does not.
	before = u.read(tallyFile)
	a.call("prove", at("both", "outline", "rpt strip_tac >> cheat", "write", true, "seconds", 0.5)).ok().says("nothing is written")
	if u.read(tallyFile) != before {
		t.Error(u.read(tallyFile))
	}
	u.holmake().ok()
}

func TestAnAgentIsToldWhatWouldBeRight(t *testing.T) {
	u := withHOL(t)
	script := tallies + cheated("one", "tally [x] = 1")
	u.write("../outside/"+tallyFile, script)
	u.write(tallyFile, script)
	must(t, os.Symlink("../outside", u.path("link")))
	a := u.agent()
	for _, c := range []struct {
		tool string
		with arguments
		want string
	}{
		{"try", at("one", "tactic", "simp []"), `no argument "tactic". try takes file (string), `},
		{"try", at("one", "tactics", "simp []"), "tactics (a list of strings)"},
		{"try", at("one"), "tactics is needed"},
		{"goals", arguments{"file": tallyFile}, "give theorem, or line"},
		{"goals", at("one", "line", 3), "not both"},
		{"goals", arguments{"theorem": "one"}, "file is needed"},
		{"goals", at("tally"), "no proof named tally; like it are tally_length"},
		{"check", at("tally"), "no proof named tally"},
		{"goals", arguments{"file": "goneScript.sml", "line": 1}, "a relative path starts from " + u.dir},
		{"check", arguments{"file": "notes.txt"}, "must end in Script.sml"},
		{"prove", at("one", "seconds", -1), "seconds must be above 0"},
		{"prove", arguments{"file": tallyFile, "outline": "cheat"}, "a place is needed"},
		{"refute", at("one", "statement", "tally []"), "cannot read the statement"},
		{"prove", arguments{"file": "../outside/" + tallyFile, "write": true}, "outside the project"},
		{"prove", arguments{"file": "link/" + tallyFile, "write": true}, "outside the project"},
	} {
		a.call(c.tool, c.with).exits(1).says(c.want)
	}
	if u.read("../outside/"+tallyFile) != script {
		t.Error("a script outside the project has been written")
	}
}

func TestALargeReplyIsCut(t *testing.T) {
	u := withHOL(t)
	var parts []string
	for i := range 400 {
		parts = append(parts, fmt.Sprintf("tally (list_number_%d : num list) ≠ %d", i, i))
	}
	u.write(tallyFile, tallies+cheated("large", strings.Join(parts, " ∧ ")))
	a := u.agent()
	for _, r := range []answer{
		a.call("goals", at("large")).begins("1 goal"),
		a.call("try", at("large", "tactics", []string{"rpt conj_tac", "NO_TAC"})).begins("proved by 0, goals left by 1, 1 failed"),
	} {
		if len(r.stdout) > 8000 || len(r.structured) > 10000 || !structured[struct{ Cut bool }](r).Cut {
			t.Errorf("%d bytes, and %d as JSON:\n%s", len(r.stdout), len(r.structured), r.stdout)
		}
	}
}

func TestAnAgentsCallIsCancelledAndItsServerKilled(t *testing.T) {
	u := withHOL(t)
	u.write(tallyFile, tallies+cheated("cubes", hard))
	a := u.agent()
	a.call("check", at("cubes")).begins("1 cheat")
	endless := at("cubes", "tactics", []string{loops}, "seconds", 600)
	id := a.begin("try", endless)
	a.awaitProgress(id)
	a.call("goals", at("cubes")).begins("1 goal")
	if _, ended := a.answered(id); ended {
		t.Fatal("the calls have not overlapped")
	}
	a.send(arguments{"cancel": id})
	if a.await(id).Error == "" {
		t.Error("the cancelled call has an answer")
	}
	eventually(t, "no worker is at work", func() bool { return u.status().busy() == 0 })

	a.awaitProgress(a.begin("prove", at("cubes", "seconds", 600)))
	eventually(t, "a search", func() bool { return u.status().busy() > 0 })
	daemon := u.status().PID
	started := append(below(daemon), process{pid: daemon}, process{pid: a.pid})
	kill(a.pid)
	eventually(t, "all that the server has started is gone", func() bool {
		return !slices.ContainsFunc(started, func(p process) bool { return alive(p.pid) })
	})
}

func TestADaemonThatOthersUseOutlivesAnAgent(t *testing.T) {
	u := withHOL(t)
	u.write(tallyFile, tallies+cheated("one", "tally [x] = 1"))
	a := u.agent()
	a.call("goals", at("one")).ok()
	u.run("goal", tallyFile+":one").ok()
	daemon := u.status().PID
	must(t, a.input.Close())
	eventually(t, "the server's end", func() bool { return !alive(a.pid) })
	if u.run("goal", tallyFile+":one").ok(); u.status().PID != daemon {
		t.Error("the daemon has gone with the server")
	}
}
