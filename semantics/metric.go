package semantics

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics/internal/ring"
)

// Semantics says how a metric treats a step that several gates use.
type Semantics string

// The semantics. The zero value stands for the metric's default, which is
// Propositional for all but [Multiset] and a [FunctionMetric].
const (
	// Propositional counts a shared step once.
	Propositional Semantics = "propositional"
	// BottomUp counts a shared step at every use.
	BottomUp Semantics = "bottom-up"
)

// Metric is a quantity that [Evaluate] computes.
type Metric struct {
	name      string
	attribute string
	sort      metricSort
	ring      *ring.Ring
	domain    domain
	formulas  map[string]Formula
	matrices  map[shape][]ring.Pair
}

func builtIn(name, attribute string, sort metricSort, r *ring.Ring, d domain) *Metric {
	return &Metric{name: name, attribute: attribute, sort: sort, ring: r, domain: d}
}

type metricSort uint8

const (
	optimum      metricSort = iota // absorbing: the value of the best attack
	nonAbsorbing                   // propositionally, a sum over the minimal attacks
	chance
	truth
	antichains
	polynomials
	functions
	userSemiring // becomes optimum or nonAbsorbing, by the values at hand
)

// The built-in metrics.
var (
	MinCost           = builtIn("min-cost", "cost", optimum, ring.Cheapest, nonNegative)
	MinTimeSequential = builtIn("min-time-sequential", "time", optimum, ring.Cheapest, nonNegative)
	MinTimeParallel   = builtIn("min-time-parallel", "time", optimum, ring.Easiest, nonNegative)
	MinSkill          = builtIn("min-skill", "skill", optimum, ring.Easiest, nonNegative)
	MaxProbability    = builtIn("max-probability", "probability", optimum, ring.Likeliest, unitInterval)
	MaxChallenge      = builtIn("max-challenge", "challenge", nonAbsorbing, ring.Hardest, nonNegative)
	RareEvent         = builtIn("rare-event", "probability", nonAbsorbing, ring.Probability, unitInterval)
	Probability       = builtIn("probability", "probability", chance, ring.Probability, unitInterval)
	Boolean           = builtIn("boolean", "done", truth, ring.Likeliest, zeroOrOne)
	// Attacks lists the minimal attacks; on a component, those of each matrix entry.
	Attacks = &Metric{name: "minimal-attacks", sort: antichains}
	// Multiset is the tree as a polynomial in its labels.
	Multiset = &Metric{name: "multiset", sort: polynomials}
)

// Metrics returns the built-in metrics.
func Metrics() []*Metric {
	return []*Metric{
		MinCost, MinTimeSequential, MinTimeParallel, MinSkill, MaxProbability,
		MaxChallenge, RareEvent, Probability, Boolean, Attacks, Multiset,
	}
}

// MetricNamed returns a built-in metric. "unreliability" is another name for [Probability].
func MetricNamed(name string) (*Metric, error) {
	if name == "unreliability" {
		return Probability, nil
	}
	var names []string
	for _, m := range Metrics() {
		if m.name == name {
			return m, nil
		}
		names = append(names, m.name)
	}
	hint := phrase.DidYouMean(name, slices.Values(names))
	if hint == "" {
		hint = "; choose one of " + strings.Join(names, ", ")
	}
	return nil, invalidf("there is no metric %s%s", phrase.Quote(name), hint)
}

// Name returns the metric's name, such as "min-cost".
func (m *Metric) Name() string { return m.name }

// Attribute returns the attribute that the metric reads by default, or "" if it reads none.
func (m *Metric) Attribute() string { return m.attribute }

// domain is the set of values that a metric accepts.
type domain struct {
	least, most float64
	// ends allows only those two.
	ends bool
}

var (
	anyNumber    = domain{least: math.Inf(-1), most: math.Inf(1)}
	nonNegative  = domain{most: math.Inf(1)}
	unitInterval = domain{most: 1}
	zeroOrOne    = domain{most: 1, ends: true}
)

func (d domain) problem(value float64) string {
	switch {
	case math.IsNaN(value):
		return "is not a number"
	case d.ends && value != d.least && value != d.most:
		return "is neither true (1) nor false (0)"
	case d == nonNegative && value < 0:
		return "is negative"
	case value < d.least || value > d.most:
		return fmt.Sprintf("is outside [%s, %s]", Number(d.least), Number(d.most))
	}
	return ""
}

func (d domain) check(place graph.Place, owner, attribute string, value float64) error {
	if problem := d.problem(value); problem != "" {
		return graph.Errorf(graph.ErrInvalid, place, "the %s %s of %s %s", attribute, Number(value), phrase.Quote(owner), problem)
	}
	return nil
}

// CheckValue returns an error, naming the step and the place, if the built-in
// metrics that read an attribute cannot take the value.
func CheckValue(place graph.Place, step, attribute string, value float64) error {
	d := anyNumber
	for _, m := range Metrics() {
		if m.attribute == attribute && attribute != "" {
			d = m.domain
		}
	}
	return d.check(place, step, attribute, value)
}

func invalidf(format string, args ...any) error {
	return graph.Errorf(graph.ErrInvalid, graph.Place{}, format, args...)
}

func causeOf(err error) error {
	if errors.Is(err, graph.ErrLimit) {
		return graph.ErrLimit
	}
	return graph.ErrInvalid
}
