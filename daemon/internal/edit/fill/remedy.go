package fill

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/rewriter"
)

// remedy is an insertion that may do away with an error outside a proof. It bears on what the script
// states, so it is only offered.
type remedy struct {
	api.Edit
	advice string
}

// getPast tries the remedies for the error of a piece. If one works, it is reported, and the pass goes
// on as if it were made. Otherwise the error stands.
func (p *pass) getPast(piece int, stop *workspace.Error) error {
	for _, r := range slices.Concat(p.rebindings(piece, stop), p.hidings(piece, stop)) {
		d := p.Script.Draft(patch.Applied(p.draft.Source, []api.Edit{r.Edit}))
		works, err := p.runs(d, piece, p.draft.Pieces[piece].End+len(r.Text))
		if err != nil {
			return err
		} else if !works {
			continue
		}
		if p.review != nil { // whose marks are all of the text as it stands
			advised := *stop
			advised.Message += "\n  remedy: " + r.advice
			return &advised
		}
		at, _ := p.draft.Offset(stop.Line, 1)
		f := &finding{origin: p.inOriginal(at), theorem: stop.Name}
		p.report(f, api.Suggestion{Error: stop.Message, Remedy: r.advice})
		p.draft, p.edits, p.remedies = d, append(p.edits, r.Edit), append(p.remedies, r.Edit)
		return nil
	}
	return stop
}

// runs reports whether the pieces of a text run without an error, from one up to an offset.
func (p *pass) runs(d *workspace.Draft, piece, end int) (bool, error) {
	for ; piece < len(d.Pieces) && d.Pieces[piece].Start < end; piece++ {
		if outcome, err := p.cursor.Effect(d, piece); err != nil || outcome.Err != nil {
			return false, err
		}
	}
	return true, nil
}

var (
	duplicate = regexp.MustCompile(`\bDUP\b|(?i)duplicate|already`)
	typeError = regexp.MustCompile(`(?i)type (error|inference|constraint)`)
	// typedName matches a name among the terms that HOL4 says do not fit.
	typedName = regexp.MustCompile(`(Function: )?\b([a-z][\w']*) :`)
)

// rebindings lets a theorem take a name that another has.
func (p *pass) rebindings(piece int, stop *workspace.Error) []remedy {
	span := p.draft.Pieces[piece]
	declared := regexp.MustCompile(`(?m)(?:^(?:Theorem|Triviality|Definition)\s+|")` + regexp.QuoteMeta(span.Name) + `\b(\[?)`)
	match := declared.FindStringSubmatchIndex(p.draft.Text(span.Span))
	if span.Name == "" || match == nil || !duplicate.MatchString(stop.Message) {
		return nil
	}
	r := remedy{advice: "an earlier theorem is named " + span.Name + " too: rename one, or write " + span.Name + "[allow_rebind]"}
	r.Edit = api.Edit{Start: span.Start + match[1], End: span.Start + match[1], Text: "[allow_rebind]"}
	if match[3] > match[2] {
		r.Text = "allow_rebind,"
	}
	return []remedy{r}
}

// hidings frees a name that is meant as a variable, and has become a constant of an ancestor.
func (p *pass) hidings(piece int, stop *workspace.Error) (remedies []remedy) {
	const most = 6 // each costs a run of the piece
	if !typeError.MatchString(stop.Message) {
		return nil
	}
	span := p.draft.Pieces[piece]
	text := p.draft.Text(span.Span)
	if i := slices.IndexFunc(p.draft.Proofs, func(proof rewriter.Proof) bool { return span.Holds(proof.Span) }); i >= 0 {
		text = p.draft.Source[span.Start:p.draft.Proofs[i].Start]
	}
	at := max(span.Start, above(p.draft.Script, span.Line))
	newline := p.draft.Manner().Newline
	for _, match := range typedName.FindAllStringSubmatch(stop.Message, -1) {
		name, isApplied := match[2], match[1] != ""
		line := "val _ = hide " + strconv.Quote(name) + ";"
		r := remedy{api.Edit{Start: at, End: at, Text: line + newline}, name + " is a constant here; if it is meant as a variable, put above it: " + line}
		isUsed := slices.Contains(word.FindAllString(text, -1), name)
		isOwn := strings.Contains(p.draft.Source[:span.Start], name+"_def")
		if isUsed && !isApplied && !isOwn && !slices.Contains(remedies, r) && len(remedies) < most {
			remedies = append(remedies, r)
		}
	}
	return remedies
}

// offerStandIn sends a text that builds and states what the edited one does, if that does not build.
func (p *pass) offerStandIn() {
	var edits []api.Edit
	for piece := range p.draft.Pieces {
		if outcome := p.Script.Known(p.draft, piece); outcome != nil {
			for _, proof := range slices.Sorted(maps.Keys(outcome.Failures)) {
				span := p.draft.Proofs[proof].Span
				if !p.isInside(span, outcome) {
					edits = append(edits, api.Edit{Start: span.Start, End: span.End, Text: p.cheatFor(span)})
				}
			}
		}
	}
	if edits != nil || p.remedies != nil {
		slices.SortFunc(edits, func(a, b api.Edit) int { return b.Start - a.Start })
		p.Emit(api.Event{StandIn: &api.Edited{File: p.File, After: patch.Applied(p.draft.Source, edits)}})
	}
}

// isInside reports whether a span lies within another proof that fails.
func (p *pass) isInside(span rewriter.Span, outcome *workspace.Effect) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(outcome.Failures)), func(other int) bool {
		return p.draft.Proofs[other].Span != span && p.draft.Proofs[other].Holds(span)
	})
}

// cheatFor returns a cheat that names the modules which a proof does, so that Holmake loads the same.
func (p *pass) cheatFor(proof rewriter.Span) string {
	own, _ := rewriter.Parse("val _ = "+p.draft.Text(proof), nil) // the mentions that can be read are enough
	modules := slices.DeleteFunc(own.Modules(), func(module string) bool { return !slices.Contains(p.Script.Loaded(), module) })
	return " let open " + strings.Join(append(modules, "bossLib"), " ") + " in cheat end"
}
