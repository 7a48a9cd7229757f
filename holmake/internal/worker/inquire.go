package worker

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"tacticd/holmake/term"
)

// inquire asks a question whose error is HOL4's own, and fit to show.
func (c *Conn) inquire(limit time.Duration, command ...string) (*message, error) {
	m := c.ask(limit, "reply", command...)
	verdict := m.text()
	switch {
	case !c.done(m):
		return nil, c.err
	case verdict == "done":
		return m, nil
	case verdict == string(Late):
		return nil, fmt.Errorf("it ran for over %v", limit)
	}
	return nil, errors.New(strings.Join(strings.Fields(strings.Join(m.fields, " ")), " "))
}

// Apply runs a tactic on a held goal, and has the kernel check the step. It returns the goals left as
// Show does, and holds none of them. The oracles and axioms are those beyond HOL4's own.
func (c *Conn) Apply(handle int, tactic string, limit time.Duration) (left [][]string, oracles, axioms []string, err error) {
	m, err := c.inquire(limit, "apply", strconv.Itoa(handle), micros(limit), tactic)
	if err != nil {
		return nil, nil, nil, err
	}
	oracles, axioms = m.words(), m.words()
	for m.more() {
		left = append(left, strings.Split(m.text(), "\x00"))
	}
	return left, oracles, axioms, nil
}

// readingTime is for parsing or printing one term.
const readingTime = 10 * time.Second

// Parse reads a term, among the variables of a held goal unless the handle is negative.
func (c *Conn) Parse(handle int, text string) (*term.Term, error) {
	context := ""
	if handle >= 0 {
		context = strconv.Itoa(handle)
	}
	m, err := c.inquire(readingTime, "parse", context, micros(readingTime), text)
	if err != nil {
		return nil, err
	}
	parsed := m.goal()
	c.done(m)
	return parsed.Conclusion, c.err
}

// Statement prints the theorem that a name stands for where the script has stopped.
func (c *Conn) Statement(name string) (statement string, oracles []string, err error) {
	m, err := c.inquire(readingTime, "statement", micros(readingTime), name)
	if err != nil {
		return "", nil, err
	}
	return m.text(), m.words(), nil
}
