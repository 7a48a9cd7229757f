package repair

import (
	"fmt"
	"slices"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/prover"
	"tacticd/rewriter"
)

// contest tries changes at one fault for a time, and keeps the one that comes furthest.
type contest struct {
	*mender
	fault
	until time.Time
	least progress // that a change must make to count
	best  change
	found bool
	tried map[string]bool
}

// convincing is how many units must work after a changed one, unless they end its branch. Fewer often
// do by chance.
const convincing = 4

func (m *mender) newContest(f fault) *contest {
	c := &contest{mender: m, fault: f, least: finished, tried: map[string]bool{}}
	if further := f.unit + convincing + 1; further < len(m.units) {
		c.least = max(reaching(m.units[further].Start), f.progress+1)
	}
	c.allow(m.left() / 2)
	return c
}

func (c *contest) allow(more time.Duration) { c.until = time.Now().Add(more) }

func (c *contest) over() bool { return time.Now().After(c.until) }

// enough is the progress of a proof that has closed the smallest of its parts that holds the fault and
// a changed unit.
func (c *contest) enough(changed int) progress {
	both := rewriter.Span{Start: min(c.units[changed].Start, c.units[c.unit].Start), End: c.units[c.unit].End}
	enough := finished
	for _, u := range c.units {
		if proved := reaching(u.End) + 1; u.isClaim() && u.body.Holds(both) && proved > c.progress {
			enough = min(enough, proved)
		}
	}
	for _, around := range c.around(c.unit) {
		if link := around.Links[around.Index]; link.First && link.Holds(both) {
			enough = min(enough, max(reaching(link.End)+2, c.progress+1))
		}
	}
	return enough
}

// try reports whether a change, which starts at some unit, mends the fault beyond doubt.
func (c *contest) try(at int, next change) bool {
	key := keyOf(next.edits)
	if c.over() || len(next.edits) == 0 || c.tried[key] {
		return false
	}
	if c.tried[key] = true; !c.getsThrough(at, next.edits) {
		return false
	}
	made := c.attempt(next.edits, c.settled, c.patience(c.fault)).progress
	won := made >= c.enough(at)
	if won || made >= c.least {
		c.best, c.found = next, true
		c.least = max(made, made+1) // which stays put at the top
	}
	return won
}

func keyOf(edits []api.Edit) (key string) {
	for _, edit := range edits {
		key += fmt.Sprintln(edit)
	}
	return key
}

// getsThrough is false of a new text for the failing step that fails on its goal too. That spares
// running the proof up to it.
func (c *contest) getsThrough(at int, edits []api.Edit) bool {
	i := slices.IndexFunc(edits, func(edit api.Edit) bool { return edit.Start == c.units[at].Start })
	if at != c.unit || c.returned || c.units[at].isClaim() || i < 0 || c.goal.Conclusion == nil {
		return true
	}
	limit := time.Second + 2*c.spent
	if c.late {
		limit = time.Second / 2
	}
	// A text that does not compile by itself may use a name that the proof binds.
	verdict := c.Bench.Run(c.goal, edits[i].Text, min(limit, c.Limit)).Verdict
	return verdict == prover.Applied || verdict == prover.Unavailable
}
