package format

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"espalier/format/internal/adtool"
	"espalier/format/internal/expression"
	"espalier/format/internal/lex"
	"espalier/format/internal/openpsa"
	"espalier/format/internal/outline"
	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/graph"
)

// Detect returns the format that [Read] would take a file to be in.
func Detect(file File) (Format, error) {
	text, err := new(source.Context).Decode(file.Name, file.Data)
	if err != nil {
		return "", err
	}
	return detect(text)
}

// signs are lines that only one format has.
var signs = sync.OnceValue(func() map[Format]*regexp.Regexp {
	const name = "(?:[\\pL_][\\pL\\pN\\pM_.-]*|`[^`]*`)"
	return map[Format]*regexp.Regexp{
		Galileo:   regexp.MustCompile(`(?im)(?:^|;|\*/)[ \t]*toplevel(?:\s*"[^"\n]*"|\s+[^\s=;*]+)\s*(?:;|$)`),
		Deciduous: regexp.MustCompile(`(?im)^(?:facts|attacks|mitigations|goals):\s*(?:#.*\s*)*(?:- |\[)`),
		ESP: regexp.MustCompile(`(?m)^[ \t]*(?:(?i:step)\s+` + name + `\s+(?:"|\S+=)|(?i:use)\s+(?:"|\S+/\S+\s+as\s)|` + name + `(?:\s+"[^"\n]*")?\s*=\s*` + name + `\()` +
			`|^(?i:output)(?:[ \t]*$|[ \t]+` + name + `[ \t]*(?:[,(#]|$))|^[ \t]*(?:step|output|input)\s+` + name + `[ \t]*(?:[,(#]|$)`),
		TypedOutline: regexp.MustCompile(`(?i)\A[^/*"(\n]*;\s*(?:and|or|sand)[ \t]*\n\s`),
	}
})

func detect(text source.Text) (Format, error) {
	const sampled = 32 << 10
	content := strings.TrimSpace(text.Content)
	switch {
	case content == "":
		return "", source.Invalidf(text.PlaceAt(0), "the text is empty")
	case content[0] == '{':
		return JSON, nil
	case content[0] == '<':
		return detectXML(text, xmltree.RootName(content))
	}
	sample := content
	if len(content) > 2*sampled {
		sample = content[:sampled] + "\n" + content[len(content)-sampled:]
	}
	has := func(f Format) bool { return signs()[f].MatchString(sample) }
	extension, first := strings.ToLower(path.Ext(text.Name)), strings.ToLower(lex.NewScanner(text, false).Token.Text)
	switch algebraic := startsAnExpression(text); {
	case algebraic && (slices.Contains(expression.Atoms(), first) || !has(TypedOutline)):
		return Expression, nil
	case extension == ".esp" || has(ESP):
		return ESP, nil
	case has(Galileo) || extension == ".dft" || extension == ".gal":
		return Galileo, nil
	case has(Deciduous) || extension == ".yaml" || extension == ".yml":
		return Deciduous, nil
	case outline.Resembles(sample):
		return TypedOutline, nil
	}
	return ESP, nil
}

func detectXML(text source.Text, root string) (Format, error) {
	switch {
	case adtool.IsRoot(root):
		return ADTool, nil
	case root == "" || openpsa.IsRoot(root):
		return OpenPSA, nil
	}
	return "", source.Invalidf(text.PlaceAt(0), "XML that begins with <%s> is not in a known format", root)
}

func startsAnExpression(text source.Text) bool {
	s := lex.NewScanner(text, false)
	first, next := s.Next(), s.Token.Kind
	word, _, hasArity := strings.Cut(strings.ToLower(first.Text), "/")
	switch {
	case first.Kind == '(':
		return true
	case first.Kind == lex.String:
		return next == lex.End || next == ';' || next == '*'
	case first.Kind != lex.Word || word == "":
		return false
	case next == ';' || next == '*':
		return true
	case hasArity:
		return next != lex.Word
	case next == '(':
		return word == "step" || word == "gate" || word == string(graph.AtLeast)
	}
	return next == lex.End && slices.Contains(expression.Atoms(), word)
}
