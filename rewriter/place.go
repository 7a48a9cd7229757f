package rewriter

import (
	"slices"
	"strings"

	"tacticd/rewriter/internal/sml"
)

// Spelling says how a tactic's names are written at a place in a script.
type Spelling int

// The spellings.
const (
	Qualified Spelling = iota // as recorded, but for the theorems of the script's own theory
	Short                     // the shortest that resolve at that place
	Namesakes                 // and also those that resolve to another library's tool of that name, which is mostly the same one
)

// At writes a reusable tactic as it would stand at an offset of the script, fit
// to be an operand of a tactical. It reports false if the text is no
// expression, or has a name that would not mean at the offset what it means at
// the top level, where the runtime compiles it.
func (t *Translator) At(tactic string, offset int, spelling Spelling) (string, bool) {
	if spelling != Qualified {
		tactic = unnest(t.refold(tactic, offset))
	}
	root, file, err := sml.ParseExpr(tactic, standardFixities)
	if err != nil {
		return "", false
	}
	var out strings.Builder
	copied, ok := 0, true
	root.Walk(func(n *sml.Node) bool {
		if n.Kind != sml.Ident || file.Resolve(n.Name, n.Start, noExports).Binding != nil {
			return true
		}
		spelled, visible := t.spell(n.Name, offset, spelling)
		if ok = ok && visible; spelled != n.Name && len(file.Named(spelled)) == 0 {
			out.WriteString(tactic[copied:n.Start] + spelled)
			copied = n.End
		}
		return true
	})
	text := out.String() + tactic[copied:]
	if loose(root) {
		text = "(" + text + ")"
	}
	return text, ok
}

func (t *Translator) spell(ident string, offset int, spelling Spelling) (spelled string, visible bool) {
	path, name := sml.SplitName(ident)
	if path == "" {
		b := t.resolve(name, offset).Binding
		return ident, b == nil || t.atTopLevel(b)
	}
	_, infix := t.script.fixities[name]
	short := spelling != Qualified && !infix && sml.IsAlphanumeric(name)
	if path == t.names.Theory()+"Theory" {
		if short && t.means(name, offset, path) {
			return name, true
		}
		if alias := t.alias(name, offset, spelling); alias != "" {
			return alias, true
		}
		return `(DB.fetch "-" "` + name + `")`, true
	}
	if theory, isTheory := strings.CutSuffix(path, "Theory"); isTheory && t.isUnlisted(path, name) {
		return `(DB.fetch "` + theory + `" "` + name + `")`, true
	}
	if short && (t.means(name, offset, path) || spelling == Namesakes && t.hasNamesake(name, offset)) {
		return name, true
	}
	return ident, true
}

// alias returns the latest name that the script has given a stored theorem, and that still means it.
// For a definition whose patterns it has completed, HOL4 binds the name to the stored equations with
// their variables quantified, which serves nearly every tactic as well.
func (t *Translator) alias(stored string, offset int, spelling Spelling) (alike string) {
	if spelling == Qualified {
		return ""
	}
	for _, b := range slices.Backward(t.script.file.Visible(offset)) {
		if _, infix := t.script.fixities[b.Name]; infix || !t.atTopLevel(b) {
			continue
		}
		value := t.value(b)
		if value.Stored != stored && value.Alike != stored || t.resolve(b.Name, offset).Binding != b {
			continue
		}
		if value.Stored == stored {
			return b.Name
		}
		if spelling == Namesakes && alike == "" {
			alike = b.Name
		}
	}
	return alike
}

// isUnlisted reports whether a theory's structure is known to lack one of its theorems.
func (t *Translator) isUnlisted(structure, name string) bool {
	names, ok := t.names.(interface {
		Lacks(structure, name string) bool
	})
	return ok && structure != "Theory" && names.Lacks(structure, name)
}

func (t *Translator) hasNamesake(name string, offset int) bool {
	meaning := t.resolve(name, offset)
	found, ok := t.names.Member(meaning.Structure, name)
	return ok && meaning.Binding == nil && !meaning.Nested && !found.Theorem
}

// unnest writes (f x) y, which inlining leaves, as f x y.
func unnest(tactic string) string {
	root, _, err := sml.ParseExpr(tactic, standardFixities)
	if err != nil || root.Kind != sml.Apply || root.Kids[0].Kind != sml.Paren ||
		root.Kids[0].Bare().Kind != sml.Apply {
		return tactic
	}
	inner := root.Kids[0].Bare()
	return tactic[inner.Start:inner.End] + tactic[root.Kids[0].End:]
}

func (t *Translator) atTopLevel(b *sml.Binding) bool {
	_, reported := t.reported(b)
	return reported || b.TopLevel() && b.Dec != nil && b.Dec.Form != sml.Value && b.Dec.Form != sml.Function
}

