package rewrite

import (
	"slices"

	"espalier/graph"
)

// Strategy names a way of applying rules until none is left to apply.
type Strategy string

// The strategies.
const (
	// ToTree discards what no output reaches, and copies until only inputs are shared.
	ToTree Strategy = "to-tree"
	// Share merges equal nodes, as far as the semantics to be kept allow.
	Share Strategy = "share"
)

// Strategies returns the strategies.
func Strategies() []Strategy { return []Strategy{ToTree, Share} }

func (r *run) strategy(name Strategy) error {
	if name == ToTree {
		return r.toTree()
	}
	return r.share()
}

func (r *run) toTree() error {
	if err := r.everywhere(discard); err != nil {
		return err
	}
	parentsFirst := r.childrenFirst()
	slices.Reverse(parentsFirst)
	if err := r.checkUnfolding(parentsFirst); err != nil {
		return err
	}
	for _, n := range parentsFirst {
		if s := (site{at: n}); copyRule(n).holds(s) {
			if err := r.apply(copyRule(n), s); err != nil {
				return err
			}
		}
	}
	return nil
}

func copyRule(n *node) *rule {
	if n.is(graph.Step) {
		return copyStep
	}
	return copyGate
}

// checkUnfolding refuses a tree that is too large, or not allowed, before any of it is built.
func (r *run) checkUnfolding(parentsFirst []*node) error {
	copies := make([]float64, len(r.nodes))
	for _, x := range r.ports.children {
		copies[x.child.id]++
	}
	nodes, edges := float64(len(r.inputs)), 0.0
	for _, n := range parentsFirst {
		if n.is(graph.Input) {
			continue
		}
		if copies[n.id] > 1 {
			if err := r.permit(copyRule(n), site{at: n}); err != nil {
				return err
			}
		}
		nodes += copies[n.id]
		for _, x := range n.children {
			copies[x.child.id] += copies[n.id]
			edges += copies[n.id]
		}
	}
	return r.checkSize(nodes, edges)
}

// share goes level by level: merging children is what makes their parents equal.
func (r *run) share() error {
	var levels [][]*node
	height := make([]int, len(r.nodes))
	for _, n := range r.childrenFirst() {
		for _, x := range n.children {
			height[n.id] = max(height[n.id], height[x.child.id]+1)
		}
		if height[n.id] == len(levels) {
			levels = append(levels, nil)
		}
		levels[height[n.id]] = append(levels[height[n.id]], n)
	}
	for _, level := range levels {
		for _, s := range groupAlike(level) {
			merge := mergeGates
			if s.at.is(graph.Step) {
				merge = mergeSteps
			}
			if merge.holds(s) && r.permits(merge, s) {
				if err := r.apply(merge, s); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func groupAlike(nodes []*node) []site {
	var sites []site
	index := make(map[likeness]int, len(nodes))
	for _, n := range nodes {
		like := likenessOf(n)
		if i, seen := index[like]; seen {
			sites[i].with = append(sites[i].with, n)
		} else {
			index[like] = len(sites)
			sites = append(sites, site{at: n})
		}
	}
	return sites
}
