package source

import (
	"math"
	"strconv"
	"strings"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics"
)

// ParseNumber reads a decimal number, a percentage, an infinity, true or false.
func ParseNumber(place graph.Place, text string) (float64, error) {
	digits, percent := strings.CutSuffix(text, "%")
	if strings.Trim(digits, "0123456789+-.eE") != "" || strings.ContainsAny(digits, "_xX") {
		switch strings.ToLower(text) {
		case "true":
			return 1, nil
		case "false":
			return 0, nil
		case "infinity", "+infinity", "inf", "+inf", "∞":
			return math.Inf(1), nil
		case "-infinity", "-inf":
			return math.Inf(-1), nil
		}
		return 0, Invalidf(place, "%s is not a number", phrase.Quote(text))
	}
	mantissa, _, scientific := strings.Cut(strings.ToLower(digits), "e")
	if percent && !scientific {
		// Shifting the text rounds once, where dividing would round twice.
		digits += "e-2"
	}
	value, err := strconv.ParseFloat(digits, 64)
	switch {
	case math.IsInf(value, 0), err == nil && value == 0 && strings.ContainsAny(mantissa, "123456789"):
		return 0, Invalidf(place, "%s is out of the range of a 64-bit floating-point number", phrase.Quote(text))
	case err != nil:
		return 0, Invalidf(place, "%s is not a number", phrase.Quote(text))
	case percent && scientific:
		value /= 100
	case value == 0:
		// No negative zero.
		value = 0
	}
	return value, nil
}

// Attribute returns the one spelling of an attribute's name.
func Attribute(name string) string { return strings.ToLower(Normalize(name)) }

// AddValue checks a step's value and adds it to the others.
func AddValue(values graph.Values, place graph.Place, step, attribute string, value float64) (graph.Values, error) {
	const mostAttributes = 256
	attribute = Attribute(attribute)
	if _, repeated := values.Get(attribute); repeated {
		return values, Invalidf(place, "%s has two values for %s", phrase.Quote(step), attribute)
	}
	if attribute == "" {
		return values, Invalidf(place, "a value of %s has no attribute", phrase.Quote(step))
	}
	if values.Len() == mostAttributes {
		return values, graph.Errorf(graph.ErrLimit, place, "%s has more than %d attributes", phrase.Quote(step), mostAttributes)
	}
	return values.With(attribute, value), semantics.CheckValue(place, step, attribute, value)
}
