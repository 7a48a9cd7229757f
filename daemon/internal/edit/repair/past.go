package repair

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"tacticd/daemon/internal/edit/patch"
	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// Past is what is known of the last run in which a proof worked. The zero value is nothing.
type Past struct {
	Calls []Call   // in the order in which they were made
	Used  []string // the stored theorems, as they are written here, the latest first
}

// Call is a step's meeting with a goal.
type Call struct {
	Source string // on one line
	Line   int
	Goal   term.Goal
	Time   time.Duration
}

// Took returns how long a proof ran, unless it has a step that it did not have then.
func (p Past) Took(script *rewriter.Script, proof int) (took time.Duration, known bool) {
	sources := map[string]bool{}
	for _, call := range p.Calls {
		sources[call.Source], took = true, took+call.Time
	}
	return took, len(p.Calls) > 0 && !slices.ContainsFunc(script.Proofs[proof].Steps, func(step int) bool {
		return !sources[rewriter.OneLine(script.Text(script.Steps[step].Span))]
	})
}

// bySteps returns the goals that each step of a draft met, by its start. A step is known by its text,
// and among several with one text by the order of their lines.
func (p Past) bySteps(d *draft) map[int][]prover.Goal {
	goals := map[string]map[int][]prover.Goal{} // by text and line
	for _, call := range slices.Backward(p.Calls) {
		if goals[call.Source] == nil {
			goals[call.Source] = map[int][]prover.Goal{}
		}
		goals[call.Source][call.Line] = append(goals[call.Source][call.Line], prover.Goal{Goal: call.Goal})
	}
	starts := map[string][]int{}
	for _, u := range d.units {
		if text := rewriter.OneLine(d.Text(u.Span)); goals[text] != nil {
			starts[text] = append(starts[text], u.Start)
		}
	}
	recorded := map[int][]prover.Goal{}
	for text, places := range starts {
		if lines := slices.Sorted(maps.Keys(goals[text])); len(lines) == len(places) {
			for i, start := range places {
				recorded[start] = goals[text][lines[i]]
			}
		}
	}
	return recorded
}

// recordedAt returns the goals that a span of the draft met, if it starts with a step that was recorded.
func (m *mender) recordedAt(span rewriter.Span) []prover.Goal {
	held := m.unitsIn(span)
	if len(held) == 0 {
		return nil
	}
	return m.recorded[patch.Formerly(m.made, m.units[held[0]].Start)]
}

func isAmong(goal prover.Goal, goals []prover.Goal) bool {
	return slices.ContainsFunc(goals, func(other prover.Goal) bool {
		return term.Alike([]term.Goal{goal.Goal}, []term.Goal{other.Goal})
	})
}

// compare finds the first step whose goals are not those that it met when the proof last worked, says
// how they differ, and makes the unit before it the first suspect.
func (m *mender) compare(f *fault) {
	for at, u := range m.units[:f.unit+1] {
		old, now := m.recordedAt(u.Span), f.met[at]
		if old == nil || len(now) == 0 {
			continue
		}
		var fresh []int
		for i, goal := range now {
			if !isAmong(goal, old) {
				fresh = append(fresh, i)
			}
		}
		step := rewriter.OneLine(m.Text(u.Span))
		switch metAll := at != f.unit || f.returned; {
		case metAll && len(now) != len(old):
			f.difference = fmt.Sprintf("%.60s used to meet %s and meets %d", step, goalCount(len(old)), len(now))
			if len(fresh) > 0 && len(fresh) == len(now)-len(old) {
				f.difference += "; " + ordinals(fresh, "is", "are") + " new"
			}
		case len(fresh) > 0:
			was := old[max(0, len(old)-len(now)+fresh[0])]
			f.difference = fmt.Sprintf("%.60s meets another goal than when the proof last worked, which was: %.300s", step, was.Goal)
		default:
			continue
		}
		if i := slices.IndexFunc(f.suspects, func(suspect int) bool { return suspect < at }); i > 0 {
			culprit := f.suspects[i]
			f.suspects = slices.Insert(slices.Delete(f.suspects, i, i+1), 0, culprit)
		}
		return
	}
}

func goalCount(n int) string {
	if n == 1 {
		return "1 goal"
	}
	return fmt.Sprint(n, " goals")
}
