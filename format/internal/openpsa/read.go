// Package openpsa reads and writes fault trees in the Open-PSA Model Exchange Format.
package openpsa

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/graph"
	"espalier/internal/phrase"
)

// IsRoot reports whether an element of that name begins an Open-PSA file.
func IsRoot(name string) bool { return name == "opsa-mef" || name == "open-psa" }

// definition is a named element within its container.
type definition struct {
	*xmltree.Element
	// name is the whole path if the element is private.
	name      string
	container string
	used      bool
	// member says that a common-cause group defines it.
	member bool
}

// scope finds definitions by their whole paths, and public ones by their names.
type scope struct{ byPath, byName map[string]*definition }

func newScope() scope { return scope{map[string]*definition{}, map[string]*definition{}} }

func (s scope) find(reference *xmltree.Element, container string) (*definition, error) {
	name := source.Normalize(reference.Attribute("name"))
	if d := cmp.Or(s.byPath[container+"."+name], s.byName[name], s.byPath[name]); d != nil {
		return d, nil
	}
	return nil, source.Invalidf(reference.Place, "the %s %s is not defined%s",
		strings.ReplaceAll(reference.Name, "-", " "), phrase.Quote(name), phrase.DidYouMean(name, maps.Keys(s.byName)))
}

type reader struct {
	context            *source.Context
	netlist            *source.Netlist
	events, parameters scope
	definitions        []*definition
	parameterValues    map[*definition]quantity
	groups             []group
	leftOut            []*xmltree.Element
	warned             map[string]bool
	time               float64
	assumedTime        bool
}

// Read builds one model from the files. Its outputs are the top gates: those that no gate uses.
func Read(c *source.Context, texts []source.Text, missionTime *float64) (*graph.Graph, error) {
	r := reader{
		context: c, events: newScope(), parameters: newScope(),
		parameterValues: map[*definition]quantity{}, warned: map[string]bool{}, time: DefaultMissionTime, assumedTime: missionTime == nil,
	}
	if missionTime != nil {
		r.time = *missionTime
	}
	for _, text := range texts {
		root, err := xmltree.Read(c, text)
		if err != nil {
			return nil, err
		}
		if !IsRoot(root.Name) {
			return nil, source.Invalidf(root.Place, "an Open-PSA file begins with <opsa-mef>, not <%s>", root.Name)
		}
		if err := r.collect(root, "", false); err != nil {
			return nil, err
		}
	}
	if err := r.checkReferences(r.leftOut); err != nil {
		return nil, err
	}
	r.netlist = source.NewNetlist(c, len(r.definitions))
	for _, d := range r.definitions {
		if err := cmp.Or(r.netlist.Err(), r.define(d)); err != nil {
			return nil, err
		}
	}
	for _, g := range r.groups {
		if err := r.expand(g); err != nil {
			return nil, err
		}
	}
	var tops []source.Wire
	for _, d := range r.definitions {
		if d.Name == "define-gate" && !d.used {
			tops = append(tops, source.Named(d.name, d.Place))
		}
	}
	g, err := r.netlist.Build(tops...)
	if err == nil && len(tops) == 0 {
		return nil, source.Invalidf(texts[0].PlaceAt(0), "the model defines no gate")
	}
	return g, err
}

