package server_test

import (
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"espalier/internal/apitest"
	"espalier/internal/graphtest"
	"espalier/internal/neo4jtest"
	"espalier/library"
	"espalier/server"
	"espalier/store"
	"espalier/store/neo4j"
	"espalier/store/sqlite"
)

func TestMain(m *testing.M) {
	defer neo4jtest.Stop()
	m.Run()
}

type vars = apitest.Variables

var office = string(graphtest.Must(os.ReadFile("../testdata/office.esp")))

// opener connects to one database, afresh on each call.
type opener func() store.Store

func sqliteOpener(t testing.TB) opener {
	directory := t.TempDir()
	return func() store.Store { return graphtest.Must(sqlite.Open(t.Context(), directory)) }
}

func neo4jOpener(t testing.TB) opener {
	uri := neo4jtest.URI(t)
	return func() store.Store { return graphtest.Must(neo4j.Open(t.Context(), neo4j.Config{URI: uri})) }
}

func onBothStores(t *testing.T, test func(*testing.T, opener)) {
	t.Run("sqlite", func(t *testing.T) { test(t, sqliteOpener(t)) })
	t.Run("neo4j", func(t *testing.T) { test(t, neo4jOpener(t)) })
}

func serve(t testing.TB, s store.Store, options server.Options) apitest.Client {
	service := library.New(s, library.Limits{})
	graphtest.Must(service.EnsureAdmin(t.Context(), apitest.AdminToken))
	listening := httptest.NewServer(server.New(service, options))
	t.Cleanup(func() {
		listening.Close()
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	return apitest.Client{T: t, URL: listening.URL, Token: apitest.AdminToken}
}

func (open opener) serve(t testing.TB) apitest.Client {
	return serve(t, open(), server.Options{})
}

// newLibrary makes a library, and returns a function that writes its name in place of "acme".
func newLibrary(c apitest.Client) func(string) string {
	name := apitest.UniqueName()
	c.Do(`mutation ($name: String!) { createLibrary(name: $name) { name } }`, vars{"name": name})
	return strings.NewReplacer("acme", name).Replace
}

const commitText = `mutation ($component: String!, $text: String!, $parent: String, $values: String) {
	commit(input: {component: $component, source: {text: $text}, parent: $parent, values: $values}) { ref hash } }`
