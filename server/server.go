// Package server serves a library over HTTP: GraphQL, a health check and the web page.
package server

//go:generate go run ./internal/sharefields
//go:generate go tool gqlgen generate

import (
	"cmp"
	"io"
	"log/slog"
	"net/http"

	"github.com/99designs/gqlgen/graphql/handler"
	"github.com/99designs/gqlgen/graphql/handler/extension"

	"espalier/format"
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

func (resolvers) Query() exec.QueryResolver               { return api.Query{} }
func (resolvers) Mutation() exec.MutationResolver         { return api.Mutation{} }
func (resolvers) Subscription() exec.SubscriptionResolver { return api.Subscription{} }

// New returns the handler of every route.
func New(service *library.Service, options Options) http.Handler {
	options.MaxBytes = cmp.Or(options.MaxBytes, format.DefaultBytes)
	options.Log = cmp.Or(options.Log, slog.Default())
	s := &server{service: service, options: options}

	graphQL := handler.New(exec.NewExecutableSchema(exec.Config{Resolvers: resolvers{}}))
	for _, t := range s.transports() {
		graphQL.AddTransport(t)
	}
	graphQL.AroundOperations(s.asCaller)
	graphQL.SetParserTokenLimit(cmp.Or(options.MaxTokens, DefaultMaxTokens))
	graphQL.SetErrorPresenter(s.present)
	graphQL.SetRecoverFunc(recovered)
	graphQL.Use(extension.Introspection{})
	graphQL.Use(operationLimits{cmp.Or(options.MaxDepth, DefaultMaxDepth), cmp.Or(options.MaxComplexity, DefaultMaxComplexity)})
	s.graphQL = graphQL

	routes := http.NewServeMux()
	routes.HandleFunc("POST /graphql", s.servePost)
	routes.HandleFunc("GET /graphql", s.serveSocket)
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") })
	routes.Handle("GET /{$}", web.Handler())
	routes.Handle("GET /static/", web.Handler())
	return routes
}
