package holmake

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"tacticd/holmake/internal/worker"
)

// ShellQuote returns text as one word of a POSIX shell.
func ShellQuote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

const (
	optionsVariable = "POLY_CLINE_OPTIONS"
	hookVariable    = "TACTICD_HOOK"
	bodyVariable    = "TACTICD_HOOK_BODY"
	jobVariable     = "TACTICD_JOB"
	hookName        = "tacticd-hook.sml"
)

// Hook is the SML text that connects a HOL4 process to a daemon.
type Hook struct {
	Folder string   // holds the hook's files; Holmake needs a path without special characters
	Socket string   // the daemon's
	Start  []string // the command that starts the daemon
	// HOLDir, if not empty, is the one installation in which the hook does anything.
	HOLDir string
	// Shelter, if not empty, is a folder elsewhere for the file that Holmake is told of, which only
	// uses the hook if that still exists. A build fails if Holmake's file is missing.
	Shelter string
}

// Path returns the file that Holmake is told to use.
func (h Hook) Path() string { return filepath.Join(cmp.Or(h.Shelter, h.Folder), hookName) }

func (h Hook) body() string { return filepath.Join(h.Folder, hookName) }

func (h Hook) text() string {
	var command []string
	for _, word := range h.Start {
		command = append(command, ShellQuote(word))
	}
	return worker.HookText(h.Socket, h.Start[0], strings.Join(command, " ")+" </dev/null >/dev/null 2>&1")
}

// guarded compiles the hook only in its own installation, and does nothing where it does not
// compile. It needs nothing of HOL4 but Systeml.
const guarded = `val () =
  let
    val wanted = %s
    val text = TextIO.openString %s
    val inlining = PolyML.Compiler.maxInlineSize
    val usual = !inlining
    fun next () = (inlining := 0; PolyML.compiler (fn () => TextIO.input1 text,
      [PolyML.Compiler.CPOutStream ignore, PolyML.Compiler.CPPrintDepth (fn () => 0)]))
    fun rest () =
      if TextIO.endOfStream text then ()
      else case (SOME (next ()) handle Fail _ => NONE) before inlining := usual of
               SOME run => (run (); rest ())
             | NONE => ()
    fun ours () = OS.FileSys.fullPath Systeml.HOLDIR = wanted handle OS.SysErr _ => false
  in
    if wanted = "" orelse ours () then rest () else ()
  end;
`

// sheltered is the same for every store, so one file serves them all.
const sheltered = `val () =
  case OS.Process.getEnv "` + bodyVariable + `" of
      SOME hook => if OS.FileSys.access (hook, [OS.FileSys.A_READ]) then PolyML.use hook else ()
    | NONE => ();
`

// Interactive returns SML text that defines the entry points for HOL4's interactive loop.
func (h Hook) Interactive() string {
	return "val () = let val depth = !PolyML.Compiler.printDepth\n" +
		"  val text = TextIO.openString " + Quote(h.text()+
		`val _ = TacticdHook.connect ["loop", OS.FileSys.getDir ()] before TacticdHook.disconnect ();`) + "\n" +
		"in PolyML.print_depth 0;\n" +
		"  while not (TextIO.endOfStream text) do PolyML.compiler (fn () => TextIO.input1 text, []) ();\n" +
		"  PolyML.print_depth depth\nend;\n"
}

// Write puts the hook's files in place, unless they are already.
func (h Hook) Write() error {
	text := fmt.Sprintf(guarded, Quote(h.HOLDir), Quote(h.text()+"val () = TacticdHook.build ();"))
	if err := WriteFile(h.body(), []byte(text), 0o600); err != nil || h.Shelter == "" {
		return err
	}
	return WriteFile(h.Path(), []byte(sheltered), 0o600)
}

// Variable is a setting of the environment.
type Variable struct{ Name, Value string }

// Variables returns what makes Holmake use the hook. The user's own options stay.
func (h Hook) Variables() []Variable { return h.variables(os.Getenv(optionsVariable)) }

func (h Hook) variables(options string) []Variable {
	variables := []Variable{
		{optionsVariable, strings.TrimSpace(ownOptions(options) + " " + h.Path())},
		{hookVariable, h.Path()},
	}
	if h.Shelter != "" {
		variables = append(variables, Variable{bodyVariable, h.body()})
	}
	return variables
}

func ownOptions(options string) string {
	return strings.Join(slices.DeleteFunc(strings.Split(options, " "), func(option string) bool {
		return filepath.Base(option) == hookName
	}), " ")
}

// Environment returns this process's environment, with the hook and with the
// name by which the scripts of one build make themselves known.
func (h Hook) Environment(job string) []string { return h.Extend(os.Environ(), job) }

// Extend is like Environment, for the environment of another process.
func (h Hook) Extend(env []string, job string) []string {
	options := ""
	for _, setting := range env {
		if value, ok := strings.CutPrefix(setting, optionsVariable+"="); ok {
			options = value
		}
	}
	env = append(slices.Clip(env), jobVariable+"="+job)
	for _, v := range h.variables(options) {
		env = append(env, v.Name+"="+v.Value)
	}
	return env
}

// PlainEnvironment returns this process's environment without any hook.
func PlainEnvironment() []string {
	return append(os.Environ(), optionsVariable+"="+ownOptions(os.Getenv(optionsVariable)), hookVariable+"=")
}

var setsOptions = regexp.MustCompile(`(?m)^\s*` + optionsVariable + `\s*:?=`)

// Unhooked returns a warning for each of the folders whose Holmakefile seems to keep the hook out.
// It only looks for the two variables' names, to explain why a theory went unrecorded.
func (in *Install) Unhooked(folders []string) []string {
	var warnings []string
	for _, folder := range folders {
		text, _ := os.ReadFile(filepath.Join(folder, "Holmakefile"))
		if setsOptions.Match(text) && !strings.Contains(string(text), hookVariable) {
			warnings = append(warnings, fmt.Sprintf("%s sets %s, so its theories are not recorded: add $(%s) "+
				"at the end of that line, or run \"tacticd learn\" on the folder after building",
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
