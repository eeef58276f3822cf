package sqlite

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"espalier/store"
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
	items, err := all(ctx, db, read, query, args...)
	if err == nil && len(items) > 0 {
		return items[0], nil
	}
	if err == nil {
		err = store.ErrNotFound
	}
	var none T
	return none, err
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

// complete turns a list that is shorter than it should be into ErrNotFound.
func complete[T any](wanted int, items []T, err error) ([]T, error) {
	if err == nil && len(items) < wanted {
		return nil, store.ErrNotFound
	}
	return items, err
}

// into makes a scanner from a list of a T's fields.
func into[T any](fields func(*T) []any) scanner[T] {
	return func(scan func(...any) error) (item T, err error) {
		err = scan(fields(&item)...)
		return item, err
	}
}
