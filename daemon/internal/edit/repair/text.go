package repair

import (
	"cmp"
	"slices"
	"strings"

	"tacticd/rewriter"
)

func isNameByte(c byte) bool {
	letter := c|0x20 >= 'a' && c|0x20 <= 'z'
	return letter || c >= '0' && c <= '9' || c == '_' || c == '\''
}

// words returns the spans of the names in a text, with their structures, outside its comments.
func words(text string) (found []rewriter.Span) {
	comments := rewriter.Comments(text)
	for start := 0; start < len(text); start++ {
		end := start
		for end < len(text) && (isNameByte(text[end]) || isQualifier(text, start, end)) {
			end++
		}
		word := rewriter.Span{Start: start, End: end}
		if end > start && !slices.ContainsFunc(comments, func(c rewriter.Span) bool { return c.Holds(word) }) {
			found = append(found, word)
		}
		start = end
	}
	return found
}

func isQualifier(text string, start, dot int) bool {
	return text[dot] == '.' && dot > start && dot+1 < len(text) && isNameByte(text[dot+1])
}

func mentions(text, name string) bool { return replaceWord(text, name, "") != text }

func replaceWord(text, old, replacement string) string {
	if !strings.Contains(text, old) {
		return text
	}
	for _, word := range slices.Backward(words(text)) {
		if text[word.Start:word.End] == old {
			text = text[:word.Start] + replacement + text[word.End:]
		}
	}
	return text
}

// items returns the spans of the items of a list in a text.
func items(text string, list rewriter.List) (spans []rewriter.Span) {
	blanked := []byte(text)
	for _, comment := range rewriter.Comments(text) {
		copy(blanked[comment.Start:], strings.Repeat(" ", comment.End-comment.Start))
	}
	from := list.Start + 1
	for _, item := range list.Items {
		from += strings.IndexFunc(
			string(blanked[from:]),
			func(c rune) bool { return !strings.ContainsRune(", \t\r\n", c) },
		)
		spans = append(spans, rewriter.Span{Start: from, End: from + len(item)})
		from += len(item)
	}
	return spans
}

// withoutItem takes one item and its comma out of a list. Its comments stay.
func withoutItem(text string, spans []rewriter.Span, index int) string {
	gone := spans[index]
	if index > 0 {
		gone.Start = spans[index-1].End
	} else if len(spans) > 1 {
		gone.End = spans[1].Start
	}
	return text[:gone.Start] + commentsOf(text[gone.Start:gone.End]) + text[gone.End:]
}

// commentsOf returns the comments of a text, each with the white space before it.
func commentsOf(text string) string {
	var kept strings.Builder
	for _, comment := range rewriter.Comments(text) {
		before := text[:comment.Start]
		space := before[len(strings.TrimRight(before, whiteSpace)):]
		kept.WriteString(cmp.Or(space, " ") + text[comment.Start:comment.End])
	}
	return kept.String()
}

func withoutItems(text string, unwanted func(item string) bool) string {
	for _, list := range rewriter.OutlineOf(text).Lists {
		if i := slices.IndexFunc(list.Items, unwanted); i >= 0 {
			return withoutItems(withoutItem(text, items(text, list), i), unwanted)
		}
	}
	return text
}

// withItem adds an item to the end of a list.
func withItem(text string, list rewriter.List, item string) string {
	at := list.End - 1
	if spans := items(text, list); len(spans) > 0 {
		at = spans[len(spans)-1].End
		item = ", " + item
	}
	return text[:at] + item + text[at:]
}
