// Package neo4jtest finds a real Neo4j for tests. Tests may share it, so they
// use names of their own and delete nothing.
package neo4jtest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/wait"
)

const (
	uriVariable  = "ESPALIER_TEST_NEO4J_URI"
	startTimeout = 5 * time.Minute
)

var errAbsent = errors.New("no Neo4j: set " + uriVariable + ", or start Docker, or install Java and Maven for scripts/neo4j")

var shared struct {
	once sync.Once
	uri  string
	stop func()
	err  error
}

// URI returns the address of a Neo4j without authentication: the one that
// ESPALIER_TEST_NEO4J_URI names, or else one in Docker, or else one from
// scripts/neo4j. With none it skips the test, or fails it under CI=true.
// The package's TestMain must call [Stop].
func URI(t testing.TB) string {
	t.Helper()
	shared.once.Do(func() {
		switch shared.uri = os.Getenv(uriVariable); {
		case shared.uri != "":
		case dockerRuns():
			shared.uri, shared.stop, shared.err = startContainer()
		default:
			var p *Process
			if p, shared.err = startProcess(); shared.err == nil {
				shared.uri, shared.stop = p.URI, p.remove
			}
		}
	})
	check(t, shared.err)
	return shared.uri
}

func check(t testing.TB, err error) {
	t.Helper()
	if errors.Is(err, errAbsent) && os.Getenv("CI") != "true" {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// Stop stops the Neo4j that [URI] started, if it did.
func Stop() {
	if shared.stop != nil {
		shared.stop()
	}
}

func dockerRuns() (runs bool) {
	// testcontainers panics where it finds no engine.
	defer func() { runs = recover() == nil && runs }()
	provider, err := testcontainers.NewDockerProvider()
	if err != nil {
		return false
	}
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	return provider.Health(ctx) == nil
}

func startContainer() (uri string, stop func(), err error) {
	ctx := context.Background()
	container, err := testcontainers.Run(ctx, "neo4j:5.26-community",
		testcontainers.WithExposedPorts("7687/tcp"),
		testcontainers.WithEnv(map[string]string{"NEO4J_AUTH": "none", "NEO4J_dbms_usage__report_enabled": "false"}),
		testcontainers.WithWaitStrategyAndDeadline(startTimeout, wait.ForLog("Started.").WithStartupTimeout(startTimeout)))
	stop = func() {
		if err := testcontainers.TerminateContainer(container); err != nil {
			fmt.Fprintln(os.Stderr, "stopping Neo4j:", err)
		}
	}
	if err != nil {
		return "", stop, err
	}
	uri, err = container.PortEndpoint(ctx, "7687/tcp", "bolt")
	return uri, stop, err
}
