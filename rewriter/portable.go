package rewriter

import (
	"slices"
	"strings"

	"tacticd/rewriter/internal/sml"
)

// Scope says where the text of a tactic works.
type Scope string

// The scopes, from widest to narrowest.
const (
	Portable Scope = "portable" // in any descendant theory
	Local    Scope = "local"    // further down its own script
	Unusable Scope = "unusable"
)

// Member describes a value that a library exports.
type Member struct {
	Structure string // the structure that declares it, which may re-export under others
	Theorem   bool
}

// Value describes what running a script bound to a name at its top level.
type Value struct {
	Theorem bool
	Stored  string // for a theorem, the name that it has in the theory, if any
	Effect  bool   // the theory changed while its declaration ran
	// Alike is the name of a stored theorem that differs from it only in its outer quantifiers.
	Alike string
}

// Names is what only the running HOL4 can tell about the names in a script.
type Names interface {
	// Theory returns the name of the script's theory.
	Theory() string
	// Member looks a value up in a structure, or with "" in the top level as it was before the script.
	Member(structure, name string) (Member, bool)
	// Value returns what a declaration between two lines bound to name, once it has run.
	Value(name string, first, last int) (Value, bool)
	// Stores reports whether the theory holds a theorem of this name.
	Stores(name string) bool
	// Term returns the text, with types, of a term that Tacticd.term reported.
	Term(index int) (string, bool)
}

// Reusable is the text of a tactic as it would be used elsewhere.
type Reusable struct {
	Text     string
	Scope    Scope
	Reason   string   // why it is not portable
	Theorems []string // the theorems that Text names, as it names them
}

// maxInlined bounds the text of one inlined declaration, and maxText that of a tactic.
const (
	maxInlined = 2 << 10
	maxText    = 16 << 10
)

// Translator makes a script's tactics reusable, and writes reusable tactics in the script's own terms.
type Translator struct {
	script  *Script
	names   Names
	inlined map[*sml.Binding]*Reusable // nil for what cannot be inlined
	terms   map[*sml.Node]int

	declarations map[*sml.Dec]*translation
}

// Translator returns a translator for what names knows now.
func (s *Script) Translator(names Names) *Translator {
	t := &Translator{script: s, names: names, inlined: map[*sml.Binding]*Reusable{}, terms: map[*sml.Node]int{}}
	t.declarations = map[*sml.Dec]*translation{}
	for i, term := range s.terms {
		t.terms[term] = i
	}
	return t
}

// Wanted returns the structures and the names that a translator will ask Member about.
func (s *Script) Wanted() (structures, names []string) {
	structures = append(s.file.Opened(), "")
	seen := map[string]bool{}
	for _, dec := range s.file.Decs {
		for _, part := range dec.Parts {
			part.Walk(func(n *sml.Node) bool {
				if n.Kind == sml.Ident && !seen[n.Name] {
					seen[n.Name] = true
					path, name := sml.SplitName(n.Name)
					structures, names = append(structures, path), append(names, name)
				}
				return true
			})
		}
	}
	slices.Sort(structures)
	slices.Sort(names)
	return slices.Compact(structures), slices.Compact(names)
}

func (t *Translator) resolve(name string, offset int) sml.Meaning {
	return t.script.file.Resolve(name, offset, func(structure, name string) bool {
		_, ok := t.names.Member(structure, name)
		return ok
	})
}

// Reusable translates the tactic of a step.
func (t *Translator) Reusable(step int) Reusable {
	n := t.script.Steps[step].node
	w := t.translate(spanOf(n), n)
	if len(w.Text) > maxText {
		return Reusable{Text: t.script.Text(spanOf(n)), Scope: Unusable, Reason: "is too long"}
	}
	if w.effect {
		w.narrow(Unusable, "has an effect")
	}
	if loose(n) {
		w.Text = "(" + w.Text + ")"
	} else if n.Kind == sml.Ident {
		w.Text = unbracketed(w.Text)
	}
	return w.Reusable
}

// translation accumulates the reusable text of one expression or declaration.
type translation struct {
	Reusable
	t      *Translator
	within Span // names bound in here stay as they are
	effect bool
	costly bool // it proves something each time that it is evaluated
	out    strings.Builder
}

func (t *Translator) translate(span Span, parts ...*sml.Node) *translation {
	w := &translation{Reusable: Reusable{Scope: Portable}, t: t, within: span}
	w.splice(span, parts, false)
	w.Text = strings.TrimSpace(w.out.String())
	return w
}

