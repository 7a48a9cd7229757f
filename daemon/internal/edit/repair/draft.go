package repair

import (
	"cmp"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// draft is the proof with some changes, in its script. It is never changed itself.
type draft struct {
	*rewriter.Script
	proof int           // or -1 if it can no longer be read
	span  rewriter.Span // with any comments that have come to stand around it
	units []unit        // in the order of their starts
	edits []api.Edit    // that have made it of the draft before, from the last to the first
}

// unit is a part of a proof that may fail by itself: a step, or a claim with the steps that prove it.
type unit struct {
	rewriter.Span
	own  rewriter.Span // what is in no other unit: all of a step, and the statement of a claim
	body rewriter.Span // of a claim
}

func (u unit) isClaim() bool { return u.own != u.Span }

func newDraft(script *rewriter.Script, span rewriter.Span) *draft {
	d := &draft{Script: script, span: span, proof: -1}
	for i, proof := range script.Proofs {
		if span.Holds(proof.Span) && (d.proof < 0 || proof.Holds(script.Proofs[d.proof].Span)) {
			d.proof = i
		}
	}
	if d.proof < 0 {
		return d
	}
	for _, step := range script.Proofs[d.proof].Steps {
		d.units = append(d.units, unit{Span: script.Steps[step].Span, own: script.Steps[step].Span})
	}
	for _, claim := range script.Claims(d.proof) {
		d.units = append(d.units, unit{claim.Span, claim.Statement, claim.Tactic})
	}
	slices.SortFunc(d.units, func(a, b unit) int { return a.Start - b.Start })
	return d
}

// after returns the draft with some edits, which are apart.
func (m *mender) after(edits []api.Edit) *draft {
	if len(edits) == 0 {
		same := *m.draft
		same.edits = nil
		return &same
	}
	edits = slices.Clone(edits)
	slices.Reverse(edits) // of two insertions at one place, the first stays the first
	slices.SortStableFunc(edits, func(a, b api.Edit) int { return b.Start - a.Start })
	span := m.span
	for _, edit := range edits {
		span.End += patch.Growth(edit)
	}
	d := newDraft(m.Bench.Parse(patch.Applied(m.Source, edits)), span)
	d.edits = edits
	return d
}

func replacing(span rewriter.Span, text string) api.Edit {
	return api.Edit{Start: span.Start, End: span.End, Text: text}
}

// traced returns the text of a draft with each unit traced under its index. A step that does not
// compile fails instead, and the parts that are settled are admitted.
func (m *mender) traced(d *draft, settled []rewriter.Span) string {
	var edits []api.Edit
	for _, span := range settled {
		edits = append(edits, replacing(span, "("+holmake.Admit+")"))
	}
	for i, u := range d.units {
		if slices.ContainsFunc(settled, func(span rewriter.Span) bool { return span.Holds(u.Span) }) {
			continue
		}
		opening, closing := holmake.Traced(i)
		if m.StepTime > 0 && !u.isClaim() {
			before, after := holmake.Within(m.StepTime)
			opening, closing = opening+before, after+closing
		}
		edits = append(edits, api.Edit{Start: u.Start, End: u.Start, Text: opening}, api.Edit{Start: u.End, End: u.End, Text: closing})
		if !u.isClaim() && !m.compiles(d.Text(u.Span)) {
			edits = append(edits, replacing(u.Span, "Tactical.NO_TAC"))
		}
	}
	slices.SortStableFunc(edits, func(a, b api.Edit) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	var text strings.Builder
	copied := d.span.Start
	for _, edit := range edits {
		text.WriteString(d.Source[copied:edit.Start] + edit.Text)
		copied = edit.End
	}
	return text.String() + d.Source[copied:d.span.End]
}

// compiles is false of a step that is known not to.
func (m *mender) compiles(step string) bool { return !m.broken[step] && len(m.staleIn(step)) == 0 }

// findStale finds the names, and then the other steps, that do not compile.
func (m *mender) findStale() {
	compiles := func() bool { return m.Bench.Compiles("(" + m.traced(m.draft, nil) + ") : Abbrev.tactic") }
	if compiles() {
		return
	}
	known := map[string]bool{}
	for _, span := range m.FreeNames(m.proof) {
		name := m.Text(span)
		if !known[name] && !m.Bench.Compiles(name) {
			m.stale = append(m.stale, name)
		}
		known[name] = true
	}
	if compiles() {
		return
	}
	for _, u := range m.units {
		if text := m.Text(u.Span); !u.isClaim() {
			m.broken[text] = !m.Bench.Compiles("(" + text + ") : Abbrev.tactic")
		}
	}
}

func (m *mender) staleIn(text string) []string {
	return slices.DeleteFunc(slices.Clone(m.stale), func(name string) bool { return !mentions(text, name) })
}

// suspends reports whether a span leaves a goal to a later declaration, which would fail without it.
func (d *draft) suspends(span rewriter.Span) bool {
	text := d.Text(span)
	return mentions(text, "suspend") || mentions(text, "markerLib.suspend")
}

// unitsIn returns the indexes of the units that a span holds.
func (d *draft) unitsIn(span rewriter.Span) (held []int) {
	for i, u := range d.units {
		if span.Holds(u.Span) {
			held = append(held, i)
		}
	}
	return held
}

// around returns the chains around a unit, the innermost first.
func (d *draft) around(unit int) []rewriter.Enclosure {
	u := d.units[unit]
	if !u.isClaim() {
		return d.Enclosing(d.proof, u.Span)
	}
	inner := d.unitsIn(u.body)
	if len(inner) == 0 {
		return nil
	}
	return slices.DeleteFunc(d.around(inner[0]), func(e rewriter.Enclosure) bool { return u.body.Holds(spanOf(e.Links)) })
}

func spanOf(links []rewriter.Link) rewriter.Span {
	return rewriter.Span{Start: links[0].Start, End: links[len(links)-1].End}
}

// branchesOf returns the parts of a link that must each close a goal: the operand of THEN1, or the
// items after THENL.
func (d *draft) branchesOf(link rewriter.Link) (branches []rewriter.Span) {
	if link.First {
		return []rewriter.Span{link.Span}
	}
	text, operator := d.Text(link.Span), d.Text(link.Operator)
	if operator != "THENL" && operator != ">|" {
		return nil
	}
	if lists := rewriter.OutlineOf(text).Lists; len(lists) > 0 && lists[0].Start == 0 {
		for _, item := range items(text, lists[0]) {
			branches = append(branches, rewriter.Span{Start: link.Start + item.Start, End: link.Start + item.End})
		}
	}
	return branches
}
