// Package sml reads Standard ML with HOL4's additions: quotations, the theory
// header, and the Theorem, Definition and related blocks. It keeps byte offsets
// and the scope of every name, and nothing that the rewriter does not need.
package sml

import "strings"

// TokenKind classifies a token.
type TokenKind uint8

// The kinds of token.
const (
	EOF      TokenKind = iota
	Name               // alphanumeric or symbolic identifier, qualified or not
	Keyword            // reserved word of SML, or punctuation
	Block              // keyword of HOL4's block syntax
	Constant           // number, character or type variable
	Text               // string literal
	Opening            // opening mark of a quotation
	Bad                // a byte that starts no token, or an unclosed string or comment
)

// Token is a span of the source.
type Token struct {
	Kind       TokenKind
	Start, End int
	Text       string
}

const (
	classSpace = 1 << iota
	classLetter
	classDigit
	classTail
	classSymbol
	classQuoted // may matter inside a quotation
)

var classes = func() (table [256]uint8) {
	mark := func(chars string, class uint8) {
		for i := range len(chars) {
			table[chars[i]] |= class
		}
	}
	mark(" \t\r\n\f\v", classSpace)
	mark("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", classLetter|classTail)
	mark("0123456789", classDigit|classTail)
	mark("_'", classTail)
	mark("!%&$#+-/:<=>?@\\~^|*", classSymbol)
	mark("(*`\"^\n\xe2\xc2", classQuoted)
	return table
}()

type lexer struct {
	src string
	pos int
}

func (l *lexer) at(i int) byte {
	if i < len(l.src) {
		return l.src[i]
	}
	return 0
}

func (l *lexer) is(i int, class uint8) bool { return classes[l.at(i)]&class != 0 }

func (l *lexer) skip(i int, class uint8) int {
	for i < len(l.src) && classes[l.src[i]]&class != 0 {
		i++
	}
	return i
}

func (l *lexer) has(i int, prefix string) bool {
	return i <= len(l.src) && strings.HasPrefix(l.src[i:], prefix)
}

func (l *lexer) emit(kind TokenKind, start, end int) Token {
	l.pos = end
	return Token{kind, start, end, l.src[start:end]}
}

func (l *lexer) next() Token {
	i := l.skip(l.pos, classSpace)
	for l.at(i) == '(' && l.at(i+1) == '*' {
		end, closed := l.comment(i)
		if !closed {
			return l.emit(Bad, i, end)
		}
		i = l.skip(end, classSpace)
	}
	if i >= len(l.src) {
		return l.emit(EOF, len(l.src), len(l.src))
	}
	switch c := l.src[i]; {
	case l.is(i, classLetter):
		return l.word(i)
	case l.is(i, classDigit), c == '~' && l.is(i+1, classDigit):
		return l.emit(Constant, i, l.number(i+1))
	case c == '"':
		return l.text(Text, i, i+1)
	case c == '#' && l.at(i+1) == '"':
		return l.text(Constant, i, i+2)
	case c == '#' && (l.has(i, "#(LINE") || l.has(i, "#(FILE")):
		return l.emit(Constant, i, i+1+max(1, strings.IndexByte(l.src[i:], ')')))
	case l.is(i, classSymbol):
		return l.symbol(i)
	case c == '\'':
		return l.emit(Constant, i, l.skip(i, classTail))
	case l.has(i, "``"):
		return l.emit(Opening, i, i+2)
	case c == '`':
		return l.emit(Opening, i, i+1)
	case l.has(i, "‘"), l.has(i, "“"):
		return l.emit(Opening, i, i+3)
	case l.has(i, "..."):
		return l.emit(Keyword, i, i+3)
	case strings.IndexByte("()[]{},;_", c) >= 0:
		return l.emit(Keyword, i, i+1)
	}
	return l.emit(Bad, i, i+1)
}

func (l *lexer) comment(i int) (end int, closed bool) {
	depth := 0
	for ; i+1 < len(l.src); i++ {
		switch {
		case l.src[i] == '(' && l.src[i+1] == '*':
			depth++
			i++
		case l.src[i] == '*' && l.src[i+1] == ')':
			i++
			if depth--; depth == 0 {
				return i + 1, true
			}
		}
	}
	return len(l.src), false
}

