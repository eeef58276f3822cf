package adtool

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/graph"
	"espalier/internal/phrase"
)

// class is a domain that a built-in metric computes.
type class struct {
	name, attribute string
	absent          float64
}

var classes = []class{
	{"MinCost", "cost", math.Inf(1)}, {"MinTimeSeq", "time", math.Inf(1)}, {"MinTimePar", "time", math.Inf(1)},
	{"ProbSucc", "probability", 0}, {"MinSkill", "skill", math.Inf(1)}, {"SatScenario", "done", 0},
	{"MinTime", "time", math.Inf(1)}, {"DiffLMH", "skill", 3}, {"DiffLMHE", "skill", 4},
}

var levels = map[string]float64{"L": 1, "M": 2, "H": 3, "E": 4}

// domain is a declared domain, or the parameters of one name, which have no class.
type domain struct {
	class
	id     string
	place  graph.Place
	values map[graph.Node]float64
	// unreadable is the first value that is no number.
	unreadable string
}

func isGiven(parameter *xmltree.Element) bool {
	return !strings.EqualFold(parameter.Attribute("category"), "derived")
}

func (r *reader) withValues(g *graph.Graph, root *xmltree.Element) (*graph.Graph, error) {
	domains, err := r.readDomains(g, root)
	if err != nil {
		return nil, err
	}
	values := map[graph.Node]graph.Values{}
	for _, d := range r.settleAttributes(domains) {
		for _, s := range r.steps {
			if v, given := d.values[s.node]; given {
				if values[s.node], err = source.AddValue(values[s.node], s.leaves[0].Place, g.Label(s.node), d.attribute, v); err != nil {
					return nil, err
				}
			}
		}
	}
	return g.WithNotes(func(n graph.Node, note graph.Note) graph.Note {
		note.Values = values[n]
		return note
	}), nil
}

func (r *reader) declare(e *xmltree.Element) *domain {
	d, name := &domain{id: e.Attribute("id"), place: e.Place, values: map[graph.Node]float64{}}, ""
	if c := e.Child("class"); c != nil {
		name = c.Text[strings.LastIndexByte(c.Text, '.')+1:]
	}
	if known := slices.IndexFunc(classes, func(c class) bool { return strings.EqualFold(c.name, name) }); known >= 0 {
		d.class = classes[known]
	} else {
		d.attribute = source.Attribute(d.id)
		r.context.Warnf(e.Place, "no built-in metric computes the domain %s; its values are kept as %s", phrase.Quote(name), phrase.Quote(d.attribute))
	}
	return d
}

func (r *reader) readDomains(g *graph.Graph, root *xmltree.Element) ([]*domain, error) {
	const mostDomains = 256
	var domains []*domain
	byID := map[string]*domain{}
	for _, e := range root.All("domain") {
		d := r.declare(e)
		byID[d.id], domains = d, append(domains, d)
	}
	for _, s := range r.steps {
		for _, leaf := range s.leaves {
			for _, p := range slices.DeleteFunc(leaf.All("parameter"), func(p *xmltree.Element) bool { return !isGiven(p) || p.Text == "" }) {
				id := cmp.Or(p.Attribute("domainId"), p.Attribute("name"))
				if byID[id] == nil {
					byID[id] = &domain{class: class{attribute: source.Attribute(id)}, id: id, place: p.Place, values: map[graph.Node]float64{}}
					if domains = append(domains, byID[id]); p.Attribute("domainId") != "" {
						r.context.Warnf(p.Place, "the domain %s is not declared; its values are kept under that name", phrase.Quote(id))
					}
				}
				if err := r.readValue(byID[id], s.node, p); err != nil {
					return nil, err
				}
			}
		}
	}
	if len(domains) > mostDomains {
		return nil, graph.Errorf(graph.ErrLimit, root.Place, "there are more than %d domains", mostDomains)
	}
	// Defaults can give every step a value in every domain, each of which takes a few wires' room.
	if err := r.context.Grow(root.Place, &source.Size{}, source.Size{Wires: 2 * int64(len(domains)) * int64(len(r.steps))}); err != nil {
		return nil, graph.Errorf(graph.ErrLimit, root.Place, "%d domains over %d steps are too many values", len(domains), len(r.steps))
	}
	for _, d := range domains {
		r.fillIn(g, d)
	}
	return domains, nil
}

func (r *reader) readValue(d *domain, n graph.Node, p *xmltree.Element) error {
	v, err := source.ParseNumber(p.Place, p.Text)
	if level, isLevel := levels[strings.ToUpper(p.Text)]; isLevel && d.name != "" && d.attribute == "skill" {
		v, err = level, nil
	}
	if err != nil && d.name == "" && !strings.EqualFold(p.Attribute("class"), "numeric") {
		d.unreadable = cmp.Or(d.unreadable, p.Text)
		return nil
	}
	if earlier, repeated := d.values[n]; repeated && earlier != v && err == nil {
		r.context.Warnf(p.Place, "an earlier leaf with this label has %v in %s; the last value, %v, counts for both", earlier, phrase.Quote(d.id), v)
	}
	d.values[n] = v
	return err
}

// fillIn gives absent values the domain's default, as ADTool does.
func (r *reader) fillIn(g *graph.Graph, d *domain) {
	if d.unreadable != "" {
		r.context.Warnf(d.place, "the values of %s are left out, since some, such as %s, are not numbers", phrase.Quote(d.id), phrase.Quote(d.unreadable))
		clear(d.values)
	}
	var absent []string
	for _, s := range r.steps {
		if _, given := d.values[s.node]; !given && d.name != "" {
			d.values[s.node], absent = d.absent, append(absent, g.Label(s.node))
		}
	}
	if len(absent) > 0 {
		r.context.Warnf(d.place, "steps without a value in %s take ADTool's default, %s: %s", phrase.Quote(d.id), source.WriteNumber(d.absent), phrase.List(absent))
	}
}

// settleAttributes keeps a metric from reading one domain in place of another: where they disagree, none takes the attribute.
func (r *reader) settleAttributes(domains []*domain) (kept []*domain) {
	rivals := map[string][]*domain{}
	for _, d := range domains {
		rivals[d.attribute] = append(rivals[d.attribute], d)
	}
	for _, d := range domains {
		group := rivals[d.attribute]
		if slices.ContainsFunc(group, func(other *domain) bool { return !maps.Equal(other.values, d.values) }) {
			r.context.Warnf(d.place, "several domains give different values for %s; choose this one as the attribute %s", d.attribute, phrase.Quote(source.Attribute(d.id)))
			d.attribute = source.Attribute(d.id)
		} else if d != group[0] {
			continue
		}
		kept = append(kept, d)
	}
	return kept
}
