// Package corpus finds the folder of other people's models that tests and
// benchmarks use. It is not part of the project: ESPALIER_CORPUS names it.
package corpus

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Path returns the path of a file of the corpus, or skips the test if there is none.
func Path(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv("ESPALIER_CORPUS")
	if root == "" {
		t.Skip("no corpus: set ESPALIER_CORPUS")
	}
	return filepath.Join(root, name)
}

// Read returns a file of the corpus.
func Read(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Rows returns the rows of a tab-separated file, without its header.
func Rows(t testing.TB, name string) [][]string {
	t.Helper()
	var rows [][]string
	for line := range strings.Lines(Read(t, name)) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), "\t"))
	}
	return rows[1:]
}

// TooSlow reports whether a tree is left out unless ESPALIER_SLOW is set. nus9601 takes longer than all the others together.
func TooSlow(tree string) bool { return tree == "nus9601" && os.Getenv("ESPALIER_SLOW") == "" }
