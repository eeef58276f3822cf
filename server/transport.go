package server

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/99designs/gqlgen/graphql/handler/transport"
	"github.com/coder/websocket"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"espalier/graph"
	"espalier/library"
	"espalier/server/internal/api"
)

type (
	// callerKey holds the caller of an HTTP request.
	callerKey struct{}
	// credentialsKey holds those of a WebSocket, which are checked anew for each of its operations.
	credentialsKey struct{}
)

func (s *server) transports() []graphql.Transport {
	const keepAlive = 20 * time.Second
	return []graphql.Transport{
		transport.Websocket{
			// No cookie is ever taken for a token, so a page of another origin gains nothing by connecting.
			Implementation: transport.CoderWebsocketImplementation{AcceptOptions: websocket.AcceptOptions{InsecureSkipVerify: true}},
			InitFunc:       s.initSocket, InitTimeout: 10 * time.Second, PingPongInterval: keepAlive, KeepAlivePingInterval: keepAlive,
		},
		// Server-sent events are POSTs too, so they must be asked first.
		transport.SSE{KeepAlivePingInterval: keepAlive},
		transport.POST{},
	}
}

func bearerToken(authorization string) string {
	scheme, token, _ := strings.Cut(authorization, " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// servePost reads no body before it knows the caller.
func (s *server) servePost(w http.ResponseWriter, r *http.Request) {
	caller, err := s.admit(r.Context(), credentialsOf(r))
	if err == nil {
		err = s.readBody(w, r)
	}
	if err != nil {
		s.refuse(w, r, err)
		return
	}
	streaming(s.graphQL, w, r.WithContext(context.WithValue(r.Context(), callerKey{}, caller)))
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
	// gqlgen would echo a malformed body, and log it.
	var shape *struct {
		Query, OperationName  string
		Variables, Extensions struct{}
	}
	if err != nil || json.Unmarshal(body, &shape) != nil || shape == nil {
		return graph.Errorf(library.ErrInvalidArgument, graph.Place{}, `the body must be JSON such as {"query": "...", "variables": {}}`)
	}
	r.Body = io.NopCloser(bytes.NewReader(body))
	return nil
}

func (s *server) serveSocket(w http.ResponseWriter, r *http.Request) {
	if r.Header.Get("Upgrade") == "" {
		w.Header().Set("Allow", http.MethodPost)
		http.Error(w, "send GraphQL by POST", http.StatusMethodNotAllowed)
		return
	}
	s.graphQL.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), credentialsKey{}, credentialsOf(r))))
}

// initSocket takes the token from connection_init, since a browser cannot set a header on a WebSocket.
func (s *server) initSocket(ctx context.Context, payload transport.InitPayload) (context.Context, *transport.InitPayload, error) {
	if token := bearerToken(payload.Authorization()); token != "" {
		ctx = context.WithValue(ctx, credentialsKey{}, credentials{token, ctx.Value(credentialsKey{}).(credentials).address})
	}
	if _, err := s.callerOf(ctx); err != nil {
		return ctx, nil, errors.New(s.present(ctx, err).Message)
	}
	return ctx, nil, nil
}

func (s *server) callerOf(ctx context.Context) (*library.Caller, error) {
	if caller, known := ctx.Value(callerKey{}).(*library.Caller); known {
		return caller, nil
	}
	return s.admit(ctx, ctx.Value(credentialsKey{}).(credentials))
}

// asCaller runs an operation for its caller, and tells a subscriber why their subscription ended.
func (s *server) asCaller(ctx context.Context, next graphql.OperationHandler) graphql.ResponseHandler {
	failed := func(err error) *graphql.Response {
		return &graphql.Response{Errors: gqlerror.List{s.present(ctx, err)}}
	}
	caller, err := s.callerOf(ctx)
	if err != nil {
		return graphql.OneShot(failed(err))
	}
	scoped, scope := api.WithCaller(ctx, caller)
	started, kind := time.Now(), graphql.GetOperationContext(ctx).Operation.Operation
	responses := next(scoped)
	return func(ctx context.Context) *graphql.Response {
		response := responses(ctx)
		if response != nil && kind != ast.Subscription {
			// Neither the operation nor its variables are logged: they hold users' models.
			s.metrics.operations.WithLabelValues(string(kind)).Observe(time.Since(started).Seconds())
			s.options.Log.DebugContext(ctx, "operation", "type", kind, "user", caller.User.Name, "duration", time.Since(started), "errors", len(response.Errors))
		}
		if response == nil {
			if err := scope.TakeEnd(); err != nil {
				return failed(err)
			}
		}
		return response
	}
}
