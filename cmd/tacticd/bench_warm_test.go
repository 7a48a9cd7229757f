package main

import (
	"bufio"
	"cmp"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/holmake"
	"tacticd/rewriter"
)

var long = flag.String("long", "src/algebra/base/numberScript.sml", "a long script of HOL4's for BenchmarkWarm")

// easyNear returns the proof with the shortest text among the twenty around a share of a script.
func easyNear(script *rewriter.Script, share float64) rewriter.Proof {
	const window = 20
	first := int(share * float64(len(script.Proofs)-window))
	easiest := script.Proofs[first]
	for _, proof := range script.Proofs[first : first+window] {
		if proof.Stored && proof.End-proof.Start < easiest.End-easiest.Start {
			easiest = proof
		}
	}
	return easiest
}

// untilSuggestion runs fill to its end, and returns how long its suggestion took.
func (u *user) untilSuggestion(args ...string) (took time.Duration) {
	cmd, start := u.command(binary, append([]string{"fill"}, args...)...), time.Now()
	said, err := cmd.StderrPipe()
	must(u, err)
	must(u, cmd.Start())
	for lines := bufio.NewScanner(said); took == 0 && lines.Scan(); {
		if strings.Contains(lines.Text(), "replace cheat with") {
			took = time.Since(start)
		}
	}
	_, _ = io.Copy(io.Discard, said)
	must(u, cmd.Wait())
	return took
}

// BenchmarkWarm gives the times of fill and goal in a long script, as shares of its plain build.
func BenchmarkWarm(b *testing.B) {
	u := withHOL(b).withLibrary().copyOf(filepath.Dir(*long))
	file := filepath.Base(*long)
	target := holmake.TheoryOf(file) + "Theory.dat"
	timed := func(do func() outcome) time.Duration {
		time.Sleep(time.Second) // as a user would, so that the last command's work is done
		start := time.Now()
		do().ok()
		return time.Since(start)
	}
	u.run("fill", file).ok() // which builds its ancestors
	build := timed(func() outcome { return u.holmake(target) })
	must(b, os.Remove(holmake.Product(u.path(file))))
	report := func(name string, took time.Duration) {
		b.ReportMetric(took.Seconds()/build.Seconds(), "builds/"+name)
	}
	script, _ := rewriter.Parse(u.read(file), nil)
	placeOf := func(proof rewriter.Proof) string {
		line, _ := script.Position(proof.Start)
		return fmt.Sprint(file, ":", line)
	}
	for b.Loop() {
		b.ReportMetric(build.Seconds(), "s/build")
		for i, name := range []string{"start", "middle", "end"} {
			share := float64(i) / 2
			proof := easyNear(script, share)
			u.write(file, script.Source[:proof.Start]+"cheat"+script.Source[proof.End:])
			time.Sleep(time.Second)
			report("fill-"+name, u.untilSuggestion(placeOf(proof)))
			report("goal-"+name, timed(func() outcome { return u.run("goal", placeOf(proof)) }))
			u.write(file, script.Source)
			elsewhere := placeOf(easyNear(script, 0.2+share/2))
			report("goal-elsewhere-"+name, timed(func() outcome { return u.run("goal", elsewhere) }))
		}
		proof := easyNear(script, 1)
		// The comment makes it a text that has not run yet.
		u.write(file, script.Source[:proof.Start]+"(* again *) cheat"+script.Source[proof.End:])
		report("whole-warm", timed(func() outcome { return u.run("fill", file) }))
		u.run("stop").ok()
		report("whole-cold", timed(func() outcome { return u.run("fill", file) }))
	}
}

// BenchmarkAgent times an agent's questions in a long script, as shares of its plain build: at places
// that are new, again after a pause, and again at once. Each figure is the worst of its kind,
// but for the median of all the new ones.
func BenchmarkAgent(b *testing.B) {
	u := withHOL(b).withLibrary().copyOf(filepath.Dir(*long))
	file := filepath.Base(*long)
	u.run("fill", file).ok() // which builds its ancestors
	start := time.Now()
	u.holmake(holmake.TheoryOf(file) + "Theory.dat").ok()
	build := time.Since(start)
	b.ReportMetric(build.Seconds(), "s/build")
	script, _ := rewriter.Parse(u.read(file), nil)
	a := u.agent()
	a.call("check", arguments{"file": file}).ok()
	questions := []struct {
		name, tool string
		with       arguments
	}{
		{"goals", "goals", arguments{}},
		{"try", "try", arguments{"tactics": []string{"rw []", "simp []", "rpt strip_tac", "gen_tac", "fs []"}}},
		{"find", "find", arguments{"query": "_ MOD _ = 0"}},
		{"rank", "find", arguments{}},
	}
	const rounds = 3
	worst := map[string]float64{}
	var fresh []float64
	for i := range rounds * len(questions) {
		// The places come in no order, so that some are before the last and some after it.
		q, share := questions[i%len(questions)], float64((7*i+3)%12)/11
		proof := easyNear(script, share)
		q.with["file"], q.with["theorem"] = file, cmp.Or(proof.Name, proof.Variable)
		for _, visit := range []string{"new", "visited", "at-once"} {
			if visit != "at-once" {
				time.Sleep(time.Second) // as a model takes to think
			}
			start := time.Now()
			a.call(q.tool, q.with).ok()
			took := time.Since(start)
			if visit == "new" {
				fresh = append(fresh, took.Seconds()/build.Seconds())
			}
			b.Log(q.name, visit, share, took)
			worst[q.name+"-"+visit] = max(worst[q.name+"-"+visit], took.Seconds()/build.Seconds())
		}
	}
	slices.Sort(fresh)
	b.ReportMetric(fresh[len(fresh)/2], "builds/median-new")
	for name, share := range worst {
		b.ReportMetric(share, "builds/"+name)
	}
}

// BenchmarkEditor times an edit at the end of a long script until its suggestion, as a share of the plain build.
func BenchmarkEditor(b *testing.B) {
	u := withHOL(b).withLibrary().copyOf(filepath.Dir(*long))
	path := u.path(filepath.Base(*long))
	u.run("fill", path).ok() // which builds its ancestors
	u.run("stop").ok()
	start := time.Now()
	u.holmake(holmake.TheoryOf(path) + "Theory.dat").ok()
	build := time.Since(start)
	script, _ := rewriter.Parse(u.read(path), nil)
	e := u.editor()
	e.Set(path, script.Source)
	e.Until(func() (any, bool) { return nil, len(e.Heard("$/progress")) > 1 })
	proof := easyNear(script, 1)
	time.Sleep(time.Second)
	start = time.Now()
	e.Set(path, script.Source[:proof.Start]+"cheat"+script.Source[proof.End:])
	e.Marks(path, "proof found")
	b.ReportMetric(time.Since(start).Seconds()/build.Seconds(), "builds/edit")
	b.ReportMetric(build.Seconds(), "s/build")
}
