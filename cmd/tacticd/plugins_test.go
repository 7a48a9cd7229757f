package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"tacticd/prover"
)

// slowProject writes two theories whose searches last until they are killed or their time ends.
func (u *user) slowProject() {
	for _, name := range []string{"left", "right"} {
		text := "Theory " + name + "\n"
		for i := range 4 {
			text += fmt.Sprintf("Theorem %s_hard%d: ∀n m. n * m ≠ n + m * m + %d\nProof cheat\nQED\n", name, i, i)
		}
		u.write(name+"Script.sml", text+"Theorem "+name+"_easy: ∀n. n < n + 1\nProof simp []\nQED\n")
	}
}

func (u *user) duringSearches(disturb func()) map[string]prover.Result {
	u.Helper()
	u.slowProject()
	want := u.plainProducts("-j2")
	wait := u.start(u.command(binary, "make", "--attempt", "all", "--time", "1500ms", "--out", "../rows.jsonl", "--", "-j2"))
	eventually(u, "a first result", func() bool {
		rows, _ := os.ReadFile(u.path("../rows.jsonl"))
		return len(rows) > 0
	})
	disturb()
	wait().ok().warns(0)
	sameFiles(u, u.products(), want)
	rows := u.results("../rows.jsonl")
	proved(u, rows, "left_easy", "right_easy")
	for _, row := range rows {
		if row.Status == prover.Error {
			u.Errorf("%+v", row)
		}
	}
	return rows
}

func TestSwapDuringABuild(t *testing.T) {
	u := withHOL(t)
	rows := u.duringSearches(func() { u.run("plugins", "use", "bayes").ok() })
	// Either theory may be searched first.
	if left, right := rows["left_hard0"].Predictor, rows["right_hard0"].Predictor; left != "knn" && right != "knn" {
		t.Errorf("the first searches used %s and %s", left, right)
	}
	if left, right := rows["left_easy"].Predictor, rows["right_easy"].Predictor; left != "bayes" || right != "bayes" {
		t.Errorf("the last searches used %s and %s", left, right)
	}
}

func TestKillAPredictorDuringABuild(t *testing.T) {
	u := withHOL(t)
	var killed int
	u.duringSearches(func() {
		killed = u.status().PredictorPID
		must(t, syscall.Kill(killed, syscall.SIGKILL))
	})
	if now := u.status().PredictorPID; now == killed || !alive(now) {
		t.Errorf("the predictor was %d and is %d", killed, now)
	}
}

func (u *user) provesWith(predictor string) {
	u.Helper()
	u.run("plugins", "check", predictor).ok().says("ok    separate models", "ok    latency")
	if install == nil {
		u.Skip("!!! SKIPPED: the rest of this test needs HOL4")
	}
	u.run("plugins", "use", predictor).ok()
	u.copyExamples().run("make", "--attempt", "all", "--strategy", "nh", "--time", "30s", "--out", "../rows.jsonl", "--", "tallyTheory.uo").ok().warns(0)
	rows := u.results("../rows.jsonl")
	if proved(u, rows, "join_assoc"); rows["join_assoc"].Predictor != predictor {
		u.Errorf("it was %s that proved it", rows["join_assoc"].Predictor)
	}
}

func TestGoExample(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.status()
	build := exec.Command("go", "build", "-o", filepath.Join(u.home, "plugins", "overlap"), ".")
	build.Dir = "../../examples/predictor-go"
	u.start(build)().ok()
	u.run("plugins", "list").ok().says("overlap")
	u.provesWith("overlap")
}

// TestPythonExample takes the steps of docs/predictors.md.
func TestPythonExample(t *testing.T) {
	if exec.Command("/usr/bin/python3", "-c", "import grpc, grpc_tools").Run() != nil {
		t.Skip("!!! SKIPPED: this test needs python3-grpcio and python3-grpc-tools")
	}
	t.Parallel()
	u := newUser(t)
	mine := u.in("../mine").copy("../../examples/predictor-python")
	contract, err := filepath.Abs("../../plugins/contract")
	must(t, err)
	mine.exec("/usr/bin/python3", "-m", "grpc_tools.protoc", "-I", contract, "--python_out=.", "--grpc_python_out=.", "predictor.proto").ok()
	u.provesWith(mine.path("rare.py"))
}

