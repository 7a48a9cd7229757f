// Package prove searches for a proof of one statement, which stands in no script of the user's.
package prove

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/store/archive"
	"tacticd/daemon/internal/store/theories"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// Run searches in a script that holds only the statement, in a folder of the daemon's.
func Run(ctx context.Context, r *runner.Runner, request api.Request, emit api.Sink) error {
	_, _ = r.Theories.Provided(ctx, request, func(api.Event) {}) // locating them says what is wrong
	scripts, err := locate(r.Theories, request)
	if err != nil {
		return err
	}
	header := headerFor(scripts)
	var library, own []string
	for _, script := range scripts {
		if slices.Contains(r.Theories.Library, script) {
			library = append(library, script)
		} else {
			own = append(own, script)
		}
	}
	folder := filepath.Join(r.Paths.Scratch(), "prove-"+archive.Digest(strings.Join(scripts, "\n")))
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	path := filepath.Join(folder, "statementScript.sml")
	if err := holmake.WriteFile(path, []byte(headerFor(library)+storing("T")), 0o600); err != nil {
		return err
	}
	script, err := r.OpenAfter(ctx, request, path, own, emit)
	if err != nil {
		return err
	}
	defer script.Close()
	cursor := script.Cursor(ctx)
	defer cursor.Close()
	draft := script.Draft(header + storing(unquoted(request.Term)))
	script.Keep(draft)
	outcome, err := cursor.Visit(draft, len(draft.Pieces)-1, func() session.Agent {
		return agent{options: script.Options, emit: emit}
	})
	if outcome != nil && outcome.Err != nil {
		return errors.New("HOL4 cannot read the statement: " + outcome.Err.Message)
	}
	return err
}

// locate returns the scripts of the request's theories.
func locate(finder *theories.Finder, request api.Request) (scripts []string, err error) {
	for _, name := range request.Args {
		script, err := finder.Locate(request.Folder, name)
		if err != nil {
			return nil, err
		}
		theory := holmake.TheoryOf(script)
		if !theories.Built(script) || !rewriter.IsIdentifier(theory) {
			return nil, fmt.Errorf("theory %s has not been built", theory)
		}
		scripts = append(scripts, script)
	}
	return scripts, nil
}

// headerFor returns a script's header that opens the theories of some scripts.
func headerFor(scripts []string) string {
	header := "Theory statement\n"
	if len(scripts) > 0 {
		header += "Ancestors\n"
	}
	for _, script := range scripts {
		header += "  " + holmake.TheoryOf(script) + "\n"
	}
	return header
}

// storing returns a declaration that sets out to prove a term. As a string, that cannot be
// mistaken for SML.
func storing(term string) string {
	return "\nval _ = store_thm (\"statement\", " +
		"Parse.typedTerm [QUOTE " + holmake.Quote(term) + "] Type.bool,\n" +
		"                   ALL_TAC >> NO_TAC);\n"
}

// unquoted takes off the quotation marks that a term may have been given with.
func unquoted(term string) string {
	term = strings.TrimSpace(term)
	for _, marks := range [][2]string{{"``", "``"}, {"“", "”"}, {"‘", "’"}, {"`", "`"}} {
		rest, opens := strings.CutPrefix(term, marks[0])
		inner, closes := strings.CutSuffix(rest, marks[1])
		if opens && closes {
			term = inner
		}
	}
	return term
}

// agent searches for the statement, and ends the script there.
type agent struct {
	session.Passive
	options settings.Search
	emit    api.Sink
}

func (p agent) Before(s *session.Session, a *session.Attempt) session.Answer {
	place := proving.At(s, a.Start, p.options)
	found := place.Search(a, prover.Goal{Goal: a.Goal}, true)
	suggestion := place.Explain(prover.Goal{Goal: a.Goal}, found)
	if found.Status == prover.Proved {
		suggestion.Proof = found.Style.Layout(found.Style.Chain(found.Tree), 0, 0, 0)
	}
	if suggestion.Cheated = found.Cheated; found.Axioms != nil {
		suggestion.Axioms = *found.Axioms
	}
	// The script is the daemon's own, so a place in it would mean nothing to the user.
	found.File = ""
	found.Line = 0
	p.emit(api.Event{Result: &found.Result})
	p.emit(api.Event{Suggestion: &suggestion})
	return session.Answer{Stop: true}
}
