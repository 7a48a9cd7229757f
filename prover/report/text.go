package report

import (
	"io"
	"strings"
	"unicode/utf8"
)

// WriteText writes the tables for a terminal.
func (r *Report) WriteText(w io.Writer) error {
	var texts []string
	for _, t := range r.tables() {
		texts = append(texts, t.text())
	}
	_, err := io.WriteString(w, strings.Join(texts, "\n"))
	return err
}

// text aligns the first column to the left and the figures to the right.
func (t table) text() string {
	rows, widths := append([][]string{t.Head}, t.Rows...), make([]int, len(t.Head))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var out strings.Builder
	out.WriteString(t.Title + "\n")
	for _, row := range rows {
		for i, cell := range row {
			if padding := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell)); i == 0 {
				out.WriteString("  " + cell + padding)
			} else {
				out.WriteString("  " + padding + cell)
			}
		}
		out.WriteString("\n")
	}
	return out.String()
}
