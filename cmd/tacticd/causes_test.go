package main

import (
	"slices"
	"strings"
	"testing"
)

// longError is a library whose first error, on line 3, takes pages to print.
var longError = "structure myLib =\nstruct\nval x = 1 + (" + strings.Repeat(`"a", `, 900) + "\"z\")\nval y = nope\nend\n"

const soundLibrary = "structure myLib = struct val x = 1 end\n"

var easy = theorem("easy", "p ==> p", "cheat")

// cause returns the first line of the error at which a command has ended.
func (o outcome) cause() outcome {
	o.Helper()
	for line := range strings.Lines(o.stderr) {
		if strings.HasPrefix(line, "tacticd: useScript.sml: ") {
			return outcome{TB: o.TB, stderr: line}
		}
	}
	o.Fatalf("no error:\n%s%s", o.stdout, o.stderr)
	return o
}

// shows waits for a message whose first line has some text.
func (e editor) shows(text string) {
	e.Helper()
	e.Until(func() (any, bool) {
		return e.Shown(), slices.ContainsFunc(e.Shown(), func(message string) bool {
			first, _, _ := strings.Cut(message, "\n")
			return strings.Contains(first, text)
		})
	})
}

func TestTheCauseComesFirst(t *testing.T) {
	const base = "Theory base\nLibs myLib\n"
	for name, c := range map[string]struct{ library, base, cause string }{
		"library":            {longError, "", "myLib.sml:3: Type error"},
		"ancestor's library": {longError, base, "myLib.sml:3: Type error"},
		"syntax":             {"structure myLib =\nstruct\nval x = (1\nend\n", "", "myLib.sml:"},
		"comment":            {"structure myLib =\nstruct\n(* open\nend\n", "", "myLib.sml:"},
		"exception":          {"structure myLib =\nstruct\nval x : int = raise Fail \"boo\"\nend\n", "", `myLib.sml:3: it raises Fail "boo"`},
		"quotation":          {"structure myLib =\nstruct\nopen HolKernel Parse\nval x = ``1 + T``\nend\n", "", "myLib.sml:4: "},
		"ancestor's text":    {soundLibrary, base + "\nval _ = nope;\n", "baseScript.sml:4: Value or constructor (nope)"},
		"ancestor's proof":   {soundLibrary, base + theorem("bad", "1 = 2", "rw []"), "baseScript.sml:4: bad: the proof fails"},
		"ancestor's term":    {soundLibrary, base + "\nDefinition f_def:\n  f = 1 + T\nEnd\n", "baseScript.sml:5: "},
	} {
		t.Run(name, func(t *testing.T) {
			u := withHOL(t)
			u.write("myLib.sml", c.library)
			u.write("useScript.sml", "Theory use\nLibs myLib\n"+easy)
			if c.base != "" {
				u.write("baseScript.sml", c.base)
				u.write("useScript.sml", "Theory use\nAncestors base\n"+easy)
			}
			u.run("fill", "useScript.sml").exits(1).cause().says(c.cause)
		})
	}
}

func TestWatchAndTheEditorNameABrokenLibrary(t *testing.T) {
	u := withHOL(t)
	u.write("myLib.sml", longError)
	u.write("baseScript.sml", "Theory base\nLibs myLib\n")
	watch := u.terminal(binary, "watch")
	watch.await("watching")
	u.write("useScript.sml", "Theory use\nLibs myLib\n"+easy)
	watch.await("myLib.sml:3: Type error")
	e := u.editor()
	e.Set(u.path("useScript.sml"), u.read("useScript.sml"))
	e.shows("does not load: " + u.path("myLib.sml:3: Type error"))
	e.Set(u.path("heirScript.sml"), "Theory heir\nAncestors base\n"+easy)
	e.shows("does not build: " + u.path("myLib.sml:3: Type error"))
	e.quit()
}

func TestAnAncestorThatLoopsEndsItsBuild(t *testing.T) {
	for name, tactic := range map[string]string{
		"steps":    "rpt (once_rewrite_tac [arithmeticTheory.ADD_COMM] >> all_tac)",
		"stubborn": "(fn g => let fun spin () = (while true do ()) handle _ => spin () in spin (); ALL_TAC g end)",
	} {
		t.Run(name, func(t *testing.T) {
			u := withHOL(t)
			u.write("tacticd.toml", noLearning+"proof_time = \"2s\"\n")
			u.write("baseScript.sml", "Theory base\n"+theorem("spins", "a + b = c:num", tactic))
			u.write("useScript.sml", "Theory use\nAncestors base\n"+easy)
			u.run("fill", "useScript.sml").exits(1).says("Holmake is building baseTheory for use").
				cause().says("baseScript.sml:3: spins: the proof ran for over 2s")
			u.write("baseScript.sml", "Theory base\n")
			u.run("fill", "useScript.sml").ok().says("easy: replace cheat")
		})
	}
}

func TestNoWaitForHolmakeIsSilent(t *testing.T) {
	u := withHOL(t)
	u.write("baseScript.sml", "Theory base\n\nval _ = while not (OS.FileSys.access (\"go\", [])) do\n"+
		"  OS.Process.sleep (Time.fromMilliseconds 50);\n")
	u.write("useScript.sml", "Theory use\nAncestors base\n"+easy)
	u.write("heirScript.sml", "Theory heir\nAncestors base\n"+easy)
	e := u.editor()
	e.Set(u.path("useScript.sml"), u.read("useScript.sml"))
	e.shows("Holmake is building baseTheory for use")
	fill := u.terminal(binary, "fill", "heirScript.sml")
	fill.await("waiting for another build")
	u.write("go", "")
	fill.await("easy: replace cheat")
	e.Marks(u.path("useScript.sml"), "proof found")
	e.quit()
}
