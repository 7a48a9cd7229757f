package worker

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"tacticd/holmake/term"
)

// Admit is a tactic that closes any goal as cheat does, whichever libraries a script loads.
const Admit = "TacticdTrace.admit"

// Traced returns what goes around a tactic for Trace to tell of it under a number. A tactic that
// cannot even be made then fails at its goal.
func Traced(step int) (opening, closing string) {
	return fmt.Sprintf("(TacticdTrace.step %d (TacticdTrace.deferring (fn () => ", step), ")))"
}

// Within returns what goes around a tactic for it to fail once it has taken some time on all its goals.
func Within(limit time.Duration) (opening, closing string) {
	return fmt.Sprintf("(TacticdTrace.within %d (", limit.Milliseconds()), "))"
}

var tooSlow = regexp.MustCompile(`a step took [\d.]+ s, and the project's tactic_timeout is [\d.]+ s`)

// TooSlow returns the part of a proof's failure which says that a step took longer than it may, or "".
func TooSlow(reason string) string { return tooSlow.FindString(reason) }

// Visit is the meeting of a traced tactic and a goal.
type Visit struct {
	Step     int
	Start    time.Duration // after the first visit
	Returned bool
	Goal     term.Goal // only if it was asked for
	Handle   int
}

// Trace lists the visits of the last tactic that was run, with the goals of those to some steps.
func (c *Conn) Trace(wanted ...int) (visits []Visit) {
	var numbers []string
	for _, step := range wanted {
		numbers = append(numbers, strconv.Itoa(step))
	}
	m := c.ask(0, "reply", "trace", strings.Join(numbers, " "))
	for m.more() {
		visit := Visit{Step: m.number(), Start: m.duration(), Returned: m.flag()}
		if goal := m.text(); goal != "" {
			visit.Goal = m.decode(goal)
			visit.Handle = c.handles
			c.handles++
		}
		visits = append(visits, visit)
	}
	c.done(m)
	return visits
}
