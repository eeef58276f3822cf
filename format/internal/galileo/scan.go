package galileo

import (
	"strings"
	"unicode"

	"espalier/format/internal/source"
	"espalier/graph"
)

type token struct {
	text   string
	quoted bool
	place  graph.Place
}

func (t token) is(word string) bool { return !t.quoted && strings.EqualFold(t.text, word) }

// statements calls use with the tokens before each semicolon.
func statements(text source.Text, use func([]token) error) error {
	locator, content := source.NewLocator(text), text.Content
	var tokens []token
	for {
		if content = strings.TrimLeftFunc(content, unicode.IsSpace); content == "" {
			break
		}
		place, closed := locator.PlaceAt(len(text.Content)-len(content)), true
		switch {
		case strings.HasPrefix(content, "//"):
			_, content, _ = strings.Cut(content, "\n")
		case strings.HasPrefix(content, "/*"):
			_, content, closed = strings.Cut(content[2:], "*/")
		case content[0] == ';':
			if content = content[1:]; len(tokens) > 0 {
				if err := use(tokens); err != nil {
					return err
				}
			}
			tokens = tokens[:0]
		case content[0] == '"':
			var name string
			name, content, closed = strings.Cut(content[1:], `"`)
			closed, tokens = closed && !strings.Contains(name, "\n"), append(tokens, token{name, true, place})
		default:
			end := wordEnd(content)
			content, tokens = content[end:], append(tokens, token{content[:end], false, place})
		}
		if !closed {
			return source.Invalidf(place, "this quote or comment is not closed")
		}
	}
	if len(tokens) > 0 {
		return source.Invalidf(tokens[0].place, "the last statement has no semicolon; the file may be cut short")
	}
	return nil
}

func wordEnd(content string) int {
	for i, r := range content {
		if r == '=' || r == ';' || r == '"' || unicode.IsSpace(r) || strings.HasPrefix(content[i:], "//") || strings.HasPrefix(content[i:], "/*") {
			return max(i, 1)
		}
	}
	return len(content)
}
