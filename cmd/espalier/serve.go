package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"espalier/library"
	"espalier/library/demo"
	"espalier/semantics"
	"espalier/server"
)

type serving struct {
	*storage
	listen  string
	demo    bool
	limits  library.Limits
	options server.Options
}

func newServe() *cobra.Command {
	command := &cobra.Command{
		Use:   "serve",
		Short: "Serve libraries of components over GraphQL",
		Long: `Serve libraries of components over GraphQL.

The first start on a store makes an administrator and prints a sign-in link, once.
ESPALIER_ADMIN_TOKEN sets that token instead, on any start.`,
		Args: cobra.NoArgs,
	}
	s := serving{storage: addStorage(command)}
	s.limits.Evaluation = semantics.Budget{Time: time.Minute, Memory: min(2<<30, spareMemory()/2)}
	flags := command.Flags()
	flags.StringVar(&s.listen, "listen", "127.0.0.1:8080", "`address` to listen on")
	flags.BoolVar(&s.demo, "demo", false, "add an example library; without --data or --neo4j, the store is removed on exit")
	addReadingLimits(flags, &s.limits.Reading)
	addBudget(flags, &s.limits.Evaluation)
	positiveFlag(flags, &s.limits.Evaluations, "max-evaluations", max(2, runtime.GOMAXPROCS(0)), "most evaluations at once; others wait")
	positiveFlag(flags, &s.options.MaxDepth, "max-depth", server.DefaultMaxDepth, "deepest GraphQL operation")
	positiveFlag(flags, &s.options.MaxTokens, "max-tokens", server.DefaultMaxTokens, "most tokens in a GraphQL operation")
	positiveFlag(flags, &s.options.MaxComplexity, "max-complexity", server.DefaultMaxComplexity, "greatest complexity of a GraphQL operation")
	command.RunE = running(func(command *cobra.Command, _ []string) error {
		ctx, stop := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		// A second signal is left to kill the process.
		context.AfterFunc(ctx, stop)
		return s.run(ctx)
	})
	return command
}

func (s *serving) run(ctx context.Context) (err error) {
	// Listening comes first: a start that fails must not use up the one showing of the token.
	listener, err := net.Listen("tcp", s.listen)
	if err != nil {
		return err
	}
	if s.demo && s.directory == "" && s.uri == "" {
		if s.directory, err = os.MkdirTemp("", "espalier-demo-"); err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, os.RemoveAll(s.directory)) }()
	}
	db, err := s.open(ctx)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, db.Close()) }()
	service := library.New(db, s.limits)
	token, err := service.EnsureAdmin(ctx, os.Getenv("ESPALIER_ADMIN_TOKEN"))
	if err != nil {
		return err
	}
	if s.demo {
		err = demo.Install(ctx, service.AsAdmin())
	}
	// The token is shown even if the demo failed, for there is no second chance.
	if err := cmp.Or(err, printText(s.greeting(listener.Addr().(*net.TCPAddr), token))); err != nil {
		return err
	}
	s.options.MaxBytes, s.options.Log = s.limits.Reading.Bytes, slog.New(slog.NewTextHandler(os.Stderr, nil))
	context.AfterFunc(ctx, service.StopWatching)
	return serveUntilDone(ctx, listener, server.New(service, s.options))
}

func (s *serving) greeting(address *net.TCPAddr, token string) string {
	url := "http://" + address.String()
	if address.IP.IsUnspecified() {
		url = fmt.Sprintf("http://localhost:%d", address.Port)
	}
	text := "Espalier is listening on " + url + "\n"
	if token != "" {
		text += fmt.Sprintf("\nSign in as the administrator. This link, with its token, is shown only once:\n\n  %s/#token=%s\n", url, token)
	}
	if s.demo {
		body, _ := json.Marshal(map[string]string{"query": demo.Query}) // Strings always encode.
		text += fmt.Sprintf("\nPaste this into another terminal:\n\n  curl %s/graphql -H \"Authorization: Bearer %s\" -H 'Content-Type: application/json' -d '%s'\n",
			url, cmp.Or(token, "$ESPALIER_ADMIN_TOKEN"), body)
	}
	return text
}

func serveUntilDone(ctx context.Context, listener net.Listener, handler http.Handler) error {
	const grace = 10 * time.Second
	httpServer := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute}
	failed := make(chan error, 1)
	go func() { failed <- httpServer.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	waiting, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	if err := httpServer.Shutdown(waiting); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return httpServer.Close()
}