func (w *translation) narrow(scope Scope, reason string) {
	if scope != Portable && w.Scope != Unusable && w.Scope != scope {
		w.Scope, w.Reason = scope, reason
	}
}

// splice writes the source of span with each of its parts translated.
func (w *translation) splice(span Span, parts []*sml.Node, quoted bool) {
	for _, part := range parts {
		w.between(Span{span.Start, part.Start}, quoted)
		if quoted && part.Kind == sml.Ident {
			w.out.WriteString("(")
			w.expr(part)
			w.out.WriteString(")")
		} else {
			w.expr(part)
		}
		span.Start = part.End
	}
	w.between(span, quoted)
}

func (w *translation) between(span Span, quoted bool) {
	text := w.t.script.Text(span)
	w.out.WriteString(squeeze(text))
	if quoted &&
		slices.ContainsFunc(w.t.script.private, func(name string) bool { return containsWord(text, name) }) {
		w.narrow(Local, "uses syntax that only its script has")
	}
}

func (w *translation) expr(n *sml.Node) {
	switch n.Kind {
	case sml.Ident:
		w.out.WriteString(w.ident(n))
	case sml.String:
		w.out.WriteString(w.t.script.Text(spanOf(n)))
	case sml.Infix:
		w.infix(n)
	case sml.Quote:
		w.quote(n)
	case sml.Apply:
		w.joined(n.Kids, "", " ", "")
	case sml.List:
		w.joined(n.Kids, "[", ", ", "]")
	case sml.Paren, sml.Tuple:
		w.joined(n.Kids, "(", ", ", ")")
	default:
		w.splice(spanOf(n), n.Kids, false)
	}
}

func (w *translation) joined(parts []*sml.Node, opening, separator, closing string) {
	w.out.WriteString(opening)
	for i, part := range parts {
		if i > 0 {
			w.out.WriteString(separator)
		}
		w.expr(part)
	}
	w.out.WriteString(closing)
}

// quote writes a quotation with Unicode marks, so that the two spellings give one tactic.
func (w *translation) quote(n *sml.Node) {
	opening, closing := "‘", "’"
	if n.Name == "``" || n.Name == "“" {
		opening, closing = "“", "”"
	}
	w.out.WriteString(opening)
	defer w.out.WriteString(closing)
	if index, ok := w.t.terms[n]; ok {
		if typed, ok := w.t.names.Term(index); ok {
			w.out.WriteString(squeeze(typed))
			return
		}
	}
	w.splice(quoteBody(w.t.script.Source, n), n.Kids, true)
}

func quoteBody(source string, n *sml.Node) Span {
	body := Span{n.Start + len(n.Name), n.End - len(closingMark(n.Name, source[:n.End]))}
	body.End = max(body.Start, body.End)
	return body
}

func closingMark(opening, upToEnd string) string {
	switch {
	case !strings.HasSuffix(upToEnd, "`"):
		return "’" // as long as ”
	case opening == "``" || opening == "“":
		return "``"
	}
	return "`"
}

// infix leaves the operators that every script has, and applies any other as a function.
func (w *translation) infix(n *sml.Node) {
	operator := n.Kids[1]
	meaning := w.t.resolve(operator.Name, operator.Start)
	_, standard := standardFixities[operator.Name]
	switch kind := w.t.script.tacticalOf(operator); {
	case meaning.Binding == nil && standard, meaning.Binding != nil && w.binds(meaning.Binding):
		w.effect = w.effect || operator.Name == ":="
		w.joined([]*sml.Node{n.Kids[0], n.Kids[2]}, "", " "+operator.Name+" ", "")
	case kind == then && w.t.script.fixities[operator.Name] == standardFixities["THEN"] && standard:
		w.joined([]*sml.Node{n.Kids[0], n.Kids[2]}, "", " THEN ", "")
	default:
		name := w.ident(operator)
		if name == operator.Name {
			name = "op " + name + " "
		}
		w.joined([]*sml.Node{n.Kids[0], n.Kids[2]}, "("+name+" (", ", ", "))")
	}
}

func (w *translation) binds(b *sml.Binding) bool {
	return w.within.Start <= b.From && b.From < w.within.End
}

