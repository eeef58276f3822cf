package semantics

import (
	"fmt"
	"slices"

	"espalier/graph"
	"espalier/internal/failure"
	"espalier/internal/phrase"
)

// warnOfUnread points out values that were given and that an analysis of these attributes will pass over.
func (s *scenario) warnOfUnread(read ...string) {
	timed := slices.Contains(read, Probability.attribute)
	for _, o := range s.Set {
		if attribute := attributeKey(o.Attribute); attribute != "" && !slices.Contains(read, attribute) && (!timed || !failure.IsAttribute(attribute)) {
			s.warnf(graph.Place{}, "the %s given for %s has no effect, since this analysis does not read it", attribute, phrase.Quote(o.Step))
		}
	}
	if timed {
		s.warnOfHiddenLaws()
	}
}

func (s *scenario) warnOfHiddenLaws() {
	var names []string
	var place graph.Place
	for n := range s.graph.Len() {
		values := s.valuesWithOverrides(n)
		if _, set := s.overrides[n].Get(Probability.attribute); set || values.Len() < 2 || !s.reached(n) || s.blocked[n] {
			continue
		}
		if _, constant := values.Get(Probability.attribute); !constant {
			continue
		}
		// Galileo files give a constant probability a rate of 0.
		if law, err := failure.Of(values); err == nil && law.Kind != failure.None && (law.Kind != failure.Exponential || law.Get(failure.Lambda) > 0) {
			if names = append(names, s.describe(n)); len(names) == 1 {
				place = s.graph.Note(n).Place
			}
		}
	}
	if len(names) > 0 {
		s.warnf(place, "a step with both a probability and a failure law is given the probability: %s", phrase.List(names))
	}
}

func (s *scenario) warnf(place graph.Place, format string, args ...any) {
	s.warnings = append(s.warnings, graph.Warning{Place: place, Message: fmt.Sprintf(format, args...)})
}
