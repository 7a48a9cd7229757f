package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"tacticd/prover"
	"tacticd/rewriter"
)

// unprove replaces each proof of a script by cheat.
func (u *user) unprove(file string) *user {
	script, err := rewriter.Parse(u.read(file), nil)
	must(u, err)
	text := script.Source
	for _, proof := range slices.Backward(script.Proofs) {
		text = text[:proof.Start] + "cheat" + text[proof.End:]
	}
	u.write(file, text)
	return u
}

func reportProved(b *testing.B, rows []prover.Result) {
	b.ReportMetric(float64(len(rows)), "statements")
	b.ReportMetric(withStatus(rows, prover.Proved), "proved")
	b.ReportMetric(withStatus(rows, prover.Error), "errors")
}

func BenchmarkPrograms(b *testing.B) { refill(b, "programs", "*Script.sml") }
func BenchmarkLanguage(b *testing.B) { refill(b, "language", "*/*Script.sml") }

// refill counts the proofs of a case that are found again, with one script at a time bare of them.
func refill(b *testing.B, name, scripts string) {
	u := withHOL(b).withLibrary().copyCase(name)
	var rows []prover.Result
	for _, script := range u.glob(u.dir, scripts) {
		text := u.read(script)
		rows = append(rows, u.unprove(script).fillAll(script)...)
		u.write(script, text)
	}
	reportProved(b, rows)
}

// BenchmarkIsaplanner fills that set of TIP as one script, in which a theorem serves the later ones.
func BenchmarkIsaplanner(b *testing.B) {
	u := withHOL(b).withLibrary()
	u.translate("isaplanner", u.problems("isaplanner")...)
	reportProved(b, u.fillAll("isaplannerScript.sml"))
}

// BenchmarkTip2015 fills every third problem of that set.
func BenchmarkTip2015(b *testing.B) {
	u := withHOL(b).withLibrary()
	var third []string
	for chunk := range slices.Chunk(u.problems("tip2015"), 3) {
		third = append(third, chunk[0])
	}
	reportProved(b, u.fillEach(third))
}

// BenchmarkSources searches for each problem of isaplanner by itself, with all techniques and without each.
func BenchmarkSources(b *testing.B) {
	u := withHOL(b).withLibrary()
	u.translate("isaplanner", u.problems("isaplanner")...)
	u.holmake().ok()
	names, settings := []string{"best"}, ""
	for _, technique := range strings.Fields("definitions recursion splitting instances generalising witnesses lemmas recorded") {
		names = append(names, "no-"+technique)
		settings += fmt.Sprintf("[strategies.no-%s]\nbase = \"best\"\nwithout = [%[1]q]\n", technique)
	}
	u.write("tacticd.toml", settings)
	u.run("eval", ".", "--strategy", strings.Join(names, ","), "--time", *seconds, "--out", "rows.jsonl").ok()
	rows := jsonLines[prover.Result](u, u.read("rows.jsonl"))
	for _, name := range names {
		own := slices.DeleteFunc(slices.Clone(rows), func(row prover.Result) bool { return row.Strategy != name })
		b.ReportMetric(withStatus(own, prover.Proved), name)
	}
}
