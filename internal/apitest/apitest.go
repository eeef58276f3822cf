// Package apitest is a GraphQL client for tests.
package apitest

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"espalier/internal/graphtest"
)

// AdminToken is the same in every test, because tests may share one Neo4j.
const AdminToken = "the token of the tests"

// Client speaks to one server as one user.
type Client struct {
	T          testing.TB
	URL, Token string
}

// Variables are the variables of an operation.
type Variables = map[string]any

// Response is a GraphQL response.
type Response struct {
	Status int
	Data   any
	Errors []struct {
		Message    string
		Extensions map[string]any
	}
}

// UniqueName returns a name that no other test uses.
func UniqueName() string { return "t" + strings.ToLower(rand.Text()) }

// Post sends a raw body.
func (c Client) Post(body io.Reader) Response {
	c.T.Helper()
	request := graphtest.Must(http.NewRequestWithContext(c.T.Context(), http.MethodPost, c.URL+"/graphql", body))
	request.Header.Set("Content-Type", "application/json")
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	reply, err := http.DefaultClient.Do(request)
	if err != nil {
		c.T.Fatal(err)
	}
	defer func() { _ = reply.Body.Close() }() // It was only read.
	response := Response{Status: reply.StatusCode}
	if err := json.NewDecoder(reply.Body).Decode(&response); err != nil {
		c.T.Fatal(err)
	}
	return response
}

// Send sends an operation.
func (c Client) Send(query string, variables ...Variables) Response {
	c.T.Helper()
	body := map[string]any{"query": query}
	if len(variables) > 0 {
		body["variables"] = variables[0]
	}
	return c.Post(bytes.NewReader(graphtest.Must(json.Marshal(body))))
}

// Do sends an operation that must succeed.
func (c Client) Do(query string, variables ...Variables) Response {
	c.T.Helper()
	response := c.Send(query, variables...)
	if len(response.Errors) > 0 {
		c.T.Fatalf("%.300s: %+v", query, response.Errors)
	}
	return response
}

// Want sends an operation, and compares the value at a path with JSON text.
func (c Client) Want(query, path, want string, variables ...Variables) {
	c.T.Helper()
	if got := c.Do(query, variables...).JSON(path); got != want {
		c.T.Errorf("%.300s\n%s is %s\nwant %s", query, path, got, want)
	}
}

// Refused sends an operation that must fail with a code, and with a message that holds some text.
func (c Client) Refused(query, code, text string, variables ...Variables) Response {
	c.T.Helper()
	response := c.Send(query, variables...)
	if len(response.Errors) == 0 || response.Errors[0].Extensions["code"] != code || !strings.Contains(response.Errors[0].Message, text) {
		c.T.Errorf("%.300s\ngot %+v\nwant %s with %q", query, response.Errors, code, text)
	}
	return response
}

// At returns the value at a path such as "version.uses.0.ref". A key applied to a list applies to each item.
func (r Response) At(path string) any { return descend(r.Data, strings.Split(path, ".")) }

// JSON returns the value at a path as JSON.
func (r Response) JSON(path string) string { return string(graphtest.Must(json.Marshal(r.At(path)))) }

func descend(value any, keys []string) any {
	if len(keys) == 0 {
		return value
	}
	switch container := value.(type) {
	case map[string]any:
		return descend(container[keys[0]], keys[1:])
	case []any:
		if index, err := strconv.Atoi(keys[0]); err == nil && index < len(container) {
			return descend(container[index], keys[1:])
		}
		items := make([]any, len(container))
		for i, item := range container {
			items[i] = descend(item, keys)
		}
		return items
	}
	return nil
}