func (r *reader) collect(parent *xmltree.Element, container string, private bool) error {
	for _, e := range parent.Children {
		hidden := private
		if role := e.Attribute("role"); role != "" {
			hidden = strings.EqualFold(role, "private")
		}
		name := source.Normalize(e.Attribute("name"))
		path := strings.TrimPrefix(container+"."+name, ".")
		var err error
		switch e.Name {
		case "model-data":
			err = r.collect(e, container, private)
		case "define-fault-tree", "define-component":
			err = r.collect(e, path, hidden)
		case "define-gate", "define-basic-event", "define-house-event", "define-parameter":
			err = r.register(&definition{Element: e, name: name, container: container}, path, hidden)
		case "define-ccf-group":
			err = r.registerGroup(e, container, hidden)
		case "include":
			err = source.Invalidf(e.Place, "a file cannot name another; give all the files of the model together")
		case "define-substitution", "define-alignment":
			err = source.Invalidf(e.Place, "<%s> is not supported, and leaving it out would change the result", e.Name)
		case "label", "attributes":
		default:
			r.ignore(e)
			r.leftOut = append(r.leftOut, e)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkReferences looks into event trees too: a gate that is missing there means that a file of the model is.
func (r *reader) checkReferences(elements []*xmltree.Element) error {
	for _, e := range elements {
		err := r.checkReferences(e.Children)
		if e.Name == "gate" || e.Name == "basic-event" || e.Name == "house-event" {
			_, err = r.events.find(e, "")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) ignore(e *xmltree.Element) {
	r.warnOnce(e, "<"+e.Name, "<%s> is left out: it is no part of a fault tree", e.Name)
}

// warnOnce warns at the first element of each topic.
func (r *reader) warnOnce(e *xmltree.Element, topic, format string, args ...any) {
	if !r.warned[topic] {
		r.warned[topic] = true
		r.context.Warnf(e.Place, format, args...)
	}
}

func (r *reader) register(d *definition, path string, private bool) error {
	if d.name == "" {
		return source.Invalidf(d.Place, "<%s> needs a name", d.Name)
	}
	if private {
		d.name = path
	}
	s := r.events
	if d.Name == "define-parameter" {
		s = r.parameters
	} else if !d.member {
		r.definitions = append(r.definitions, d)
	}
	if earlier := s.byName[d.name]; earlier != nil {
		return source.Invalidf(d.Place, "%s is already defined, at %s", phrase.Quote(d.name), earlier.Place)
	}
	s.byName[d.name] = d
	if d.container != "" {
		s.byPath[path] = d
	}
	return nil
}

// body returns a definition's one formula or expression, or nil.
func (r *reader) body(d *definition) (*xmltree.Element, error) {
	var body *xmltree.Element
	for _, e := range d.Children {
		switch {
		case slices.Contains([]string{"label", "attributes"}, e.Name):
		case e.Name == "frequency":
			r.ignore(e)
		case body != nil:
			return nil, source.Invalidf(e.Place, "%s has both <%s> and <%s>, and may have one", phrase.Quote(d.name), body.Name, e.Name)
		default:
			body = e
		}
	}
	return body, nil
}

func (r *reader) define(d *definition) error {
	note := graph.Note{Name: d.name, Place: d.Place}
	if label := d.Child("label"); label != nil {
		note.Label = source.OneLine(label.Text)
	}
	body, err := r.body(d)
	switch {
	case err != nil:
		return err
	case d.Name == "define-basic-event":
		return r.defineStep(d, note, body)
	case body != nil:
		_, err = r.formula(body, d.container, note)
		return err
	case d.Name == "define-gate":
		return source.Invalidf(d.Place, "the gate %s has no formula", phrase.Quote(d.name))
	}
	r.context.Warnf(d.Place, "the house event %s has no value, and is taken as false", phrase.Quote(d.name))
	r.netlist.Add(graph.Symbol{Kind: graph.False}, note)
	return nil
}

func (r *reader) defineStep(d *definition, note graph.Note, expression *xmltree.Element) error {
	for _, list := range d.All("attributes") {
		for _, a := range list.Children {
			if a.Attribute("type") != valueType {
				r.warnOnce(a, "attribute", "attributes are left out, unless they have type=%q", valueType)
				continue
			}
			v, err := source.ParseNumber(a.Place, a.Attribute("value"))
			if err == nil {
				note.Values, err = source.AddValue(note.Values, a.Place, d.name, a.Attribute("name"), v)
			}
			if err != nil {
				return err
			}
		}
	}
	if expression != nil {
		q, err := r.number(expression, d.container, 1)
		if err == nil {
			note.Values, err = r.withProbability(note.Values, q, expression, d.name)
		}
		if err != nil {
			return err
		}
	}
	label := cmp.Or(note.Label, note.Name)
	note.Label = ""
	r.netlist.Add(graph.Symbol{Kind: graph.Step, Name: label}, note)
	return nil
}
