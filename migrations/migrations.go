// Package migrations holds the numbered scripts that bring a store's schema up
// to date. A released script never changes: a change is a new script.
package migrations

import (
	"embed"
	"io/fs"
)

//go:embed sqlite/*.sql neo4j/*.cypher
var files embed.FS

// SQLite returns the scripts in order. Each runs in one transaction.
func SQLite() []string { return scripts("sqlite/*") }

// Neo4j returns the scripts in order. Their statements end in a semicolon and a
// line break. Each runs in a transaction of its own, so each must be safe to run again.
func Neo4j() []string { return scripts("neo4j/*") }

func scripts(pattern string) []string {
	// Embedded files and a fixed pattern cannot fail.
	names, _ := fs.Glob(files, pattern)
	texts := make([]string, len(names))
	for i, name := range names {
		data, _ := files.ReadFile(name)
		texts[i] = string(data)
	}
	return texts
}
