package main

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"tacticd/internal/child"
)

var saves = flag.Int("saves", 12, "how many times TestWatchStaysFlat saves")

// TestWatchStaysFlat compares the second half of the saves with the first.
func TestWatchStaysFlat(t *testing.T) {
	u := withHOL(t)
	watch := u.terminal(binary, "watch")
	watch.await("watching")
	var processes, files, memory []int64
	for i := range *saves {
		u.write("wScript.sml", fmt.Sprintf("Theory w\nDefinition d_def: d = %dn\nEnd\nval _ = OS.Process.sleep (Time.fromMilliseconds 50);\n"+
			"Theorem t%d: d < d + 1\nProof cheat\nQED\n", i, i))
		watch.await(fmt.Sprintf("t%d: replace cheat", i))
		var status daemonStatus
		eventually(t, "the work ends", func() bool {
			status = u.status()
			return status.busy() == 0 && len(status.Workers) == 1 && len(below(status.PID)) == 2
		})
		processes = append(processes, int64(len(below(status.PID))))
		files = append(files, diskUse(t, u.home, filepath.Dir(status.Socket)))
		memory = append(memory, child.Memory(status.PID)+child.Memory(status.PredictorPID)+status.Workers[0].Memory)
	}
	half := *saves / 2
	for name, values := range map[string][]int64{"processes": processes, "bytes on disk": files, "bytes of memory": memory} {
		early, late := slices.Max(values[:half+1]), slices.Max(values[half+1:])
		t.Logf("%s: at most %d in the first half, and %d in the second", name, early, late)
		if late > early*5/4 && len(buildFlags) == 0 {
			t.Errorf("the %s grow: %v", name, values)
		}
	}
}

// diskUse adds up the blocks of the files below some folders, each file once.
func diskUse(tb testing.TB, folders ...string) (total int64) {
	seen := map[string]bool{}
	for _, folder := range folders {
		must(tb, filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error {
			if info, err := os.Lstat(path); err == nil && !seen[path] {
				total += info.Sys().(*syscall.Stat_t).Blocks * 512
			}
			seen[path] = true
			return nil
		}))
	}
	return total
}
