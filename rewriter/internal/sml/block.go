package sml

import "strings"

// HasAttribute reports whether a list of attributes holds the one named.
func HasAttribute(list, name string) bool {
	_, ok := attribute(list, name)
	return ok
}

func attribute(list, name string) (value string, ok bool) {
	for item := range strings.SplitSeq(list, ",") {
		if key, value, _ := strings.Cut(item, "="); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value), true
		}
	}
	return "", false
}

// attributed passes the current token and the attributes that follow it.
func (p *parser) attributed() string {
	list, end := p.attributes(p.tok.End)
	p.seek(end)
	return list
}

func (p *parser) blockName(d *Dec) {
	if p.tok.Kind != Text && !p.is(p.tok.Start, classLetter) { // a name of HOL may be a keyword of SML
		p.unexpected()
	}
	d.Name = p.tok.Text
	d.Attributes = p.attributed()
}

// expandsTo gives the structures that HOL4's reader names when it expands a
// block, and that the script therefore loads.
var expandsTo = map[string][]string{
	"Theory": {"Theory"}, "Type": {"Parse"}, "Overload": {"Parse"}, "Datatype": {"bossLib"},
	"Theorem": {"boolLib"}, "Triviality": {"boolLib"}, "Resume": {"markerLib"}, "Finalise": {"markerLib"},
	"Definition":  {"TotalDefn", "CompilerSpecific", "boolTheory"},
	"Inductive":   {"IndDefLib", "CompilerSpecific", "boolLib"},
	"CoInductive": {"CoIndDefLib", "CompilerSpecific", "boolLib"},
}

func (p *parser) block() {
	d, mark, keyword := &Dec{Form: Defined, Start: p.tok.Start}, len(p.stack), p.tok.Text
	if p.advance(); keyword != "Datatype" {
		p.blockName(d)
	}
	for _, module := range expandsTo[keyword] {
		p.mention(module)
	}
	names := []string{d.Name}
	switch keyword {
	case "Theory":
		p.header(d)
		return
	case "Theorem", "Triviality":
		if keyword == "Triviality" {
			d.Attributes += ",local"
		}
		p.theorem(d)
	case "Resume":
		p.expect(":")
		p.tactic(d, Resume, "QED")
		if name, ok := attribute(d.Attributes, "smlname"); ok {
			names[0] = name
		} else {
			names = nil
		}
	case "Definition":
		if p.blockQuotation(); p.accept("Termination") {
			p.tactic(d, Termination, "End")
		} else {
			p.expect("End")
		}
		names = append(names, inductionName(d))
	case "Type", "Overload":
		if HasAttribute(d.Attributes, "local") {
			p.file.Private = append(p.file.Private, strings.Trim(d.Name, `"`))
		}
		p.seek(p.tok.Start + 1) // past =, which may touch the expression
		p.push(p.expr())
		names = nil
	case "Finalise":
	default:
		names = p.quotedBlock(keyword, d)
	}
	p.finish(d, mark)
	p.bind(d, p.lastEnd, names...)
}

func (p *parser) theorem(d *Dec) {
	if p.has(p.tok.Start, "=") {
		p.seek(p.tok.Start + 1)
		d.Form, d.Body = Derived, p.expr()
		p.push(d.Body)
		return
	}
	if p.blockQuotation(); !p.has(p.tok.Start, "Proof") {
		p.unexpected()
	}
	p.tok.End = p.tok.Start + len("Proof") // HOL4 lets the tactic touch the keyword
	if p.mention("Q"); p.attributed() != "" {
		p.mention("BasicProvers")
	}
	p.tactic(d, Theorem, "QED")
}

func (p *parser) tactic(d *Dec, form Form, closing string) {
	if !p.sees(closing) {
		d.Form, d.Body = form, p.expr()
		p.push(d.Body)
	}
	p.expect(closing)
}

func inductionName(d *Dec) string {
	if name, ok := attribute(d.Attributes, "induction"); ok {
		return name
	}
	if stem, ok := strings.CutSuffix(d.Name, "_DEF"); ok {
		return stem + "_IND"
	}
	return strings.TrimSuffix(d.Name, "_def") + "_ind"
}

// quotedBlock reads a Datatype, Quote, Inductive or CoInductive block and returns the names that it binds.
func (p *parser) quotedBlock(keyword string, d *Dec) (names []string) {
	if keyword == "Quote" {
		if p.accept("=") {
			names = []string{d.Name}
			p.push(p.ident(p.tok.Start))
		} else if strings.Contains(d.Name, ".") {
			p.mention(d.Name)
		}
	}
	start := p.tok.Start
	p.blockQuotation()
	if strings.HasSuffix(keyword, "Inductive") {
		for _, suffix := range []string{"_rules", "_ind", "_coind", "_cases", "_strongind"} {
			names = append(names, d.Name+suffix)
		}
		names = append(names, ruleLabels(d.Name, p.src[start:p.tok.Start])...)
	}
	p.expect("End")
	return names
}

// ruleLabels finds the names given to single rules, as in "[base:]" or "[~step:]".
func ruleLabels(stem, body string) (names []string) {
	l := lexer{src: body}
	for i := range len(body) - 1 {
		if body[i] != '\n' || body[i+1] != '[' {
			continue
		}
		start, prefix := l.skip(i+2, classSpace), ""
		if l.at(start) == '~' {
			start, prefix = start+1, stem+"_"
		}
		if end := l.skip(start, classTail); end > start {
			names = append(names, prefix+body[start:end])
		}
	}
	return names
}

func (p *parser) header(d *Dec) {
	p.file.Theory = d.Name
	if !HasAttribute(d.Attributes, "bare") {
		for _, name := range []string{"HolKernel", "boolLib", "bossLib", "Parse", "holTheory"} {
			p.openStructure(name, p.lastEnd)
			p.mention(name)
		}
	}
	for p.sees("Ancestors") || p.sees("Libs") {
		suffix := ""
		if p.sees("Ancestors") {
			suffix = "Theory"
		}
		shared := p.attributed()
		for p.tok.Kind == Name || p.sees("while") {
			path := p.tok.Text + suffix
			list := shared + "," + p.attributed()
			if p.mention(path); !HasAttribute(list, "qualified") {
				p.openStructure(path, p.lastEnd)
			}
			if alias, ok := attribute(list, "alias"); ok {
				p.file.add(p.file.structures, &Binding{Name: alias, From: p.lastEnd, module: &module{path: path}})
			}
		}
	}
}
