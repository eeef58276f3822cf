package esp

import (
	"fmt"
	"strings"

	"espalier/format/internal/lex"
	"espalier/format/internal/source"
	"espalier/graph"
)

// statement is one statement as it was typed.
type statement struct {
	// subject is what it defines, and meaning is equal for statements that say the same of it.
	subject, meaning string
	// above holds the comments and blank lines before it, within the comments among its lines, and beside the rest of its last line.
	above, text, within, beside string
}

// layout is a text in parts. What comes before the first statement is about them all.
type layout struct {
	head, tail string
	statements []statement
	bySubject  map[string]statement
}

// Relayout returns the statements of fresh in the order of ours, and spelt as there where they say the
// same. It has the comments of ours, with the changes that theirs has made to those of base.
func Relayout(fresh, base, ours, theirs string) string {
	if ours == "" && theirs == "" {
		return fresh
	}
	wanted, own := parseLayout(fresh), parseLayout(ours)
	own.merge(parseLayout(base), parseLayout(theirs), wanted)
	// A new statement goes before the next one that was there already.
	newcomers, waiting := map[string]string{}, strings.Builder{}
	for _, s := range wanted.statements {
		if _, known := own.bySubject[s.subject]; known {
			newcomers[s.subject] += waiting.String()
			waiting.Reset()
		} else {
			waiting.WriteString(s.above + s.text + s.beside + "\n")
		}
	}
	var out strings.Builder
	out.WriteString(own.head)
	for _, old := range own.statements {
		switch now, kept := wanted.bySubject[old.subject]; {
		case !kept:
			out.WriteString(old.above + old.within + commentsIn(old.beside))
		case now.meaning == old.meaning:
			out.WriteString(newcomers[old.subject] + old.above + old.text + old.beside + "\n")
		default:
			out.WriteString(newcomers[old.subject] + old.above + old.within + now.text + old.beside + "\n")
		}
	}
	return out.String() + waiting.String() + own.tail
}

// merge takes their comments into l, or for a statement that only they have, into wanted.
func (l *layout) merge(base, theirs, wanted layout) {
	combine := func(base, ours, theirs string) string {
		switch {
		case theirs == base || theirs == ours:
			return ours
		case ours == base:
			return theirs
		}
		return ours + theirs
	}
	l.head, l.tail = combine(base.head, l.head, theirs.head), combine(base.tail, l.tail, theirs.tail)
	for _, statements := range [][]statement{l.statements, wanted.statements} {
		for i, s := range statements {
			if other, has := theirs.bySubject[s.subject]; has {
				was := base.bySubject[s.subject]
				statements[i].above, statements[i].beside = combine(was.above, s.above, other.above), combine(was.beside, s.beside, other.beside)
			}
		}
	}
}

func parseLayout(text string) layout {
	l, seen, done := layout{bySubject: map[string]statement{}}, map[string]int{}, 0
	for s := lex.NewScanner(source.Text{Content: text}, true); s.Token.Kind != lex.End; {
		if s.Accept(lex.Newline) {
			continue
		}
		var tokens []lex.Token
		var within strings.Builder
		for s.Token.Kind != lex.Newline && s.Token.Kind != lex.End {
			if len(tokens) > 0 {
				within.WriteString(commentsIn(text[tokens[len(tokens)-1].End:s.Token.Start]))
			}
			tokens = append(tokens, s.Next())
		}
		start, end := strings.LastIndexByte(text[:tokens[0].Start], '\n')+1, tokens[len(tokens)-1].End
		found := statement{subject: subjectOf(tokens), meaning: meaningOf(tokens), above: text[done:start], text: text[start:end], within: within.String()}
		found.beside, _, _ = strings.Cut(text[end:], "\n")
		done = min(len(text), end+len(found.beside)+1)
		if len(l.statements) == 0 {
			l.head, found.above = found.above, ""
		}
		// Ports, uses and values may take several statements.
		seen[found.subject]++
		found.subject += fmt.Sprint("\n", seen[found.subject])
		l.statements, l.bySubject[found.subject] = append(l.statements, found), found
	}
	if l.tail = text[done:]; l.tail != "" && !strings.HasSuffix(l.tail, "\n") {
		l.tail += "\n"
	}
	return l
}

// commentsIn returns, a line for each, the comments in text that holds no token.
func commentsIn(gap string) (lines string) {
	for line := range strings.Lines(gap) {
		if at := strings.IndexByte(line, '#'); at >= 0 {
			lines += strings.TrimSpace(line[at:]) + "\n"
		}
	}
	return lines
}

// keywordOf returns nothing for a definition.
func keywordOf(tokens []lex.Token) string {
	for _, t := range tokens[1:min(3, len(tokens))] {
		if t.Kind == '=' || t.Kind == ',' {
			return ""
		}
		if t.Kind != lex.String {
			break
		}
	}
	if tokens[0].Kind != lex.Word {
		return ""
	}
	return strings.ToLower(tokens[0].Text)
}

func subjectOf(tokens []lex.Token) string {
	switch keyword := keywordOf(tokens); {
	case keyword == "input" || keyword == "output" || len(tokens) == 1:
		return keyword
	case keyword == "step":
		return "node " + source.Normalize(tokens[1].Text)
	case keyword == "use" || keyword == "gate" || keyword == "set":
		unpinned, _, _ := strings.Cut(tokens[1].Text, "@")
		return keyword + " " + source.Normalize(unpinned)
	}
	return "node " + source.Normalize(tokens[0].Text)
}

func meaningOf(tokens []lex.Token) string {
	var meaning strings.Builder
	var values graph.Values
	if keywordOf(tokens) == "step" {
		// Values may come in any order, and as percentages.
		for ; len(tokens) > 4 && tokens[len(tokens)-2].Kind == '='; tokens = tokens[:len(tokens)-3] {
			value, _ := source.ParseNumber(graph.Place{}, tokens[len(tokens)-1].Text) // The text has been read before.
			values = values.With(source.Attribute(tokens[len(tokens)-3].Text), value)
		}
	}
	for _, t := range tokens {
		fmt.Fprintf(&meaning, "%d%q", t.Kind, t.Text)
	}
	return fmt.Sprint(meaning.String(), values)
}
