package holmake

import (
	"embed"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

//go:embed runtime
var runtimeFiles embed.FS

func source(names ...string) string {
	var text strings.Builder
	for _, name := range names {
		data, err := runtimeFiles.ReadFile("runtime/" + name)
		if err != nil {
			panic(err) // the names are constants, and the files are in the binary
		}
		text.Write(data)
	}
	return text.String()
}

// Role says what a HOL4 process needs the runtime for.
type Role int

// The roles. Each needs the runtime of those before it, and more.
const (
	Recording Role = iota
	Searching
	Interactive
)

func (in *Install) runtime(role Role) string {
	reader := "reader_release.sml"
	if in.develop {
		reader = "reader_develop.sml"
	}
	text := source("reader.sig", reader, "terms.sml", "names.sml", "record.sml", "chunks.sml", "script.sml")
	if role >= Searching {
		text += source("limit.sml", "serve.sml")
	}
	if role == Interactive {
		text += source("interactive.sml")
	}
	return text
}

// Quote returns text as a string literal of SML.
func Quote(text string) string {
	var out strings.Builder
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			fmt.Fprintf(&out, `\%03d`, c)
		} else {
			out.WriteByte(c)
		}
	}
	return `"` + out.String() + `"`
}

// ShellQuote returns text as one word of a POSIX shell.
func ShellQuote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

const (
	optionsVariable = "POLY_CLINE_OPTIONS"
	hookVariable    = "TACTICD_HOOK"
	jobVariable     = "TACTICD_JOB"
	hookName        = "tacticd-hook.sml"
)

// Hook is the SML text that connects a HOL4 process to a daemon.
type Hook struct {
	Folder string   // holds the hook's files; Holmake needs a path without special characters
	Socket string   // the daemon's
	Start  []string // the command that starts the daemon
}

// Path returns the file that Holmake is told to use.
func (h Hook) Path() string { return filepath.Join(h.Folder, hookName) }

func (h Hook) text() string {
	var command []string
	for _, word := range h.Start {
		command = append(command, ShellQuote(word))
	}
	return fmt.Sprintf("structure TacticdPlace : sig val socket : string val binary : string val start : string end =\n"+
		"struct\nval socket = %s\nval binary = %s\nval start = %s\nend;\n\n%s",
		Quote(h.Socket), Quote(h.Start[0]), Quote(strings.Join(command, " ")+" </dev/null >/dev/null 2>&1"),
		source("hook.sml"))
}

// Interactive returns SML text that defines the entry points for HOL4's interactive loop.
func (h Hook) Interactive() string {
	return "val () = let val depth = !PolyML.Compiler.printDepth\n" +
		"  val text = TextIO.openString " + Quote(h.text()+
		`val _ = TacticdHook.connect ["loop", OS.FileSys.getDir ()] before TacticdHook.disconnect ();`) + "\n" +
		"in PolyML.print_depth 0;\n" +
		"  while not (TextIO.endOfStream text) do PolyML.compiler (fn () => TextIO.input1 text, []) ();\n" +
		"  PolyML.print_depth depth\nend;\n"
}

// Write puts the hook's file in place, unless it is already.
func (h Hook) Write() error {
	return WriteFile(h.Path(), []byte(h.text()+"val () = TacticdHook.build ();\n"), 0o600)
}

// Variable is a setting of the environment.
type Variable struct{ Name, Value string }

// Variables returns what makes Holmake use the hook. The user's own options stay.
func (h Hook) Variables() []Variable {
	return []Variable{
		{optionsVariable, strings.TrimSpace(ownOptions(os.Getenv(optionsVariable)) + " " + h.Path())},
		{hookVariable, h.Path()},
	}
}

func ownOptions(options string) string {
	return strings.Join(slices.DeleteFunc(strings.Split(options, " "), func(option string) bool {
		return filepath.Base(option) == hookName
	}), " ")
}

// Environment returns this process's environment, with the hook and with the
// name by which the scripts of one build make themselves known.
func (h Hook) Environment(job string) []string {
	env := append(os.Environ(), jobVariable+"="+job)
	for _, v := range h.Variables() {
		env = append(env, v.Name+"="+v.Value)
	}
	return env
}

// PlainEnvironment returns this process's environment without any hook.
func PlainEnvironment() []string {
	return append(os.Environ(), optionsVariable+"="+ownOptions(os.Getenv(optionsVariable)), hookVariable+"=")
}

// Unhooked returns a warning for each of the folders whose Holmakefile keeps the hook out.
func (in *Install) Unhooked(folders []string) []string {
	var warnings []string
	for _, folder := range folders {
		if options, set := in.variables(folder)[optionsVariable]; set && !strings.Contains(options, hookVariable) {
			warnings = append(warnings, fmt.Sprintf("%s sets %s, so its theories are not recorded: add $(%s) "+
				"to that line, or run \"tacticd learn\" on the folder after building",
				filepath.Join(folder, "Holmakefile"), optionsVariable, hookVariable))
		}
	}
	return warnings
}

// Unlink takes the hook out of the programs that Holmake has linked in a
// folder since some time. They are short shell scripts that repeat its options.
func (h Hook) Unlink(folder string, since time.Time) error {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil || !info.Mode().IsRegular() || info.Mode()&0o100 == 0 || info.Size() > 1<<16 ||
			info.ModTime().Before(since) {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		text, _ := os.ReadFile(path)
		before, after, found := strings.Cut(string(text), h.Path()+" ")
		if !found || !strings.HasPrefix(before, "#!/bin/sh\nset -e\n") || !strings.HasSuffix(after, "exit 0\n") {
			continue
		}
		if !followsOption(before) {
			before += " " // with no options at all, Holmake leaves both separators
		}
		if err := WriteFile(path, []byte(before+after), info.Mode()); err != nil {
			return err
		}
		if err := os.Chtimes(path, time.Time{}, info.ModTime()); err != nil {
			return err
		}
	}
	return nil
}

// followsOption reports whether the command line ends in an option of the user's rather than one of Holmake's.
func followsOption(line string) bool {
	fields := strings.Fields(line)
	last := fields[len(fields)-1]
	return last != "--poly" && last != "--dbg" && !strings.HasPrefix(last, "--holstate=")
}
