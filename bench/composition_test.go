package bench_test

import (
	"fmt"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"espalier/internal/apitest"
	"espalier/internal/corpus"
	"espalier/internal/graphtest"
	"espalier/library"
	"espalier/server"
	"espalier/store"
	"espalier/store/sqlite"
)

func serve(b *testing.B, s store.Store) apitest.Client {
	service := library.New(s, library.Limits{})
	graphtest.Must(service.EnsureAdmin(b.Context(), apitest.AdminToken))
	listening := httptest.NewServer(server.New(service, server.Options{MaxRequests: 1_000_000}))
	b.Cleanup(func() {
		listening.Close()
		if err := s.Close(); err != nil {
			b.Error(err)
		}
	})
	return apitest.Client{T: b, URL: listening.URL, Token: apitest.AdminToken}
}

func BenchmarkCompositionPays(b *testing.B) {
	// The corpus has fewer than 50 trees, so each serves twice, the second time with one gate changed.
	trees := strings.Fields(`baobab1 baobab3 das9201 das9206 das9207 das9208 das9601 edf9201 edf9202 edf9204 edf9205 edf9206 edfpa14b
		edfpa14o edfpa14p edfpa14q edfpa14r edfpa15b edfpa15o edfpa15p edfpa15q edfpa15r elf9601 isp9602 jbd9601`)
	variant := func(tree string, changes int) string {
		text := corpus.Read(b, "aralia/"+tree+".xml")
		for range changes {
			before, after, _ := strings.Cut(text[len(text)/4:], "<or>")
			text = text[:len(text)/4] + before + "<and>" + strings.Replace(after, "</or>", "</and>", 1)
		}
		return text
	}
	c := serve(b, graphtest.Must(sqlite.Open(b.Context(), b.TempDir())))
	c.Do(`mutation { createLibrary(name: "plant") { name } }`)
	commit := func(component, text string, parent any) {
		c.Do(`mutation ($component: String!, $text: String!, $parent: String) {
			commit(input: {component: $component, source: {text: $text}, parent: $parent}) { ref } }`,
			apitest.Variables{"component": component, "text": text, "parent": parent})
	}
	var parts []string
	for i := range 2 * len(trees) {
		parts = append(parts, fmt.Sprint("plant/part", i))
		commit(parts[i], variant(trees[i/2], i%2), nil)
	}
	whole := "(" + strings.Join(parts, " * ") + ") ; atleast(10)/50"
	evaluate := func() float64 {
		return seconds(func() {
			c.Want(`{ version(ref: "plant/whole") { evaluate(metric: PROBABILITY) { exact } } }`, "version.evaluate.exact", "true")
		})
	}
	commit("plant/whole", whole, nil)
	first, again := evaluate(), []float64{}
	for i, tree := range trees {
		commit(parts[2*i], variant(tree, 2), parts[2*i]+"@1")
		commit("plant/whole", whole, fmt.Sprint("plant/whole@", i+1))
		again = append(again, evaluate())
	}
	mean := 0.0
	for _, s := range again {
		mean += s / float64(len(again))
	}
	b.ReportMetric(first, "first-s")
	b.ReportMetric(slices.Max(again)/first, "worst-ratio")
	atMost(b, mean/first, 0.1, "mean-ratio")
}
