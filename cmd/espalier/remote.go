package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/spf13/cobra"
)

// remote holds the flags that name a server, and speaks GraphQL to it.
type remote struct {
	server, token string
	json          bool
	ctx           context.Context
}

type variables = map[string]any

// remoteCommand makes a command that works on a server.
func remoteCommand(use, short string, args cobra.PositionalArgs, work func(r *remote, args []string) error) *cobra.Command {
	r, command := &remote{}, &cobra.Command{Use: use, Short: short, Args: args}
	command.Flags().StringVar(&r.server, "server", "", "`URL` of the server, if other than the last login's")
	command.Flags().StringVar(&r.token, "token", "", "`token` to use in place of the saved one; ESPALIER_TOKEN keeps it out of the process list")
	command.Flags().BoolVar(&r.json, "json", false, "print JSON")
	command.RunE = running(func(command *cobra.Command, args []string) error {
		saved, err := loadSettings()
		if err != nil {
			return err
		}
		// A saved token goes only to the server that it is for.
		r.ctx, r.server = command.Context(), strings.TrimSuffix(cmp.Or(r.server, saved.Server), "/")
		r.token = cmp.Or(r.token, saved.Tokens[r.server])
		return work(r, args)
	})
	return command
}

var errUnreachable = errors.New("the server cannot be reached")

// query sends an operation with one field, and decodes that field.
func (r *remote) query(into any, query string, vars variables) error {
	if r.server == "" || r.token == "" {
		return usagef("sign in first with espalier login, or give --server and --token")
	}
	body, err := json.Marshal(variables{"query": query, "variables": vars})
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(r.ctx, http.MethodPost, r.server+"/graphql", bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+r.token)
	reply, err := http.DefaultClient.Do(request)
	if err != nil {
		return fmt.Errorf("%w: %w", errUnreachable, err)
	}
	defer func() { _ = reply.Body.Close() }() // It was only read.
	var response struct {
		Data   map[string]json.RawMessage
		Errors []remoteError
	}
	if err := json.NewDecoder(reply.Body).Decode(&response); err != nil {
		return fmt.Errorf("%s does not answer as Espalier does: %s", r.server, reply.Status)
	}
	if len(response.Errors) > 0 {
		return response.Errors[0]
	}
	for _, field := range response.Data {
		err = json.Unmarshal(field, into)
	}
	return err
}

type remoteError struct {
	Message    string
	Extensions struct {
		Code, Source string
		Line         int
	}
}

func (e remoteError) Error() string { return e.Message + " [" + e.Extensions.Code + "]" }

type page[T any] struct {
	Nodes    []T
	PageInfo struct {
		HasNextPage bool
		EndCursor   string
	}
}

const pageInfo = " pageInfo { hasNextPage endCursor }"

// list gathers up to limit items of a connection that takes $after, and that pick finds in the operation's field.
func list[F, T any](r *remote, query string, vars variables, limit int, pick func(F) page[T]) ([]T, error) {
	items := []T{}
	for more := true; more && len(items) < limit; {
		var field F
		if err := r.query(&field, query, vars); err != nil {
			return nil, err
		}
		p := pick(field)
		items, more, vars["after"] = append(items, p.Nodes...), p.PageInfo.HasNextPage, p.PageInfo.EndCursor
	}
	return items[:min(len(items), limit)], nil
}

func itself[T any](p page[T]) page[T] { return p }

// printRows prints items as JSON under a key, or as a table.
func printRows[T any](r *remote, key string, items []T, row func(T) []string) error {
	if r.json {
		return printJSON(map[string]any{key: items})
	}
	rows := make([][]string, len(items))
	for i, item := range items {
		rows[i] = row(item)
	}
	return printText(table(rows))
}

// change sends a mutation, and prints its result only as JSON.
func (r *remote) change(mutation string, vars variables) error {
	var result json.RawMessage
	if err := r.query(&result, mutation, vars); err != nil || !r.json {
		return err
	}
	return printJSON(result)
}

// orNil leaves an argument out if it is empty.
func orNil(text string) any {
	if text == "" {
		return nil
	}
	return text
}

func flagged(word string, is bool) string {
	if is {
		return word
	}
	return ""
}
