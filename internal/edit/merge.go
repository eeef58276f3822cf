package edit

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"espalier/format"
	"espalier/graph"
	"espalier/semantics"
)

// Place is something that two branches can change apart: a field of a node or of an instance, or the model's ports.
type Place struct {
	// Name is the node's name or the instance's path, and empty for the ports.
	Name string
	// Field is node, gate, label, children, instance, ref, inputs, outputs, or values. and an attribute.
	Field string
}

// Conflict is a place that both branches changed, in different ways. A side where it is absent has no text.
type Conflict struct {
	Place
	Base, Ours, Theirs string
}

type merger struct {
	// choices says, for a conflict that has been settled, whether theirs wins.
	choices   map[Place]bool
	conflicts []Conflict
}

// Merge combines what two outlines have changed since their base. Where there are conflicts, the result has our side.
func Merge(base, ours, theirs *format.Outline, takeTheirs map[Place]bool) (*format.Outline, []Conflict) {
	m := &merger{choices: takeTheirs}
	merged := &format.Outline{
		Nodes:     mergeNamed(m, "node", base.Nodes, ours.Nodes, theirs.Nodes, func(n format.Node) string { return n.Name }, m.node),
		Instances: mergeNamed(m, "instance", bare(base), bare(ours), bare(theirs), func(in format.Instance) string { return in.Path }, m.instance),
		Inputs:    choose(m, Place{Field: "inputs"}, base.Inputs, ours.Inputs, theirs.Inputs),
		Outputs:   choose(m, Place{Field: "outputs"}, base.Outputs, ours.Outputs, theirs.Outputs),
	}
	return merged, m.conflicts
}

// bare leaves out the members, which follow from the rest.
func bare(o *format.Outline) []format.Instance {
	instances := slices.Clone(o.Instances)
	for i := range instances {
		instances[i].Members = nil
	}
	return instances
}

func choose[T any](m *merger, at Place, base, ours, theirs T) T {
	takeTheirs, settled := m.choices[at]
	switch {
	case reflect.DeepEqual(ours, theirs), reflect.DeepEqual(base, theirs):
		return ours
	case reflect.DeepEqual(base, ours), takeTheirs:
		return theirs
	case !settled:
		m.conflicts = append(m.conflicts, Conflict{at, show(base), show(ours), show(theirs)})
	}
	return ours
}

func show(value any) string {
	if v := reflect.ValueOf(value); v.Kind() == reflect.Pointer && v.IsNil() {
		return ""
	}
	statements := func(o format.Outline) string { return strings.TrimSuffix(o.ESP(), "\noutput\n") }
	switch v := value.(type) {
	case []string:
		return strings.Join(v, ", ")
	case *float64:
		return semantics.Number(*v).String()
	case *format.Node:
		if v.Kind == graph.Input {
			return statements(format.Outline{Nodes: []format.Node{*v}, Inputs: []string{v.Name}})
		}
		return statements(format.Outline{Nodes: []format.Node{*v}})
	case *format.Instance:
		return statements(format.Outline{Instances: []format.Instance{*v}})
	}
	return fmt.Sprint(value)
}

// mergeNamed merges two lists by name, in our order and then theirs. What all three have is merged field by field.
func mergeNamed[T any](m *merger, whole string, base, ours, theirs []T, name func(T) string, fields func(base, ours, theirs T) (T, bool)) (merged []T) {
	index := func(items []T) map[string]*T {
		byName := make(map[string]*T, len(items))
		for i := range items {
			byName[name(items[i])] = &items[i]
		}
		return byName
	}
	inBase, inOurs, inTheirs, done := index(base), index(ours), index(theirs), map[string]bool{}
	for _, item := range slices.Concat(ours, theirs) {
		key := name(item)
		if done[key] {
			continue
		}
		done[key] = true
		b, o, t := inBase[key], inOurs[key], inTheirs[key]
		if b != nil && o != nil && t != nil {
			if result, comparable := fields(*b, *o, *t); comparable {
				merged = append(merged, result)
				continue
			}
		}
		if result := choose(m, Place{key, whole}, b, o, t); result != nil {
			merged = append(merged, *result)
		}
	}
	return merged
}

// anonymous reports whether a name was made up by the reader. It may mean another node in each branch.
func anonymous(n format.Node) bool {
	number, generated := strings.CutPrefix(n.Name, string(n.Kind)+"_")
	return generated && strings.Trim(number, "0123456789") == ""
}

