package fill

import (
	"slices"
	"strings"
	"unicode/utf8"

	"tacticd/daemon/internal/base/api"
	"tacticd/prover"
	"tacticd/rewriter"
)

// writer writes proofs in place of a span of a script.
type writer struct {
	*rewriter.Script
	span  rewriter.Span
	style prover.Style
}

const (
	// maxTail is the most room that is left for what follows on the line. A longer tail would
	// squeeze the proof for the sake of a line that is too long anyway.
	maxTail = 30
	// farRight is the column past which lines are not lined up under a bracket.
	farRight = 32
	tabWidth = 8
	blanks   = " \t"
)

func (w writer) inPlace(chain prover.Chain) api.Suggestion {
	return api.Suggestion{
		Replaces: rewriter.OneLine(w.Text(w.span)),
		Proof:    chain.String(),
		Edits:    []api.Edit{w.layOut(chain)},
	}
}

// branching replaces "THEN cheat" by a proof for each goal. A comment between the two words stays.
func (w writer) branching(operator rewriter.Span, chain prover.Chain) api.Suggestion {
	suggestion := api.Suggestion{Replaces: w.Text(operator) + " " + w.Text(w.span), Proof: chain.String()}
	if strings.TrimSpace(w.Source[operator.End:w.span.Start]) == "" {
		suggestion.Edits = []api.Edit{w.continued(operator.Start, chain)}
		return suggestion
	}
	tactical := chain[0].Tactical
	chain[0].Tactical = ""
	suggestion.Edits = []api.Edit{
		{Start: operator.Start, End: operator.End, Text: tactical},
		w.edit(w.span.Start, w.indented(chain, len(tactical)-(operator.End-operator.Start))),
	}
	return suggestion
}

// dropped takes "THEN cheat" off the end of the proof that starts at an offset.
func (w writer) dropped(start int, operator rewriter.Span) api.Suggestion {
	kept := strings.TrimRight(w.Source[start:operator.Start], blanks+"\r\n")
	w.span.Start = operator.Start
	edit := w.edit(start+len(kept), "")
	return api.Suggestion{
		Replaces: api.WholeProof,
		Proof:    lineBreak.ReplaceAllString(kept+edit.Text, " "),
		Edits:    []api.Edit{edit},
	}
}

// edit replaces all from an offset to the span's end. Comments inside the span stay, after the text.
func (w writer) edit(start int, text string) api.Edit {
	old := w.Text(w.span)
	for _, comment := range rewriter.Comments(old) {
		text += " " + old[comment.Start:comment.End]
	}
	return api.Edit{Start: start, End: w.span.End, Text: text}
}

// layOut writes a chain where the span starts if it can go on from there, and else on a new line.
func (w writer) layOut(chain prover.Chain) api.Edit {
	before := w.lineBefore(w.span.Start)
	bare := strings.TrimRight(before, blanks)
	end := w.span.Start - len(before) + len(bare)
	text := w.indented(chain, 0)
	crowded := slices.ContainsFunc(w.Cheats, func(other rewriter.Span) bool {
		return other.End <= w.span.Start && other.End > w.span.Start-len(before) // its proof will take room too
	})
	fits := !strings.Contains(text, "\n") && columns(before+text)+w.tail() <= w.style.Width
	switch operator := strings.HasSuffix(bare, " "+w.style.Then); {
	case strings.TrimSpace(before) == "", fits && !crowded:
	case operator && strings.TrimSpace(bare) == w.style.Then:
		w.style.Trailing = false
		text = w.indented(chain, 0)
	case operator:
		chain = slices.Clone(chain)
		chain[0].Tactical = w.style.Then
		return w.continued(end-len(w.style.Then), chain)
	case crowded || columns(before) > farRight || !opensChain(bare, chain):
		indent := indentation(bare)
		if !strings.HasSuffix(bare, ",") && indent == margin(bare) {
			indent += 2
		}
		return w.edit(end, w.newline(indent)+w.written(chain, indent, indent))
	}
	return w.edit(w.span.Start, text)
}

// opensChain reports whether a chain's later lines can stand under its first, after some text.
func opensChain(before string, chain prover.Chain) bool {
	return len(chain) == 1 || strings.HasSuffix(before, "(") || strings.HasSuffix(before, "[")
}

// continued writes a chain, whose first link has a tactical, in place of the tactical at an offset
// and of the span.
func (w writer) continued(operator int, chain prover.Chain) api.Edit {
	before := strings.TrimRight(w.lineBefore(operator), blanks)
	if strings.TrimSpace(before) == "" {
		column := columns(w.lineBefore(operator))
		w.style.Trailing = false
		return w.edit(operator, w.written(chain, column, column))
	}
	end := operator - len(w.lineBefore(operator)) + len(before)
	indent := indentation(before)
	if strings.Contains(w.Source[operator:w.span.Start], "\n") {
		indent = columns(w.lineBefore(w.span.Start))
	}
	if chain[0].Tactical == w.style.Then && w.style.Trailing && columns(before+" "+w.style.Then) <= w.style.Width {
		chain[0].Tactical = ""
		return w.edit(end, " "+w.style.Then+w.newline(indent)+w.written(chain, indent, indent))
	}
	return w.edit(end, w.newline(indent)+w.written(chain, indent, indent))
}

// indented writes a chain from the span's start, whose line has grown by some columns before it.
func (w writer) indented(chain prover.Chain, grown int) string {
	before := w.lineBefore(w.span.Start)
	return w.written(chain, columns(before)+grown, indentation(before))
}

func (w writer) written(chain prover.Chain, column, indent int) string {
	return strings.ReplaceAll(w.style.Layout(chain, column, indent, w.tail()), "\n", w.Manner().Newline)
}

func (w writer) newline(indent int) string { return w.Manner().Newline + w.style.Margin(indent) }

func (w writer) lineBefore(offset int) string {
	return w.Source[strings.LastIndexByte(w.Source[:offset], '\n')+1 : offset]
}

// tail is the room that the rest of the span's line needs, up to another cheat.
func (w writer) tail() int {
	after, _, _ := strings.Cut(w.Source[w.span.End:], "\n")
	for _, other := range w.Cheats {
		if other.Start >= w.span.End && other.Start < w.span.End+len(after) {
			after = after[:other.Start-w.span.End]
		}
	}
	return min(columns(strings.TrimRight(after, blanks+"\r")), maxTail)
}

func columns(text string) (column int) {
	for i, part := range strings.Split(text, "\t") {
		if i > 0 {
			column += tabWidth - column%tabWidth
		}
		column += utf8.RuneCountInString(part)
	}
	return column
}

func margin(line string) int { return columns(line[:len(line)-len(strings.TrimLeft(line, blanks))]) }

// indentation is where lines that continue a line should start: under it, or inside the bracket
// that it leaves open.
func indentation(line string) int {
	var open []int
	for i, c := range line {
		if c == '(' || c == '[' {
			open = append(open, i)
		} else if (c == ')' || c == ']') && len(open) > 0 {
			open = open[:len(open)-1]
		}
	}
	switch {
	case len(open) == 0 && strings.TrimSpace(line) != "" && margin(line) == 0:
		return 2
	case len(open) == 0:
		return margin(line)
	case margin(line) > 0 && columns(line[:open[len(open)-1]]) < farRight:
		return columns(line[:open[len(open)-1]]) + 1
	}
	return margin(line) + 2
}
