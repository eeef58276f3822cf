package main

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"espalier/internal/apitest"
	"espalier/internal/graphtest"
	"espalier/internal/neo4jtest"
)

const keyedCommit = `mutation ($component: String!, $text: String!) {
	commit(input: {component: $component, source: {text: $text}, idempotencyKey: "once"}) { ref } }`

// wideModel is large enough for a kill to land in the middle of its commit. Its cost is 300 times its number.
func wideModel(library string, number int) apitest.Variables {
	step := fmt.Sprintf(`step("%s %d", cost=%d)`, library, number, number)
	return apitest.Variables{"component": fmt.Sprint(library, "/m", number), "text": strings.Repeat(step+" * ", 299) + step + " ; and/300"}
}

// crashWhileWriting kills something under eight writers, and then checks what a recovered server holds.
func crashWhileWriting(t *testing.T, s process, kill func(), recovered func() process) {
	library := apitest.UniqueName()
	s.Do(`mutation ($name: String!) { createLibrary(name: $name) { name } }`, apitest.Variables{"name": library})
	var mutex sync.Mutex
	var writers sync.WaitGroup
	sent, answered, enough := 0, map[int]bool{}, make(chan struct{})
	for range 8 {
		writers.Go(func() {
			for ok := true; ok; {
				mutex.Lock()
				sent++
				number := sent
				mutex.Unlock()
				r, err := s.Try(keyedCommit, wideModel(library, number))
				if ok = err == nil && r.Code() == "" && number < 2000; err == nil && r.Code() != "" && r.Code() != "UNAVAILABLE" {
					t.Errorf("a writer got %+v", r.Errors)
				}
				mutex.Lock()
				if answered[number] = err == nil && r.Code() == ""; len(answered) == 16 {
					close(enough)
				}
				mutex.Unlock()
			}
		})
	}
	select {
	case <-enough:
	case <-time.After(time.Minute):
		t.Error("the writers made no headway")
	}
	kill()
	writers.Wait()

	s = recovered()
	for number := 1; number <= sent; number++ {
		v := s.Send(`query ($ref: String!) { version(ref: $ref) { evaluate(metric: MIN_COST) { value } } }`, apitest.Variables{"ref": wideModel(library, number)["component"]})
		if whole := v.At("version.evaluate.value") == float64(300*number); !whole && (answered[number] || v.Code() != "NOT_FOUND") {
			t.Errorf("commit %d, answered %v, is now %+v", number, answered[number], v)
		}
		s.Want(keyedCommit, "commit.ref", fmt.Sprintf(`"%s/m%d@1"`, library, number), wideModel(library, number))
	}
	if events := s.Do(`query ($name: String!) { library(name: $name) { events(first: 5000) { nodes { kind } } } }`,
		apitest.Variables{"name": library}).At("library.events.nodes").([]any); len(events) != 1+sent {
		t.Errorf("%d commits logged %d events", sent, len(events)-1)
	}
}

func TestKillingTheServerInMidWrite(t *testing.T) {
	onBothStores(t, func(t *testing.T, storeFlags ...string) {
		s := startServer(t, apitest.AdminToken, storeFlags...)
		crashWhileWriting(t, s, s.kill, func() process { return startServer(t, apitest.AdminToken, storeFlags...) })
	})
}

func espalier(t *testing.T, args ...string) {
	t.Helper()
	if output, err := exec.Command("espalier", args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", args, err, output)
	}
}

// filledStore returns a directory whose store has something of every kind in it.
func filledStore(t *testing.T) string {
	directory := t.TempDir()
	s := startServer(t, apitest.AdminToken, "--demo", "--data", directory)
	s.As("ana")
	for _, query := range examples(t, "graphql") {
		if !strings.HasPrefix(query, "subscription") {
			s.Do(query)
		}
	}
	s.Do(`mutation { setMember(library: "acme", user: "ana", role: READER) deprecate(ref: "acme/office@1", reason: "Old") { ref }
		fork(input: {ref: "acme/office", component: "demo/copy"}) { ref } updateComponent(name: "demo/copy", archived: true, description: "é") { name }
		createTag(ref: "demo/phishing@1", name: "audited") { name } createBranch(ref: "demo/phishing@1", name: "trial") { name }
		commitInterpretation(input: {name: "acme/same", text: "matrices: {}"}) { ref } }`)
	s.kill()
	return directory
}

