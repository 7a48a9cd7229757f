package sml

// closes reports the length of a mark at i that closes a quotation opened by opening, or 0.
func (l *lexer) closes(i int, opening string) int {
	single, double := opening == "`" || opening == "‘", opening == "``" || opening == "“"
	switch {
	case double && l.has(i, "``"):
		return 2
	case single && l.at(i) == '`':
		return 1
	case single && l.has(i, "’"), double && l.has(i, "”"):
		return 3
	}
	return 0
}

func (p *parser) quotation() *Node {
	start, opening, mark := p.tok.Start, p.tok.Text, len(p.stack)
	end := p.quoted(p.tok.End, opening)
	size := p.closes(end, opening)
	if size == 0 {
		p.fail(start, "quotation is not closed")
	}
	p.seek(end + size)
	n := p.node(Quote, start, mark)
	n.Name = opening
	return n
}

// blockQuotation reads the body of a HOL4 block, from its colon to the keyword that ends it.
func (p *parser) blockQuotation() {
	if !p.has(p.tok.Start, ":") {
		p.unexpected()
	}
	start, mark := p.tok.Start, len(p.stack)
	p.seek(p.quoted(start+1, ""))
	if p.tok.Kind == EOF {
		p.fail(start, "block is not closed")
	}
	p.push(p.node(Quote, start, mark))
}

// quoted scans HOL text from i, pushes its antiquotations, and returns the
// offset of the closing mark or keyword, or the end of the source.
func (p *parser) quoted(i int, opening string) int {
	for comments := 0; i < len(p.src); {
		c := p.src[i]
		switch {
		case classes[c]&classQuoted == 0:
			i++
		case c == '\n':
			if i++; p.endsBlock(i) {
				return i
			}
		case c == '(' && p.at(i+1) == '*':
			comments++
			i += 2
		case c == '*' && comments > 0 && p.at(i+1) == ')':
			comments--
			i += 2
		case p.closes(i, opening) > 0:
			return i
		case comments > 0:
			i++
		case c == '"':
			i, _ = p.stringEnd(i+1, `"`)
		case c == 0xc2 && p.has(i, "«"):
			i, _ = p.stringEnd(i+2, "»")
		case c == 0xe2 && p.has(i, "‹"):
			i, _ = p.stringEnd(i+3, "›")
		case c == '^':
			i = p.antiquotation(i + 1)
		default:
			i++
		}
	}
	return len(p.src)
}

func (l *lexer) endsBlock(i int) bool {
	if c := l.at(i); c != 'P' && c != 'E' && c != 'T' {
		return false
	}
	word := l.src[i:l.skip(i, classTail)]
	return l.has(i, "Proof") || word == "End" || word == "Termination"
}

// antiquotation reads what follows a caret and returns the offset after it.
func (p *parser) antiquotation(i int) int {
	mark := len(p.stack)
	switch {
	case p.is(i, classLetter):
		p.lastEnd = p.skip(i, classTail)
		n := p.node(Ident, i, mark)
		n.Name = p.src[i:n.End]
		p.push(n)
		return n.End
	case p.at(i) == '(':
		p.seek(i + 1)
		kind := p.parenthesised()
		p.lastEnd = p.tok.End
		p.push(p.node(kind, i, mark))
		return p.lastEnd
	}
	for p.at(i) == '^' {
		i++
	}
	return i
}
