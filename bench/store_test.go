package bench_test

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"espalier/format"
	"espalier/graph"
	"espalier/internal/apitest"
	"espalier/internal/graphtest"
	"espalier/internal/neo4jtest"
	"espalier/store"
	"espalier/store/neo4j"
	"espalier/store/sqlite"
)

func openNeo4j(b *testing.B, uri string) store.Store {
	return graphtest.Must(neo4j.Open(b.Context(), neo4j.Config{URI: uri}))
}

// treeText is a tree of about that many nodes, which no other has the hash of.
func treeText(nodes int) string {
	var text strings.Builder
	unique, gates := apitest.UniqueName(), nodes/2
	for n := 1; n <= 2*gates+1; n++ {
		if n <= gates {
			fmt.Fprintf(&text, "n%d = %s(n%d, n%d)\n", n, []string{"and", "or"}[n%2], 2*n, 2*n+1)
		} else {
			fmt.Fprintf(&text, "step n%d \"%s %d\" cost=%d\n", n, unique, n, n)
		}
	}
	return text.String() + "output n1\n"
}

func treeGraph(nodes int) *graph.Graph {
	return graphtest.Must(format.Read(format.Options{}, format.File{Data: []byte(treeText(nodes))})).Graph
}

// countQueries returns an address that leads to Neo4j, and counts the RUN messages that pass.
func countQueries(b *testing.B, uri string, count *atomic.Int64) string {
	const handshake, run = 20, 0x10
	listener := graphtest.Must(net.Listen("tcp", "127.0.0.1:0"))
	b.Cleanup(func() { _ = listener.Close() })
	relay := func(client net.Conn) {
		_, address, _ := strings.Cut(uri, "://")
		database := graphtest.Must(net.Dial("tcp", address))
		defer func() { _ = database.Close() }()
		go func() { _, _ = io.Copy(client, database) }()
		sent := bufio.NewReader(io.TeeReader(client, database))
		_, err := sent.Discard(handshake)
		// A client that is offered a list of versions answers with its choice before any message.
		if next, _ := sent.Peek(2); len(next) == 2 && next[0] == 0 && next[1] == 0 {
			_, err = sent.Discard(5)
		}
		for starts := true; err == nil; {
			var size uint16
			if err = binary.Read(sent, binary.BigEndian, &size); err != nil {
				return
			}
			chunk := make([]byte, size)
			if _, err = io.ReadFull(sent, chunk); starts && size > 1 && chunk[1] == run {
				count.Add(1)
			}
			starts = size == 0
		}
	}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go relay(client)
		}
	}()
	return "bolt://" + listener.Addr().String()
}

func BenchmarkQueriesDoNotGrow(b *testing.B) {
	var count atomic.Int64
	uri := countQueries(b, neo4jtest.URI(b), &count)
	writer, reader := serve(b, openNeo4j(b, uri)), serve(b, openNeo4j(b, uri))
	queries := func(c apitest.Client, query string, variables apitest.Variables) float64 {
		before := count.Load()
		c.Do(query, variables)
		return float64(count.Load() - before)
	}
	measure := func(nodes, versions int) map[string]float64 {
		library, found := apitest.UniqueName(), map[string]float64{}
		writer.Do(`mutation ($name: String!) { createLibrary(name: $name) { name } }`, apitest.Variables{"name": library})
		const commit = `mutation ($component: String!, $text: String!, $parent: String) {
			commit(input: {component: $component, source: {text: $text}, parent: $parent}) { ref } }`
		found["commit"] = queries(writer, commit, apitest.Variables{"component": library + "/part", "text": treeText(nodes)})
		for i, parent := 0, any(nil); i < versions; i, parent = i+1, fmt.Sprint(library, "/whole@", i+1) {
			writer.Do(commit, apitest.Variables{"component": library + "/whole", "text": library + "/part ; or/1", "parent": parent})
		}
		found["nodes"] = queries(reader, `query ($ref: String!) { version(ref: $ref) {
			nodes(first: 5000) { nodes { label children { label } } } evaluate(metric: MIN_COST) { value } } }`, apitest.Variables{"ref": library + "/part"})
		found["history"] = queries(reader, `query ($name: String!) { component(name: $name) {
			versions(first: 200) { nodes { ref hash author nodeCount parents { ref } uses { ref } recipe { text } component { name } } } } }`,
			apitest.Variables{"name": library + "/whole"})
		return found
	}
	few := measure(10, 3)
	for request, many := range measure(4000, 200) {
		if few[request] == 0 {
			b.Fatal("no query was counted")
		}
		atMost(b, many, few[request], request+"-queries")
	}
}

