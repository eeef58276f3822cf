package sqlite

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"espalier/store"
	"espalier/store/internal/results"
)

type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// scanner reads one row into a T.
type scanner[T any] func(scan func(...any) error) (T, error)

func all[T any](ctx context.Context, db querier, read scanner[T], query string, args ...any) ([]T, error) {
	rows, err := db.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, translate(err)
	}
	defer func() { _ = rows.Close() }() // rows.Err reports what matters.
	var items []T
	for rows.Next() {
		item, err := read(rows.Scan)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, translate(rows.Err())
}

func one[T any](ctx context.Context, db querier, read scanner[T], query string, args ...any) (T, error) {
	return results.First(all(ctx, db, read, query, args...))
}

// instant scans a stored time.
type instant struct{ to *time.Time }

func (i instant) Scan(value any) error {
	microseconds, ok := value.(int64)
	if value == nil {
		return nil
	}
	if !ok {
		return fmt.Errorf("a time is stored as %T", value)
	}
	*i.to = time.UnixMicro(microseconds).UTC()
	return nil
}

// words scans names that are separated by spaces.
type words struct{ to *[]string }

func (w words) Scan(value any) error {
	if text := fmt.Sprint(value); text != "" {
		*w.to = strings.Fields(text)
	}
	return nil
}

// asList passes a list to json_each.
func asList[T string | store.Ref](items []T) string {
	encoded, _ := json.Marshal(append([]T{}, items...)) // Strings and refs always encode.
	return string(encoded)
}

// into makes a scanner from a list of a T's fields.
func into[T any](fields func(*T) []any) scanner[T] {
	return func(scan func(...any) error) (item T, err error) {
		err = scan(fields(&item)...)
		return item, err
	}
}
