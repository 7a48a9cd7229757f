package holmake

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// Replay describes a run of a script that exports nothing and leaves its folder as it was.
type Replay struct {
	Script  string
	Modules []string // the structures that the script mentions
	Folders []string // more places to look for them
	Job     string
	Scratch string   // an empty folder that the replay may fill
	Env     []string // of the user who asked
}

// Command prepares the process of a replay, on the script's own heap.
func (in *Install) Command(ctx context.Context, hook Hook, r Replay) (*exec.Cmd, error) {
	home := filepath.Dir(r.Script)
	folder, err := mirror(home, r.Scratch)
	if err != nil {
		return nil, err
	}
	var modules []string
	for _, module := range r.Modules {
		if module != TheoryOf(r.Script)+"Theory" {
			modules = append(modules, Quote(module))
		}
	}
	var folders []string
	for _, extra := range slices.Concat(r.Folders, projectFolders(home)) {
		folders = append(folders, Quote(extra))
	}
	driver := filepath.Join(r.Scratch, "replay.sml")
	text := fmt.Sprintf("%sval () = Meta.loadPath := !Meta.loadPath @ [%s];\n"+
		"val () = TacticdHook.replay {script = %s, folder = %s, modules = [%s]};\n",
		hook.text(), strings.Join(folders, ", "), Quote(r.Script), Quote(folder), strings.Join(modules, ", "))
	if err := os.WriteFile(driver, []byte(text), 0o600); err != nil {
		return nil, err
	}
	// A roomy heap keeps collections rare, and so out of the tactics' short time limits.
	program, args := in.path("bin/buildheap"), []string{"--gcthreads=1", "--minheap", "400M"}
	if in.develop {
		program, args = in.path("bin/hol"), append(args, "run")
	}
	if heap := in.heap(home); heap == bareHeap {
		args = append(args, "--poly")
	} else {
		args = append(args, "--holstate="+heap)
	}
	cmd := exec.CommandContext(ctx, program, append(args, driver)...)
	cmd.Dir, cmd.Env = home, append(slices.Clip(r.Env), jobVariable+"="+r.Job)
	cmd.SysProcAttr = childAttributes()
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd, nil
}

// Files up to maxCopy are copied into a mirror; larger ones, which no script
// is likely to write, and the neighbours of the folder are linked.
const (
	maxCopy       = 1 << 20
	maxNeighbours = 500
)

// mirror makes a stand-in for a folder, where a script finds its data files
// and can write others, and returns its path.
func mirror(folder, scratch string) (string, error) {
	parent := filepath.Join(scratch, "mirror")
	twin := filepath.Join(parent, filepath.Base(folder))
	if err := os.MkdirAll(twin, 0o700); err != nil {
		return "", err
	}
	if neighbours, _ := os.ReadDir(filepath.Dir(folder)); len(neighbours) <= maxNeighbours {
		for _, entry := range neighbours {
			// The one link that fails is the twin's own.
			_ = os.Symlink(filepath.Join(filepath.Dir(folder), entry.Name()), filepath.Join(parent, entry.Name()))
		}
	}
	return twin, copyData(folder, twin, 1)
}

func copyData(from, to string, depth int) error {
	entries, err := os.ReadDir(from)
	for _, entry := range entries {
		source, target := filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name())
		info, statErr := os.Stat(source)
		switch {
		case err != nil:
			return err
		case statErr != nil, strings.HasPrefix(entry.Name(), "."), strings.HasSuffix(source, ".dumpedheap"):
		case info.IsDir() && depth > 0:
			if err = os.Mkdir(target, 0o700); err == nil {
				_ = copyData(source, target, depth-1) // an unreadable subfolder is no reason to stop
			}
		case info.Mode().IsRegular() && info.Size() <= maxCopy && TheoryOf(source) == "":
			if data, readErr := os.ReadFile(source); readErr == nil {
				err = os.WriteFile(target, data, info.Mode()|0o600)
			}
		default:
			err = os.Symlink(source, target)
		}
	}
	return err
}

// Prerequisites returns the targets that Holmake must make before a script can run.
func (in *Install) Prerequisites(script string, modules []string) []string {
	var targets []string
	folders := in.Folders(filepath.Dir(script))
	for _, module := range modules {
		file := module + ".sml"
		if theory, ok := strings.CutSuffix(module, "Theory"); ok {
			file = theory + scriptSuffix
		}
		for _, folder := range folders {
			if path := filepath.Join(folder, file); exists(path) && path != script && !exists(in.path("sigobj/"+module+".uo")) {
				targets = append(targets, filepath.Join(folder, module+".uo"))
				break
			}
		}
	}
	if heap := words(in.variables(folders[0])["HOLHEAP"]); len(heap) == 1 && !exists(within(folders[0], heap[0])) {
		targets = append(targets, within(folders[0], heap[0]))
	}
	return targets
}
