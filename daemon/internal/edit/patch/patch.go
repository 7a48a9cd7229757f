// Package patch applies edits to a text, and follows places through them.
package patch

import (
	"slices"

	"tacticd/daemon/internal/base/api"
)

// Applied returns a text after some edits, each of which is in the text of its time.
func Applied(text string, edits []api.Edit) string {
	for _, edit := range edits {
		text = text[:edit.Start] + edit.Text + text[edit.End:]
	}
	return text
}

// Formerly finds an offset in the text before such edits. One inside an edit goes to its start.
func Formerly(edits []api.Edit, offset int) int {
	for _, edit := range slices.Backward(edits) {
		if offset > edit.Start && offset >= edit.Start+len(edit.Text) {
			offset -= Growth(edit)
		} else if offset > edit.Start {
			offset = edit.Start
		}
	}
	return offset
}

// Moved returns some edits as they are after others, which are each in the text of their time.
func Moved(edits, others []api.Edit) []api.Edit {
	edits = slices.Clone(edits)
	for _, other := range others {
		for i, edit := range edits {
			if edit.Start >= other.End {
				edits[i].Start, edits[i].End = edit.Start+Growth(other), edit.End+Growth(other)
			}
		}
	}
	return edits
}

// Growth is how much longer an edit makes its text.
func Growth(edit api.Edit) int { return len(edit.Text) - (edit.End - edit.Start) }

// Composed turns such edits into ones that are all in the first text, apart and in its order. They
// cover no more of it than the given ones did.
func Composed(text string, edits []api.Edit) (all []api.Edit) {
	for _, edit := range edits {
		first, shiftBefore := 0, 0
		for first < len(all) && all[first].Start+shiftBefore+len(all[first].Text) < edit.Start {
			shiftBefore += Growth(all[first])
			first++
		}
		// The edit takes in the earlier ones that it touches.
		start, end := edit.Start, edit.End
		past, shift := first, shiftBefore
		for ; past < len(all) && all[past].Start+shift <= edit.End; past++ {
			start = min(start, all[past].Start+shift)
			end = max(end, all[past].Start+shift+len(all[past].Text))
			shift += Growth(all[past])
		}
		all = slices.Replace(all, first, past, api.Edit{
			Start: start - shiftBefore,
			End:   end - shift,
			Text:  text[start:edit.Start] + edit.Text + text[edit.End:end],
		})
		text = Applied(text, []api.Edit{edit})
	}
	return all
}
