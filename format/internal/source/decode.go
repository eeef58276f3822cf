package source

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"

	"espalier/graph"
)

// Decode reads a file as people save them: with or without a byte-order mark,
// in any Unicode encoding or a code page, and with any line ending.
func (c *Context) Decode(name string, data []byte) (Text, error) {
	text := Text{Name: name}
	wide := wideEncoding(data)
	if wide == nil && utf8.Valid(data) {
		text.Content = string(data)
	} else {
		from := wide
		if from == nil {
			from = c.codePage(name, data)
		}
		decoded, err := from.NewDecoder().Bytes(data)
		if at := bytes.IndexRune(decoded, utf8.RuneError); err != nil || at >= 0 {
			return text, Invalidf(Text{name, string(decoded)}.PlaceAt(max(at, 0)), "the text is damaged or in an unknown encoding; save it as UTF-8")
		}
		text.Content = string(decoded)
	}
	text.Content = strings.TrimLeft(text.Content, "\ufeff")
	if strings.Contains(text.Content, "\r") {
		text.Content = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text.Content)
	}
	if at := strings.IndexByte(text.Content, 0); at >= 0 {
		return text, Invalidf(text.PlaceAt(at), "this is not a text file: it holds a NUL character")
	}
	return text, nil
}

func wideEncoding(data []byte) encoding.Encoding {
	has := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case has("\xff\xfe"), has("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM)
	case len(data) < 4 || len(data)%2 == 1:
		return nil
	case data[0] != 0 && data[1] == 0 && data[2] != 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case data[0] == 0 && data[1] != 0 && data[2] == 0 && data[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

var xmlEncoding = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)
})

func (c *Context) codePage(name string, data []byte) encoding.Encoding {
	if match := xmlEncoding().FindSubmatch(data); match != nil && !strings.HasPrefix(strings.ToLower(string(match[1])), "utf") {
		if declared, err := htmlindex.Get(string(match[1])); err == nil {
			return declared
		}
	}
	valid := 0
	for {
		r, size := utf8.DecodeRune(data[valid:])
		if r == utf8.RuneError && size <= 1 {
			break
		}
		valid += size
	}
	multiByte := func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError }
	// A capital accent before a curly quote or a no-break space looks like UTF-8 by chance.
	if at := bytes.IndexFunc(data, multiByte); at >= 0 && (at < valid || data[at] == 0xc3 || data[at] >= 0xe0) {
		// Part of it is UTF-8, so no code page fits the whole.
		return unicode.UTF8
	}
	c.Warnf(Text{name, string(data)}.PlaceAt(valid), "the text is not UTF-8, and was read as Windows-1252; if its accents look wrong, save it as UTF-8")
	return charmap.Windows1252
}

// Normalize gives an accented letter one spelling, whichever way it was typed.
func Normalize(text string) string { return norm.NFC.String(text) }

// PlaceAt returns the place of a byte offset.
func (t Text) PlaceAt(offset int) graph.Place { return NewLocator(t).PlaceAt(offset) }

// Locator turns rising byte offsets into places, in time linear in the text.
type Locator struct {
	content string
	offset  int
	place   graph.Place
}

// NewLocator returns a locator at the start of a text.
func NewLocator(t Text) *Locator {
	return &Locator{content: t.Content, place: graph.Place{File: t.Name, Line: 1, Column: 1}}
}

// PlaceAt returns the place of an offset that is not before the last one asked for.
func (l *Locator) PlaceAt(offset int) graph.Place {
	for ; l.offset < min(offset, len(l.content)); l.offset++ {
		if b := l.content[l.offset]; b == '\n' {
			l.place.Line++
			l.place.Column = 1
		} else if utf8.RuneStart(b) {
			l.place.Column++
		}
	}
	return l.place
}
