package semantics

import (
	"encoding/json"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Value is what a metric gives: a [Number], a [Truth], [Sets] or a [Polynomial].
type Value interface {
	json.Marshaler
	String() string
}

// Number is the value of a numeric metric.
type Number float64

// String returns the shortest text that reads back as n, or "Infinity".
func (n Number) String() string {
	switch v := float64(n); {
	case math.IsInf(v, 1):
		return "Infinity"
	case math.IsInf(v, -1):
		return "-Infinity"
	case v == 0:
		return "0"
	case math.Abs(v) >= 1e-4 && math.Abs(v) < 1e21:
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(float64(n), 'g', -1, 64)
}

// MarshalJSON writes a number, or a string for an infinity.
func (n Number) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(n), 0) {
		return json.Marshal(n.String())
	}
	return []byte(n.String()), nil
}

// Truth is the value of [Boolean].
type Truth bool

// String returns "true" or "false".
func (t Truth) String() string { return strconv.FormatBool(bool(t)) }

// MarshalJSON writes a Boolean.
func (t Truth) MarshalJSON() ([]byte, error) { return json.Marshal(bool(t)) }

// Sets is the value of [Attacks]: the labels of each attack's steps, smallest attack first.
type Sets [][]string

// String returns text such as "{{F}, {D, S}}".
func (s Sets) String() string {
	sets := make([]string, len(s))
	for i, set := range s {
		sets[i] = "{" + strings.Join(set, ", ") + "}"
	}
	return "{" + strings.Join(sets, ", ") + "}"
}

// MarshalJSON writes a list of lists of labels.
func (s Sets) MarshalJSON() ([]byte, error) {
	sets := make([][]string, len(s))
	for i, set := range s {
		sets[i] = append([]string{}, set...)
	}
	return json.Marshal(sets)
}

// Polynomial is the value of [Multiset], with its terms in the order of their labels.
type Polynomial []Term

// Term is an attack in which steps may repeat, and the number of ways in which it arises.
type Term struct {
	Count *big.Int
	Steps []string
}

// String returns text such as "D·F + 2·F^2".
func (p Polynomial) String() string {
	if len(p) == 0 {
		return "0"
	}
	terms := make([]string, len(p))
	for i, term := range p {
		var factors []string
		if count := term.Count.String(); count != "1" || len(term.Steps) == 0 {
			factors = append(factors, count)
		}
		for rest := term.Steps; len(rest) > 0; {
			factor, power := rest[0], 1
			for power < len(rest) && rest[power] == factor {
				power++
			}
			if power > 1 {
				factor += "^" + strconv.Itoa(power)
			}
			factors, rest = append(factors, factor), rest[power:]
		}
		terms[i] = strings.Join(factors, "·")
	}
	return strings.Join(terms, " + ")
}

// MarshalJSON writes a list of {"count": "2", "steps": ["F", "F"]}.
func (p Polynomial) MarshalJSON() ([]byte, error) {
	type jsonTerm struct {
		Count string   `json:"count"`
		Steps []string `json:"steps"`
	}
	terms := make([]jsonTerm, len(p))
	for i, term := range p {
		terms[i] = jsonTerm{term.Count.String(), append([]string{}, term.Steps...)}
	}
	return json.Marshal(terms)
}
