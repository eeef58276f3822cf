package table

import (
	"strings"
	"unicode"

	"espalier/format/internal/source"
	"espalier/internal/phrase"
)

// numeral is a cell with its currency sign and its spaces set aside.
type numeral struct {
	digits   string
	currency string
}

func newNumeral(text string) numeral {
	isCurrency := func(r rune) bool { return unicode.Is(unicode.Sc, r) }
	text = strings.NewReplacer("−", "-", "\u00a0", " ", "\u202f", " ", "’", " ", "'", " ").Replace(text)
	n := numeral{digits: strings.TrimFunc(text, isCurrency)}
	n.currency = strings.Replace(text, n.digits, "", 1)
	n.digits = strings.Replace(strings.TrimSpace(n.digits), " %", "%", 1)
	if whole, rest := leadingRun(n.digits, " "); grouped(whole, " ") {
		n.digits = strings.ReplaceAll(whole, " ", "") + rest
	}
	switch strings.ToLower(n.digits) {
	case "yes":
		n.digits = "true"
	case "no":
		n.digits = "false"
	}
	return n
}

// leadingRun splits off the sign, digits and group marks with which text begins.
func leadingRun(text, mark string) (run, rest string) {
	rest = strings.TrimLeft(strings.TrimLeft(text, "+-"), "0123456789"+mark)
	return text[:len(text)-len(rest)], rest
}

// grouped reports whether mark splits a whole number into thousands.
func grouped(whole, mark string) bool {
	groups := strings.Split(strings.TrimLeft(whole, "+-"), mark)
	for _, group := range groups[1:] {
		if len(group) != 3 {
			return false
		}
	}
	return len(groups) > 1 && len(groups[0]) >= 1 && len(groups[0]) <= 3 && groups[0][0] != '0'
}

// read takes decimal for the decimal mark, and the other mark for thousands.
func (n numeral) read(decimal string) (float64, bool) {
	group, digits := ",", n.digits
	if decimal == "," {
		group = "."
	}
	if whole, rest := leadingRun(digits, group); grouped(whole, group) && !strings.ContainsAny(rest, "eE") {
		digits = strings.ReplaceAll(whole, group, "") + rest
	}
	if strings.Contains(digits, group) {
		return 0, false
	}
	value, err := source.ParseNumber(Cell{}.Place, strings.Replace(digits, decimal, ".", 1))
	return value, err == nil
}

func isNumber(text string) bool {
	_, point := newNumeral(text).read(".")
	_, comma := newNumeral(text).read(",")
	return point || comma
}

// convention is what a table's plain cases show of its decimal mark.
type convention struct{ point, comma bool }

func (c *convention) observe(text string) {
	_, point := newNumeral(text).read(".")
	_, comma := newNumeral(text).read(",")
	c.point = c.point || point && !comma
	c.comma = c.comma || comma && !point
}

// number reads a cell. One such as 1,200 is settled by the rest of the table, or refused.
func (t *Table) number(cell Cell, seen convention) (float64, error) {
	n := newNumeral(cell.Text)
	byPoint, point := n.read(".")
	byComma, comma := n.read(",")
	switch {
	case !point && !comma:
		if _, err := source.ParseNumber(cell.Place, cell.Text); err != nil {
			return 0, err
		}
		return 0, source.Invalidf(cell.Place, "%s is not a number", phrase.Quote(cell.Text))
	case !comma || point && byPoint == byComma:
		return byPoint, nil
	case !point || seen.comma && !seen.point:
		return byComma, nil
	case seen.point && !seen.comma:
		return byPoint, nil
	case seen.point:
	case strings.Contains(n.digits, ",") && (n.currency == "$" || n.currency == "£"):
		return byPoint, nil
	case strings.Contains(n.digits, ".") && t.separator != ';' && n.currency == "":
		return byPoint, nil
	}
	return 0, source.Invalidf(cell.Place, "%s could be %v or %v; write it without a thousands separator, or with other than three decimals",
		phrase.Quote(cell.Text), byPoint, byComma)
}