func (l *lexer) number(i int) int {
	for {
		switch c := l.at(i); {
		case l.is(i, classDigit), strings.IndexByte("wxabcdefABCDEF", c) >= 0 && !l.has(i, "end") &&
			!l.has(i, "else") && !l.has(i, "and"):
			i++
		case c == '.' && l.is(i+1, classDigit), c == '~' && l.at(i-1)|0x20 == 'e':
			i++
		default:
			return i
		}
	}
}

func (l *lexer) text(kind TokenKind, start, i int) Token {
	end, closed := l.stringEnd(i, `"`)
	if !closed {
		kind = Bad
	}
	return l.emit(kind, start, end)
}

// stringEnd finds the end of a string, of SML or of HOL, whose body starts at i.
func (l *lexer) stringEnd(i int, closing string) (end int, closed bool) {
	for ; i < len(l.src); i++ {
		if l.src[i] == '\\' {
			i = l.skip(i+1, classSpace) // past a gap, or onto the escaped character
		} else if l.has(i, closing) {
			return i + len(closing), true
		}
	}
	return len(l.src), false
}

func (l *lexer) symbol(start int) Token {
	tok := l.emit(Name, start, l.skip(start, classSymbol))
	switch tok.Text {
	case ":", ":>", "|", "=", "=>", "->", "#":
		tok.Kind = Keyword
	}
	return tok
}

func (l *lexer) word(start int) Token {
	end := l.skip(start, classTail)
	for l.at(end) == '.' && l.is(end+1, classLetter) {
		end = l.skip(end+1, classTail)
	}
	if l.at(end) == '.' && l.is(end+1, classSymbol) {
		end = l.skip(end+1, classSymbol)
	}
	tok := l.emit(Name, start, end)
	margin := start == 0 || l.src[start-1] == '\n'
	switch tok.Text {
	case "abstype", "and", "andalso", "as", "case", "datatype", "do", "else", "end", "eqtype",
		"exception", "fn", "fun", "functor", "handle", "if", "in", "include", "infix", "infixr",
		"let", "local", "nonfix", "of", "op", "open", "orelse", "raise", "rec", "sharing", "sig",
		"signature", "struct", "structure", "then", "type", "val", "where", "while", "with",
		"withtype":
		tok.Kind = Keyword
	case "Theorem", "Triviality":
		if margin || l.theoremFollows(end) {
			tok.Kind = Block
		}
	case "Datatype":
		if margin && l.at(l.skip(end, classSpace)) == ':' {
			tok.Kind = Block
		}
	case "Type", "Overload":
		if next := l.skip(end, classSpace); margin && next > end && (l.is(next, classLetter) || l.at(next) == '"') {
			tok.Kind = Block
		}
	case "Definition", "Quote", "Inductive", "CoInductive", "Proof", "QED", "Termination", "End",
		"Theory", "Ancestors", "Libs", "Resume", "Finalise":
		if margin {
			tok.Kind = Block
		}
	}
	return tok
}

// theoremFollows recognises an indented Theorem block, which the released HOL4 allows.
func (l *lexer) theoremFollows(i int) bool {
	name := l.skip(i, classSpace)
	if name == i || !l.is(name, classLetter) {
		return false
	}
	_, end := l.attributes(l.skip(name, classTail))
	c := l.at(l.skip(end, classSpace))
	return c == ':' || c == '='
}

// attributes reads a bracketed list that starts on the line of i, if there is one.
func (l *lexer) attributes(i int) (list string, end int) {
	open := i
	for l.at(open) == ' ' || l.at(open) == '\t' {
		open++
	}
	if l.at(open) != '[' {
		return "", i
	}
	size := strings.IndexByte(l.src[open:], ']')
	if size < 0 {
		return "", i
	}
	return l.src[open+1 : open+size], open + size + 1
}

// IsAlphanumeric reports whether name is one unqualified alphanumeric identifier.
func IsAlphanumeric(name string) bool {
	l := lexer{src: " " + name}
	tok := l.next()
	return tok.Kind == Name && tok.Text == name && l.is(1, classLetter) && !strings.Contains(name, ".")
}
