package neo4j_test

import (
	"crypto/rand"
	"strings"
	"testing"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"espalier/graph"
	"espalier/internal/graphtest"
	"espalier/internal/neo4jtest"
	"espalier/store"
	"espalier/store/neo4j"
	"espalier/store/storetest"
)

func TestMain(m *testing.M) {
	defer neo4jtest.Stop()
	m.Run()
}

func open(t *testing.T) store.Store {
	return graphtest.Must(neo4j.Open(t.Context(), neo4j.Config{URI: neo4jtest.URI(t)}))
}

func TestSuite(t *testing.T) {
	neo4jtest.URI(t)
	storetest.Run(t, open)
}

func TestGraphsAreRealGraphs(t *testing.T) {
	s, name := open(t), "t"+strings.ToLower(rand.Text())
	driver := graphtest.Must(bolt.NewDriverWithContext(neo4jtest.URI(t), bolt.NoAuth()))
	defer func() { _, _ = s.Close(), driver.Close(t.Context()) }()
	cypher := func(query string) any {
		parameters := map[string]any{"ref": name + "/c@1", "label": name}
		return graphtest.Must(bolt.ExecuteQuery(t.Context(), driver, query, parameters, bolt.EagerResultTransformer)).Records[0].Values[0]
	}
	own := graphtest.Must(graph.Single(graph.Symbol{Kind: graph.Step, Name: name}, graph.Note{}, 0))
	g := graphtest.Must(graph.Parallel(graphtest.Office(), own))
	if err := s.CreateLibrary(t.Context(), store.Library{Name: name}, nil, store.Event{}); err != nil {
		t.Fatal(err)
	}
	var v store.Version
	for head := range 2 {
		planned := store.Version{Ref: store.Ref{Component: name + "/c"}, Kind: store.Model, Operation: rand.Text()}
		v = graphtest.Must(s.Commit(t.Context(), store.Commit{Version: planned, Branch: store.Main, Head: head, Graph: g}))[0]
	}
	paths := cypher("MATCH (:Version {ref: $ref})-[:GRAPH]->()-[:OUTPUT {port: 0}]->()-[:CHILD*]->(:Node {label: 'F'}) RETURN count(*)")
	if paths != int64(2) {
		t.Errorf("got %v paths to the shared step, want 2", paths)
	}
	if copies := cypher("MATCH (n:Node {label: $label}) RETURN count(n)"); copies != int64(1) {
		t.Errorf("two versions of one graph stored it %v times", copies)
	}
	cypher("MATCH (:Version {ref: $ref})-[:GRAPH]->()-[:OUTPUT {port: 0}]->(top) SET top.kind = 'or' RETURN 1")
	if _, err := s.Graph(t.Context(), v.Ref); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("an edited graph was read: %v", err)
	}
	cypher("MATCH (:Version {ref: $ref})-[:GRAPH]->()-[:OUTPUT {port: 0}]->(top) SET top.kind = 'and' RETURN 1")
}
