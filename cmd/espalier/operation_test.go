package main

import (
	"context"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"espalier/internal/apitest"
	"espalier/internal/graphtest"
)

func get(client *http.Client, url string) (int, string) {
	response := graphtest.Must(client.Get(url)) //nolint:bodyclose // It is closed on the next line.
	defer func() { _ = response.Body.Close() }()
	return response.StatusCode, string(graphtest.Must(io.ReadAll(response.Body)))
}

// startCapped runs a server under a limit of the shell's ulimit.
func startCapped(t *testing.T, limit string, args ...string) process {
	if testing.Short() || runtime.GOOS != "linux" {
		t.Skip("this needs Linux's limits, and a build without the race detector")
	}
	return startProcess(t, apitest.AdminToken, exec.Command("sh", append([]string{"-c", "ulimit " + limit + ` && exec espalier serve --listen 127.0.0.1:0 "$@"`, "sh"}, args...)...))
}

func repeated(count int, each func(i int) string) string {
	var text strings.Builder
	for i := range count {
		text.WriteString(each(i))
	}
	return text.String()
}

type spaces struct{}

func (spaces) Read(p []byte) (int, error) { return copy(p, strings.Repeat(" ", len(p))), nil }

func TestWhatIsTooLargeIsRefusedUnderACapOnMemoryAndTime(t *testing.T) {
	// Past 1.5 GB or two minutes of processor time, the system kills the server.
	s := startCapped(t, "-d 1500000 && ulimit -t 120", "--data", t.TempDir())
	if r := s.Post(io.LimitReader(spaces{}, 65<<20)); r.Code() != "LIMIT_EXCEEDED" {
		t.Errorf("a huge body gave %+v", r)
	}
	const many = 20_000
	for _, query := range []string{
		"{" + strings.Repeat("a{", many) + "b" + strings.Repeat("}", many+1),
		`{ version(ref: "a/b") {` + strings.Repeat("parents {", 25) + "ref" + strings.Repeat("}", 27),
		"{" + strings.Repeat("__typename ", 4*many) + "}",
		"{" + repeated(3000, func(i int) string { return fmt.Sprintf(`a%d: draft(source: {expression: "id"}) { hash } `, i) }) + "}",
		"{" + repeated(5000, func(i int) string { return fmt.Sprintf("...f%d ", i) }) + "}" +
			repeated(5000, func(i int) string { return fmt.Sprintf("fragment f%d on Query { a%[1]d: __typename } ", i) }),
		"{ ...f0 } fragment f60 on Query { __typename }" +
			repeated(60, func(i int) string { return fmt.Sprintf("fragment f%d on Query { ...f%d ...f%[2]d } ", i, i+1) }),
		`{ draft(source: {graph: {nodes: [], outputs: [` + strings.Repeat(`"a" `, 10*many) + `]}}) { hash } }`,
	} {
		s.Refused(query, "LIMIT_EXCEEDED", "")
	}
	ladder := "step g0 cost=1\noutput g60\n" + repeated(60, func(i int) string { return fmt.Sprintf("g%d = and(g%d, g%[2]d)\n", i+1, i) })
	wide := strings.Repeat("id * ", 19) + "id"
	for _, c := range []struct{ text, field, says string }{
		{"step a\noutput " + strings.Repeat("not(", 1e6) + "a" + strings.Repeat(")", 1e6), "hash", "5000 levels"},
		{"<adtree>" + strings.Repeat("<node>", 1e6), "hash", "5000 levels"},
		{ladder, "previewRewrite(input: {strategy: TO_TREE, allowChange: true}) { allowed }", "nodes"},
		{ladder, "export(format: ADTOOL)", "unfolded"},
		{wide, "evaluate(metric: PROBABILITY) { matrix }", "ports"},
	} {
		s.Refused("query ($text: String) { draft(source: {text: $text}) { "+c.field+" } }", "LIMIT_EXCEEDED", c.says, apitest.Variables{"text": c.text})
	}
	s.Want("{ viewer { name } }", "viewer.name", `"admin"`)

	small := startCapped(t, "-d 1500000 && ulimit -t 120", "--data", t.TempDir(), "--max-nodes", "50000")
	small.Do(`mutation { createLibrary(name: "acme") { name } }`)
	response := small.Do(commitText, apitest.Variables{"component": "acme/d0", "text": "step a\noutput a"})
	for i := 0; i < 40 && response.Code() == ""; i++ {
		response = small.Send(commitText, apitest.Variables{"component": fmt.Sprint("acme/d", i+1), "text": fmt.Sprintf("acme/d%d * acme/d%[1]d ; and", i)})
	}
	if response.Code() != "LIMIT_EXCEEDED" {
		t.Errorf("doubling gave %+v", response)
	}
}

const commitText = `mutation ($component: String!, $text: String!) { commit(input: {component: $component, source: {text: $text}}) { ref } }`

