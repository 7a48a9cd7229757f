package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"unicode"

	"tacticd/prover"
)

var (
	tip     = flag.String("tip", "", "the folder `benchmarks` of tip-org/benchmarks")
	keep    = flag.String("keep", "", "a folder for the scripts and the rows of the benchmarks that fill")
	seconds = flag.String("time", "5s", "for each search of those benchmarks")
)

// fillAll fills a script, and returns the rows in the order of their lines.
func (u *user) fillAll(script string) []prover.Result {
	if filled := u.run("fill", "--time", *seconds, "--out", "rows.jsonl", script); filled.status > 1 {
		filled.ok()
	}
	if *keep != "" {
		u.write(filepath.Join(*keep, filepath.Base(script)), u.read(script))
		u.write(filepath.Join(*keep, filepath.Base(script)+".jsonl"), u.read("rows.jsonl"))
	}
	rows := jsonLines[prover.Result](u, u.read("rows.jsonl"))
	slices.SortStableFunc(rows, func(a, b prover.Result) int { return a.Line - b.Line })
	return rows
}

// translate writes problems as a script, and reports whether it holds any.
func (u *user) translate(theory string, problems ...string) bool {
	tool, err := filepath.Abs("../../bench/tip2hol")
	must(u, err)
	script := u.exec(tool, append([]string{theory}, problems...)...).ok().stdout
	u.write(theory+"Script.sml", script)
	return strings.Contains(script, "\nTheorem ")
}

func (u *user) problems(set string) []string {
	if *tip == "" {
		u.Skip("needs -tip")
	}
	return u.glob(*tip, set, "*.smt2")
}

// fillEach gives each problem a script of its own, since HOL4 rejects the definitions of some.
// Those get an error's row.
func (u *user) fillEach(problems []string) (rows []prover.Result) {
	results := make([][]prover.Result, len(problems))
	var running sync.WaitGroup
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	for i, problem := range problems {
		theory := "tip_" + strings.Map(func(c rune) rune {
			if unicode.IsLetter(c) || unicode.IsDigit(c) {
				return c
			}
			return '_'
		}, strings.TrimSuffix(filepath.Base(problem), ".smt2"))
		there := u.in(strconv.Itoa(i))
		if !there.translate(theory, problem) {
			continue
		}
		slots <- struct{}{}
		running.Go(func() {
			defer func() { <-slots }()
			results[i] = append(there.fillAll(theory+"Script.sml"), prover.Result{Status: prover.Error})[:1]
		})
	}
	running.Wait()
	return slices.Concat(results...)
}

func withStatus(rows []prover.Result, status prover.Status) float64 {
	return float64(len(slices.DeleteFunc(slices.Clone(rows), func(row prover.Result) bool { return row.Status != status })))
}

func reportRefuted(b *testing.B, rows []prover.Result) {
	var times []float64
	for _, row := range rows {
		if row.Counterexample != nil {
			times = append(times, row.Seconds)
		}
	}
	slices.Sort(times)
	b.ReportMetric(float64(len(rows)), "statements")
	b.ReportMetric(float64(len(times)), "refuted")
	b.ReportMetric(withStatus(rows, prover.Error), "errors")
	if times == nil {
		b.Fatal("none is refuted")
	}
	b.ReportMetric(times[len(times)/2], "s/median")
	b.ReportMetric(times[len(times)-1], "s/slowest")
}

// BenchmarkMistakes counts the statements of the case that are refuted.
func BenchmarkMistakes(b *testing.B) {
	reportRefuted(b, withHOL(b).withLibrary().copyCase("mistakes").fillAll("mistakesScript.sml"))
}

// BenchmarkFalse does so for TIP's false problems.
func BenchmarkFalse(b *testing.B) {
	u := withHOL(b).withLibrary()
	reportRefuted(b, u.fillEach(u.problems("false")))
}

// BenchmarkMutants does so for the first 300 mutants that the search does not prove.
func BenchmarkMutants(b *testing.B) {
	const wanted = 300
	u := withHOL(b).withLibrary()
	header := "Theory %s\nAncestors list rich_list arithmetic pred_set\n"
	mutate, err := os.ReadFile("testdata/mutate.sml")
	must(b, err)
	u.write("mutantsScript.sml", fmt.Sprintf(header, "mutants"))
	u.write("maker/makerScript.sml", fmt.Sprintf(header, "maker")+string(mutate))
	u.in("maker").holmake().ok()
	rows := slices.DeleteFunc(u.fillAll("mutantsScript.sml"), func(row prover.Result) bool { return row.Status == prover.Proved })
	if len(rows) < wanted {
		b.Fatalf("only %d mutants are not proved", len(rows))
	}
	reportRefuted(b, rows[:wanted])
}
