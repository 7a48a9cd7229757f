package project

import (
	"io"
	"os"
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
	var cause Cause
	for _, match := range fullLog.FindAllStringSubmatch(output, -1) {
		if log, err := os.Open(match[1]); err == nil {
			_, _ = io.Copy(&cause, log) // what can be read is enough
			_ = log.Close()
		}
	}
	_, _ = io.WriteString(&cause, "\n"+output) // it takes anything
	return &Error{Task: task, Cause: cause.String(), Output: output}
}
