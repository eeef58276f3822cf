package bench_test

import (
	"fmt"
	"net/http"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"espalier/internal/apitest"
	"espalier/internal/corpus"
	"espalier/internal/graphtest"
	"espalier/internal/neo4jtest"
	"espalier/store"
	"espalier/store/sqlite"
)

const clients = 64

// sustain returns the requests a second that the clients get through, and fails on any error.
func sustain(b *testing.B, c apitest.Client, duration time.Duration, operation func(turn int64) string) float64 {
	var done atomic.Int64
	var all sync.WaitGroup
	started := time.Now()
	for range clients {
		all.Go(func() {
			for time.Since(started) < duration && !b.Failed() {
				if response, err := c.Try(operation(done.Add(1))); err != nil || response.Code() != "" {
					b.Errorf("%v %+v", err, response.Errors)
				}
			}
		})
	}
	all.Wait()
	return float64(done.Load()) / time.Since(started).Seconds()
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / (1 << 20)
}

func BenchmarkLoad(b *testing.B) {
	http.DefaultTransport.(*http.Transport).MaxIdleConnsPerHost = clients
	for name, open := range map[string]func(*testing.B) store.Store{
		"sqlite": func(b *testing.B) store.Store { return graphtest.Must(sqlite.Open(b.Context(), b.TempDir())) },
		"neo4j":  func(b *testing.B) store.Store { return openNeo4j(b, neo4jtest.URI(b)) },
	} {
		b.Run(name, func(b *testing.B) {
			s := open(b)
			c, library := serve(b, s), newStoredLibrary(b, s)
			c.Do(`mutation ($component: String!, $text: String) { commit(input: {component: $component, source: {text: $text}}) { ref } }`,
				apitest.Variables{"component": library + "/tree", "text": corpus.Read(b, "aralia/baobab1.xml")})
			evaluation := `{ version(ref: "` + library + `/tree@1") { evaluate(metric: PROBABILITY) { value } } }`
			mixed := func(turn int64) string {
				switch turn % 10 {
				case 0:
					return fmt.Sprintf(`mutation { commit(input: {component: "%s/%s", source: {text: "step a cost=%d\noutput a"}}) { ref } }`, library, apitest.UniqueName(), turn)
				case 1, 2, 3, 4:
					return evaluation
				}
				return `{ library(name: "` + library + `") { components(first: 10) { nodes { name head { ref message } } } } }`
			}
			// The heap can be level only once the cache of graphs is full, and a new Neo4j is slow until its code is compiled.
			const warmingRequests, round, mostRounds = 10_000, 15, 6
			for sent, rounds := 0.0, 0; sent < warmingRequests && rounds < mostRounds; rounds++ {
				sent += round * sustain(b, c, round*time.Second, mixed)
			}
			warm := liveHeap()
			b.ReportMetric(sustain(b, c, 20*time.Second, mixed), "mixed/s")
			b.ReportMetric(warm, "warm-MB")
			atMost(b, liveHeap()/warm, 1.25, "heap-ratio")
			var pinned, head []float64
			for range 3 {
				rate := func(query string) float64 { return sustain(b, c, 2*time.Second, func(int64) string { return query }) }
				trivial := rate("{ __typename }")
				pinned, head = append(pinned, trivial/rate(evaluation)), append(head, trivial/rate(strings.Replace(evaluation, "@1", "", 1)))
				b.ReportMetric(trivial, "typename/s")
			}
			atMost(b, median(pinned), 2, "pinned-ratio")
			atMost(b, median(head), 2, "head-ratio")
		})
	}
}
