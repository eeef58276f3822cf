// Package lex splits .esp text and expressions into tokens, and writes tokens back.
package lex

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/phrase"
)

// Kind is the sort of a token. A punctuation mark is its own kind.
type Kind rune

// The kinds that are not punctuation.
const (
	End Kind = -iota
	// Word is a name, a keyword, a number or a ref.
	Word
	// QuotedName is a name between backticks.
	QuotedName
	String
	Newline Kind = '\n'
)

// Token is one token. Text has no quotes or escapes.
type Token struct {
	Kind       Kind
	Text       string
	Place      graph.Place
	Start, End int
}

// Is reports whether t is a keyword, in any case.
func (t Token) Is(keyword string) bool { return t.Kind == Word && strings.EqualFold(t.Text, keyword) }

func (t Token) String() string {
	switch t.Kind {
	case End:
		return "the end of the text"
	case Newline:
		return "the end of the line"
	}
	return phrase.Quote(t.Text)
}

// Scanner reads tokens. After its first fault it yields only End, so that a
// parser's loops finish without checks of their own.
type Scanner struct {
	Token          Token
	Err            error
	ignoreNewlines bool
	content        string
	locator        source.Locator
	open           int
}

// NewScanner returns a scanner at the first token. Newlines are tokens if
// byLines is set, and even then not within parentheses or after a comma.
func NewScanner(text source.Text, byLines bool) *Scanner {
	s := &Scanner{content: text.Content, locator: *source.NewLocator(text), ignoreNewlines: !byLines}
	s.Next()
	return s
}

// Fail records err, if it is the first fault, and reports whether there has been one.
func (s *Scanner) Fail(err error) bool {
	if s.Err == nil && err != nil {
		s.Err, s.Token.Kind = err, End
	}
	return s.Err != nil
}

// Failf records a fault in the text.
func (s *Scanner) Failf(place graph.Place, format string, args ...any) {
	if s.Err == nil {
		s.Fail(source.Invalidf(place, format, args...))
	}
}

// Unexpected records that the current token is not what was wanted.
func (s *Scanner) Unexpected(wanted string) {
	s.Failf(s.Token.Place, "expected %s, found %s", wanted, s.Token)
}

// Accept moves past the current token if it is of that kind.
func (s *Scanner) Accept(kind Kind) bool {
	if s.Token.Kind != kind {
		return false
	}
	s.Next()
	return true
}

// Expect returns the current token, which must be of that kind, and moves past it.
func (s *Scanner) Expect(kind Kind, wanted string) Token {
	if s.Token.Kind != kind {
		s.Unexpected(wanted)
	}
	return s.Next()
}

// Peek returns the token that many after the current one.
func (s *Scanner) Peek(ahead int) Token {
	fork := *s
	for range ahead {
		fork.Next()
	}
	return fork.Token
}

// Next returns the current token and moves past it.
func (s *Scanner) Next() Token {
	current := s.Token
	if s.Err == nil {
		s.scan()
	}
	return current
}

func (s *Scanner) scan() {
	start := s.skipSpace(s.Token.End)
	t := Token{Start: start, End: start, Place: s.locator.PlaceAt(start)}
	rest := s.content[start:]
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
	case r == '"' || r == '`':
		s.scanQuoted(t, rest)
		return
	case isWordRune(r):
		if size = strings.IndexFunc(rest, func(r rune) bool { return !isWordRune(r) }); size < 0 {
			size = len(rest)
		}
		t.Kind, t.Text = Word, rest[:size]
	case strings.ContainsRune("(),=;*\n", r):
		t.Kind, t.Text = Kind(r), rest[:size]
		s.open += strings.Count(t.Text, "(") - strings.Count(t.Text, ")")
	case strings.ContainsRune("“”„‘’'", r):
		s.Failf(t.Place, `a label goes between straight double quotes ("), not %c`, r)
		return
	default:
		s.Failf(t.Place, "unexpected character %q", r)
		return
	}
	t.End += len(t.Text)
	s.Token = t
}

func (s *Scanner) skipSpace(at int) int {
	newlines := s.ignoreNewlines || s.open > 0 || s.Token.Kind == ','
	for at < len(s.content) {
		switch r, size := utf8.DecodeRuneInString(s.content[at:]); {
		case r == '#':
			comment, _, _ := strings.Cut(s.content[at:], "\n")
			at += len(comment)
		case r == '\n' && !newlines, !unicode.IsSpace(r) && r != '\u200b' && r != '\ufeff':
			return at
		default:
			at += size
		}
	}
	return at
}

func (s *Scanner) scanQuoted(t Token, rest string) {
	quote := rest[0]
	t.Kind = String
	if quote == '`' {
		t.Kind = QuotedName
	}
	var text strings.Builder
	for rest = rest[1:]; rest != "" && rest[0] != '\n'; {
		plain := strings.IndexAny(rest, "\\\n"+string(quote))
		if plain < 0 {
			break
		}
		text.WriteString(rest[:plain])
		switch rest = rest[plain:]; {
		case rest[0] == quote:
			t.Text, t.End = text.String(), len(s.content)-len(rest)+1
			s.Token = t
			return
		case rest[0] == '\n':
		case len(rest) > 1 && rest[1] == quote:
			text.WriteByte(quote)
			rest = rest[2:]
		default:
			r, _, tail, err := strconv.UnquoteChar(rest, '"')
			if err != nil || len(rest) < 2 || !strings.Contains(`\"nrtuU`, rest[1:2]) {
				s.Failf(s.locator.PlaceAt(len(s.content)-len(rest)), `unknown escape; write \\ for a backslash`)
				return
			}
			text.WriteRune(r)
			rest = tail
		}
	}
	s.Failf(t.Place, "this %c is not closed on its line", quote)
}

func isNameRune(r rune) bool {
	if r < utf8.RuneSelf {
		return r >= 'a' && r <= 'z' || r >= '0' && r <= '9' || r >= 'A' && r <= 'Z' || r == '_' || r == '.' || r == '-'
	}
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

func isWordRune(r rune) bool {
	return isNameRune(r) || r == '/' || r == '@' || r == '+' || r == '%' || r == '∞'
}

// IsName reports whether a word is a name: a letter or _, then letters, digits, _, . and -.
func IsName(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return (unicode.IsLetter(first) || first == '_') && !strings.ContainsFunc(word, func(r rune) bool { return !isNameRune(r) })
}

// IsRef reports whether a word has the shape of library/component, rather than that of and/3.
func IsRef(word string) bool {
	library, component, found := strings.Cut(word, "/")
	first, _ := utf8.DecodeRuneInString(component)
	return found && library != "" && unicode.IsLetter(first)
}
