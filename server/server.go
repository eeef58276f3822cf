// Package server serves a library over HTTP: GraphQL, health checks, metrics and the workbench.
package server

//go:generate go run ./internal/sharefields
//go:generate go tool gqlgen generate

import (
	"cmp"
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
	// MaxRequests is for one token in a second, and MaxFailedSignIns for one address in a minute.
	MaxRequests, MaxFailedSignIns int
	// Log receives the faults that callers are not shown, and each operation at the level debug.
	Log *slog.Logger
}

// The defaults of [Options].
const (
	DefaultMaxDepth         = 20
	DefaultMaxTokens        = 100_000
	DefaultMaxComplexity    = 1_000_000
	DefaultMaxRequests      = 1000
	DefaultMaxFailedSignIns = 30
)

type server struct {
	service *library.Service
	options Options
	graphQL http.Handler
	gate    *gate
	metrics metrics
}

type resolvers struct{}

func (resolvers) Query() exec.QueryResolver               { return api.Query{} }
func (resolvers) Mutation() exec.MutationResolver         { return api.Mutation{} }
func (resolvers) Subscription() exec.SubscriptionResolver { return api.Subscription{} }

// New returns the handler of every route.
func New(service *library.Service, options Options) http.Handler {
	options.MaxBytes = cmp.Or(options.MaxBytes, format.DefaultBytes)
	options.Log = cmp.Or(options.Log, slog.Default())
	options.MaxDepth, options.MaxTokens = cmp.Or(options.MaxDepth, DefaultMaxDepth), cmp.Or(options.MaxTokens, DefaultMaxTokens)
	options.MaxRequests, options.MaxFailedSignIns = cmp.Or(options.MaxRequests, DefaultMaxRequests), cmp.Or(options.MaxFailedSignIns, DefaultMaxFailedSignIns)
	s := &server{service: service, options: options, gate: newGate(options), metrics: newMetrics(service)}

	graphQL := handler.New(exec.NewExecutableSchema(exec.Config{Resolvers: resolvers{}}))
	for _, t := range s.transports() {
		graphQL.AddTransport(t)
	}
	graphQL.AroundOperations(s.asCaller)
	graphQL.SetParserTokenLimit(options.MaxTokens)
	graphQL.SetQueryCache(newDocuments())
	graphQL.SetErrorPresenter(s.present)
	graphQL.SetRecoverFunc(recovered)
	graphQL.Use(extension.Introspection{})
	graphQL.Use(documentLimits{options.MaxDepth, options.MaxTokens})
	graphQL.Use(operationLimits{options.MaxDepth, cmp.Or(options.MaxComplexity, DefaultMaxComplexity)})
	s.graphQL = graphQL

	routes := http.NewServeMux()
	routes.HandleFunc("POST /graphql", s.servePost)
	routes.HandleFunc("GET /graphql", s.serveSocket)
	routes.HandleFunc("GET /healthz", serveHealth)
	routes.HandleFunc("GET /readyz", s.serveReadiness)
	routes.Handle("GET /metrics", s.metrics.handler)
	routes.Handle("GET /{$}", web.Handler())
	routes.Handle("GET /static/", web.Handler())
	return routes
}