func symbolOf(n format.Node) graph.Symbol {
	return graph.Symbol{Kind: n.Kind, Name: n.Gate, N: n.Threshold}
}

func (m *merger) node(base, ours, theirs format.Node) (format.Node, bool) {
	symbols := []graph.Symbol{symbolOf(base), symbolOf(ours), symbolOf(theirs)}
	allGates := !slices.ContainsFunc(symbols, func(s graph.Symbol) bool { return !s.IsGate() })
	if anonymous(base) || !allGates && (base.Kind != ours.Kind || base.Kind != theirs.Kind) {
		return base, false
	}
	at := func(field string) Place { return Place{base.Name, field} }
	symbol := choose(m, at("gate"), symbols[0], symbols[1], symbols[2])
	merged := format.Node{Name: base.Name, Kind: symbol.Kind, Gate: symbol.Name, Threshold: symbol.N, Label: choose(m, at("label"), base.Label, ours.Label, theirs.Label)}
	var combined bool
	if merged.Children, combined = combineChildren(symbol.Kind, base.Children, ours.Children, theirs.Children); !combined {
		merged.Children = choose(m, at("children"), base.Children, ours.Children, theirs.Children)
	}
	byAttribute := func(n format.Node) map[string]float64 {
		values := map[string]float64{}
		for _, v := range n.Values {
			values[v.Attribute] = v.Value
		}
		return values
	}
	values := m.values(base.Name, byAttribute(base), byAttribute(ours), byAttribute(theirs))
	for _, attribute := range slices.Sorted(maps.Keys(values)) {
		merged.Values = append(merged.Values, format.Value{Attribute: attribute, Value: values[attribute]})
	}
	return merged, true
}

// combineChildren takes both sides' additions and removals, where the children of an and or an or are a plain set.
// Two different replacements of one child are left as a conflict.
func combineChildren(kind graph.Kind, base, ours, theirs []string) ([]string, bool) {
	if kind != graph.And && kind != graph.Or || slices.Equal(base, ours) || slices.Equal(base, theirs) {
		return nil, false
	}
	b, o, t := setOf(base), setOf(ours), setOf(theirs)
	if len(b)+len(o)+len(t) != len(base)+len(ours)+len(theirs) || slices.ContainsFunc(base, func(name string) bool { return !o[name] && !t[name] }) {
		return nil, false
	}
	kept := slices.DeleteFunc(slices.Clone(ours), func(name string) bool { return b[name] && !t[name] })
	return append(kept, slices.DeleteFunc(slices.Clone(theirs), func(name string) bool { return b[name] || o[name] })...), true
}

func setOf(names []string) map[string]bool {
	set := make(map[string]bool, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set
}

func keysOf[V any](all ...map[string]V) (keys []string) {
	for _, m := range all {
		keys = slices.AppendSeq(keys, maps.Keys(m))
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

func (m *merger) values(step string, base, ours, theirs map[string]float64) map[string]float64 {
	merged := map[string]float64{}
	for _, attribute := range keysOf(base, ours, theirs) {
		get := func(values map[string]float64) *float64 {
			if value, has := values[attribute]; has {
				return &value
			}
			return nil
		}
		if value := choose(m, Place{step, "values." + attribute}, get(base), get(ours), get(theirs)); value != nil {
			merged[attribute] = *value
		}
	}
	return merged
}

func (m *merger) instance(base, ours, theirs format.Instance) (format.Instance, bool) {
	at := func(field string) Place { return Place{base.Path, field} }
	merged := format.Instance{
		Path: base.Path, Ref: choose(m, at("ref"), base.Ref, ours.Ref, theirs.Ref),
		Inputs: choose(m, at("inputs"), base.Inputs, ours.Inputs, theirs.Inputs), Outputs: choose(m, at("outputs"), base.Outputs, ours.Outputs, theirs.Outputs),
		Labels: choose(m, at("label"), base.Labels, ours.Labels, theirs.Labels), Values: map[string]map[string]float64{},
	}
	for _, step := range keysOf(base.Values, ours.Values, theirs.Values) {
		if values := m.values(step, base.Values[step], ours.Values[step], theirs.Values[step]); len(values) > 0 {
			merged.Values[step] = values
		}
	}
	return merged, true
}
