package api

import (
	"time"

	"tacticd/rewriter"
)

// Mark is something open in a text: a cheat, a proof that fails, or an error that stops the script.
// All its offsets are in that text.
type Mark struct {
	rewriter.Span
	Proof rewriter.Span // that holds it
	// Through is the end of its declaration, or of the text if its edits change what modules that
	// declaration names. No text from there on bears on it.
	Through int
	Fails   bool
	Error   string

	// Outcome is nil until a search has ended. Its edits have passed with the rest of the text as it is.
	Outcome *Suggestion
	Time    time.Duration // that the search had
	// Joint are those edits as they have passed together with the others of the declaration.
	Joint []Edit
	// Chained says that the proof needs the edits above it, which are then among the outcome's.
	Chained bool
}

// Solved reports whether a proof has been found.
func (m Mark) Solved() bool { return m.Outcome != nil && m.Outcome.Proof != "" }
