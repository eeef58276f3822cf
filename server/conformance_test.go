package server_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"espalier/internal/apitest"
	"espalier/internal/graphtest"
)

func runNode(t *testing.T, c apitest.Client, script string, args ...string) (string, error) {
	if _, err := os.Stat("../node_modules"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("the reference clients are not installed: run npm ci")
	}
	output, err := exec.CommandContext(t.Context(), "node", append([]string{"conformance/" + script, c.URL + "/graphql", c.Token}, args...)...).CombinedOutput()
	return string(output), err
}

func TestTheReferenceClientsWork(t *testing.T) {
	c := sqliteOpener(t).serve(t)
	output, err := runNode(t, c, "clients.js", newLibrary(c)("acme"))
	if t.Log(output); err != nil {
		t.Error(err)
	}
}

func TestTheSchemaBreaksNoClientOfARelease(t *testing.T) {
	c := sqliteOpener(t).serve(t)
	for _, release := range graphtest.Must(filepath.Glob("../testdata/releases/[0-9]*")) {
		if output, err := runNode(t, c, "schema.js", filepath.Join(release, "schema.graphql")); err != nil {
			t.Error(output)
		}
	}
	richer := filepath.Join(t.TempDir(), "schema.graphql")
	graphtest.Must(0, os.WriteFile(richer, append(graphtest.Must(os.ReadFile("../testdata/releases/1/schema.graphql")), "extend type User { gone: Int }"...), 0o600))
	if output, err := runNode(t, c, "schema.js", richer); err == nil || !strings.Contains(output, "User.gone was removed") {
		t.Errorf("a removed field went unnoticed: %s", output)
	}
}
