package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"espalier/store"
	"espalier/store/neo4j"
	"espalier/store/sqlite"
)

const defaultDataDirectory = "espalier-data"

// storage holds the flags that choose a store.
type storage struct {
	command        *cobra.Command
	directory, uri string
	// mustExist keeps a mistyped directory from passing for an empty store.
	mustExist bool
}

func addStorage(command *cobra.Command) *storage {
	s := &storage{command: command}
	command.Flags().StringVar(&s.directory, "data", "", "`directory` of the embedded store (default "+defaultDataDirectory+")")
	command.Flags().StringVar(&s.uri, "neo4j", "", "`URI` of a Neo4j to use instead; the login is ESPALIER_NEO4J_USER and ESPALIER_NEO4J_PASSWORD")
	return s
}

func (s *storage) open(ctx context.Context) (store.Store, error) {
	// A flag outranks the other store's variable.
	dataFlag, neo4jFlag := s.command.Flags().Changed("data"), s.command.Flags().Changed("neo4j")
	if s.directory != "" && s.uri != "" && dataFlag == neo4jFlag {
		return nil, usagef("choose one store: --data or --neo4j")
	}
	if s.uri == "" || dataFlag && s.directory != "" {
		directory := cmp.Or(s.directory, defaultDataDirectory)
		if _, err := os.Stat(filepath.Join(directory, sqlite.FileName)); err != nil && s.mustExist {
			return nil, fmt.Errorf("there is no store in %s", directory)
		}
		return sqlite.Open(ctx, directory)
	}
	config := neo4j.Config{URI: s.uri, User: os.Getenv("ESPALIER_NEO4J_USER"), Password: os.Getenv("ESPALIER_NEO4J_PASSWORD")}
	if config.Password != "" {
		config.User = cmp.Or(config.User, "neo4j")
	}
	return neo4j.Open(ctx, config)
}
