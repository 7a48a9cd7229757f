package repair

import (
	"slices"
	"strings"

	"tacticd/rewriter"
)

// orphanage opens the comment that holds those whose steps are gone.
const orphanage = "(* Of steps that are gone: "

// Orphaned returns the comments of a text that is given up, in one that says so, after a space.
func Orphaned(text string) string {
	comments := commentsIn(text)
	if len(comments) == 0 {
		return ""
	}
	gap := " "
	if line := strings.LastIndexByte(text, '\n'); line >= 0 {
		rest := text[line+1:]
		gap = text[len(strings.TrimSuffix(text[:line], "\r")):line+1] + rest[:len(rest)-len(strings.TrimLeft(rest, " \t"))]
	}
	return gap + orphanage + strings.Join(comments, gap) + " *)"
}

// commentsIn returns those that someone has written in a text, also if they have been orphaned.
func commentsIn(text string) (comments []string) {
	for _, span := range rewriter.Comments(text) {
		comment := text[span.Start:span.End]
		if held, ok := strings.CutPrefix(comment, orphanage); ok {
			comments = append(comments, commentsIn(held)...)
		} else {
			comments = append(comments, comment)
		}
	}
	return comments
}

// SameComments reports whether two texts have the same comments, each as often.
func SameComments(text, other string) bool {
	sorted := func(text string) []string { return slices.Sorted(slices.Values(commentsIn(text))) }
	return slices.Equal(sorted(text), sorted(other))
}

// pastComments returns the offset after the comments that follow another on its line, and so belong
// to what ends there.
func (d *draft) pastComments(offset int) int {
	start := offset
	for _, comment := range rewriter.Comments(d.Source[start:max(start, d.span.End)]) {
		if strings.Trim(d.Source[offset:start+comment.Start], " \t") != "" {
			break
		}
		offset = start + comment.End
	}
	return offset
}
