// Package apitest is a GraphQL client for tests.
package apitest

import (
	"bufio"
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

func (c Client) open(body io.Reader, accept string) (*http.Response, error) {
	request := graphtest.Must(http.NewRequestWithContext(c.T.Context(), http.MethodPost, c.URL+"/graphql", body))
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Accept", accept)
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	return http.DefaultClient.Do(request)
}

func (c Client) post(body io.Reader) (response Response, _ error) {
	reply, err := c.open(body, "application/json")
	if err != nil {
		return response, err
	}
	defer func() { _ = reply.Body.Close() }() // It was only read.
	response.Status = reply.StatusCode
	err = json.NewDecoder(reply.Body).Decode(&response)
	return response, err
}

// Post sends a raw body.
func (c Client) Post(body io.Reader) Response {
	c.T.Helper()
	response, err := c.post(body)
	if err != nil {
		c.T.Fatal(err)
	}
	return response
}

func encode(query string, variables []Variables) io.Reader {
	body := map[string]any{"query": query}
	if len(variables) > 0 {
		body["variables"] = variables[0]
	}
	return bytes.NewReader(graphtest.Must(json.Marshal(body)))
}

// Try sends an operation to a server that may be gone, from any goroutine.
func (c Client) Try(query string, variables ...Variables) (Response, error) {
	return c.post(encode(query, variables))
}

// Subscribe follows a subscription by server-sent events. Each call of next waits for a response, and gives an empty one at the end.
func (c Client) Subscribe(query string, variables ...Variables) (next func() Response) {
	reply, err := c.open(encode(query, variables), "text/event-stream") //nolint:bodyclose // The clean-up closes it.
	if err != nil {
		c.T.Fatal(err)
	}
	c.T.Cleanup(func() { _ = reply.Body.Close() })
	lines := bufio.NewScanner(reply.Body)
	return func() (response Response) {
		for lines.Scan() {
			if data, found := strings.CutPrefix(lines.Text(), "data: "); found && json.Unmarshal([]byte(data), &response) == nil {
				break
			}
		}
		return response
	}
}

// As returns a client for a new user.
func (c Client) As(user string) Client {
	c.T.Helper()
	c.Token = c.Do(`mutation ($name: String!) { createUser(name: $name) { name } createToken(name: "test", user: $name) { secret } }`,
		Variables{"name": user}).At("createToken.secret").(string)
	return c
}

// Code returns the code of the first error, or nothing.
func (r Response) Code() string {
	if len(r.Errors) == 0 {
		return ""
	}
	code, _ := r.Errors[0].Extensions["code"].(string)
	return code
}

// Send sends an operation.
func (c Client) Send(query string, variables ...Variables) Response {
	c.T.Helper()
	return c.Post(encode(query, variables))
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
	if response.Code() != code || !strings.Contains(response.Errors[0].Message, text) {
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
