package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"espalier/internal/apitest"
	"espalier/internal/graphtest"
	"espalier/internal/neo4jtest"
	"espalier/store/sqlite"
)

var record = flag.String("record", "", "number of a new folder in testdata/releases, to hold what this version stores")

const releasesFolder = "../../testdata/releases"

// everything is asked when a release is recorded, and kept with its answer.
const everything = `{ users { nodes { name admin disabled created } } tokens { name readOnly created }
  libraries(first: 5) { nodes { name description public creator members { user role }
    events(first: 100) { nodes { cursor kind actor subject detail time } }
    components(first: 30, includeArchived: true) { nodes { name description archived branches { name version { ref } } tags { name version { ref } }
      versions(first: 10) { nodes { ref hash author created message deprecated parents { ref } uses { ref } origin { ref } recipe { kind text values }
        nodes(first: 30) { nodes { name label kind threshold children { name } values { attribute value } } } } } } } } }
  version(ref: "demo/release@1") { evaluate(metric: MIN_COST) { value } previewUpgrade { result { hash } } } }
`

func releases() []string { return graphtest.Must(filepath.Glob(releasesFolder + "/[0-9]*")) }

func readText(path ...string) string {
	return string(graphtest.Must(os.ReadFile(filepath.Join(path...))))
}

func writeText(text string, path ...string) {
	graphtest.Must(0, os.WriteFile(filepath.Join(path...), []byte(text), 0o644))
}

func answerTo(s process, query string) string {
	return string(graphtest.Must(json.Marshal(s.Do(query).Data))) + "\n"
}

// opensWhole starts a server on a release's store, compares all that it holds, and builds on it.
func opensWhole(t *testing.T, release string, storeFlags ...string) {
	s := startServer(t, apitest.AdminToken, storeFlags...)
	defer s.kill()
	if diff := cmp.Diff(readText(release, "answer.json"), answerTo(s, readText(release, "query.graphql"))); diff != "" {
		t.Errorf("%s: %s", release, diff)
	}
	s.Want(`mutation { upgrade(input: {ref: "demo/release"}) { version { evaluate(metric: MIN_COST) { value } } } }`, "upgrade.version.evaluate.value", "3250")
}

func TestWhatEachReleaseStoredOpensWhole(t *testing.T) {
	if len(releases()) == 0 {
		t.Fatal("there are no releases")
	}
	for _, release := range releases() {
		copied, restored := t.TempDir(), t.TempDir()
		writeText(readText(release, sqlite.FileName), copied, sqlite.FileName)
		opensWhole(t, release, "--data", copied)
		espalier(t, "restore", filepath.Join(release, "backup.jsonl"), "--data", restored)
		opensWhole(t, release, "--data", restored)
		for _, file := range []string{"model.esp", "model.json"} {
			if got := answerOf(t, "eval", filepath.Join(release, file), "--metric", "min-cost"); got.Value != 1750 {
				t.Errorf("%s of %s costs %v", file, release, got.Value)
			}
		}
	}
}

func cypher(t *testing.T, uri, query string) []*bolt.Record {
	driver := graphtest.Must(bolt.NewDriverWithContext(uri, bolt.NoAuth()))
	defer func() { _ = driver.Close(t.Context()) }()
	return graphtest.Must(bolt.ExecuteQuery(t.Context(), driver, query, nil, bolt.EagerResultTransformer)).Records
}

func wipe(t *testing.T, uri string) {
	cypher(t, uri, "MATCH (n) DETACH DELETE n")
	for _, kind := range []string{"CONSTRAINT", "INDEX"} {
		for _, row := range cypher(t, uri, "SHOW "+kind+" YIELD name, type WHERE type <> 'LOOKUP' RETURN name") {
			cypher(t, uri, fmt.Sprintf("DROP %s `%s`", kind, row.Values[0]))
		}
	}
}

// eachDumpOpensWhole needs a Neo4j that it may empty.
func eachDumpOpensWhole(t *testing.T, uri string) {
	for _, release := range releases() {
		wipe(t, uri)
		for statement := range strings.SplitSeq(strings.TrimSuffix(readText(release, "neo4j.cypher"), ";\n"), ";\n") {
			cypher(t, uri, statement)
		}
		opensWhole(t, release, "--neo4j", uri)
	}
}

func literal(value any) string {
	var parts []string
	switch v := value.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			parts = append(parts, key+": "+literal(v[key]))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case []any:
		for _, item := range v {
			parts = append(parts, literal(item))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case time.Time:
		return fmt.Sprintf("datetime(%q)", v.Format(time.RFC3339Nano))
	case float64:
		return fmt.Sprintf(`toFloat("%v")`, v)
	}
	return string(graphtest.Must(json.Marshal(value)))
}

func dump(t *testing.T, uri string) string {
	var text strings.Builder
	for _, query := range []string{
		"SHOW CONSTRAINTS YIELD createStatement", "SHOW INDEXES YIELD * WHERE type <> 'LOOKUP' AND owningConstraint IS NULL RETURN createStatement",
	} {
		for _, row := range cypher(t, uri, query) {
			fmt.Fprintf(&text, "%s;\n", row.Values[0])
		}
	}
	numbers := map[string]int{}
	for i, row := range cypher(t, uri, "MATCH (n) RETURN n") {
		n := row.Values[0].(bolt.Node)
		numbers[n.ElementId], n.Props["dumped"] = i, i
		fmt.Fprintf(&text, "%s(:%s %s)", map[bool]string{true: "CREATE\n", false: ",\n"}[i == 0], strings.Join(n.Labels, ":"), literal(n.Props))
	}
	edges := map[string][]any{}
	for _, row := range cypher(t, uri, "MATCH ()-[r]->() RETURN r") {
		r := row.Values[0].(bolt.Relationship)
		edges[r.Type] = append(edges[r.Type], []any{numbers[r.StartElementId], numbers[r.EndElementId], r.Props})
	}
	for _, kind := range slices.Sorted(maps.Keys(edges)) {
		fmt.Fprintf(&text, ";\nUNWIND %s AS e MATCH (a {dumped: e[0]}), (b {dumped: e[1]}) CREATE (a)-[r:%s]->(b) SET r = e[2]", literal(edges[kind]), kind)
	}
	return text.String() + ";\nMATCH (n) REMOVE n.dumped;\n"
}

func TestRecordingARelease(t *testing.T) {
	if *record == "" {
		t.Skip("this runs only with -record")
	}
	release, directory, db := filepath.Join(releasesFolder, *record), filledStore(t), neo4jtest.Start(t)
	graphtest.Must(0, os.MkdirAll(releasesFolder, 0o755))
	graphtest.Must(0, os.Mkdir(release, 0o755))
	s := startServer(t, apitest.AdminToken, "--data", directory)
	writeText(everything, release, "query.graphql")
	writeText(answerTo(s, everything), release, "answer.json")
	for file, format := range map[string]string{"model.esp": "ESP", "model.json": "JSON"} {
		writeText(s.Do(`{ version(ref: "demo/release") { export(format: `+format+`) } }`).At("version.export").(string), release, file)
	}
	s.kill()
	// Closing the store, as a backup does, leaves it all in one file.
	espalier(t, "backup", filepath.Join(release, "backup.jsonl"), "--data", directory)
	writeText(readText(directory, sqlite.FileName), release, sqlite.FileName)
	espalier(t, "restore", filepath.Join(release, "backup.jsonl"), "--neo4j", db.URI)
	writeText(dump(t, db.URI), release, "neo4j.cypher")
}