func (w *translation) ident(n *sml.Node) string {
	written := squeeze(w.t.script.Text(spanOf(n)))
	meaning := w.t.resolve(n.Name, n.Start)
	if meaning.Binding != nil {
		if w.binds(meaning.Binding) {
			return written
		}
		return w.own(meaning.Binding, written, n.Start)
	}
	w.effect = w.effect || hasEffect(meaning.Name)
	w.costly = w.costly || proverArity(meaning.Name) > 0
	member, known := w.t.names.Member(meaning.Structure, meaning.Name)
	switch {
	case meaning.Structure == "" && known:
		return written
	case meaning.Structure == "":
		return w.stored(meaning.Name, written, "uses a name of unknown origin")
	case !known:
		member.Structure = meaning.Structure
	}
	name := member.Structure + "." + meaning.Name
	if member.Theorem {
		w.Theorems = append(w.Theorems, name)
	}
	if !sml.IsAlphanumeric(meaning.Name) {
		return "(" + name + " )"
	}
	return name
}

// stored names a theorem through the script's theory, or else keeps what is written as a local name.
func (w *translation) stored(name, written, otherwise string) string {
	if !w.t.names.Stores(name) || !sml.IsAlphanumeric(name) {
		w.narrow(Local, otherwise)
		return written
	}
	name = w.t.names.Theory() + "Theory." + name
	w.Theorems = append(w.Theorems, name)
	return name
}

// own translates a name that the script binds.
func (w *translation) own(b *sml.Binding, written string, offset int) string {
	if b.Parameter {
		w.narrow(Unusable, "uses a function's argument")
		return written
	}
	value := w.t.value(b)
	if value.Stored != "" {
		return w.stored(value.Stored, written, "uses a theorem that is not stored")
	}
	if inlined := w.t.inline(b, value); inlined != nil &&
		(inlined.Scope == Portable || !b.TopLevel() && !strings.Contains(written, ".")) {
		w.narrow(inlined.Scope, inlined.Reason)
		w.Theorems = append(w.Theorems, inlined.Theorems...)
		return inlined.Text
	}
	if b.Dec != nil && !value.Theorem && !value.Effect && w.t.hasEffect(b.Dec) {
		w.effect = true
	}
	switch {
	case !b.TopLevel() && b.To <= offset+len(written):
		w.narrow(Local, "uses a member of the script's own structure")
	case !b.TopLevel():
		w.narrow(Local, "uses a name from an enclosing local or let")
	case value.Theorem:
		w.Theorems = append(w.Theorems, written)
		w.narrow(Local, "uses a theorem that is not stored")
	default:
		w.narrow(Local, "uses a declaration that cannot be inlined")
	}
	return written
}

// value describes a binding: by what HOL4 reported, or, for one that never
// reaches the top level, by the form of its declaration.
func (t *Translator) value(b *sml.Binding) Value {
	if b.Dec == nil {
		return Value{}
	}
	if value, ok := t.reported(b); ok {
		return value
	}
	block := b.Dec.Form != sml.Value && b.Dec.Form != sml.Function
	if block || t.hasEffect(b.Dec) {
		value := Value{Theorem: block, Effect: true}
		if t.names.Stores(b.Name) && !sml.HasAttribute(b.Dec.Attributes, "local") {
			value.Theorem, value.Stored = true, b.Name
		}
		return value
	}
	return Value{}
}

func (t *Translator) hasEffect(d *sml.Dec) bool {
	w := t.declaration(d)
	return w != nil && w.effect
}

func (t *Translator) reported(b *sml.Binding) (Value, bool) {
	if b.Dec == nil || !b.TopLevel() {
		return Value{}, false
	}
	return t.names.Value(b.Name, t.script.line(b.Dec.Start), t.script.line(b.Dec.End))
}

// loose reports whether an expression needs parentheses to stand beside a tactical.
func loose(n *sml.Node) bool {
	if n.Kind == sml.Infix {
		fixity, standard := standardFixities[n.Kids[1].Name]
		return standard && fixity.Level == 0
	}
	return n.Kind == sml.Other
}

// unbracketed takes off the parentheses that inlining put around a whole tactic, where none are needed.
func unbracketed(tactic string) string {
	if strings.HasPrefix(tactic, "(") {
		if root, _, err := sml.ParseExpr(tactic, standardFixities); err == nil && root.Bare().Kind == sml.Apply {
			return tactic[root.Bare().Start:root.Bare().End]
		}
	}
	return tactic
}
