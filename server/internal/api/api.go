// Package api holds the resolvers: the Go type behind each GraphQL type, with a method for each field that needs work.
package api

import (
	"context"
	"strings"
	"sync/atomic"

	"espalier/graph"
	"espalier/library"
)

type scopeKey struct{}

// Scope is what the resolvers of one operation share.
type Scope struct {
	caller *library.Caller
	ended  atomic.Pointer[error]
}

// WithCaller returns a context in which resolvers act for the caller.
func WithCaller(ctx context.Context, c *library.Caller) (context.Context, *Scope) {
	s := &Scope{caller: c}
	return context.WithValue(ctx, scopeKey{}, s), s
}

// TakeEnd returns, once, the error that ended a subscription, or nil.
func (s *Scope) TakeEnd() error { return given(s.ended.Swap(nil)) }

func scope(ctx context.Context) *Scope { return ctx.Value(scopeKey{}).(*Scope) }

func caller(ctx context.Context) *library.Caller { return scope(ctx).caller }

func invalidf(format string, args ...any) error {
	return graph.Errorf(library.ErrInvalidArgument, graph.Place{}, format, args...)
}

// given returns an optional argument, or its zero value.
func given[T any](optional *T) T {
	if optional == nil {
		var zero T
		return zero
	}
	return *optional
}

// optional returns nil for a zero value.
func optional[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// fromEnum turns MIN_COST into min-cost, which is how everything below the API spells it.
func fromEnum[To, From ~string](value From) To {
	return To(strings.ReplaceAll(strings.ToLower(string(value)), "_", "-"))
}

func toEnum[To, From ~string](value From) To {
	return To(strings.ReplaceAll(strings.ToUpper(string(value)), "-", "_"))
}

func newWarning(w graph.Warning) *Warning {
	return &Warning{Message: w.Message, Source: optional(w.Place.File), Line: optional(int(w.Place.Line)), Column: optional(int(w.Place.Column))}
}
