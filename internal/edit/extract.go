package edit

import (
	"maps"
	"slices"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/phrase"
)

// unit is a node of the model's own, or a whole instance.
type unit struct {
	defines, uses []string
	input         bool
}

func unitsOf(o *format.Outline) (units []unit, byName map[string]int) {
	byName = map[string]int{}
	for _, node := range o.Nodes {
		byName[node.Name], units = len(units), append(units, unit{[]string{node.Name}, node.Children, node.Kind == graph.Input})
	}
	for _, in := range o.Instances {
		for _, name := range append(slices.Clone(in.Members), in.Path) {
			if _, taken := byName[name]; !taken {
				byName[name] = len(units)
			}
		}
		units = append(units, unit{defines: in.Outputs, uses: in.Inputs})
	}
	return units, byName
}

// Extract moves the named nodes, and all below them that only they use, out of o
// and into the outline that it returns. An instance of ref, at path, takes their place.
func Extract(o *format.Outline, names []string, ref, path string) (*format.Outline, error) {
	units, byName := unitsOf(o)
	if slices.ContainsFunc(o.Instances, func(in format.Instance) bool { return in.Path == path }) {
		return nil, invalidf("there is already an instance %s; choose another path", phrase.Quote(path))
	}
	outsideUses := map[string]int{}
	for _, u := range append(slices.Clip(units), unit{uses: o.Outputs}) {
		for _, name := range u.uses {
			outsideUses[name]++
		}
	}
	var chosen []int
	moved := map[int]bool{}
	for _, name := range names {
		i, found := byName[name]
		if !found || units[i].input {
			return nil, invalidf("%s is not a step, a gate or an instance of the model", phrase.Quote(name))
		}
		if !moved[i] {
			moved[i], chosen = true, append(chosen, i)
		}
	}
	named := len(chosen)
	for next := 0; next < len(chosen); next++ {
		for _, name := range units[chosen[next]].uses {
			outsideUses[name]--
			below := byName[name]
			if !moved[below] && !units[below].input && !slices.ContainsFunc(units[below].defines, func(name string) bool { return outsideUses[name] > 0 }) {
				moved[below], chosen = true, append(chosen, below)
			}
		}
	}
	part, isInput := &format.Outline{}, map[string]bool{}
	for _, i := range slices.Sorted(maps.Keys(moved)) {
		for _, name := range units[i].uses {
			if !moved[byName[name]] && !isInput[name] {
				isInput[name] = true
				part.Inputs, part.Nodes = append(part.Inputs, name), append(part.Nodes, format.Node{Name: name, Kind: graph.Input})
			}
		}
	}
	for _, i := range chosen[:named] {
		part.Outputs = append(part.Outputs, slices.DeleteFunc(slices.Clone(units[i].defines), func(name string) bool { return outsideUses[name] == 0 })...)
	}
	own := len(o.Nodes)
	o.Nodes = partition(o.Nodes, &part.Nodes, func(i int) bool { return moved[i] })
	o.Instances = partition(o.Instances, &part.Instances, func(i int) bool { return moved[own+i] })
	o.Instances = append(o.Instances, format.Instance{Path: path, Ref: ref, Inputs: part.Inputs, Outputs: part.Outputs})
	return part, nil
}

// partition appends the items that move to another list, and returns the rest.
func partition[T any](items []T, to *[]T, moves func(i int) bool) (rest []T) {
	for i, item := range items {
		if moves(i) {
			*to = append(*to, item)
		} else {
			rest = append(rest, item)
		}
	}
	return rest
}

// Inline replaces an instance by its nodes, as they are in g, the graph of the outline.
func Inline(o *format.Outline, g *graph.Graph, path string) error {
	at := slices.IndexFunc(o.Instances, func(in format.Instance) bool { return in.Path == path })
	if at < 0 {
		return invalidf("there is no instance %s", phrase.Quote(path))
	}
	members := map[string]bool{}
	for _, name := range o.Instances[at].Members {
		members[name] = true
	}
	for n := range g.Len() {
		if members[g.Note(n).Name] {
			o.Nodes = append(o.Nodes, format.NodeOf(g, n))
		}
	}
	o.Instances = slices.Delete(o.Instances, at, at+1)
	return nil
}
