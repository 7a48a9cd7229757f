package fill

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/rewriter"
)

// lemma is one that the proofs of a pass state.
type lemma struct {
	claim  string // without its quotation marks
	proofs []int  // in the original
	name   string
}

var (
	word       = regexp.MustCompile(`[A-Za-z][\w']*`)
	annotation = regexp.MustCompile(` : (?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)`)
)

// gist is the same for claims that differ in the names or the annotations of their variables.
func gist(claim string) string {
	binders, body, _ := strings.Cut(claim, ". ")
	variables := word.FindAllString(annotation.ReplaceAllString(binders, ""), -1)
	return word.ReplaceAllStringFunc(body, func(name string) string {
		if i := slices.Index(variables, name); i >= 0 {
			return "%" + strconv.Itoa(i)
		}
		return name
	})
}

// noteLemmas keeps those of a finding that has become an edit.
func (p *pass) noteLemmas(f *finding) {
	proof := p.original.ProofAt(f.origin)
	for _, quotation := range f.lemmas {
		claim := strings.Trim(quotation, "‘’`")
		i := slices.IndexFunc(p.lemmas, func(l *lemma) bool { return gist(l.claim) == gist(claim) })
		if i < 0 {
			i = len(p.lemmas)
			p.lemmas = append(p.lemmas, &lemma{claim: claim})
		}
		if proof >= 0 && !slices.Contains(p.lemmas[i].proofs, proof) {
			p.lemmas[i].proofs = append(p.lemmas[i].proofs, proof)
		}
	}
}

// heldEvent is about a proof that may yet be filled again, and is not told until that is known.
type heldEvent struct {
	api.Event
	origin int
}

// tell reports on a finding, or holds that back in a job that shares lemmas.
func (p *pass) tell(f *finding, event api.Event) {
	if p.Confirm && !p.redoes {
		p.held = append(p.held, heldEvent{event, f.origin})
		return
	}
	p.Emit(event)
}

// release tells the held events about some offsets of the original.
func (p *pass) release(isFinal func(origin int) bool) {
	var kept []heldEvent
	for _, held := range p.held {
		if isFinal(held.origin) {
			p.Emit(held.Event)
		} else {
			kept = append(kept, held)
		}
	}
	p.held = kept
}

// statesAny reports whether an offset of the original is in a proof that states one of some lemmas.
func (p *pass) statesAny(lemmas []*lemma, origin int) bool {
	return slices.ContainsFunc(p.proofsOf(lemmas), func(proof rewriter.Span) bool {
		return proof.Start <= origin && origin <= proof.End
	})
}

func (p *pass) proofsOf(lemmas []*lemma) (proofs []rewriter.Span) {
	for _, l := range lemmas {
		for _, proof := range l.proofs {
			proofs = append(proofs, p.original.Proofs[proof].Span)
		}
	}
	return proofs
}

// isNested reports whether a proof of the original is inside another, with which it shares edits.
func (p *pass) isNested(proof rewriter.Span) bool {
	return slices.ContainsFunc(p.original.Proofs, func(other rewriter.Proof) bool {
		return other.Span != proof && other.Holds(proof)
	})
}

// share states each lemma that several proofs have as a theorem above the first, and fills those
// proofs again. It returns the text as it was unless that goes as well. What it reports is what
// the text that it returns has.
func (p *pass) share() string {
	shared := slices.DeleteFunc(slices.Clone(p.lemmas), func(l *lemma) bool { return len(l.proofs) < 2 })
	if len(shared) == 0 || slices.ContainsFunc(p.proofsOf(shared), p.isNested) {
		return p.draft.Source
	}
	edits, apart := p.reopening(shared)
	if !apart {
		return p.draft.Source
	}
	var events []api.Event
	job := p.Job
	job.Text = patch.Applied(p.original.Source, edits)
	job.Only = p.reopened(shared, edits, job.Text)
	job.Places, job.Named, job.redoes = nil, nil, true
	job.Emit = func(event api.Event) { events = append(events, event) }
	second, err := runPass(p.ctx, job)
	text := second.draft.Source
	if err != nil || len(second.draft.Cheats) > len(p.draft.Cheats) ||
		slices.ContainsFunc(shared, func(l *lemma) bool { return strings.Count(text, l.name) < 2 }) {
		return p.draft.Source
	}
	var first []api.Event
	for _, held := range p.held {
		if p.statesAny(shared, held.origin) {
			first = append(first, held.Event)
		}
	}
	if countOpen(events) > countOpen(first) {
		return p.draft.Source
	}
	p.held = slices.DeleteFunc(p.held, func(held heldEvent) bool { return p.statesAny(shared, held.origin) })
	p.retell(events, shared, func(line, column int) (int, int) {
		offset, _ := second.original.Offset(line, column)
		return p.original.Position(patch.Formerly(edits, offset))
	})
	return text
}

