package project

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// Error is a failure of Holmake.
type Error struct {
	Task   string // what it could not do
	Cause  string // one line that starts with a place, if one is known
	Output string
}

// Error has the cause on its first line, and then the end of Holmake's output.
func (e *Error) Error() string {
	const shown = 25 // any more would scroll the cause off a terminal
	heading := e.Task
	lines := strings.Split(strings.TrimSpace(e.Output), "\n")
	if e.Cause != "" {
		heading += ": " + e.Cause
		lines = lines[max(0, len(lines)-shown):]
	}
	return heading + ":\n" + strings.Join(lines, "\n")
}

// fullLog matches where a parallel Holmake, which prints only the end of a job's output, has the rest.
var fullLog = regexp.MustCompile(`(?m)^ *Full log: (.+)$`)

func failure(task, output string) *Error {
	for _, match := range fullLog.FindAllStringSubmatch(output, -1) {
		if cause := causeInLog(match[1]); cause != "" {
			return &Error{Task: task, Cause: cause, Output: output}
		}
	}
	var cause Cause
	_, _ = io.WriteString(&cause, output) // it takes anything
	return &Error{Task: task, Cause: cause.String(), Output: output}
}

func causeInLog(path string) string {
	log, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = log.Close() }() // nothing was written
	cause := Cause{folder: strings.TrimSuffix(filepath.Dir(path), "/.hol/logs")}
	_, _ = io.Copy(&cause, log) // what can be read is enough
	return cause.String()
}
