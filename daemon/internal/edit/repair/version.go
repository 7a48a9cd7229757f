package repair

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"tacticd/holmake"
	"tacticd/rewriter"
)

// version is the proof with some changes. It is never changed itself.
type version struct {
	renames map[string]string // of stale names; "" takes one out of its lists
	steps   map[int]string    // new texts
	cuts    []cut
}

// cut is a run of steps that is given up, or an empty span after which something is added.
type cut struct {
	rewriter.Span
	follows bool   // it starts with the tactical after a step that stays
	last    int    // the last step before its end
	lost    int    // how many steps it holds
	text    string // in its place
	proves  bool   // that text closes the goals that reach it; or else it has only comments
	bare    bool   // it is an operand without parentheses
}

func (v version) withRename(name, replacement string) version {
	v.renames = with(v.renames, name, replacement)
	return v
}

func (v version) withStep(step int, text string) version {
	v.steps = with(v.steps, step, text)
	return v
}

func with[K comparable](table map[K]string, key K, value string) map[K]string {
	other := map[K]string{}
	maps.Copy(other, table)
	other[key] = value
	return other
}

// withCut puts a proof, or with "" nothing, in a cut's place. Its comments stay.
func (m *mender) withCut(v version, c cut, text string) version {
	c.proves = text != ""
	if c.bare && rewriter.IsChain(text) {
		text = "(" + text + ")"
	}
	comments := commentsOf(m.Script.Text(c.Span))
	if c.follows {
		c.text = comments + text
	} else {
		c.text = strings.TrimLeft(comments+" "+text, " \t\r\n")
	}
	held := func(old cut) bool { return c.Holds(old.Span) && c.lost > 0 }
	v.cuts = append(slices.DeleteFunc(slices.Clone(v.cuts), held), c)
	return v
}

// commentsOf returns the comments of a text, each with the white space before it.
func commentsOf(text string) string {
	var kept strings.Builder
	for _, comment := range rewriter.Comments(text) {
		before := text[:comment.Start]
		space := before[len(strings.TrimRight(before, " \t\r\n")):]
		kept.WriteString(cmp.Or(space, " ") + text[comment.Start:comment.End])
	}
	return kept.String()
}

// isCut reports whether a step has been given up.
func (m *mender) isCut(v version, step int) bool {
	return slices.ContainsFunc(v.cuts, func(c cut) bool { return c.Holds(m.steps[step]) })
}

// text returns a step as it stands in a version.
func (m *mender) text(v version, step int) string {
	text, changed := v.steps[step]
	if !changed {
		text = m.Script.Text(m.steps[step])
	}
	for _, name := range slices.Sorted(maps.Keys(v.renames)) {
		if v.renames[name] == "" {
			text = withoutItems(text, func(item string) bool { return mentions(item, name) })
		} else {
			text = replaceWord(text, name, v.renames[name])
		}
	}
	return text
}

// edits returns what turns the script's proof into a version.
func (m *mender) edits(v version) (edits []Edit) {
	for i, step := range m.steps {
		if text := m.text(v, i); text != m.Script.Text(step) && !m.isCut(v, i) {
			edits = append(edits, Edit{step, text})
		}
	}
	for _, c := range v.cuts {
		edits = append(edits, Edit{c.Span, c.text})
	}
	return edits
}

// traced returns the text of a version with each step traced under its index. A step that does not
// compile fails instead, and a cut that has been proved is admitted, under the number of its probe.
func (m *mender) traced(v version) string {
	var edits []Edit
	trace := func(number int, text string) string {
		opening, closing := holmake.Traced(number)
		return opening + text + closing
	}
	for i, step := range m.steps {
		text := m.text(v, i)
		if m.broken[text] || len(m.staleIn(text)) > 0 {
			text = "Tactical.NO_TAC"
		}
		if !m.isCut(v, i) {
			edits = append(edits, Edit{step, trace(i, text)})
		}
	}
	for i, c := range v.cuts {
		text := trace(len(m.steps)+i, holmake.Admit)
		switch {
		case !c.proves:
			text = ""
		case c.follows:
			text = " " + m.Then + " " + text
		}
		edits = append(edits, Edit{c.Span, text})
	}
	return m.apply(edits)
}

// apply returns the text of the proof after some edits.
func (m *mender) apply(edits []Edit) string {
	slices.SortStableFunc(edits, func(a, b Edit) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	var text strings.Builder
	copied := m.span.Start
	for _, edit := range edits {
		text.WriteString(m.Script.Source[copied:edit.Start] + edit.Text)
		copied = edit.End
	}
	return text.String() + m.Script.Source[copied:m.span.End]
}
