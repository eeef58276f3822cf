package circuit

import (
	"cmp"
	"slices"
)

// Orders is the number of variable orders that [Circuit.Order] knows.
const Orders = 6

// Order lists the variables for a decision diagram, ports first. No heuristic
// is best everywhere; they come in the order of how often they are.
func (c *Circuit) Order(heuristic int) []int32 {
	switch heuristic {
	case 0:
		return c.depthFirst(c.sharing())
	case 1:
		return c.depthFirst(c.measure(func(own, arg float64) float64 { return max(own, arg+1) }))
	case 2:
		return c.depthFirst(c.measure(func(own, arg float64) float64 { return own + arg }))
	case 3:
		return c.gathered(c.Order(0))
	}
	reversed := *c
	if heuristic == 5 {
		reversed.args = slices.Clone(c.args)
		for n := range c.Len() {
			slices.Reverse(reversed.Args(n))
		}
	}
	return reversed.depthFirst(make([]float64, c.Len()))
}

func (c *Circuit) measure(include func(own, arg float64) float64) []float64 {
	measures := slices.Repeat([]float64{1}, int(c.Len()))
	for n := c.FirstGate(); n < c.Len(); n++ {
		for _, arg := range c.Args(n) {
			measures[n] = include(measures[n], measures[arg.Node()])
		}
	}
	return measures
}

// sharing is a node's extra uses, plus the mean sharing of its arguments.
func (c *Circuit) sharing() []float64 {
	sharing := make([]float64, c.Len())
	for n, uses := range c.Uses() {
		args := c.Args(int32(n))
		for _, arg := range args {
			sharing[n] += sharing[arg.Node()] / float64(len(args))
		}
		sharing[n] += float64(uses - 1)
	}
	return sharing
}

// depthFirst lists the variables as a walk meets them that takes heavier arguments first.
func (c *Circuit) depthFirst(weights []float64) []int32 {
	sorted := *c
	sorted.args = slices.Clone(c.args)
	for n := c.FirstGate(); n < c.Len(); n++ {
		slices.SortStableFunc(sorted.Args(n), func(a, b Lit) int { return cmp.Compare(weights[b.Node()], weights[a.Node()]) })
	}
	roots := make([]Lit, c.Ports)
	for port := range roots {
		roots[port] = Var(port)
	}
	order, seen := make([]int32, 0, c.Vars), make([]bool, c.Len())
	sorted.walk(append(roots, c.Roots...), func(n int32) bool {
		fresh := !seen[n]
		if seen[n] = true; fresh && n > 0 && n < c.FirstGate() {
			order = append(order, n-1)
		}
		return fresh
	}, func(int32) {})
	return order
}

// gathered moves each node towards the gates that it takes part in, again and again (Aloul's FORCE).
func (c *Circuit) gathered(order []int32) []int32 {
	const rounds = 24
	position, pull, pulls := make([]float64, c.Len()), make([]float64, c.Len()), make([]float64, c.Len())
	var nodes []int32
	for i, v := range order {
		position[v+1], nodes = float64(i), append(nodes, v+1)
	}
	for n := c.FirstGate(); n < c.Len(); n++ {
		for _, arg := range c.Args(n) {
			position[n] += position[arg.Node()] / float64(len(c.Args(n)))
			pulls[arg.Node()]++
		}
		pulls[n]++
		nodes = append(nodes, n)
	}
	for range rounds {
		clear(pull)
		for n := c.FirstGate(); n < c.Len(); n++ {
			centre := position[n]
			for _, arg := range c.Args(n) {
				centre += position[arg.Node()]
			}
			centre /= float64(len(c.Args(n)) + 1)
			pull[n] += centre / pulls[n]
			for _, arg := range c.Args(n) {
				pull[arg.Node()] += centre / pulls[arg.Node()]
			}
		}
		slices.SortFunc(nodes, func(a, b int32) int { return cmp.Or(cmp.Compare(pull[a], pull[b]), int(a-b)) })
		for i, n := range nodes {
			position[n] = float64(i)
		}
	}
	slices.SortFunc(order[c.Ports:], func(a, b int32) int { return cmp.Compare(position[a+1], position[b+1]) })
	return order
}
