package project

import (
	"bytes"
	"cmp"
	"path/filepath"
	"regexp"
	"strings"
)

const (
	// maxCause is the length at which a cause is cut. A type in a message can fill pages.
	maxCause = 400
	// maxScanned is how much of a line is looked at, which is room for a path and a cause.
	maxScanned = 4 << 10
)

// These are what Poly/ML, HOL4's reader and its loader print. Output and errors are written to one
// pipe through separate buffers, so one kind may start in the middle of a line of the other.
var (
	compilerError = regexp.MustCompile(`((?:/[^:]*|[^\s:]+):\d+)(?:[:.][-\d.:]+)?: (?:parse )?error: ?(.*)`)
	uncaught      = regexp.MustCompile(`Uncaught exception at ([^:]+):(\d+): (.*)`)
	unloaded      = regexp.MustCompile(`error in quse (.+?) : (.*)`)
	unscanned     = regexp.MustCompile(`Holdep failed on (.*)`)
)

// Cause is a writer that finds, in HOL4's output, the first reason why a file was not loaded. What
// HOL4 prints last is only the consequence. It holds a bounded part of any output.
type Cause struct {
	line []byte // the one that is being written

	compiled  string // the compiler's first error, with its place
	continues bool   // the next line may be more of that
	file      string // the first that was not loaded
	exception string // which it raised
	raisedAt  string // the line, if that was in the file itself
	scanned   string // why Holmake could not read a file
}

func (c *Cause) Write(data []byte) (int, error) {
	for part := range bytes.Lines(data) {
		c.line = append(c.line, part[:min(len(part), maxScanned-len(c.line))]...)
		if part[len(part)-1] == '\n' {
			c.scan(string(c.line))
			c.line = c.line[:0]
		}
	}
	return len(data), nil
}

func (c *Cause) scan(line string) {
	line = strings.TrimRight(line, "\r\n")
	if at := unloaded.FindStringSubmatchIndex(line); at != nil {
		if c.file == "" {
			c.file, c.exception = line[at[2]:at[3]], line[at[4]:at[5]]
		}
		line = line[:at[0]]
	}
	c.continues = c.continues && strings.HasPrefix(line, "  ") && len(c.compiled) < maxCause
	if c.continues {
		c.compiled += " " + strings.TrimSpace(line)
	}
	if m := compilerError.FindStringSubmatch(line); m != nil && c.compiled == "" {
		c.compiled, c.continues = m[1]+": "+m[2], true
	}
	m := uncaught.FindStringSubmatch(line)
	if m != nil && c.raisedAt == "" && filepath.Base(m[1]) == filepath.Base(c.file) {
		c.raisedAt = ":" + m[2]
	}
	if m := unscanned.FindStringSubmatch(line); m != nil {
		c.scanned = cmp.Or(c.scanned, m[1])
	}
}

// String returns the cause as one line that starts with its place, or "" if there is none.
func (c *Cause) String() string {
	all := *c
	all.scan(string(c.line))
	raised := ""
	if all.file != "" {
		raised = all.file + all.raisedAt + ": it raises " + all.exception
	}
	return brief(cmp.Or(all.compiled, raised, all.scanned))
}

// brief puts a text on one line of bounded length.
func brief(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	if len(text) > maxCause {
		text = strings.ToValidUTF8(text[:maxCause], "") + " …"
	}
	return text
}
