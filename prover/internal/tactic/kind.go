package tactic

import "strings"

// Kind is roughly what a tactic does.
type Kind int

// The kinds.
const (
	Other       Kind = iota
	Stripping        // it only moves quantifiers and hypotheses
	Splitting        // into cases
	Inducting        // or applying an induction theorem
	Rewriting        // without the simplifier
	Simplifying      // with it
	Proving          // it either proves a goal or uses up its time
	Deciding         // by a procedure for one theory
	Chaining         // it applies a theorem or an assumption, forwards or backwards
	Stating          // a fact or a lemma
	Witnessing       // for an existential quantifier
	Listing          // it is no tactic, but a request for more
	Kinds
)

var kindNames = [Kinds]string{
	"other", "stripping", "splitting", "inducting", "rewriting", "simplifying", "proving", "deciding",
	"chaining", "stating", "witnessing", "listing",
}

func (k Kind) String() string { return kindNames[k] }

// Guesses reports whether such a tactic may leave a false goal of a true one.
func (k Kind) Guesses() bool { return k == Other || k == Chaining || k == Stating || k == Witnessing }

// kindWords are parts of the names of each kind's functions. The first kind that fits is taken.
var kindWords = []struct {
	kind  Kind
	words []string
}{
	{Proving, []string{"metis", "meson", "prove_tac"}},
	{Inducting, []string{"induct", "ho_match_mp"}},
	{Splitting, []string{"case"}},
	{Rewriting, []string{"rewrite"}},
	{Simplifying, []string{"simp", "rw", "fs", "gs", "gvs"}},
	{Stripping, []string{"strip_tac", "gen_tac", "disch_tac"}},
}

// KindOf judges by what Function returns.
func KindOf(function string) Kind {
	name := strings.ToLower(function[strings.LastIndexByte(function, '.')+1:])
	for _, k := range kindWords {
		for _, word := range k.words {
			if strings.Contains(name, word) {
				return k.kind
			}
		}
	}
	return Other
}

// Verb is the function that a tactic's text starts with, without its structure or its case.
func Verb(text string) string {
	name := strings.TrimLeft(text, "(")
	if end := strings.IndexAny(name, " \n([`‘“"); end >= 0 {
		name = name[:end]
	}
	return strings.ToLower(name[strings.LastIndexByte(name, '.')+1:])
}