// These share a Neo4j of their own, which takes long to start.
func TestWithANeo4jToItself(t *testing.T) {
	db := neo4jtest.Start(t)
	t.Run("servers that start together migrate once", func(t *testing.T) {
		directory := t.TempDir()
		var all sync.WaitGroup
		for range 3 {
			for _, flags := range [][]string{{"--neo4j", db.URI}, {"--data", directory}} {
				all.Go(func() {
					s := startServer(t, apitest.AdminToken, flags...)
					s.Want("{ users { nodes { name } } serverEvents { nodes { kind } } }", "serverEvents.nodes.kind", `["USER_CREATED"]`)
				})
			}
		}
		if all.Wait(); len(cypher(t, db.URI, "MATCH (s:Schema) RETURN s")) != 1 {
			t.Error("there is not one record of the schema")
		}
	})
	cypher(t, db.URI, "MATCH (n) WHERE NOT n:Schema DETACH DELETE n")
	t.Run("a backup goes there and back unchanged", func(t *testing.T) {
		file := func(name string) string { return filepath.Join(t.TempDir(), name) }
		first, second, third, again := file("1"), file("2"), file("3"), t.TempDir()
		espalier(t, "backup", first, "--data", filledStore(t))
		espalier(t, "restore", first, "--neo4j", db.URI)
		espalier(t, "backup", second, "--neo4j", db.URI)
		espalier(t, "restore", second, "--data", again)
		espalier(t, "restore", second, "--data", again, "--resume")
		espalier(t, "backup", third, "--data", again)
		for _, copied := range []string{second, third} {
			if !bytes.Equal(graphtest.Must(os.ReadFile(first)), graphtest.Must(os.ReadFile(copied))) {
				t.Errorf("backup %s differs from the first", filepath.Base(copied))
			}
		}
	})
	t.Run("killing it in mid-write", func(t *testing.T) {
		s := startServer(t, apitest.AdminToken, "--neo4j", db.URI)
		crashWhileWriting(t, s, db.Kill, func() process {
			s.Refused("{ viewer { name } }", "UNAVAILABLE", "try again")
			if status, _ := get(http.DefaultClient, s.URL+"/readyz"); status != http.StatusServiceUnavailable {
				t.Errorf("/readyz gives %d", status)
			}
			db.Restart(t)
			s.Want("{ viewer { name } }", "viewer.name", `"admin"`)
			return startServer(t, apitest.AdminToken, "--neo4j", db.URI)
		})
	})
	t.Run("the manual's Cypher finds something, and nothing is left over", func(t *testing.T) {
		rows := func(query string) int { return len(cypher(t, db.URI, query)) }
		for _, query := range examples(t, "cypher") {
			if rows(query) == 0 {
				t.Errorf("no rows from %s", query)
			}
		}
		if stray := rows("MATCH (g:Graph) WHERE NOT (g)<-[:GRAPH]-() OR g.nodeCount <> COUNT { (g)-[:CONTAINS]->() } RETURN g"); stray > 0 {
			t.Errorf("%d graphs are partial or belong to no version", stray)
		}
	})
	t.Run("each release's dump opens whole", func(t *testing.T) { eachDumpOpensWhole(t, db.URI) })
	t.Run("a newer store is refused untouched", func(t *testing.T) {
		cypher(t, db.URI, "MATCH (s:Schema) SET s.applied = 1000")
		before := dump(t, db.URI)
		output, err := exec.Command("espalier", "serve", "--listen", "127.0.0.1:0", "--neo4j", db.URI).CombinedOutput()
		if err == nil || !strings.Contains(string(output), "newer release") || dump(t, db.URI) != before {
			t.Errorf("%v: %s", err, output)
		}
	})
}

func TestADamagedBackupIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	original, file := filepath.Join(t.TempDir(), "backup"), filepath.Join(t.TempDir(), "damaged")
	source, target := filledStore(t), t.TempDir()
	espalier(t, "backup", original, "--data", source)
	text := string(graphtest.Must(os.ReadFile(original)))
	for want, damaged := range map[string]string{
		"does not match its hash": strings.Replace(text, `"kind":"or"`, `"kind":"and"`, 1), "does not match its checksum": strings.Replace(text, `"cost":30`, `"cost":31`, 1),
		"cut short": text[:strings.LastIndex(text, `{"sha256`)], "has format 2": strings.Replace(text, `Backup":1`, `Backup":2`, 1),
	} {
		if err := os.WriteFile(file, []byte(damaged), 0o600); err != nil {
			t.Fatal(err)
		}
		if output, err := exec.Command("espalier", "restore", file, "--data", target).CombinedOutput(); err == nil || !strings.Contains(string(output), want) {
			t.Errorf("got %s, want %q", output, want)
		}
	}
	espalier(t, "restore", original, "--data", target)
	if output, err := exec.Command("espalier", "restore", original, "--data", target).CombinedOutput(); err == nil {
		t.Errorf("a second restore gave %s", output)
	}
}
