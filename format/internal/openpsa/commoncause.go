package openpsa

import (
	"math"
	"math/bits"
	"strconv"
	"strings"

	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/graph"
	"espalier/internal/phrase"
)

// group is a common-cause group. Each member becomes an or of the events that fail it, alone or with others.
type group struct {
	*definition
	members []*definition
}

func (r *reader) registerGroup(e *xmltree.Element, container string, private bool) error {
	g := group{definition: &definition{Element: e, name: source.Normalize(e.Attribute("name")), container: container}}
	for _, list := range e.All("members") {
		for _, member := range list.Children {
			d := &definition{Element: member, name: source.Normalize(member.Attribute("name")), container: container, member: true}
			if err := r.register(d, strings.TrimPrefix(container+"."+d.name, "."), private); err != nil {
				return err
			}
			g.members = append(g.members, d)
		}
	}
	if distribution := e.Child("distribution"); len(g.members) < 2 || distribution == nil || len(distribution.Children) != 1 {
		return source.Invalidf(e.Place, "the common-cause group %s needs two or more members, and a distribution", phrase.Quote(g.name))
	}
	r.groups = append(r.groups, g)
	return nil
}

func (r *reader) expand(g group) error {
	const mostMembers = 16
	n, model := len(g.members), strings.ToLower(g.Attribute("model"))
	if n > mostMembers && model != "beta-factor" {
		return graph.Errorf(graph.ErrLimit, g.Place, "the group %s has more than %d members, and needs an event for each set of them", phrase.Quote(g.name), mostMembers)
	}
	total, err := r.number(g.Child("distribution").Children[0], g.container, 1)
	if err != nil {
		return err
	}
	shares, err := r.shares(g, model)
	if err != nil {
		return err
	}
	causes := make([][]source.Wire, n)
	for _, set := range failingSets(n, model) {
		names := make([]string, len(set))
		for i, member := range set {
			names[i] = g.members[member].name
		}
		note := graph.Note{Name: "[" + strings.Join(names, " ") + "]", Place: g.Place}
		if note.Values, err = r.withProbability(note.Values, total.times(shares[len(set)]), g.Element, note.Name); err != nil {
			return err
		}
		event := r.netlist.Add(graph.Symbol{Kind: graph.Step, Name: note.Name}, note)
		for _, member := range set {
			causes[member] = append(causes[member], event)
		}
	}
	for i, member := range g.members {
		r.netlist.Add(graph.Symbol{Kind: graph.Or}, graph.Note{Name: member.name, Place: member.Place}, causes[i]...)
	}
	return r.netlist.Err()
}

func failingSets(n int, model string) (sets [][]int) {
	if model == "beta-factor" {
		all := make([]int, n)
		for i := range all {
			all[i], sets = i, append(sets, []int{i})
		}
		return append(sets, all)
	}
	for mask := uint(1); mask < 1<<n; mask++ {
		var set []int
		for rest := mask; rest != 0; rest &= rest - 1 {
			set = append(set, bits.TrailingZeros(rest))
		}
		sets = append(sets, set)
	}
	return sets
}

// factors returns the group's factors by level, which must run from first to the number of members.
func (r *reader) factors(g group, first int) ([]float64, error) {
	elements, n := g.All("factor"), len(g.members)
	for _, list := range g.All("factors") {
		elements = append(elements, list.All("factor")...)
	}
	if len(elements) != n-first+1 {
		return nil, source.Invalidf(g.Place, "the group %s needs %s, and has %d", phrase.Quote(g.name), phrase.Count(n-first+1, "factor"), len(elements))
	}
	factors, seen, level := make([]float64, n+2), map[int]bool{}, first-1
	for _, e := range elements {
		if level++; e.Attribute("level") != "" {
			level, _ = strconv.Atoi(e.Attribute("level")) // What is no number is 0, and out of range.
		}
		if level < first || level > n || seen[level] || len(e.Children) != 1 {
			return nil, source.Invalidf(e.Place, "each level from %d to %d needs one factor, with one expression", first, n)
		}
		q, err := r.number(e.Children[0], g.container, 1)
		if err != nil {
			return nil, err
		}
		if q.timed || q.value < 0 || q.value > 1 {
			return nil, source.Invalidf(e.Place, "a factor must be a constant from 0 to 1")
		}
		factors[level], seen[level] = q.value, true
	}
	return factors, nil
}

// shares returns, for each size of set, the part of a member's probability that falls on one such set.
func (r *reader) shares(g group, model string) ([]float64, error) {
	n := len(g.members)
	first, known := map[string]int{"beta-factor": n, "mgl": 2, "alpha-factor": 1, "phi-factor": 1}[model]
	if !known {
		return nil, source.Invalidf(g.Place, "a common-cause model is beta-factor, MGL, alpha-factor or phi-factor, not %s", phrase.Quote(model))
	}
	f, err := r.factors(g, first)
	if err != nil {
		return nil, err
	}
	shares, sum, weighted := make([]float64, n+1), 0.0, 0.0
	for k, factor := range f {
		sum, weighted = sum+factor, weighted+float64(k)*factor
	}
	if model == "phi-factor" && math.Abs(sum-1) > 1e-4 || model == "alpha-factor" && sum == 0 {
		return nil, source.Invalidf(g.Place, "the factors of %s must sum to 1, not %v", phrase.Quote(g.name), sum)
	}
	// sets counts the sets of k members that hold a given one, and reach is the MGL share of k or more.
	sets, reach := 1.0, 1.0
	for k := 1; k <= n; k++ {
		shares[k] = map[string]float64{"mgl": reach * (1 - f[k+1]) / sets, "alpha-factor": float64(k) * f[k] / weighted / sets, "phi-factor": f[k]}[model]
		sets, reach = sets*float64(n-k)/float64(k), reach*f[k+1]
	}
	if model == "beta-factor" {
		shares[1], shares[n] = 1-f[n], f[n]
	}
	return shares, nil
}
