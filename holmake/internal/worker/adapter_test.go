package worker

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestContextAdapter shadows HOL4's own structures with ones whose tactics take a context. That
// shows that the probe chooses the adapter and that the runtime's types fit it, and no more.
func TestContextAdapter(t *testing.T) {
	h := withHOL(t)
	version, command := h.version, h.command
	const shadows = `structure Context = struct type t = string end;
structure Abbrev = struct open Abbrev type tactic = goal -> Context.t -> goal list * validation end;
`
	const use = `fun given (goal : Abbrev.goal) context = (print ("context " ^ context ^ "\n"); ([goal], hd));
val wrapped : Abbrev.tactic = Tacticd.step 0 (Tacticd.hole 0 (TacticdTrace.step 0 given));
val _ = wrapped ([], boolSyntax.T) "passed";
`
	file := filepath.Join(t.TempDir(), "use.sml")
	text := shadows + HookText("", "", "") + Runtime(version, Searching) + use
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	output, err := exec.CommandContext(t.Context(), command[0], append(command[1:], file)...).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "context passed") {
		t.Errorf("%v\n%s", err, output)
	}
}
