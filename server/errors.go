package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"runtime/debug"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"espalier/graph"
	"espalier/library"
	"espalier/rewrite"
	"espalier/store"
)

type errorCode struct {
	cause error
	name  string
	// status is for a request that is refused before GraphQL sees it.
	status int
}

var errorCodes = []errorCode{
	{graph.ErrInvalid, "INVALID_MODEL", http.StatusBadRequest},
	{graph.ErrPortMismatch, "PORT_MISMATCH", http.StatusBadRequest},
	{graph.ErrLimit, "LIMIT_EXCEEDED", http.StatusRequestEntityTooLarge},
	{rewrite.ErrChangesMeaning, "CHANGES_MEANING", http.StatusBadRequest},
	{library.ErrInvalidArgument, "INVALID_ARGUMENT", http.StatusBadRequest},
	{library.ErrUnauthenticated, "UNAUTHENTICATED", http.StatusUnauthorized},
	{library.ErrForbidden, "FORBIDDEN", http.StatusForbidden},
	{library.ErrRateLimited, "RATE_LIMITED", http.StatusTooManyRequests},
	{store.ErrNotFound, "NOT_FOUND", http.StatusNotFound},
	{store.ErrConflict, "CONFLICT", http.StatusConflict},
	{store.ErrUnavailable, "UNAVAILABLE", http.StatusServiceUnavailable},
	{library.ErrShuttingDown, "UNAVAILABLE", http.StatusServiceUnavailable},
	{context.Canceled, "UNAVAILABLE", http.StatusServiceUnavailable},
	{context.DeadlineExceeded, "UNAVAILABLE", http.StatusServiceUnavailable},
}

func codeOf(err error) errorCode {
	for _, code := range errorCodes {
		if errors.Is(err, code.cause) {
			return code
		}
	}
	return errorCode{name: "INTERNAL", status: http.StatusInternalServerError}
}

// present is the one place where an error becomes part of the API. What was not worded for the caller is logged, not shown.
func (s *server) present(ctx context.Context, err error) *gqlerror.Error {
	shown := s.word(ctx, err)
	s.metrics.errors.WithLabelValues(fmt.Sprint(shown.Extensions["code"])).Inc()
	return shown
}

func (s *server) word(ctx context.Context, err error) *gqlerror.Error {
	shown := graphql.DefaultErrorPresenter(ctx, err)
	code := codeOf(err)
	worded, isWorded := errors.AsType[*graph.Error](err)
	if !isWorded && code.cause == nil && isRequestFault(ctx, shown) {
		return presentRequestFault(shown)
	}
	shown.Extensions = map[string]any{"code": code.name}
	switch {
	case code.status >= http.StatusInternalServerError && !errors.Is(err, library.ErrShuttingDown):
		if ctx.Err() == nil {
			s.options.Log.ErrorContext(ctx, "request failed", "error", shown.Message, "path", shown.Path.String())
		}
		shown.Message = "the server met a fault of its own; its log has the details"
		if code.cause != nil {
			shown.Message = "the store cannot be reached or cannot write, or the request was cancelled; try again"
		}
	case isWorded:
		shown.Message = worded.Error()
		if worded.Place.File != "" {
			shown.Extensions["source"] = worded.Place.File
		}
		if worded.Place.Line > 0 {
			shown.Extensions["line"], shown.Extensions["column"] = worded.Place.Line, max(1, worded.Place.Column)
		}
	}
	return shown
}

// isRequestFault reports whether gqlgen raised the error about the request, rather than a resolver about its work.
func isRequestFault(ctx context.Context, shown *gqlerror.Error) bool {
	field := graphql.GetFieldContext(ctx)
	return field == nil && shown.Err == nil || shown.Extensions["code"] != nil || field != nil && len(shown.Path) > len(field.Path())
}

func presentRequestFault(shown *gqlerror.Error) *gqlerror.Error {
	// These messages can quote any amount of the request.
	const longest = 500
	shown.Message = fmt.Sprintf("%.*s", longest, shown.Message)
	switch {
	case strings.Contains(shown.Message, "exceeded token limit"):
		shown.Extensions = map[string]any{"code": codeOf(graph.ErrLimit).name}
	case shown.Extensions["code"] == nil:
		shown.Extensions = map[string]any{"code": codeOf(library.ErrInvalidArgument).name}
	}
	return shown
}

func recovered(_ context.Context, cause any) error {
	return fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
}

func (s *server) refuse(w http.ResponseWriter, r *http.Request, err error) {
	code := codeOf(err)
	if code.status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	if code.status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "2")
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code.status)
	// The only possible failure is that the client has left.
	_ = json.NewEncoder(w).Encode(map[string]any{"errors": gqlerror.List{s.present(r.Context(), err)}})
}
