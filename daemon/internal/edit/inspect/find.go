package inspect

import (
	"context"
	"os"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/prover"
)

// Find returns up to so many theorems that can be used there, and how many more the query matches.
// With no query they are the likeliest to help with the first goal.
func Find(ctx context.Context, q Question, query string, count int) (found []api.Found, more int, err error) {
	list := func(s *session.Session, place *proving.Place, names []string) {
		texts := map[string]string{}
		for len(names) > 0 && len(found) < count {
			th, stored, ok := place.Describe(names[0])
			if names = names[1:]; !ok {
				continue
			}
			if th.Theory == s.Theory() {
				texts[th.File] = q.Text
			} else if _, read := texts[th.File]; !read {
				text, _ := os.ReadFile(th.File) // some theories have no script
				texts[th.File] = string(text)
			}
			th.Line = lineOf(texts[th.File], stored)
			found = append(found, th)
		}
		more = len(names)
	}
	if strings.TrimSpace(query) == "" {
		err = q.askOfFirst(ctx, looks, func(s *session.Session, place *proving.Place, goal prover.Goal) error {
			s.Refresh(q.Options)
			names, err := place.Likely(goal, count)
			list(s, place, names)
			return err
		})
		return found, 0, err
	}
	err = q.askAnywhere(ctx, looks, func(s *session.Session, place *proving.Place, _ []prover.Goal) error {
		s.Refresh(q.Options)
		names, err := place.Matching(query)
		list(s, place, names)
		return err
	})
	return found, more, err
}

// lineOf returns the line of a script that declares a theorem, or 0. For one that HOL4 has derived,
// such as tree_11 or eval_ind, it is that of the type or the definition.
func lineOf(script, theorem string) int {
	for stem := theorem; ; {
		for _, name := range []string{stem, stem + "_def"} {
			if offset := declaration(script, name); offset >= 0 {
				return 1 + strings.Count(script[:offset], "\n")
			}
		}
		end := strings.LastIndexByte(stem, '_')
		if end <= 0 {
			return 0
		}
		stem = stem[:end]
	}
}

var declarers = []string{"Theorem", "Triviality", "Definition", "Inductive", "CoInductive", "Datatype:", "Datatype", "val"}

// declaration returns the offset of a name where it first follows a word that declares it, or else
// where it is first a string. It returns -1 if it is neither.
func declaration(script, name string) int {
	for from := 0; ; {
		at := strings.Index(script[from:], name)
		if at < 0 {
			return strings.Index(script, `"`+name+`"`)
		}
		at, from = from+at, from+at+len(name)
		before := strings.TrimRight(script[:at], " \t\r\n`‘")
		if len(before) == at || from < len(script) && !strings.ContainsRune(" \t\r\n:[=", rune(script[from])) {
			continue
		}
		for _, word := range declarers {
			if strings.HasSuffix(before, word) {
				return at
			}
		}
	}
}
