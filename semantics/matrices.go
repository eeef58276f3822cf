package semantics

import (
	"slices"

	"espalier/graph"
)

// Matrix is a channel of [Matrices]: 2^Outputs rows by 2^Inputs columns, counted
// in binary with port 0 as the most significant bit.
type Matrix[T any] struct {
	Inputs, Outputs int
	// Columns lists the entries of each column. One that is left out is zero.
	Columns [][]Entry[T]
}

// Entry is one cell of a column.
type Entry[T any] struct {
	Row   int
	Value T
}

// Matrices is the category of stochastic matrices over a semiring: those whose columns sum to One.
type Matrices[T any] struct{ Semiring Semiring[T] }

// These keep a careless product of wide layers from exhausting memory.
const (
	maxMatrixWires   = 22
	maxMatrixEntries = 1 << 24
)

func errMatrixTooLarge() error {
	return graph.Errorf(graph.ErrLimit, graph.Place{}, "a matrix would have more than %d wires on a side or %d entries", maxMatrixWires, maxMatrixEntries)
}

// Rows returns m with its zeros written out.
func (c Matrices[T]) Rows(m Matrix[T]) [][]T {
	rows := make([][]T, 1<<m.Outputs)
	for y := range rows {
		rows[y] = slices.Repeat([]T{c.Semiring.Zero}, len(m.Columns))
	}
	for x, column := range m.Columns {
		for _, entry := range column {
			rows[entry.Row][x] = entry.Value
		}
	}
	return rows
}

func (c Matrices[T]) deterministic(inputs, outputs int, row func(column int) int) Matrix[T] {
	m := Matrix[T]{inputs, outputs, make([][]Entry[T], 1<<inputs)}
	for x := range m.Columns {
		m.Columns[x] = []Entry[T]{{row(x), c.Semiring.One}}
	}
	return m
}

// Identity implements [Category].
func (c Matrices[T]) Identity(wires int) Matrix[T] {
	return c.deterministic(wires, wires, func(x int) int { return x })
}

// Copy implements [Category].
func (c Matrices[T]) Copy() Matrix[T] {
	return c.deterministic(1, 2, func(x int) int { return x<<1 | x })
}

// Delete implements [Category].
func (c Matrices[T]) Delete() Matrix[T] { return c.deterministic(1, 0, func(int) int { return 0 }) }

// Swap implements [Category].
func (c Matrices[T]) Swap() Matrix[T] {
	return c.deterministic(2, 2, func(x int) int { return x&1<<1 | x>>1 })
}

// Sequence implements [Category] by the matrix product.
func (c Matrices[T]) Sequence(first, second Matrix[T]) (Matrix[T], error) {
	if err := checkPorts(first.Outputs, second.Inputs); err != nil {
		return Matrix[T]{}, err
	}
	m := Matrix[T]{first.Inputs, second.Outputs, make([][]Entry[T], len(first.Columns))}
	entries := 0
	for x, column := range first.Columns {
		position := map[int]int{}
		for _, a := range column {
			for _, b := range second.Columns[a.Row] {
				product := c.Semiring.Multiply(a.Value, b.Value)
				if at, seen := position[b.Row]; seen {
					m.Columns[x][at].Value = c.Semiring.Add(m.Columns[x][at].Value, product)
				} else {
					position[b.Row] = len(m.Columns[x])
					m.Columns[x] = append(m.Columns[x], Entry[T]{b.Row, product})
				}
			}
		}
		if entries += len(position); entries > maxMatrixEntries {
			return Matrix[T]{}, errMatrixTooLarge()
		}
	}
	return m, nil
}

// Parallel implements [Category] by the Kronecker product.
func (c Matrices[T]) Parallel(left, right Matrix[T]) (Matrix[T], error) {
	m := Matrix[T]{Inputs: left.Inputs + right.Inputs, Outputs: left.Outputs + right.Outputs}
	if max(m.Inputs, m.Outputs) > maxMatrixWires || left.entries()*right.entries() > maxMatrixEntries {
		return Matrix[T]{}, errMatrixTooLarge()
	}
	for _, leftColumn := range left.Columns {
		for _, rightColumn := range right.Columns {
			var column []Entry[T]
			for _, a := range leftColumn {
				for _, b := range rightColumn {
					column = append(column, Entry[T]{a.Row<<right.Outputs | b.Row, c.Semiring.Multiply(a.Value, b.Value)})
				}
			}
			m.Columns = append(m.Columns, column)
		}
	}
	return m, nil
}

func (m Matrix[T]) entries() int64 {
	var count int64
	for _, column := range m.Columns {
		count += int64(len(column))
	}
	return count
}
