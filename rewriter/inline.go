package rewriter

import (
	"fmt"
	"slices"
	"strings"

	"tacticd/rewriter/internal/sml"
)

// inline returns an expression with the value of a binding, or nil if
// evaluating its declaration again could be noticed or would cost a proof.
func (t *Translator) inline(b *sml.Binding, value Value) *Reusable {
	d := b.Dec
	if d == nil || d.Form != sml.Value && d.Form != sml.Function || value.Effect && d.Form == sml.Value {
		return nil
	}
	if known, ok := t.inlined[b]; ok {
		return known
	}
	t.inlined[b] = nil
	w := t.declaration(d)
	if w == nil || w.effect || w.costly || len(w.Text) > maxInlined {
		return nil
	}
	result := w.Reusable
	name := b.Name
	if !sml.IsAlphanumeric(name) || d.Fixity != nil {
		name = "op " + name
	}
	switch {
	case d.Form == sml.Value && b.Whole && isAtomic(d.Body):
	case d.Form == sml.Value && b.Whole:
		result.Text = "(" + result.Text + ")"
	case d.Fixity != nil:
		keyword := "infix"
		if d.Fixity.Right {
			keyword = "infixr"
		}
		result.Text = fmt.Sprintf("(let %s %d %s %s in %s end)", keyword, d.Fixity.Level, b.Name, result.Text, name)
	default:
		result.Text = "(let " + result.Text + " in " + name + " end)"
	}
	t.inlined[b] = &result
	return &result
}

// Inlines reports whether a tactic's text has the marks of a declaration that was put in place of its
// name: a let, a function, or tacticals inside an operand.
func Inlines(tactic string) (found bool) {
	root, _, err := sml.ParseExpr(tactic, standardFixities)
	if err != nil {
		return false
	}
	root.Walk(func(n *sml.Node) bool {
		isFunction := strings.HasPrefix(tactic[n.Start:n.End], "fn ")
		chains := n.Kind == sml.Infix && slices.Contains([]string{">>", `\\`, ">-", "THEN", "THEN1", "THENL"}, n.Kids[1].Name)
		found = found || n.Kind == sml.Let || isFunction || chains
		return !found
	})
	return found
}

// declaration translates a val or fun once; it gives nil while that is under way.
func (t *Translator) declaration(d *sml.Dec) *translation {
	if known, ok := t.declarations[d]; ok {
		return known
	}
	t.declarations[d] = nil
	span := Span{d.Start, d.End}
	if d.Form == sml.Value && d.Name != "" {
		span = spanOf(d.Body)
	}
	t.declarations[d] = t.translate(span, d.Parts...)
	return t.declarations[d]
}

func isAtomic(n *sml.Node) bool {
	return n.Kind != sml.Other && n.Kind != sml.Apply && n.Kind != sml.Infix && n.Kind != sml.Let
}

// hasEffect recognises the library functions that change the theory, the
// grammar, a simpset, a reference or a file.
func hasEffect(name string) bool {
	switch name {
	case "ref", "use", "load", "system", "openOut", "openAppend", "Datatype", "Hol_datatype", "Hol_reln",
		"Hol_coreln", "Hol_defn", "tprove", "overload_on", "type_abbrev", "hide", "reveal", "set_trace",
		"set_fixity", "add_rule", "augment_srw_ss", "diminish_srw_ss", "delsimps", "suspend", "exit",
		"mk_thm", "mk_oracle_thm":
		return true
	}
	for _, prefix := range []string{"new_", "define_", "store_", "save_", "export_", "delete_", "temp_", "tstore_"} {
		if strings.HasPrefix(name, prefix) {
			return true
		}
	}
	return strings.HasSuffix(name, "Define")
}

// squeeze drops comments and turns each run of white space into one space, outside strings.
func squeeze(text string) string {
	var out strings.Builder
	depth, inString, space := 0, false, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case inString:
			if out.WriteByte(c); c == '\\' && i+1 < len(text) {
				i++
				out.WriteByte(text[i])
			}
			inString = c != '"'
		case strings.HasPrefix(text[i:], "(*"):
			depth++
			i++
		case depth > 0 && strings.HasPrefix(text[i:], "*)"):
			depth--
			i++
		case depth > 0, c == ' ', c == '\n', c == '\t', c == '\r':
			space = true
		default:
			if space {
				out.WriteByte(' ')
			}
			out.WriteByte(c)
			inString, space = c == '"', false
		}
	}
	if space {
		out.WriteByte(' ')
	}
	return out.String()
}

func isWordByte(c byte) bool {
	return c == '_' || c == '\'' || c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z'
}

// containsWord reports whether word occurs in text other than as part of a longer name.
func containsWord(text, word string) bool {
	for from := 0; word != ""; {
		at := strings.Index(text[from:], word)
		if at < 0 {
			break
		}
		start, end := from+at, from+at+len(word)
		if !isWordByte(word[0]) ||
			(start == 0 || !isWordByte(text[start-1])) && (end == len(text) || !isWordByte(text[end])) {
			return true
		}
		from = end
	}
	return false
}
