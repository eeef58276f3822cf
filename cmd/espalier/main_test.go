package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"espalier/internal/apitest"
	"espalier/internal/neo4jtest"
)

type stoppingNeo4j struct{ *testing.M }

func (m stoppingNeo4j) Run() int {
	defer neo4jtest.Stop()
	return m.M.Run()
}

// TestMain puts this program on the PATH as espalier.
func TestMain(m *testing.M) {
	testscript.Main(stoppingNeo4j{m}, map[string]func(){"espalier": main})
}

func TestScripts(t *testing.T) {
	server := startServer(t, apitest.AdminToken, "--data", t.TempDir())
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", os.Getenv("GORACE"))
			env.Setenv("URL", server.URL)
			env.Setenv("ADMIN", server.Token)
			env.Setenv("HOME", env.WorkDir)
			env.Setenv("AppData", env.WorkDir)
			return os.CopyFS(env.WorkDir, os.DirFS(filepath.Join("..", "..", "testdata")))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "capture": capture, "forget": forget},
	})
}

// exits runs espalier with the arguments after the first, which is the status that it must give.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec("espalier", args[1:]...)
	if err == nil || err.Error() != "exit status "+args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// capture puts the last command's output in a variable.
func capture(ts *testscript.TestScript, _ bool, args []string) {
	ts.Setenv(args[0], strings.TrimSpace(ts.ReadFile("stdout")))
}

// forget makes the settings remember one component in place of another.
func forget(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(filepath.WalkDir(ts.Getenv("HOME"), func(path string, entry os.DirEntry, err error) error {
		if err != nil || entry.Name() != "settings.json" {
			return err
		}
		return os.WriteFile(path, []byte(strings.ReplaceAll(ts.ReadFile(path), args[0], args[1])), 0o600)
	}))
}