func countOpen(events []api.Event) (count int) {
	for _, event := range events {
		if event.Suggestion != nil && event.Suggestion.Proof == "" {
			count++
		}
	}
	return count
}

// retell reports the events of the second pass, at their places in the original.
func (p *pass) retell(events []api.Event, shared []*lemma, place func(line, column int) (int, int)) {
	for _, event := range events {
		if row := event.Result; row != nil {
			row.Line, row.Column = place(row.Line, row.Column)
		}
		s := event.Suggestion
		if s == nil {
			p.Emit(event)
			continue
		}
		s.Line, s.Column = place(s.Line, s.Column)
		i := slices.IndexFunc(shared, func(l *lemma) bool { return l.name == s.Theorem })
		if i < 0 {
			p.Emit(event)
			continue
		}
		// The user's text has no cheat that this proof would replace.
		l := shared[i]
		p.Emit.Warn("several proofs need the lemma %s, so the edit states it once, as %s, above line %d, "+
			"with the proof: %s", l.claim, l.name, p.original.Proofs[l.proofs[0]].Line, s.Proof)
		if caveat := s.Caveat(); caveat != "" {
			p.Emit.Warn("%s: %s", l.name, caveat)
		}
	}
}

// reopening returns the edits of the original, from the last to the first, that state some lemmas
// and make all the changes of the pass but those in the proofs that have them. An edit may reach
// past its proof, with a comment or a line break, so each is left out whole.
func (p *pass) reopening(shared []*lemma) (edits []api.Edit, apart bool) {
	proofs := p.proofsOf(shared)
	edits = slices.DeleteFunc(patch.Composed(p.original.Source, p.edits), func(edit api.Edit) bool {
		return slices.ContainsFunc(proofs, func(proof rewriter.Span) bool {
			return edit.Start <= proof.End && proof.Start <= edit.End
		})
	})
	for _, l := range shared {
		l.name = p.nameFor(l, shared)
		piece := p.original.PieceAt(p.original.Proofs[l.proofs[0]].Start)
		at := above(p.original.Script, p.original.Pieces[piece].Line)
		lines := []string{"Theorem " + l.name + "[local]:", wrapped(l.claim), "Proof", "  cheat", "QED", "", ""}
		statement := strings.ReplaceAll(strings.Join(lines, "\n"), "\n", p.original.Manner().Newline)
		edits = append(edits, api.Edit{Start: at, End: at, Text: statement})
	}
	return editsOf([]choice{{variant: api.Suggestion{Edits: edits}}})
}

// reopened returns the starts of the proofs to fill in the text that those edits have made.
func (p *pass) reopened(shared []*lemma, edits []api.Edit, text string) (starts []int) {
	for _, proof := range p.Script.Draft(text).Proofs {
		isLemma := slices.ContainsFunc(shared, func(l *lemma) bool { return l.name == proof.Name })
		if isLemma || p.statesAny(shared, patch.Formerly(edits, proof.Start)) {
			starts = append(starts, proof.Start)
		}
	}
	return starts
}

// wrapped indents a statement, and breaks one that is too long at its spaces.
func wrapped(claim string) string {
	const width = 80
	lines := []string{" "}
	for _, part := range strings.Fields(claim) {
		if columns(lines[len(lines)-1]+" "+part) > width {
			lines = append(lines, "   ")
		}
		lines[len(lines)-1] += " " + part
	}
	return strings.Join(lines, "\n")
}

// above returns the start of a line, or of the comments that stand right over it.
func above(script *rewriter.Script, line int) int {
	at, _ := script.Offset(line, 1)
	for _, comment := range slices.Backward(rewriter.Comments(script.Source[:at])) {
		between := script.Source[comment.End:at]
		if strings.TrimSpace(between) != "" || strings.Count(between, "\n") > 1 ||
			comment.Start > 0 && script.Source[comment.Start-1] != '\n' {
			break
		}
		at = comment.Start
	}
	return at
}

// nameFor names a lemma after the first of the script's functions in it.
func (p *pass) nameFor(l *lemma, others []*lemma) string {
	names := word.FindAllString(l.claim, -1)
	first := p.original.Proofs[l.proofs[0]]
	stem := cmp.Or(first.Name, first.Variable, "shared")
	if i := slices.IndexFunc(names, func(name string) bool { return strings.Contains(p.Text, " "+name+"_def") }); i >= 0 {
		stem = names[i]
	}
	name := stem + "_lemma"
	isTaken := func(other *lemma) bool { return strings.HasPrefix(other.name, name) }
	for n := 2; strings.Contains(p.draft.Source, name) || slices.ContainsFunc(others, isTaken); n++ {
		name = stem + "_lemma" + strconv.Itoa(n)
	}
	return name
}
