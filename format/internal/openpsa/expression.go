package openpsa

import (
	"math"

	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/internal/phrase"
)

func (r *reader) number(e *xmltree.Element, container string, depth int) (float64, error) {
	if err := r.context.CheckNesting(e.Place, depth); err != nil {
		return 0, err
	}
	switch e.Name {
	case "float", "int", "bool":
		return source.ParseNumber(e.Place, e.Attribute("value"))
	case "parameter":
		return r.parameter(e, container, depth)
	}
	return 0, source.Invalidf(e.Place, "<%s> is not supported: a probability must be a constant or a parameter", e.Name)
}

func (r *reader) parameter(reference *xmltree.Element, container string, depth int) (float64, error) {
	d, err := r.parameters.find(reference, container)
	if err != nil {
		return 0, err
	}
	if value, known := r.parameterValues[d]; known {
		if math.IsNaN(value) {
			return 0, source.Invalidf(reference.Place, "the parameter %s depends on itself, through a cycle", phrase.Quote(d.name))
		}
		return value, nil
	}
	body, err := r.body(d)
	if err != nil {
		return 0, err
	}
	if body == nil {
		return 0, source.Invalidf(d.Place, "the parameter %s has no value", phrase.Quote(d.name))
	}
	// NaN marks a parameter that is being worked out.
	r.parameterValues[d] = math.NaN()
	r.parameterValues[d], err = r.number(body, d.container, depth+1)
	return r.parameterValues[d], err
}
