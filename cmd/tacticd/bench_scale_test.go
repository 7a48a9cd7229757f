package main

import (
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/prover"
)

var heavy = flag.String("heavy", "src/probability/probabilityScript.sml", "a script of HOL4's for BenchmarkHeavy")

// peak returns the most megabytes that a process has held.
func (u *user) peak(pid int) float64 {
	_, rest, _ := strings.Cut(u.read(fmt.Sprintf("/proc/%d/status", pid)), "VmHWM:")
	var kilobytes float64
	_, err := fmt.Sscan(rest, &kilobytes)
	must(u, err)
	return kilobytes / 1024
}

func (u *user) reportPeaks(b *testing.B) {
	status := u.status()
	b.ReportMetric(u.peak(status.PID), "MB/daemon")
	for _, name := range []string{"knn", "bayes"} {
		for _, pid := range children(status.PID, "predictor "+name) {
			b.ReportMetric(u.peak(pid), "MB/"+name)
		}
	}
}

// BenchmarkSmall fills a small script with a new daemon, to show what the size of the store costs.
func BenchmarkSmall(b *testing.B) {
	u := withHOL(b).withLibrary().copy("../../examples/unfinished")
	var whole, searching []float64
	for b.Loop() {
		u.run("stop").ok()
		start := time.Now()
		u.run("fill", "-j", "1", "--out", "rows.jsonl", "stackScript.sml").ok()
		whole = append(whole, time.Since(start).Seconds())
		for _, row := range jsonLines[prover.Result](u, u.read("rows.jsonl")) {
			searching = append(searching, row.Seconds)
		}
	}
	b.ReportMetric(median(whole), "s/fill")
	b.ReportMetric(median(searching), "s/search")
	u.reportPeaks(b)
}

// BenchmarkHeavy searches all through a theory that has many ancestors.
func BenchmarkHeavy(b *testing.B) {
	u := withHOL(b).withLibrary()
	u.run("stop").ok()
	u.run("eval", filepath.Join(install.Dir, *heavy), "--sample", "60", "-j", "1", "--out", "rows.jsonl").ok()
	u.reportPeaks(b)
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}
