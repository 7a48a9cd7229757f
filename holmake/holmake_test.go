package holmake

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"tacticd/holmake/term"
)

func TestQuoting(t *testing.T) {
	const text = "it's \"é\"\\ $(x)\n"
	if got, want := Quote(text), `"it's \034\195\169\034\092 $(x)\010"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, err := exec.Command("sh", "-c", "printf %s "+ShellQuote(text)).Output(); err != nil || string(got) != text {
		t.Errorf("the shell reads %q, %v", got, err)
	}
}

func TestHeapsAndFolders(t *testing.T) {
	in := &Install{Dir: Canonical(t.TempDir())}
	for name, text := range map[string]string{
		"tools/sequences/upto-parallel": "#include sequences/kernel\n# a comment\nsrc/early\n[poly]bin/hol\nsrc/late\n",
		"tools/sequences/kernel":        "src/bool\nsrc/proofman\n",
		"mine/Holmakefile":              "LIB = ../my\\ lib\r\nINCLUDES = $(LIB) \\\n  $(HOLDIR)/src/late # why\nHOLHEAP = heap\n",
		"mine/heap":                     "", "my lib/Holmakefile": "INCLUDES += ../mine\n", "src/late/x": "",
	} {
		if err := os.MkdirAll(filepath.Dir(in.path(name)), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := WriteFile(in.path(name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for folder, want := range map[string]string{
		"src/bool": bareHeap, "src/early": in.path("bin/hol.state0"), "src/late": in.path("bin/hol.state"), "mine": in.path("mine/heap"),
	} {
		if got := in.heap(in.path(folder)); got != want {
			t.Errorf("%s runs on %q, want %q", folder, got, want)
		}
	}
	if got := in.Folders(in.path("mine")); !slices.Equal(got, []string{in.path("mine"), in.path("my lib"), in.path("src/late")}) {
		t.Errorf("folders %q", got)
	}
}

func TestOwnOptionsStay(t *testing.T) {
	t.Setenv(optionsVariable, "--mt=2 /old/"+hookName)
	if got := (Hook{Folder: "/new"}).Variables()[0].Value; got != "--mt=2 /new/"+hookName {
		t.Errorf("the options are %q", got)
	}
}

func FuzzMessages(f *testing.F) {
	f.Add(encodeMessage("proved", "v1:x'1:a=0;", "0", "false", "0", "", "3", "12", "0", "0,0"))
	f.Add(encodeMessage("bound", "", "x", "3", "true"))
	f.Fuzz(func(t *testing.T, data []byte) {
		fields, err := readMessage(bufio.NewReader(bytes.NewReader(data)))
		if err != nil || len(fields) < 2 {
			return
		}
		if !bytes.HasPrefix(data, encodeMessage(fields...)) {
			t.Errorf("%q was read as %q", data, fields)
		}
		m := &message{tag: fields[0], fields: fields[2:], terms: &term.Decoder{}}
		if m.terms.Define(fields[1]) == nil && m.event() == nil && m.err == nil {
			t.Errorf("%q is neither an event nor an error", fields)
		}
	})
}
