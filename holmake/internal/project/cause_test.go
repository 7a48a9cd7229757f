package project

import (
	"strings"
	"testing"
	"unicode/utf8"
)

var causes = map[string]string{
	"noise\n/a b/x.sml:3: error: Type error.\n   Reason:\n    none\nFound near 1\n/a b/x.sml:4: error: later\n": "/a b/x.sml:3: Type error. Reason: none",
	"x.sml:2: warning: idle\n/p/x.sml:3:1-5:1: parse error: unclosed":                                           "/p/x.sml:3: unclosed",
	"/p/x.sml:3: error: in\n  twoerror in quse /p/x.sml : Fail \"Static Errors\"\n":                             "/p/x.sml:3: in two",
	"error in quse /p/x.sml : Div\nerror in quse /p/y.sml : Div\nUncaught exception at /p/x.sml:7: Div\n":       "/p/x.sml:7: it raises Div",
	"error in quse /p/x.sml : Option\nUncaught exception at ./basis/Option.sml:52: Option\n":                    "/p/x.sml: it raises Option",
	"error in quse /p/x.sml : HOL_ERR at line 5, character 1\n":                                                 "/p/x.sml:5: it raises HOL_ERR at line 5, character 1",
	"<<HOL message: Created theory \"a\">>\nException raised at F.f:\nat G.g: on line 5:\n\nno\n":               "aScript.sml:5: Exception raised at F.f: at G.g: on line 5: no",
	"Holdep failed: x.sml 5.0 Unterminated\n":                                                                   "x.sml:5: Unterminated",
	"all is well\n": "",
}

func TestTheCauseIsTheFirstError(t *testing.T) {
	for output, want := range causes {
		var cause Cause
		_, _ = cause.Write([]byte(output))
		if got := cause.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// FuzzCause wants one short line, however the output is cut into writes.
func FuzzCause(f *testing.F) {
	for output := range causes {
		f.Add(output, uint(len(output)/2))
	}
	f.Fuzz(func(t *testing.T, output string, at uint) {
		at %= uint(len(output) + 1)
		var whole, parts Cause
		_, _ = whole.Write([]byte(output))
		_, _ = parts.Write([]byte(output[:at]))
		_, _ = parts.Write([]byte(output[at:]))
		got := parts.String()
		if got != whole.String() || strings.Contains(got, "\n") || utf8.RuneCountInString(got) > 2*maxCause {
			t.Errorf("in parts %q, and whole %q", got, whole.String())
		}
	})
}
