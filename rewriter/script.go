// Package rewriter finds the proofs in a HOL4 theory script, splits them into
// tactics, and produces the text that records them. It does no I/O.
package rewriter

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"tacticd/rewriter/internal/sml"
)

// MaxSize is the size in bytes of the largest script that is read.
const MaxSize = 64 << 20

// Span is a range of byte offsets in a script.
type Span struct{ Start, End int }

// Proof is a place where a script proves something with a tactic.
type Proof struct {
	Span        // of the tactic expression
	Line   int  // where the theorem is stated
	Stored bool // the theorem is stored under a name
	// Termination says that it is the argument for a definition.
	Termination bool
	Settled     bool // the script cannot go on if this proof fails
	// Resumed says that its goal is one that the proof of the named theorem has suspended.
	Resumed bool
	// Auxiliary says that it only serves what it is named after, whose statement is not its goal.
	Auxiliary bool
	// Name is the theorem's name, if the script gives it as a literal.
	Name string
	// Variable is the SML name that the theorem is bound to, if any.
	Variable string
	Steps    []int // indexes into Script.Steps

	body     *sml.Node
	closing  int       // the end of its block, if it is one
	computed *sml.Node // the expression that makes the name, if it is no literal
}

// Step is one tactic of a proof.
type Step struct {
	Span
	node *sml.Node
}

// Script is a parsed theory script.
type Script struct {
	Source string
	Proofs []Proof
	Steps  []Step
	// Cheats are the uses of cheat and of the script's own names for it, and the steps that may come
	// to a cheat through a declaration of the script.
	Cheats []Span

	file     *sml.File
	fixities map[string]sml.Fixity
	terms    []*sml.Node       // term quotations whose types the text leaves open
	lines    []int             // offset of the start of each line
	behind   map[int]bool      // the cheats that are such steps
	cheating map[*sml.Dec]bool // the declarations that they may go through
	private  []string          // syntax that descendants do not inherit
	idiom    func() *Idiom
}

// Fixity is the precedence and associativity of an infix identifier.
type Fixity = sml.Fixity

// SyntaxError says where a script cannot be read.
type SyntaxError struct {
	Line, Column int
	Message      string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Message) }

// Parse reads a script under the fixities that its libraries declare, or under
// HOL4's standard ones if that is nil. Declarations with a syntax error are
// passed over: the script is usable even when the error is not nil.
func Parse(source string, fixities map[string]Fixity) (*Script, error) {
	if fixities == nil {
		fixities = standardFixities
	}
	s := &Script{Source: source, fixities: fixities, lines: lineStarts(source)}
	s.idiom = sync.OnceValue(s.readIdiom)
	if len(source) > MaxSize {
		s.file = sml.Parse("", fixities)
		return s, &SyntaxError{1, 1, fmt.Sprintf("script is larger than %d MiB", MaxSize>>20)}
	}
	s.file = sml.Parse(source, fixities)
	s.private = s.file.Private
	s.behind, s.cheating = map[int]bool{}, map[*sml.Dec]bool{}
	for _, dec := range s.file.Decs {
		s.findProofs(dec)
	}
	if len(s.file.Errors) == 0 {
		return s, nil
	}
	line, column := s.Position(s.file.Errors[0].Offset)
	return s, &SyntaxError{line, column, s.file.Errors[0].Message}
}

func lineStarts(source string) []int {
	starts := make([]int, 1, strings.Count(source, "\n")+1)
	for offset := 0; ; {
		next := strings.IndexByte(source[offset:], '\n')
		if next < 0 {
			return starts
		}
		offset += next + 1
		starts = append(starts, offset)
	}
}

// Position returns the line and the byte column of an offset, both counted from 1.
func (s *Script) Position(offset int) (line, column int) {
	line, _ = slices.BinarySearch(s.lines, offset+1)
	return line, offset - s.lines[line-1] + 1
}

func (s *Script) line(offset int) int {
	line, _ := s.Position(offset)
	return line
}

// Text returns the source of a span.
func (s *Script) Text(span Span) string { return s.Source[span.Start:span.End] }

func spanOf(n *sml.Node) Span { return Span{n.Start, n.End} }

// Modules returns the names of the structures that the script mentions.
func (s *Script) Modules() []string { return s.file.Modules }

// IsIdentifier reports whether name can follow a structure's name and a dot.
func IsIdentifier(name string) bool { return sml.IsAlphanumeric(name) }

var standardFixities = func() map[string]sml.Fixity {
	table := map[string]sml.Fixity{}
	declare := func(level int, right bool, names string) {
		for name := range strings.FieldsSeq(names) {
			table[name] = sml.Fixity{Level: level, Right: right}
		}
	}
	declare(0, false, `THEN THEN1 THENL THEN_LT THENC THEN_TCL ORELSE ORELSE_LT ORELSEC ORELSE_TCL
		>> \\ >- >| >>> >>- >~ >>~ >>~- ?? ?> ++ && |-> |> |>> ||> ||-> before ~~ !~ Un Isct -- IN -*`)
	declare(0, true, "## ?")
	declare(1, true, "$")
	declare(3, false, ":= o")
	declare(3, true, "-->")
	declare(4, false, "= <> < <= > >=")
	declare(5, true, ":: @")
	declare(6, false, "+ - ^")
	declare(7, false, "* / div mod")
	declare(8, false, "via by suffices_by")
	declare(9, false, "using")
	return table
}()
