package server_test

import (
	"bytes"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/99designs/gqlgen/graphql/introspection"

	"espalier/server"
)

func TestEveryRequestNeedsAToken(t *testing.T) {
	c := sqliteOpener(t).serve(t)
	for _, c.Token = range []string{"", "wrong"} {
		if r := c.Refused("{ __typename }", "UNAUTHENTICATED", "token"); r.Status != http.StatusUnauthorized || r.Data != nil {
			t.Errorf("got %+v", r)
		}
	}
	for _, path := range []string{"/healthz", "/"} {
		reply, err := http.Get(c.URL + path)
		if err != nil {
			t.Fatal(err)
		}
		if err := reply.Body.Close(); err != nil || reply.StatusCode != http.StatusOK {
			t.Errorf("%s: %s, %v", path, reply.Status, err)
		}
	}
}

func TestRequestsAreBounded(t *testing.T) {
	c := serve(t, sqliteOpener(t)(), server.Options{MaxBytes: 1 << 20})
	c.Refused(`{ version(ref: "a/b") {`+strings.Repeat("component { head {", 10)+"ref"+strings.Repeat("}}", 10)+"} }", "LIMIT_EXCEEDED", "22 levels deep")
	c.Refused("{"+"a(b: ["+strings.Repeat("1 ", 100_001)+"]) }", "LIMIT_EXCEEDED", "token limit")
	c.Refused(`{ libraries(first: 5000) { nodes { components(first: 5000) { nodes { name } } } } }`, "LIMIT_EXCEEDED", "complexity")
	c.Refused(`{ libraries(first: -1) { nodes { name } } }`, "INVALID_ARGUMENT", "negative")
	c.Refused(`{ libraries(after: "?") { nodes { name } } }`, "INVALID_ARGUMENT", "not a cursor")
	c.Refused(`query ($n: Int!) { libraries(first: $n) { nodes { name } } }`, "GRAPHQL_VALIDATION_FAILED", "Int", vars{"n": "1.5"})
	c.Refused(`{ nothing }`, "GRAPHQL_VALIDATION_FAILED", "nothing")
	doubling := "{ ...f0 } fragment f40 on Query { __typename }"
	for i := range 40 {
		doubling += fmt.Sprintf(" fragment f%d on Query { ...f%d ...f%d }", i, i+1, i+1)
	}
	c.Refused(doubling, "LIMIT_EXCEEDED", "complexity")
	// A reader of unknown length sends no Content-Length.
	if r := c.Post(io.MultiReader(strings.NewReader(strings.Repeat(" ", 1<<20+1)))); r.Status != http.StatusRequestEntityTooLarge {
		t.Errorf("got %+v", r)
	}
	if r := c.Post(strings.NewReader(`{"query": secret`)); r.Status != http.StatusBadRequest || strings.Contains(r.Errors[0].Message, "secret") {
		t.Errorf("got %+v", r)
	}
}

func TestFaultsOfTheServerAreLoggedAndNotShown(t *testing.T) {
	var log bytes.Buffer
	s := sqliteOpener(t)()
	c := serve(t, s, server.Options{Log: slog.New(slog.NewTextHandler(&log, nil))})
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	r := c.Refused("{ viewer { name } }", "INTERNAL", "its log has the details")
	if strings.Contains(r.Errors[0].Message, "closed") || !strings.Contains(log.String(), "closed") {
		t.Errorf("shown %q, logged %q", r.Errors[0].Message, log.String())
	}
}

func TestEveryTypeAndFieldIsDescribed(t *testing.T) {
	types := sqliteOpener(t).serve(t).Do(introspection.Query).At("__schema.types").([]any)
	for _, item := range types {
		described := item.(map[string]any)
		name, parts := described["name"].(string), []any{described}
		for _, key := range []string{"fields", "inputFields", "enumValues"} {
			members, _ := described[key].([]any)
			parts = append(parts, members...)
		}
		for _, part := range parts {
			if member := part.(map[string]any); member["description"] == nil && !strings.HasPrefix(name, "__") {
				t.Errorf("%s in %s has no description", member["name"], name)
			}
		}
	}
	if len(types) < 30 {
		t.Errorf("only %d types were seen", len(types))
	}
}
