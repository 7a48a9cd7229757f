package api

import (
	"cmp"
	"fmt"
	"strings"
)

// Problem is an error, a failing proof or a cheat, as check lists it.
type Problem struct {
	File    string   `json:"file"`
	Line    int      `json:"line"`
	Column  int      `json:"column"`
	Theorem string   `json:"theorem"`
	Kind    string   `json:"kind"`
	Message string   `json:"message"`
	Goals   []string `json:"goals"`
}

// Problem describes what an audit has come upon.
func (s Suggestion) Problem() Problem {
	p := Problem{File: s.File, Line: s.Line, Column: s.Column, Theorem: s.Theorem, Goals: s.Goals}
	switch {
	case s.Remedy != "":
		p.Kind, p.Message = "error", s.Error+"\nremedy: "+s.Remedy
	case s.False != nil:
		p.Kind, p.Message = "false", s.Verdict()
	case s.Repair:
		p.Kind, p.Message = "failure", strings.TrimSpace(cmp.Or(s.Fault, "the proof fails: "+s.Error)+"\n"+s.Cause())
	case s.Unreached:
		p.Kind, p.Message = "cheat", "this cheat was never reached"
	default:
		p.Kind, p.Message = "cheat", "a cheat"
	}
	return p
}

// Report returns a line that editors jump to, in a file of some name, and below it the goals.
func (p Problem) Report(file string) string {
	place := file + ": "
	if p.Line > 0 {
		place = fmt.Sprintf("%s:%d:%d: ", file, p.Line, p.Column)
	}
	text := strings.TrimPrefix(place+strings.TrimPrefix(p.Theorem+": ", ": "), ": ") + p.Message
	for _, goal := range p.Goals {
		text += "\n" + goal
	}
	return strings.ReplaceAll(text, "\n", "\n  ")
}

// About names the script that an error is about, unless there is none or it does so already.
func About(script string, err error) error {
	if err == nil || strings.HasPrefix(err.Error(), script+":") {
		return err
	}
	return fmt.Errorf("%s: %w", script, err)
}
