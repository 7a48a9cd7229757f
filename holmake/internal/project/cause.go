package project

import (
	"bytes"
	"cmp"
	"path/filepath"
	"regexp"
	"strconv"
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
	unscanned     = regexp.MustCompile(`Holdep failed(?: on|:) (.+?):? (?:\S+ )?(\d+)\.\d+:? (.*)`)
	begun         = regexp.MustCompile(`Created theory "(.+)"`)
	quotedLine    = regexp.MustCompile(`\b(?:at|on) line (\d+)`)
	rawLocation   = regexp.MustCompile(`\bLocA \((\d+),`) // it counts from zero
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
	// At some errors develop prints a report and exits, and the loader has no chance to name the file.
	report string // the last of those
	script string // the one that has begun
	folder string // of that script, if it is known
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
		c.scanned = cmp.Or(c.scanned, m[1]+":"+m[2]+": "+m[3])
	}
	if m := begun.FindStringSubmatch(line); m != nil {
		c.script, c.report = filepath.Join(c.folder, m[1]+"Script.sml"), ""
	}
	if strings.HasPrefix(line, "Exception raised at ") {
		c.report = line
	} else if c.report != "" && len(c.report) < maxCause {
		c.report += " " + strings.TrimSpace(line)
	}
}

// String returns the cause on one line, with what is known of its place first, or "" if there is none.
func (c *Cause) String() string {
	all := *c
	all.scan(string(c.line))
	switch {
	case all.compiled != "":
		return brief(all.compiled)
	case all.file != "":
		return brief(all.file + cmp.Or(all.raisedAt, lineIn(all.exception)) + ": it raises " + all.exception)
	case all.report != "" && all.script != "":
		return brief(all.script + lineIn(all.report) + ": " + all.report)
	}
	return brief(cmp.Or(all.scanned, all.report))
}

// lineIn returns a colon and the line of the quotation that a message of HOL4's is about, or "".
func lineIn(message string) string {
	if m := quotedLine.FindStringSubmatch(message); m != nil {
		return ":" + m[1]
	}
	if m := rawLocation.FindStringSubmatch(message); m != nil {
		row, _ := strconv.Atoi(m[1]) // it is all digits
		return ":" + strconv.Itoa(row+1)
	}
	return ""
}

// brief puts a text on one line of bounded length.
func brief(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	if len(text) > maxCause {
		text = strings.ToValidUTF8(text[:maxCause], "") + " …"
	}
	return text
}
