// Package results turns the rows that a query lacks into the store's ErrNotFound.
package results

import "espalier/store"

// First returns the first item.
func First[T any](items []T, err error) (T, error) {
	if items, err = Complete(1, items, err); err != nil {
		var none T
		return none, err
	}
	return items[0], nil
}

// Complete refuses a list that is shorter than it should be.
func Complete[T any](wanted int, items []T, err error) ([]T, error) {
	if err == nil && len(items) < wanted {
		return nil, store.ErrNotFound
	}
	return items, err
}
