package sml

import "strings"

// pattern reads up to and including the closing keyword and returns the variables bound.
func (p *parser) pattern(closing string) []string {
	var names []string
	for depth := 0; depth > 0 || !p.sees(closing); {
		switch tok := p.tok; {
		case p.accept(":"):
			p.skipType()
		case p.accept("op"):
			names = append(names, p.tok.Text)
			p.skipToken()
		case tok.Kind == Name:
			p.skipToken()
			label := depth > 0 && p.sees("=")
			if _, infix := p.fixity(tok.Text); !infix && !label && !isConstructor(tok.Text) {
				names = append(names, tok.Text)
			}
		case p.startsDec():
			p.unexpected()
		default:
			if tok.Kind == Keyword && strings.Contains("([{", tok.Text) {
				depth++
			} else if tok.Kind == Keyword && strings.Contains(")]}", tok.Text) {
				depth--
			}
			p.skipToken()
		}
	}
	p.advance()
	return names
}

// isConstructor knows the constructors that scripts commonly match on. Any
// other is taken for a variable, which only keeps its name unqualified.
func isConstructor(name string) bool {
	switch name {
	case "SOME", "NONE", "true", "false", "nil", "ref", "LESS", "EQUAL", "GREATER":
		return true
	}
	return strings.IndexByte(name, '.') > 0
}

func (p *parser) bindParameters(names []string) {
	for _, name := range names {
		p.file.add(p.file.values, &Binding{Name: name, From: p.lastEnd, Parameter: true})
	}
}

// functionName looks ahead in the head of a fun clause for the name declared.
func (p *parser) functionName() (name string, fixity *Fixity) {
	tok, pos, lastEnd := p.tok, p.pos, p.lastEnd
	defer func() { p.tok, p.pos, p.lastEnd = tok, pos, lastEnd }()
	if p.accept("op") {
		name = p.tok.Text
		if f, infix := p.fixity(name); infix {
			return name, &f
		}
		return name, nil
	}
	infixAfterOperand := func() bool {
		p.skipGroup()
		f, infix := p.fixity(p.tok.Text)
		if infix && p.tok.Kind == Name {
			name, fixity = p.tok.Text, &f
		}
		return fixity != nil
	}
	if infixAfterOperand() {
		return name, fixity
	}
	if p.seek(tok.End); tok.Text == "(" && infixAfterOperand() {
		return name, fixity
	}
	return tok.Text, nil
}
