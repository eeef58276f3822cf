package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"espalier/internal/demo"
	"espalier/library"
	"espalier/semantics"
	"espalier/server"
)

type serving struct {
	*storage
	listen              string
	demo                bool
	certificate, key    string
	logFormat, logLevel string
	limits              library.Limits
	options             server.Options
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
	s := serving{storage: addStorage(command), logFormat: "text", logLevel: "info"}
	s.limits.Evaluation = semantics.Budget{Time: time.Minute, Memory: min(2<<30, spareMemory()/int64(library.DefaultEvaluations()))}
	flags := command.Flags()
	flags.StringVar(&s.listen, "listen", "127.0.0.1:8080", "`address` to listen on")
	flags.BoolVar(&s.demo, "demo", false, "add an example library; without --data or --neo4j, the store is removed on exit")
	addReadingLimits(flags, &s.limits.Reading)
	addBudget(flags, &s.limits.Evaluation)
	positiveFlag(flags, &s.limits.Evaluations, "max-evaluations", library.DefaultEvaluations(), "most evaluations at once; others wait")
	positiveFlag(flags, &s.options.MaxDepth, "max-depth", server.DefaultMaxDepth, "deepest GraphQL operation")
	positiveFlag(flags, &s.options.MaxTokens, "max-tokens", server.DefaultMaxTokens, "most tokens in a GraphQL operation")
	positiveFlag(flags, &s.options.MaxComplexity, "max-complexity", server.DefaultMaxComplexity, "greatest complexity of a GraphQL operation")
	positiveFlag(flags, &s.options.MaxRequests, "max-requests", server.DefaultMaxRequests, "most requests a second for one token")
	positiveFlag(flags, &s.options.MaxFailedSignIns, "max-failed-sign-ins", server.DefaultMaxFailedSignIns, "most failed sign-ins a minute from one address")
	flags.StringVar(&s.certificate, "tls-cert", "", "PEM `file` of a certificate and its chain, to serve HTTPS")
	flags.StringVar(&s.key, "tls-key", "", "PEM `file` of the certificate's key")
	choiceFlag(flags, &s.logFormat, "log-format", []string{"text", "json"}, "format of the log on standard error")
	choiceFlag(flags, &s.logLevel, "log-level", []string{"debug", "info", "warn", "error"}, "least level that is logged; debug has every operation")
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
	listener, err := s.listener()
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
	s.options.MaxBytes, s.options.Log = s.limits.Reading.Bytes, s.log()
	s.options.Log.Info("serving", "version", version(), "address", listener.Addr().String())
	context.AfterFunc(ctx, service.StopWatching)
	return serveUntilDone(ctx, listener, server.New(service, s.options), s.options.Log)
}

func (s *serving) listener() (net.Listener, error) {
	if (s.certificate == "") != (s.key == "") {
		return nil, usagef("--tls-cert and --tls-key go together")
	}
	if s.certificate == "" {
		return net.Listen("tcp", s.listen)
	}
	pair, err := tls.LoadX509KeyPair(s.certificate, s.key)
	if err != nil {
		return nil, fmt.Errorf("--tls-cert and --tls-key: %w", err)
	}
	return tls.Listen("tcp", s.listen, &tls.Config{Certificates: []tls.Certificate{pair}})
}

func (s *serving) log() *slog.Logger {
	var level slog.Level
	_ = level.UnmarshalText([]byte(s.logLevel)) // The flag takes only levels.
	if s.logFormat == "json" {
		return slog.New(slog.NewJSONHandler(os.Stderr, &slog.HandlerOptions{Level: level}))
	}
	return slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: level}))
}

func (s *serving) greeting(address *net.TCPAddr, token string) string {
	scheme := "http://"
	if s.certificate != "" {
		scheme = "https://"
	}
	url := scheme + address.String()
	if address.IP.IsUnspecified() {
		url = fmt.Sprintf("%slocalhost:%d", scheme, address.Port)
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

func serveUntilDone(ctx context.Context, listener net.Listener, handler http.Handler, log *slog.Logger) error {
	const grace = 10 * time.Second
	httpServer := &http.Server{
		Handler: handler, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- httpServer.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	log.Info("shutting down", "grace", grace)
	waiting, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	if err := httpServer.Shutdown(waiting); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return httpServer.Close()
}