func TestChoosingPredictors(t *testing.T) {
	u := withoutHOL(t)
	u.run("plugins", "list").ok().says("* knn", "bayes", "forest", "ensemble")
	u.run("plugins", "use", "nothing").exits(1).says(`unknown predictor "nothing"`)
	u.write("mute", "#!/bin/sh\necho hello\n")
	must(t, os.Chmod(u.path("mute"), 0o755))
	u.run("plugins", "use", "./mute").exits(1).says("does not start")
	u.run("plugins", "check", "./mute").exits(1).says("FAIL  start", "handshake")
	first := u.status()
	u.run("plugins", "check", "ensemble").ok()

	u.write("../home/settings.toml", "# mine\npredictor = \"forest\"\n")
	eventually(t, "the edited settings take effect", func() bool { return u.status().Predictor == "forest" })
	u.run("plugins", "use", "bayes").ok()
	if now := u.status(); now.Predictor != "bayes" || now.PID != first.PID || !strings.Contains(u.read("../home/settings.toml"), "# mine") {
		t.Errorf("%+v", now)
	}
	u.write("tacticd.toml", "\npredictor = \"./mute\"\n")
	u.run("plugins", "list").exits(1).says("tacticd.toml:2:", "not name a program")
}

func TestARebuiltPluginIsPickedUp(t *testing.T) {
	u := withoutHOL(t)
	u.status()
	drop := func(name string) {
		u.write("../home/plugins/.new", "#!/bin/sh\nexec "+binary+" predictor "+name+"\n")
		must(t, os.Chmod(u.path("../home/plugins/.new"), 0o755))
		must(t, os.Rename(u.path("../home/plugins/.new"), u.path("../home/plugins/mine")))
	}
	drop("knn")
	u.run("plugins", "use", "mine").ok()
	old := u.status().PredictorPID
	drop("forest")
	eventually(t, "the old build ends unasked", func() bool { return !alive(old) })
	if now := u.status(); now.Predictor != "mine" || !alive(now.PredictorPID) {
		t.Errorf("%+v", now)
	}
}

func TestOfflineAndDataset(t *testing.T) {
	u := withoutHOL(t)
	u.run("import", fixture(t, "examples.tacticd")).ok().says("Tactics are code")
	u.run("eval", "--offline", "--out", "offline.jsonl").ok().says("top-10")
	rows := jsonLines[struct {
		Predictor        string
		Calls            int
		Top1, Top10, MRR float64
	}](t, u.read("offline.jsonl"))
	for _, row := range rows {
		// Some tactics are new where they are used, so a predictor that gets all has seen the future.
		if row.Top10 < 0.3 || row.Top10 > 0.7 || row.Top1 > row.MRR || row.MRR > row.Top10 {
			t.Errorf("%+v", row)
		}
	}
	u.run("export", "--dataset", "calls.jsonl").ok()
	calls := jsonLines[call](t, u.read("calls.jsonl"))
	if len(rows) != 4 || len(calls) != rows[0].Calls || calls[0].Goal != "∀a. join a Blank = a" || calls[0].Tactic != "bossLib.Induct" {
		t.Errorf("%d predictors, and the dataset %+v", len(rows), calls)
	}
}

func TestOneReplayComparesPredictors(t *testing.T) {
	u := withHOL(t).copyExamples()
	u.run("make", "--attempt", "none").ok()
	u.write("only.tsv", "tally\tjoin_assoc\n")
	u.run("eval", "--only", "only.tsv", "--strategy", "nh", "--predictor", "knn,bayes,forest,ensemble", "--time", "30s", "--out", "rows.jsonl").ok()
	var provers []string
	for _, row := range jsonLines[prover.Result](t, u.read("rows.jsonl")) {
		if row.Status == prover.Proved {
			provers = append(provers, row.Predictor)
		}
	}
	equal(t, provers, []string{"knn", "bayes", "forest", "ensemble"})
}