func newStoredLibrary(b *testing.B, s store.Store) string {
	name := apitest.UniqueName()
	if err := s.CreateLibrary(b.Context(), store.Library{Name: name, Created: time.Now()}, nil, store.Event{}); err != nil {
		b.Fatal(err)
	}
	return name
}

func BenchmarkCommitAgainstBareWrite(b *testing.B) {
	c := serve(b, openNeo4j(b, neo4jtest.URI(b)))
	library := apitest.UniqueName()
	c.Do(`mutation ($name: String!) { createLibrary(name: $name) { name } }`, apitest.Variables{"name": library})
	driver := graphtest.Must(bolt.NewDriverWithContext(neo4jtest.URI(b), bolt.NoAuth()))
	defer func() { _ = driver.Close(b.Context()) }()
	var commits, bare []float64
	for round := range 9 {
		text, g := treeText(10_000), treeGraph(10_000)
		var nodes, edges []any
		for n := range g.Len() {
			nodes = append(nodes, map[string]any{"index": int(n), "kind": string(g.Symbol(n).Kind), "label": g.Symbol(n).Name})
			for position, child := range g.Children(n) {
				edges = append(edges, []int{int(n), int(child), position})
			}
		}
		commits = append(commits, seconds(func() {
			c.Do(`mutation ($component: String!, $text: String!) { commit(input: {component: $component, source: {text: $text}}) { ref } }`,
				apitest.Variables{"component": fmt.Sprint(library, "/c", round), "text": text})
		}))
		bare = append(bare, seconds(func() {
			graphtest.Must(bolt.ExecuteQuery(b.Context(), driver, `CREATE (g:BareGraph) WITH g
				UNWIND $nodes AS properties CREATE (g)-[:BARE_CONTAINS]->(n:BareNode) SET n = properties WITH collect(n) AS nodes
				UNWIND $edges AS e WITH nodes[e[0]] AS parent, nodes[e[1]] AS child, e[2] AS position
				CREATE (parent)-[:BARE_CHILD {position: position}]->(child)`, map[string]any{"nodes": nodes, "edges": edges}, bolt.EagerResultTransformer))
		}))
	}
	b.ReportMetric(median(commits), "commit-s")
	atMost(b, median(commits)/median(bare), 3, "ratio")
}

func BenchmarkHistoryStaysQuick(b *testing.B) {
	for name, open := range map[string]func(*testing.B) store.Store{
		"sqlite": func(b *testing.B) store.Store { return graphtest.Must(sqlite.Open(b.Context(), b.TempDir())) },
		"neo4j":  func(b *testing.B) store.Store { return openNeo4j(b, neo4jtest.Start(b).URI) },
	} {
		b.Run(name, func(b *testing.B) {
			s, g := open(b), treeGraph(5)
			c, component, stored := serve(b, s), newStoredLibrary(b, s)+"/busy", 0
			reading := func(versions int, field string) float64 {
				for ; stored < versions; stored++ {
					next := store.Commit{Branch: "main", Head: stored, Graph: g}
					if next.Component, next.Kind = component, store.Model; stored > 0 {
						next.Parents = []store.Ref{{Component: component, Number: stored}}
					}
					graphtest.Must(s.Commit(b.Context(), next))
				}
				samples := make([]float64, 600)
				for i := range samples {
					samples[i] = seconds(func() { c.Do(`{ component(name: "` + component + `") { ` + field + ` } }`) })
				}
				return median(samples[len(samples)/2:]) // The first half warms Neo4j up.
			}
			const head, page = "head { ref }", "versions(first: 50) { nodes { ref message } }"
			const log = "head { log(first: 50) { nodes { ref message } } }"
			heads, pages, logs := reading(1000, head), reading(1000, page), reading(1000, log)
			atMost(b, reading(10_000, head)/heads, 2, "head-ratio")
			atMost(b, reading(10_000, page)/pages, 2, "page-ratio")
			atMost(b, reading(10_000, log)/logs, 2, "log-ratio")
		})
	}
}
