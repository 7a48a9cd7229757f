//go:build amd64 || arm64

package child

import (
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"
)

func TestFilesAreObserved(t *testing.T) {
	folder, _ := filepath.EvalSymlinks(t.TempDir())
	files := func() int {
		entries, _ := os.ReadDir("/proc/self/fd")
		return len(entries)
	}
	before := 0
	for round := range 20 {
		var mu sync.Mutex
		seen := map[string][4]bool{}
		cmd := Command(t.Context(), "sh", "-c", "mkdir -p sub; cd sub; echo x > out; cat ../missing out; ls")
		cmd.Dir = folder
		wait, observed, err := Start(cmd, func(path string, use Use) {
			mu.Lock()
			defer mu.Unlock()
			uses := seen[filepath.Clean(path)]
			uses[use] = true
			seen[filepath.Clean(path)] = uses
		})
		if err != nil || wait() != nil {
			t.Fatal(err, cmd.ProcessState)
		}
		if !observed {
			t.Skip("!!! SKIPPED: this system does not let processes be observed")
		}
		mu.Lock()
		out := seen[folder+"/sub/out"]
		if !out[Writes] || !out[Reads] || !seen[folder+"/missing"][Reads] || !seen[folder+"/sub"][Lists] {
			t.Fatalf("it saw %v", seen)
		}
		mu.Unlock()
		if round == 0 {
			before = files()
		}
	}
	for deadline := time.Now().Add(time.Minute); files() > before; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%d files are open, after %d", files(), before)
		}
	}
}
