package fill

import (
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/rewriter"
)

// applied returns a text after some edits, each of which is in the text of its time.
func applied(text string, edits []api.Edit) string {
	for _, edit := range edits {
		text = text[:edit.Start] + edit.Text + text[edit.End:]
	}
	return text
}

// formerly finds an offset in the text before such edits. One inside an edit goes to its start.
func formerly(edits []api.Edit, offset int) int {
	for _, edit := range slices.Backward(edits) {
		if offset > edit.Start && offset >= edit.Start+len(edit.Text) {
			offset -= growth(edit)
		} else if offset > edit.Start {
			offset = edit.Start
		}
	}
	return offset
}

// moved returns some edits as they are after others, which are each in the text of their time.
func moved(edits, others []api.Edit) []api.Edit {
	edits = slices.Clone(edits)
	for _, other := range others {
		for i, edit := range edits {
			if edit.Start >= other.End {
				edits[i].Start, edits[i].End = edit.Start+growth(other), edit.End+growth(other)
			}
		}
	}
	return edits
}

func growth(edit api.Edit) int { return len(edit.Text) - (edit.End - edit.Start) }

// composed turns such edits into ones that are all in the first text, apart and in its order. They
// cover no more of it than the given ones did.
func composed(text string, edits []api.Edit) (all []api.Edit) {
	for _, edit := range edits {
		first, shiftBefore := 0, 0
		for first < len(all) && all[first].Start+shiftBefore+len(all[first].Text) < edit.Start {
			shiftBefore += growth(all[first])
			first++
		}
		// The edit takes in the earlier ones that it touches.
		start, end := edit.Start, edit.End
		past, shift := first, shiftBefore
		for ; past < len(all) && all[past].Start+shift <= edit.End; past++ {
			start = min(start, all[past].Start+shift)
			end = max(end, all[past].Start+shift+len(all[past].Text))
			shift += growth(all[past])
		}
		all = slices.Replace(all, first, past, api.Edit{
			Start: start - shiftBefore,
			End:   end - shift,
			Text:  text[start:edit.Start] + edit.Text + text[edit.End:end],
		})
		text = applied(text, []api.Edit{edit})
	}
	return all
}

// sameComments reports whether two texts have the same comments, each as often.
func sameComments(text, other string) bool {
	return slices.Equal(sortedComments(text), sortedComments(other))
}

func sortedComments(text string) (comments []string) {
	for _, comment := range rewriter.Comments(text) {
		comments = append(comments, text[comment.Start:comment.End])
	}
	slices.Sort(comments)
	return comments
}
