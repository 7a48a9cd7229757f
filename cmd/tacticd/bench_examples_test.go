package main

import (
	"flag"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"tacticd/prover"
)

var developments = flag.String("developments", "examples/Crypto/RSA,examples/axiomatic-developments/set-theory/vbg,"+
	"examples/formal-languages/regular/regular-play/src", "folders of HOL4 for BenchmarkDevelopments")

// BenchmarkDevelopments searches for each theorem of some folders, and then for branches of their proofs.
func BenchmarkDevelopments(b *testing.B) {
	var whole []prover.Result
	branches := map[string]bool{}
	for folder := range strings.SplitSeq(*developments, ",") {
		u := withHOL(b).withLibrary().copyOf(folder)
		u.run("make", "--attempt", "none", "--", "-j2").ok()
		u.run("eval", ".", "--time", *seconds, "--out", "whole.jsonl").ok()
		rows := jsonLines[prover.Result](u, u.read("whole.jsonl"))
		b.Logf("%s: %v of %d", folder, withStatus(rows, prover.Proved), len(rows))
		whole = append(whole, rows...)
		for _, script := range u.glob(u.dir, "*Script.sml") {
			u.fillBranches(script, branches)
		}
	}
	reportProved(b, whole)
	filled := 0.0
	for _, ok := range branches {
		if ok {
			filled++
		}
	}
	b.ReportMetric(float64(len(branches)), "branches")
	b.ReportMetric(filled, "filled")
}

// fillBranches punches every branch, every second and every third, and notes which are filled. A
// search may use a theorem that has been punched, as the proof's author could.
func (u *user) fillBranches(script string, filled map[string]bool) {
	tool, err := filepath.Abs("../../bench/punch")
	must(u, err)
	text := u.read(script)
	for every := 1; every <= 3; every++ {
		punched := u.exec(tool, strconv.Itoa(every), script).ok()
		holes := jsonLines[struct {
			Line int
			Was  string
		}](u, punched.stderr)
		if holes == nil {
			continue
		}
		u.write(script, punched.stdout)
		lines := strings.Split(u.run("fill", "--allow-cheated", "--time", *seconds, script).both(), "\n")
		for _, hole := range holes {
			if _, known := filled[hole.Was]; !known {
				filled[hole.Was] = slices.ContainsFunc(lines, func(line string) bool {
					match := suggested.FindStringSubmatch(line)
					return match != nil && match[1] == strconv.Itoa(hole.Line)
				})
			}
		}
		u.write(script, text)
	}
}

func (o outcome) both() string { return o.stdout + o.stderr }
