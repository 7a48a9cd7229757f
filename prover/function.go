package prover

import (
	"strings"
	"time"
)

// kind is roughly what a tactic does, by its name.
type kind int

const (
	other     kind = iota
	stripping      // it only moves quantifiers and hypotheses
	splitting      // into cases
	inducting      // or applying an induction theorem
	plain          // rewriting
	simplifying
	proving // it either proves a goal or uses up its time
)

// kindWords are parts of the names of each kind's functions. The first kind that fits is taken.
var kindWords = []struct {
	kind  kind
	words []string
}{
	{proving, []string{"metis", "meson", "prove_tac"}}, {inducting, []string{"induct", "ho_match_mp"}},
	{splitting, []string{"case"}}, {plain, []string{"rewrite"}}, {simplifying, []string{"simp", "rw", "fs", "gs", "gvs"}},
	{stripping, []string{"strip_tac", "gen_tac", "disch_tac"}},
}

// function is what is known of all the tactics that start alike.
type function struct {
	verb string
	kind kind
	cost time.Duration // what they have taken of late
}

func (l *Library) function(tactic string) *function {
	start, rest, _ := strings.Cut(tactic, " ")
	if strings.HasSuffix(start, "rpt") || strings.HasSuffix(start, "REPEAT") {
		next, _, _ := strings.Cut(rest, " ")
		start = tactic[:min(len(start)+1+len(next), len(tactic))]
	}
	f := l.functions[start]
	if f == nil {
		f = &function{verb: verb(tactic), kind: kindOf(start), cost: time.Millisecond}
		l.functions[start] = f
	}
	return f
}

func kindOf(start string) kind {
	name := strings.ToLower(start[strings.LastIndexByte(start, '.')+1:])
	for _, k := range kindWords {
		for _, word := range k.words {
			if strings.Contains(name, word) {
				return k.kind
			}
		}
	}
	return other
}
