package fill

import (
	"regexp"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/rewriter"
)

// keepingModules returns other ways of writing a choice, after which the script names the modules
// that it does with only some other choices made.
func (p *pass) keepingModules(c choice, others []choice) (variants []api.Suggestion) {
	before, _ := p.edited(others)
	after, _ := p.edited(append(slices.Clip(others), c))
	variant := c.variant
	if added := without(after.Modules(), before.Modules()); len(p.differing(added, nil)) > 0 {
		variant = fetching(variant, p.differing(added, nil))
		if variant.Text() != c.variant.Text() {
			variants = append(variants, variant)
		}
	}
	lost := slices.DeleteFunc(without(before.Modules(), after.Modules()), func(module string) bool {
		return !slices.Contains(p.Script.Loaded(), module)
	})
	if len(lost) == 0 {
		return variants
	}
	opening := "open " + strings.Join(lost, " ")
	// The second is for a proof that needs a name which the modules would hide.
	for _, declaration := range []string{opening, "local " + opening + " in end"} {
		within := p.within(declaration, p.draft.Proofs[c.proof].Span, variant)
		within.Keeps = lost
		variants = append(variants, within)
	}
	return variants
}

var qualifiedTheorem = regexp.MustCompile(`\b(\w+)Theory\.([\w']+)`)

// fetching returns a suggestion that gets the theorems of some theories without naming their modules.
func fetching(s api.Suggestion, modules []string) api.Suggestion {
	respell := func(text string) string {
		return qualifiedTheorem.ReplaceAllStringFunc(text, func(name string) string {
			parts := qualifiedTheorem.FindStringSubmatch(name)
			if !slices.Contains(modules, parts[1]+"Theory") {
				return name
			}
			return `(DB.fetch "` + parts[1] + `" "` + parts[2] + `")`
		})
	}
	s.Proof, s.Partial, s.Edits = respell(s.Proof), respell(s.Partial), slices.Clone(s.Edits)
	for i := range s.Edits {
		s.Edits[i].Text = respell(s.Edits[i].Text)
	}
	s.Changes = slices.Clone(s.Changes)
	for i := range s.Changes {
		s.Changes[i].Text = respell(s.Changes[i].Text)
	}
	return s
}

// within returns a suggestion that also puts its whole proof under a declaration.
func (p *pass) within(declaration string, proof rewriter.Span, s api.Suggestion) api.Suggestion {
	edits, _ := editsOf([]choice{{variant: s}})
	whole, grown := proof, 0
	for _, edit := range edits {
		whole = rewriter.Span{Start: min(whole.Start, edit.Start), End: max(whole.End, edit.End)}
		grown += patch.Growth(edit)
	}
	text := patch.Applied(p.draft.Source, edits)[whole.Start : whole.End+grown]
	body := strings.TrimLeft(text, blanks+"\r\n")
	gap := " "
	if strings.Contains(body, "\n") {
		w := writer{Script: p.draft.Script}
		gap = w.Manner().Newline + strings.Repeat(" ", columns(w.lineBefore(proof.Start)))
	}
	wrapped := "let " + declaration + " in" + gap + body + gap + "end"
	s.Edits = []api.Edit{{Start: whole.Start, End: whole.End, Text: text[:len(text)-len(body)] + wrapped}}
	s.Replaces, s.Proof, s.Changes = api.WholeProof, lineBreak.ReplaceAllString(wrapped, " "), nil
	return s
}
