package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"espalier/graph"
	"espalier/internal/failure"
	"espalier/semantics"
)

// nameAttributes ties what a query says of values to its own metric, since a report has other metrics too.
func nameAttributes(q semantics.Query) (semantics.Query, error) {
	unnamed := func(o semantics.Override) bool { return o.Attribute == "" }
	if q.Metric == nil && (q.Attribute != "" || q.UndoneAttribute != "" || slices.ContainsFunc(q.Set, unnamed)) {
		return q, graph.Errorf(graph.ErrInvalid, graph.Place{}, "a report has several metrics: choose the one that the given values are for, or name their attributes")
	}
	q.Set = slices.Clone(q.Set)
	for i, o := range q.Set {
		if unnamed(o) {
			q.Set[i].Attribute = cmp.Or(q.Attribute, q.Metric.Attribute())
		}
	}
	return q, nil
}

// under returns the part of a query that bears on one metric.
func under(m *semantics.Metric, q semantics.Query) semantics.Query {
	if m != q.Metric {
		q.Metric, q.Attribute, q.UndoneAttribute = m, "", ""
	}
	if m != nil {
		q.Set = slices.DeleteFunc(slices.Clone(q.Set), func(o semantics.Override) bool {
			given := strings.ToLower(o.Attribute)
			forAnother := slices.ContainsFunc(metrics, func(other *semantics.Metric) bool { return reads(other.Attribute(), given) })
			return forAnother && !reads(cmp.Or(q.Attribute, m.Attribute()), given)
		})
	}
	return q
}

// reads reports whether the values of an attribute come from the given one.
func reads(attribute, given string) bool {
	return strings.EqualFold(given, attribute) || attribute == semantics.Probability.Attribute() && failure.IsAttribute(given)
}

func hasValues(g *graph.Graph, m *semantics.Metric) bool {
	for n := range g.Len() {
		for attribute := range g.Note(n).Values.All() {
			if reads(m.Attribute(), attribute) {
				return true
			}
		}
	}
	return false
}

func overridden(q semantics.Query) (steps []string) {
	for _, o := range q.Set {
		steps = append(steps, o.Step)
	}
	return steps
}

func assumptions(q semantics.Query) (said []string) {
	if q.Time != nil {
		said = append(said, fmt.Sprintf("The mission time is %v hours.", *q.Time))
	}
	if q.Attribute != "" {
		said = append(said, fmt.Sprintf("The values for %s are those of %s.", q.Metric.Name(), q.Attribute))
	}
	for _, step := range q.Block {
		said = append(said, step+" is blocked.")
	}
	for _, o := range q.Set {
		said = append(said, fmt.Sprintf("%s has the %s %v.", o.Step, o.Attribute, semantics.Number(o.Value)))
	}
	return said
}