func TestAFullDiskIsAnErrorAndCorruptsNothing(t *testing.T) {
	directory := t.TempDir()
	s := startCapped(t, "-f 3000", "--data", directory)
	s.Do(`mutation { createLibrary(name: "acme") { name } }`)
	var response apitest.Response
	stored := -1
	for ; response.Code() == "" && stored < 500; stored++ {
		text := "output s0\n" + repeated(500, func(i int) string { return fmt.Sprintf("step s%d \"%s\"\n", i, apitest.UniqueName()) })
		response = s.Send(commitText, apitest.Variables{"component": fmt.Sprint("acme/c", stored+1), "text": text})
	}
	const allSteps = `{ library(name: "acme") { components(first: 1000) { nodes { head { node(name: "s499") { kind } } } } } }`
	count := func() int { return strings.Count(s.Do(allSteps).JSON("library"), "STEP") }
	if response.Code() != "UNAVAILABLE" || stored == 0 || count() != stored {
		t.Fatalf("after %d commits, got %+v", stored, response)
	}
	s.kill()
	if s = startServer(t, apitest.AdminToken, "--data", directory); count() != stored {
		t.Errorf("%d of %d commits are left", count(), stored)
	}
	s.Do(commitText, apitest.Variables{"component": "acme/after", "text": "id"})
}

// awaitMetric waits for a line of /metrics. Its deadline only keeps a failure from hanging.
func (p process) awaitMetric(line string) {
	p.T.Helper()
	text := ""
	for deadline := time.Now().Add(30 * time.Second); !strings.Contains(text, "\n"+line+"\n"); time.Sleep(20 * time.Millisecond) {
		if _, text = get(http.DefaultClient, p.URL+"/metrics"); time.Now().After(deadline) {
			p.T.Fatalf("there is no %s in\n%s", line, text)
		}
	}
}

func TestHeavyWorkStarvesNobodyAndStopsWhenItsClientLeaves(t *testing.T) {
	s, r := startServer(t, apitest.AdminToken, "--data", t.TempDir(), "--max-evaluations", "2", "--timeout", "1h"), rand.New(rand.NewPCG(1, 1))
	other := s.As("other")
	hard := repeated(300, func(i int) string { return fmt.Sprintf(`step s%d probability=0.05\n`, i) }) + "output or(" +
		repeated(1200, func(int) string { return fmt.Sprintf("and(s%d, s%d, s%d), ", r.IntN(300), r.IntN(300), r.IntN(300)) }) + "false)"
	body := fmt.Sprintf(`{"query": "query ($t: String) { draft(source: {text: $t}) { evaluate(metric: PROBABILITY) { value } } }", "variables": {"t": "%s"}}`, hard)
	ctx, leave := context.WithCancel(t.Context())
	defer leave()
	for range 4 {
		request := graphtest.Must(http.NewRequestWithContext(ctx, http.MethodPost, s.URL+"/graphql", strings.NewReader(body)))
		request.Header = http.Header{"Content-Type": {"application/json"}, "Authorization": {"Bearer " + s.Token}}
		go func() {
			if response, err := http.DefaultClient.Do(request); err == nil {
				_ = response.Body.Close()
			}
		}()
	}
	s.awaitMetric("espalier_evaluations_waiting 3")
	s.Want("{ viewer { name } }", "viewer.name", `"admin"`)
	other.Want(`{ draft(source: {text: "step a cost=7\noutput a"}) { evaluate(metric: MIN_COST) { value } } }`, "draft.evaluate.value", "7")
	leave()
	s.awaitMetric("espalier_evaluations_waiting 0")
	s.awaitMetric("espalier_evaluations_running 0")
}

func TestServingOverTLS(t *testing.T) {
	// This server is only for its certificate, and a client that trusts it.
	issuer := httptest.NewTLSServer(nil)
	defer issuer.Close()
	pair, file := issuer.TLS.Certificates[0], filepath.Join(t.TempDir(), "both.pem")
	graphtest.Must(0, os.WriteFile(file, append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: graphtest.Must(x509.MarshalPKCS8PrivateKey(pair.PrivateKey))})...), 0o600))
	s := startServer(t, apitest.AdminToken, "--data", t.TempDir(), "--tls-cert", file, "--tls-key", file)
	if status, _ := get(issuer.Client(), s.URL+"/readyz"); status != http.StatusOK || !strings.HasPrefix(s.URL, "https://") {
		t.Errorf("%s gave %d", s.URL, status)
	}
}

func TestShuttingDownEndsSubscriptionsAndExitsCleanly(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no SIGTERM")
	}
	s := startServer(t, apitest.AdminToken, "--demo")
	next := s.Subscribe(`subscription { events(library: "demo", after: "MA") { kind } }`)
	if next().Data == nil {
		t.Fatal("there was no event")
	}
	graphtest.Must(0, s.command.Process.Signal(syscall.SIGTERM))
	for next().Data != nil {
		continue
	}
	if err := s.command.Wait(); err != nil {
		t.Error(err)
	}
}