// means reports whether a plain name stands, at offset, for the value of that name in a structure.
func (t *Translator) means(name string, offset int, structure string) bool {
	meaning := t.resolve(name, offset)
	if b := meaning.Binding; b != nil {
		return structure == t.names.Theory()+"Theory" && t.atTopLevel(b) && t.value(b).Stored == name
	}
	found, ok := t.names.Member(meaning.Structure, name)
	if !ok {
		return false
	}
	wanted, ok := t.names.Member(structure, name)
	return ok && wanted.Structure == found.Structure || !ok && found.Theorem && found.Structure == "" &&
		structure == t.names.Theory()+"Theory"
}

// refold puts the script's own names back for the declarations that were inlined.
func (t *Translator) refold(tactic string, offset int) string {
	for _, d := range t.script.file.Decs {
		if _, seen := t.declarations[d]; !seen && d.End <= offset {
			if b := t.resolve(d.Name, offset).Binding; b != nil && b.Dec == d {
				if value, ok := t.reported(b); ok && value.Stored == "" {
					t.inline(b, value)
				}
			}
		}
	}
	for tactic = "(" + tactic + ")"; ; {
		var longest *sml.Binding
		for b, inlined := range t.inlined {
			if inlined == nil || len(inlined.Text) <= len(b.Name) || !strings.HasPrefix(inlined.Text, "(") ||
				!sml.IsAlphanumeric(b.Name) || b.Dec.Fixity != nil || !strings.Contains(tactic, inlined.Text) ||
				t.resolve(b.Name, offset).Binding != b || !t.atTopLevel(b) {
				continue
			}
			if longest == nil || len(inlined.Text) > len(t.inlined[longest].Text) {
				longest = b
			}
		}
		if longest == nil && sml.IsAlphanumeric(tactic) {
			return tactic
		} else if longest == nil {
			return tactic[1 : len(tactic)-1]
		}
		tactic = strings.ReplaceAll(tactic, t.inlined[longest].Text, longest.Name)
	}
}

// Structures returns the structures whose members At may ask about, and the names in a tactic.
func (s *Script) Structures(tactic string) (structures, names []string) {
	structures = append(s.file.Opened(), "")
	if root, _, err := sml.ParseExpr(tactic, standardFixities); err == nil {
		root.Walk(func(n *sml.Node) bool {
			if n.Kind == sml.Ident {
				path, name := sml.SplitName(n.Name)
				structures, names = append(structures, path), append(names, name)
			}
			return true
		})
	}
	return structures, names
}

// List is a list written out in a tactic's text.
type List struct {
	Span
	Items []string
	Last  bool // it is the last argument of a function
}

// Outline is the structure of a tactic's text, as far as a search varies it.
type Outline struct {
	Lists  []List // in order; a list inside another's item is left out
	Quotes []Span // the insides of the quotations that are read in the goal's context
	Names  []string
}

// OutlineOf finds the lists, quotations and names in a tactic's text.
func OutlineOf(tactic string) Outline {
	var outline Outline
	root, _, err := sml.ParseExpr(tactic, standardFixities)
	if err != nil {
		return outline
	}
	last, listEnd := map[*sml.Node]bool{}, 0
	root.Walk(func(n *sml.Node) bool {
		switch {
		case n.Kind == sml.Apply:
			last[n.Kids[len(n.Kids)-1]] = true
		case n.Kind == sml.Ident:
			outline.Names = append(outline.Names, n.Name)
		case n.Kind == sml.Quote && (n.Name == "‘" || n.Name == "`"):
			outline.Quotes = append(outline.Quotes, quoteBody(tactic, n))
		case n.Kind == sml.List && n.Start >= listEnd:
			list := List{Span: spanOf(n), Last: last[n]}
			for _, item := range n.Kids {
				list.Items = append(list.Items, tactic[item.Start:item.End])
			}
			outline.Lists, listEnd = append(outline.Lists, list), n.End
		}
		return true
	})
	return outline
}

// ScopeOf says whether a tactic that works at an offset uses any name that the script binds.
func (t *Translator) ScopeOf(tactic string, offset int) Scope {
	for _, name := range OutlineOf(tactic).Names {
		if !strings.Contains(name, ".") && t.resolve(name, offset).Binding != nil {
			return Local
		}
	}
	return Portable
}

// IsChain reports whether a tactic's text needs parentheses to be an operand of a tactical.
func IsChain(tactic string) bool {
	root, _, err := sml.ParseExpr(tactic, standardFixities)
	return err != nil || loose(root)
}

// OneLine returns a tactic's text without comments and line breaks.
func OneLine(tactic string) string { return strings.TrimSpace(squeeze(tactic)) }
