package openpsa

import (
	"strconv"

	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/graph"
	"espalier/internal/phrase"
)

// formula adds the nodes of a formula, with the note on the outermost.
func (r *reader) formula(e *xmltree.Element, container string, note graph.Note) (source.Wire, error) {
	if note.Name == "" {
		note.Place = e.Place
	}
	outer := func(kind graph.Kind, args ...source.Wire) (source.Wire, error) {
		return r.netlist.Add(graph.Symbol{Kind: kind}, note, args...), nil
	}
	switch e.Name {
	case "gate", "basic-event", "house-event", "event":
		d, err := r.events.find(e, container)
		if err != nil {
			return source.Wire{}, err
		}
		d.used = true
		if note.Name != "" {
			return outer(graph.Or, source.Named(d.name, e.Place))
		}
		return source.Named(d.name, e.Place), nil
	case "constant", "bool":
		value, err := strconv.ParseBool(e.Attribute("value"))
		if err != nil {
			return source.Wire{}, source.Invalidf(e.Place, "a constant is true or false, not %s", phrase.Quote(e.Attribute("value")))
		}
		return outer(graph.Kind(strconv.FormatBool(value)))
	}
	args := make([]source.Wire, len(e.Children))
	for i, child := range e.Children {
		var err error
		if args[i], err = r.formula(child, container, graph.Note{}); err != nil {
			return source.Wire{}, err
		}
	}
	if (e.Name == "iff" || e.Name == "imply") && len(args) != 2 {
		return source.Wire{}, source.Invalidf(e.Place, "%s takes 2 children, not %d", e.Name, len(args))
	}
	switch e.Name {
	case "and", "or", "not", "xor":
		return outer(graph.Kind(e.Name), args...)
	case "nand":
		return outer(graph.Not, r.inner(e, graph.Symbol{Kind: graph.And}, args...))
	case "nor":
		return outer(graph.Not, r.inner(e, graph.Symbol{Kind: graph.Or}, args...))
	case "iff":
		return outer(graph.Not, r.inner(e, graph.Symbol{Kind: graph.Xor}, args...))
	case "imply":
		return outer(graph.Or, r.inner(e, graph.Symbol{Kind: graph.Not}, args[0]), args[1])
	case "atleast":
		least, err := bound(e, "min")
		if err != nil {
			return source.Wire{}, err
		}
		return r.netlist.Add(graph.Symbol{Kind: graph.AtLeast, N: least}, note, args...), nil
	case "cardinality":
		conditions, err := r.cardinality(e, args)
		if err != nil {
			return source.Wire{}, err
		}
		return outer(graph.And, conditions...)
	}
	return source.Wire{}, source.Invalidf(e.Place, "<%s> is not a formula of Open-PSA", e.Name)
}

func (r *reader) inner(e *xmltree.Element, symbol graph.Symbol, args ...source.Wire) source.Wire {
	return r.netlist.Add(symbol, graph.Note{Place: e.Place}, args...)
}

func (r *reader) cardinality(e *xmltree.Element, args []source.Wire) ([]source.Wire, error) {
	least, err := bound(e, "min")
	if err != nil {
		return nil, err
	}
	most, err := bound(e, "max")
	if err != nil {
		return nil, err
	}
	if least > most {
		return nil, source.Invalidf(e.Place, "the min of cardinality (%d) is above its max (%d)", least, most)
	}
	atLeast := func(k int) source.Wire {
		switch {
		case k == 0:
			return r.inner(e, graph.Symbol{Kind: graph.True})
		case k > len(args) && k > least:
			return r.inner(e, graph.Symbol{Kind: graph.False})
		}
		return r.inner(e, graph.Symbol{Kind: graph.AtLeast, N: k}, args...)
	}
	return []source.Wire{atLeast(least), r.inner(e, graph.Symbol{Kind: graph.Not}, atLeast(most+1))}, nil
}

func bound(e *xmltree.Element, attribute string) (int, error) {
	value, err := strconv.ParseUint(e.Attribute(attribute), 10, 30)
	if err != nil {
		return 0, source.Invalidf(e.Place, "the %s of <%s> must be a whole number, not %s", attribute, e.Name, phrase.Quote(e.Attribute(attribute)))
	}
	return int(value), nil
}
