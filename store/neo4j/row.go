package neo4j

import (
	"fmt"
	"time"

	"espalier/graph"
)

// row reads a record or a map. A value of the wrong type, which only an edit in
// the database can cause, is noted as the query's error rather than read as zero.
type row struct {
	get func(key string) (any, bool)
	err *error
}

func collect[T any](t transaction, read func(row) T, query string, p params) ([]T, error) {
	records, err := t.run(query, p)
	if err != nil {
		return nil, err
	}
	var items []T
	for _, record := range records {
		items = append(items, read(row{record.Get, &err}))
	}
	return items, err
}

func as[T any](r row, key string, value any) T {
	typed, ok := value.(T)
	if !ok && *r.err == nil {
		*r.err = fmt.Errorf("the stored %s is %T, not %T", key, value, typed)
	}
	return typed
}

func field[T any](r row, key string) T {
	value, _ := r.get(key)
	return as[T](r, key, value)
}

func list[T any](r row, key string) []T {
	var items []T
	for _, item := range field[[]any](r, key) {
		items = append(items, as[T](r, key, item))
	}
	return items
}

func (r row) text(key string) string    { return field[string](r, key) }
func (r row) integer(key string) int    { return int(field[int64](r, key)) }
func (r row) time(key string) time.Time { return field[time.Time](r, key).UTC() }

func (r row) nodes(key string) []graph.Node {
	var nodes []graph.Node
	for _, n := range list[int64](r, key) {
		nodes = append(nodes, graph.Node(n))
	}
	return nodes
}

func (r row) flag(key string) bool { return field[bool](r, key) }

func (r row) of(m map[string]any) row {
	return row{func(key string) (any, bool) { value, found := m[key]; return value, found }, r.err}
}

// inner reads a map.
func (r row) inner(key string) row { return r.of(field[map[string]any](r, key)) }

// nested reads a list of maps.
func nested[T any](r row, key string, read func(row) T) []T {
	var items []T
	for _, m := range list[map[string]any](r, key) {
		items = append(items, read(r.of(m)))
	}
	return items
}

// item reads a result whose one column, item, is a map.
func item[T any](read func(row) T) func(row) T { return func(r row) T { return read(r.inner("item")) } }

// orZero returns the first item, if there is one.
func orZero[T any](items []T) (item T) {
	if len(items) > 0 {
		item = items[0]
	}
	return item
}
