package fill

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// Holmake loads the modules that a script names anywhere in its text. So an edit that takes away the
// last mention of one, or makes the first, may change what every line of the script runs on.

// worlds holds what is known of the texts of a job, by the modules that they name.
type worlds struct {
	named  []string // by the text that the job's script was opened for
	others map[string]*world
}

// world is what Holmake would load for a text. The zero value is what it loads for the job's.
type world struct {
	script  *workspace.Lease // open under its plan
	refusal string           // why no edit may lead to it
	holds   bool             // the whole script has run in it as it does in the job's
}

func newWorlds(job Job) *worlds {
	return &worlds{named: job.Script.Draft(job.Text).Modules(), others: map[string]*world{}}
}

func (w *worlds) close() {
	for _, other := range w.others {
		if other.script != nil {
			other.script.Close()
		}
	}
}

// without returns the names of one list that another lacks.
func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

// differing returns the modules that only one of two lists has, but for those of the heap.
func (j Job) differing(a, b []string) []string {
	return slices.DeleteFunc(append(without(a, b), without(b, a)...), j.Script.InHeap)
}

// worldOf asks Holmake about a text, unless it names the modules that an earlier one did.
func (j Job) worldOf(ctx context.Context, d *workspace.Draft) *world {
	changed := strings.Join(j.differing(d.Modules(), j.worlds.named), ", ")
	if changed == "" {
		return &world{}
	}
	if j.worlds.others[changed] == nil {
		j.worlds.others[changed] = j.newWorld(ctx, d.Source)
	}
	return j.worlds.others[changed]
}

func (j Job) newWorld(ctx context.Context, text string) *world {
	plan, err := j.Plan(ctx, text)
	switch {
	case err != nil:
		return &world{refusal: "the build tool could not plan the edited script: " + firstLine(err)}
	case j.Script.LoadsAlike(plan):
		return &world{}
	case len(plan.Stale) > 0:
		return &world{refusal: "Holmake would have to build more for the edited script"}
	}
	script, err := j.Script.Under(ctx, plan)
	if err != nil {
		return &world{refusal: "what Holmake would load for the edited script fails: " + firstLine(err)}
	}
	if slices.Equal(script.Loaded(), j.Script.Loaded()) {
		script.Close()
		return &world{}
	}
	// Even if the script does without a module, its descendants may not.
	if lost := without(j.Script.Loaded(), script.Loaded()); len(lost) > 0 {
		script.Close()
		return &world{refusal: "Holmake would no longer load " + lost[len(lost)-1] + " for the edited script"}
	}
	return &world{script: script}
}

func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return strings.TrimSuffix(line, ":")
}

// objection says why a text, whose edits in a piece have passed, would not do under the plan that
// Holmake has for it. It is empty if it would.
func (p *pass) objection(d *workspace.Draft, piece int) (string, error) {
	w := p.worldOf(p.ctx, d)
	if w.script == nil {
		return w.refusal, p.ctx.Err()
	}
	const otherwise = "Holmake would load the modules of the edited script otherwise, and "
	there := w.script.Draft(d.Source)
	if len(there.Pieces) != len(d.Pieces) {
		return otherwise + "it would no longer read as it does", nil
	}
	cursor := w.script.Cursor(p.ctx)
	defer cursor.Close()
	defer w.script.Keep(there)
	for i := 0; i < len(d.Pieces) && (i <= piece || !w.holds); i++ {
		want, err := p.cursor.Effect(d, i)
		if err != nil {
			return "", err
		}
		got, err := cursor.Effect(there, i)
		if err != nil {
			return "", err
		}
		if !isAsGood(got, want) {
			line := p.lineOf(d, i)
			return otherwise + fmt.Sprintf("line %d would then fail or mean something else", line), nil
		}
		if want.Err != nil || want.Ended {
			break
		}
	}
	w.holds = true
	return "", nil
}

// lineOf returns the line of the original at which a piece of an edited text starts.
func (p *pass) lineOf(d *workspace.Draft, piece int) int {
	if len(d.Pieces) == len(p.original.Pieces) {
		d = p.original
	}
	return d.Pieces[piece].Line
}

// isAsGood reports whether a piece has stated the same as in another run, and failed nowhere else.
func isAsGood(got, want *workspace.Effect) bool {
	if want.Err != nil {
		return true
	}
	for proof := range got.Failures {
		if _, fails := want.Failures[proof]; !fails {
			return false
		}
	}
	return got.Err == nil && got.Ended == want.Ended && slices.Equal(statements(got), statements(want))
}

func statements(outcome *workspace.Effect) (hashes []uint64) {
	for _, event := range outcome.Events {
		if th, ok := event.(holmake.Theorem); ok {
			hashes = append(hashes, th.Statement.Hash())
		}
	}
	return hashes
}

// namesOthers reports whether two parts of a script differ in the modules that they make Holmake load.
func (j Job) namesOthers(text, other string) bool {
	a, _ := rewriter.Parse(text, nil) // the mentions that can be read are enough
	b, _ := rewriter.Parse(other, nil)
	return len(j.differing(a.Modules(), b.Modules())) > 0
}
