package main

import (
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"tacticd/internal/editortest"
)

type editor struct {
	*editortest.Editor
	server *exec.Cmd
}

func (u *user) editor(flags ...string) editor {
	cmd := u.command(binary, append([]string{"lsp"}, flags...)...)
	requests, err := cmd.StdinPipe()
	must(u, err)
	answers, err := cmd.StdoutPipe()
	must(u, err)
	cmd.Stderr = os.Stderr
	must(u, cmd.Start())
	u.Cleanup(func() {
		_ = cmd.Process.Kill() // unless it has ended
		_ = cmd.Wait()
	})
	return editor{editortest.New(u, answers, requests).Start(), cmd}
}

// quit must come before a build from scratch, or the server would build the ancestors at the same time.
func (e editor) quit() {
	e.Call("shutdown", nil, nil)
	e.Notify("exit", nil)
	must(e, e.server.Wait())
}

func theorem(name, statement, proof string) string {
	return "\nTheorem " + name + ": " + statement + "\nProof\n  " + proof + "\nQED\n"
}

var turnLength = theorem("turn_length", "∀xs. LENGTH (turn xs) = LENGTH xs", "Induct >> cheat")

func (u *user) idle() bool { return u.status().busy() == 0 }

func TestEditorMarksEachKind(t *testing.T) {
	u := withHOL(t)
	path := u.path("turningScript.sml")
	u.write(path, reversal)
	e := u.editor("--time", "20s")
	// Only the unsaved text has the ancestor.
	e.Set(path, strings.Replace(reversal, "list", "list indexedLists", 1)+
		theorem("turn_none", "MAPi f (turn []) = []", "cheat")+
		theorem("turn_same", "∀xs. turn xs = xs", "cheat")+
		theorem("turn_one", "turn [x] = [x]", "simp [turn_old_def]")+turnLength+
		"\nval _ = unknown_name;\n"+theorem("later", "T", "cheat"))
	marks := e.Marks(path, "proof found", "false for xs = ", `replace it with: simp \[turn_def\]`, "proof found",
		`stops here.*unknown_name.*\n  1 cheat from there on was not searched`)
	if goals := e.Hover(path, "cheat\nQED\n\nval"); !strings.Contains(goals, "goal 2 of 2") ||
		!strings.Contains(goals, "LENGTH (turn (h::xs))") {
		t.Errorf("the hover is %q", goals)
	}
	e.Do(path, marks[2].Range, "Replace the proof")
	e.Marks(path, "proof found", "false for", "proof found", "stops here")
	e.quit()
	if u.read(path) != reversal {
		t.Errorf("the file has become\n%s", u.read(path))
	}
}

func TestEditorFixesThatNeedOthers(t *testing.T) {
	u := withHOL(t)
	path := u.path("halvesScript.sml") // which is not saved yet
	e := u.editor("--time", "8s")
	e.Set(path, `Theory halves

Definition bits_def:
  bits n = if n = 0 then 0 else 1 + bits (n DIV 2)
Termination
  cheat
End
`+theorem("bits_zero", "bits 0 = 0", "cheat"))
	marks := e.Marks(path, "proof found", "needs the proofs that were found above it")
	e.Do(path, marks[1].Range, "Apply the proofs above")
	e.Marks(path)
	e.quit()
	u.write(path, e.Texts[path])
	u.buildsWithoutCheats()
}

func TestEditorThroughEditsAndKills(t *testing.T) {
	u := withHOL(t)
	slow, quick := u.path("slowScript.sml"), u.path("turningScript.sml")
	endless := "Theory slow\n" + theorem("hard", hard, "cheat")
	u.write(slow, endless)
	u.write(quick, reversal)
	e := u.editor("--time", "10m")
	e.Set(slow, endless)
	e.Set(quick, reversal+turnLength)
	e.Marks(quick, "proof found")
	e.Set(slow, endless+theorem("easy", "∀n:num. n < n + 1", "cheat"))
	e.Marks(slow, "searching", "proof found") // since the changed proof goes first
	for i, victims := range []func(daemonStatus) []int{
		func(s daemonStatus) (pids []int) {
			for _, worker := range s.Workers {
				pids = append(pids, worker.PID)
			}
			return pids
		},
		func(s daemonStatus) []int { return []int{s.PID} },
	} {
		e.Set(quick, reversal+strings.ReplaceAll(turnLength, "xs", "ys"+strconv.Itoa(i)))
		eventually(t, "work", func() bool { return !u.idle() })
		for _, pid := range victims(u.status()) {
			kill(pid)
		}
		e.Marks(quick, "proof found")
	}
	e.Set(slow, strings.Replace(endless, "hard", "harder", 1))
	eventually(t, "a search", func() bool { return !u.idle() })
	e.quit()
	eventually(t, "rest", u.idle)
}

func TestEditorWithABrokenAncestor(t *testing.T) {
	u := withHOL(t)
	base, path := u.path("baseScript.sml"), u.path("useScript.sml")
	text := "Theory use\nAncestors base\n" + theorem("easy", "∀n:num. n < n + 1", "cheat")
	u.write(base, "Theory base\n"+theorem("wrong", "F", "ALL_TAC"))
	u.write(path, text)
	e := u.editor("--time", "20s")
	e.Set(path, text)
	e.Marks(path, "not searched: what it needs does not build")
	u.write(base, "Theory base\n")
	e.Notify("textDocument/didSave", editortest.Object{"textDocument": editortest.Document(base)})
	e.Marks(path, "proof found")
	shown := e.Shown()
	if len(shown) != 2 || !strings.Contains(shown[0], "building baseTheory") || !strings.Contains(shown[1], "Run Holmake in") {
		t.Errorf("it shows %q", shown)
	}
}

func TestEditorWithoutHOL4(t *testing.T) {
	u := withoutHOL(t)
	e := u.editor()
	for _, path := range []string{u.path("aScript.sml"), u.path("bScript.sml")} {
		e.Set(path, turnLength)
		e.Marks(path, "not searched: HOL4 was not found")
	}
	if shown := e.Shown(); len(shown) != 1 || !strings.Contains(shown[0], "install it") {
		t.Errorf("it shows %q", shown)
	}
	e.quit()
}

func TestAncestorsAreLearnedInTheBackground(t *testing.T) {
	u := withHOL(t)
	u.write("turningScript.sml", reversal+strings.Replace(turnLength, "cheat", "rw [turn_def]", 1))
	u.write("useScript.sml", "Theory use\nAncestors turning\n"+theorem("easy", "turn [] = []", "cheat"))
	u.write("otherScript.sml", "Theory other\nAncestors turning\n"+theorem("easy", "turn [] = []", "rw [turn_def]"))
	u.holmake().ok()
	u.run("fill", "--time", "20s", "useScript.sml").ok().says("tacticd learn").never("background")
	u.withDefaults().run("eval", "other", "--time", "1s", "--out", "rows.jsonl").ok().never("background")
	if learned := u.stats(); len(learned) > 0 || !u.idle() {
		t.Fatalf("it has learned %+v", learned)
	}
	u.run("fill", "--time", "20s", "useScript.sml").ok().says("ancestors in the background", "replace cheat")
	var niceness string
	eventually(t, "learning the nearest ancestor, and going on", func() bool {
		for _, worker := range u.status().Workers {
			if worker.Busy {
				niceness += u.exec("ps", "-o", "ni=", "-p", strconv.Itoa(worker.PID)).stdout
			}
		}
		return len(u.stats()) > 0 && strings.Contains(niceness, "19")
	})
	u.run("show", "turning").ok().says("turn_def")
}
