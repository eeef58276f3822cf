// Package server serves a library over HTTP: GraphQL, a health check and the web page.
package server

//go:generate go run ./internal/sharefields
//go:generate go tool gqlgen generate

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"strings"

	"github.com/99designs/gqlgen/graphql/handler"
	"github.com/99designs/gqlgen/graphql/handler/extension"
	"github.com/99designs/gqlgen/graphql/handler/transport"

	"espalier/format"
	"espalier/graph"
	"espalier/library"
	"espalier/server/internal/api"
	"espalier/server/internal/exec"
	"espalier/web"
)

// Options bound requests. A zero field takes its default.
type Options struct {
	// MaxBytes is the size of a request's body.
	MaxBytes int64
	// MaxDepth, MaxTokens and MaxComplexity bound a GraphQL operation.
	MaxDepth, MaxTokens, MaxComplexity int
	// Log receives the faults that callers are not shown.
	Log *slog.Logger
}

// The defaults of [Options].
const (
	DefaultMaxDepth      = 20
	DefaultMaxTokens     = 100_000
	DefaultMaxComplexity = 1_000_000
)

type server struct {
	service *library.Service
	options Options
	graphQL http.Handler
}

type resolvers struct{}

func (resolvers) Query() exec.QueryResolver       { return api.Query{} }
func (resolvers) Mutation() exec.MutationResolver { return api.Mutation{} }

// New returns the handler of every route.
func New(service *library.Service, options Options) http.Handler {
	options.MaxBytes = cmp.Or(options.MaxBytes, format.DefaultBytes)
	options.Log = cmp.Or(options.Log, slog.Default())
	s := &server{service: service, options: options}

	graphQL := handler.New(exec.NewExecutableSchema(exec.Config{Resolvers: resolvers{}}))
	graphQL.AddTransport(transport.POST{})
	graphQL.SetParserTokenLimit(cmp.Or(options.MaxTokens, DefaultMaxTokens))
	graphQL.SetErrorPresenter(s.present)
	graphQL.SetRecoverFunc(recovered)
	graphQL.Use(extension.Introspection{})
	graphQL.Use(operationLimits{cmp.Or(options.MaxDepth, DefaultMaxDepth), cmp.Or(options.MaxComplexity, DefaultMaxComplexity)})
	s.graphQL = graphQL

	routes := http.NewServeMux()
	routes.HandleFunc("POST /graphql", s.serveGraphQL)
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") })
	routes.Handle("GET /{$}", web.Handler())
	return routes
}

func bearerToken(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// serveGraphQL reads no body before it knows the caller.
func (s *server) serveGraphQL(w http.ResponseWriter, r *http.Request) {
	caller, err := s.service.Authenticate(r.Context(), bearerToken(r))
	if err == nil {
		err = s.readBody(w, r)
	}
	if err != nil {
		s.refuse(w, r, err)
		return
	}
	s.graphQL.ServeHTTP(w, r.WithContext(api.WithCaller(r.Context(), caller)))
}

func (s *server) readBody(w http.ResponseWriter, r *http.Request) error {
	tooLarge := graph.Errorf(graph.ErrLimit, graph.Place{}, "the request is larger than the limit of %d bytes", s.options.MaxBytes)
	if r.ContentLength > s.options.MaxBytes {
		return tooLarge
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, s.options.MaxBytes))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return tooLarge
	}
	if err != nil {
		return graph.Errorf(library.ErrInvalidArgument, graph.Place{}, "the request was cut short")
	}
	r.Body = io.NopCloser(bytes.NewReader(body))
	return nil
}
