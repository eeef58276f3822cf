package semantics

import (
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
// Propositional for all but [Multiset].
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
}

type metricSort uint8

const (
	optimum      metricSort = iota // absorbing: the value of the best attack
	nonAbsorbing                   // propositionally, a sum over the minimal attacks
	chance
	truth
	antichains
	polynomials
)

// The built-in metrics.
var (
	MinCost           = &Metric{"min-cost", "cost", optimum, ring.Cheapest, nonNegative}
	MinTimeSequential = &Metric{"min-time-sequential", "time", optimum, ring.Cheapest, nonNegative}
	MinTimeParallel   = &Metric{"min-time-parallel", "time", optimum, ring.Easiest, nonNegative}
	MinSkill          = &Metric{"min-skill", "skill", optimum, ring.Easiest, nonNegative}
	MaxProbability    = &Metric{"max-probability", "probability", optimum, ring.Likeliest, unitInterval}
	MaxChallenge      = &Metric{"max-challenge", "challenge", nonAbsorbing, ring.Hardest, nonNegative}
	RareEvent         = &Metric{"rare-event", "probability", nonAbsorbing, ring.Probability, unitInterval}
	Probability       = &Metric{"probability", "probability", chance, ring.Probability, unitInterval}
	Boolean           = &Metric{"boolean", "done", truth, ring.Likeliest, zeroOrOne}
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
type domain uint8

const (
	anyNumber domain = iota
	nonNegative
	unitInterval
	zeroOrOne
)

func (d domain) problem(value float64) string {
	switch {
	case math.IsNaN(value):
		return "is not a number"
	case d == nonNegative && value < 0:
		return "is negative"
	case d == unitInterval && (value < 0 || value > 1):
		return "is outside [0, 1]"
	case d == zeroOrOne && value != 0 && value != 1:
		return "is neither true (1) nor false (0)"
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
		if m.attribute == attribute {
			d = m.domain
		}
	}
	return d.check(place, step, attribute, value)
}

func invalidf(format string, args ...any) error {
	return graph.Errorf(graph.ErrInvalid, graph.Place{}, format, args...)
}
