package main

import (
	"slices"
	"syscall"
	"testing"
	"time"

	"tacticd/prover"
)

func TestWorkersShareOneGoalAndOutliveEachOther(t *testing.T) {
	for _, lost := range []string{"first", "second"} {
		t.Run(lost, func(t *testing.T) {
			u := withHOL(t)
			u.write("lurkingScript.sml", lurking)
			wait := u.start(u.command(binary, "fill", "-j", "2", "--time", "8s", "--out", "rows.jsonl", "lurkingScript.sml:10"))
			var busy []int
			eventually(t, "two workers are at the goal", func() bool {
				before := busy // the spare one is busy too, but only while it starts
				busy = nil
				time.Sleep(time.Second)
				for _, worker := range u.status().Workers {
					if worker.Busy {
						busy = append(busy, worker.PID)
					}
				}
				return len(busy) == 2 && slices.Equal(busy, before)
			})
			victim := busy[0]
			if lost == "second" {
				victim = busy[1]
			}
			must(t, syscall.Kill(victim, syscall.SIGKILL))
			wait().exits(1).says("all_fit: no proof in 8 s", "this closes some cases: Induct")
			if row := u.results("rows.jsonl")["all_fit"]; row.Status != prover.Timeout {
				t.Errorf("%+v", row)
			}
		})
	}
}

func TestWorkersStayWithinTheirMemory(t *testing.T) {
	u := withHOL(t)
	for memory, want := range map[string]int{"1MiB": 1, "8GiB": 2} {
		u.write(u.home+"/settings.toml", "worker_memory = \""+memory+"\"\n")
		name := "cubes" + memory // under one name, the second search would be recalled
		u.write("cScript.sml", "Theory c\n"+theorem(name, hard, "cheat"))
		u.run("fill", "-j", "2", "--time", "4s", "--out", "rows.jsonl", "cScript.sml:5").exits(1)
		if row := u.results("rows.jsonl")[name]; row.Workers != want {
			t.Errorf("with %s, %d workers have searched", memory, row.Workers)
		}
	}
}

func TestEvalGivesEachSearchItsWorkers(t *testing.T) {
	u := withHOL(t).copyExamples()
	u.run("make", "--attempt", "none").ok()
	for _, workers := range []string{"1", "2", "2"} { // the last has nothing left to do
		u.run("eval", "tally", "--every", "3", "--workers", workers, "--time", "20s", "--out", "rows.jsonl").ok().never("warning")
	}
	proved := map[int]int{}
	rows := jsonLines[prover.Result](t, u.read("rows.jsonl"))
	for _, row := range rows {
		if row.Status == prover.Proved {
			proved[row.Workers]++
		}
	}
	if proved[1] == 0 || proved[1] != proved[2] || len(rows) != 2*proved[1] {
		t.Errorf("of %d rows, so many are proved by their workers: %v", len(rows), proved)
	}
	u.run("report", "rows.jsonl").ok().says("best×2")
	u.run("eval", "tally", "--workers", "0", "--out", "rows.jsonl").exits(2)
	u.run("eval", "tally", "--workers", "2", "--strategy", "nh", "--out", "rows.jsonl").exits(1).says("strategy nh has one worker")
}
