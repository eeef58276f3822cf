// Package xmltree reads XML into elements that know their places. It expands no
// entity of the document's own, so a file can name no other file.
package xmltree

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"espalier/format/internal/source"
	"espalier/graph"
)

// Element is an XML element. Its name is in lower case.
type Element struct {
	Name       string
	Text       string
	Children   []*Element
	Place      graph.Place
	attributes []xml.Attr
}

// Attribute returns the value of an attribute, whose name may be in any case, or "".
func (e *Element) Attribute(name string) string {
	for _, a := range e.attributes {
		if strings.EqualFold(a.Name.Local, name) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// Child returns the first child of that name, or nil.
func (e *Element) Child(name string) *Element {
	for _, child := range e.Children {
		if child.Name == name {
			return child
		}
	}
	return nil
}

func newDecoder(content string) *xml.Decoder {
	decoder := xml.NewDecoder(strings.NewReader(content))
	// The text is decoded already, whatever its declaration says.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return decoder
}

// RootName returns the name of the first element, or "".
func RootName(content string) string {
	for decoder := newDecoder(content); ; {
		token, err := decoder.RawToken()
		if err != nil {
			return ""
		}
		if start, ok := token.(xml.StartElement); ok {
			return strings.ToLower(start.Name.Local)
		}
	}
}

// Read returns the root element.
func Read(c *source.Context, text source.Text) (*Element, error) {
	decoder, locator := newDecoder(text.Content), source.NewLocator(text)
	document := &Element{}
	open, texts := []*Element{document}, [][]byte{nil}
	for {
		offset := int(decoder.InputOffset())
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			cause := err.Error()
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				cause = syntax.Msg
			}
			return nil, source.Invalidf(locator.PlaceAt(int(decoder.InputOffset())), "this is not well-formed XML: %s", cause)
		}
		last := len(open) - 1
		switch t := token.(type) {
		case xml.StartElement:
			e := &Element{Name: strings.ToLower(t.Name.Local), attributes: t.Attr, Place: locator.PlaceAt(offset)}
			if err := c.CheckNesting(e.Place, len(open)); err != nil {
				return nil, err
			}
			open[last].Children = append(open[last].Children, e)
			open, texts = append(open, e), append(texts, nil)
		case xml.EndElement:
			open[last].Text = strings.TrimSpace(string(texts[last]))
			open, texts = open[:last], texts[:last]
		case xml.CharData:
			if len(open[last].Children) == 0 {
				texts[last] = append(texts[last], t...)
			}
		}
	}
	switch len(document.Children) {
	case 0:
		return nil, source.Invalidf(text.PlaceAt(0), "the file holds no XML element")
	case 1:
		return document.Children[0], nil
	}
	return nil, source.Invalidf(document.Children[1].Place, "this is not well-formed XML: it has a second root element")
}

// Escape returns text as it may stand in an element or an attribute.
func Escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // A strings.Builder takes anything.
	return escaped.String()
}

// Holds reports whether text comes back unchanged from an element that is read as one line.
func Holds(text string) bool {
	return text == source.OneLine(text) && strings.Count(Escape(text), "\ufffd") == strings.Count(text, "\ufffd")
}

// All returns the children of that name.
func (e *Element) All(name string) (children []*Element) {
	for _, child := range e.Children {
		if child.Name == name {
			children = append(children, child)
		}
	}
	return children
}
