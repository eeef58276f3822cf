package openpsa

import (
	"math"
	"slices"
	"strings"

	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/graph"
	"espalier/internal/failure"
	"espalier/internal/phrase"
)

// DefaultMissionTime is a year in hours, as in SCRAM.
const DefaultMissionTime = 8760

// quantity is the value of an expression at the mission time.
type quantity struct {
	value float64
	// timed says that it depends on time, and law says how, if it can be kept.
	timed bool
	law   failure.Law
}

func (q quantity) times(factor float64) quantity {
	scaled := quantity{value: q.value * factor, timed: q.timed}
	switch {
	case factor < 0 || math.IsInf(factor, 0):
	case q.law.Kind == failure.Linear:
		scaled.law = failure.Law{Kind: failure.Linear, Values: q.law.Values.With(failure.PerHour, q.law.Get(failure.PerHour)*factor)}
	case q.law.Kind != failure.None:
		scaled.law = failure.Law{Kind: q.law.Kind, Values: q.law.Values.With(failure.Share, q.law.Share()*factor)}
	}
	return scaled
}

// lawParameters lists the arguments of each law, by their number, before the time.
var lawParameters = map[string][][]string{
	"exponential": {{failure.Lambda}},
	"glm":         {{failure.OnDemand, failure.Lambda, failure.RepairRate}},
	"weibull":     {{failure.WeibullScale, failure.WeibullShape, failure.WeibullShift}},
	"periodic-test": {
		{failure.Lambda, failure.TestInterval, failure.FirstTest},
		{failure.Lambda, failure.RepairRate, failure.TestInterval, failure.FirstTest},
	},
}

func (r *reader) number(e *xmltree.Element, container string, depth int) (q quantity, err error) {
	if err := r.context.CheckNesting(e.Place, depth); err != nil {
		return q, err
	}
	switch e.Name {
	case "float", "int", "bool", "constant":
		q.value, err = source.ParseNumber(e.Place, e.Attribute("value"))
		return q, err
	case "parameter":
		return r.parameter(e, container, depth)
	case "system-mission-time", "mission-time":
		if r.assumedTime {
			r.warnOnce(e, "time", "no time is given, so the mission time is %d hours unless an evaluation says otherwise", DefaultMissionTime)
		}
		return quantity{r.time, true, failure.Law{Kind: failure.Linear, Values: graph.Values{}.With(failure.PerHour, 1)}}, nil
	}
	var args []quantity
	for _, child := range operands(e) {
		arg, err := r.number(child, container, depth+1)
		if err != nil {
			return q, err
		}
		args = append(args, arg)
	}
	if lawParameters[e.Name] != nil {
		return applyLaw(e, args)
	}
	if strings.HasSuffix(e.Name, "-deviate") || e.Name == "histogram" {
		r.warnOnce(e, "deviate", "a random deviate counts as its mean")
	}
	return calculate(e, args)
}

// operands looks through the elements that only group others.
func operands(e *xmltree.Element) (found []*xmltree.Element) {
	for _, child := range e.Children {
		if child.Name == "bin" || child.Name == "case" {
			found = append(found, child.Children...)
		} else {
			found = append(found, child)
		}
	}
	return found
}

func applyLaw(e *xmltree.Element, args []quantity) (q quantity, err error) {
	forms := lawParameters[e.Name]
	form := slices.IndexFunc(forms, func(names []string) bool { return len(names)+1 == len(args) })
	if form < 0 {
		return q, source.Invalidf(e.Place, "<%s> with %s is not supported", e.Name, phrase.Count(len(args), "argument"))
	}
	var values graph.Values
	for i, name := range forms[form] {
		values, q.timed = values.With(name, args[i].value), q.timed || args[i].timed
	}
	time := args[len(args)-1]
	law, err := failure.Of(values)
	if err == nil {
		q.value, err = law.At(time.value)
	}
	if err != nil {
		return q, source.Invalidf(e.Place, "in <%s>, %v", e.Name, err)
	}
	if !q.timed && time.law.Kind == failure.Linear && time.law.Get(failure.PerHour) == 1 {
		q.law = law
	}
	q.timed = q.timed || time.timed
	return q, nil
}

func (r *reader) parameter(reference *xmltree.Element, container string, depth int) (quantity, error) {
	d, err := r.parameters.find(reference, container)
	if err != nil {
		return quantity{}, err
	}
	if q, known := r.parameterValues[d]; known {
		if math.IsNaN(q.value) {
			return q, source.Invalidf(reference.Place, "the parameter %s depends on itself, through a cycle", phrase.Quote(d.name))
		}
		return q, nil
	}
	body, err := r.body(d)
	if err != nil {
		return quantity{}, err
	}
	if body == nil {
		return quantity{}, source.Invalidf(d.Place, "the parameter %s has no value", phrase.Quote(d.name))
	}
	if unit := strings.ToLower(d.Attribute("unit")); unit == "years" || unit == "years-1" || unit == "fit" {
		r.warnOnce(d.Element, unit, "the unit %s is not converted, as in SCRAM: the number is used as it stands, beside a mission time in hours", phrase.Quote(unit))
	}
	// NaN marks a parameter that is being worked out.
	r.parameterValues[d] = quantity{value: math.NaN()}
	r.parameterValues[d], err = r.number(body, d.container, depth+1)
	return r.parameterValues[d], err
}

// withProbability adds to a step's values its law, or else its probability.
func (r *reader) withProbability(values graph.Values, q quantity, at *xmltree.Element, step string) (graph.Values, error) {
	constant, err := source.AddValue(values, at.Place, step, "probability", q.value)
	switch {
	case !q.timed || err != nil:
		return constant, err
	case q.law.Kind == failure.None:
		r.warnOnce(at, "frozen", "this depends on time in a way that cannot be stored, so it is worked out for %v hours, and refused at any other time", r.time)
		return constant.With(failure.ValidAt, r.time), nil
	}
	for name, v := range q.law.Values.All() {
		values = values.With(name, v)
	}
	return values.With(failure.MissionTime, r.time), nil
}
