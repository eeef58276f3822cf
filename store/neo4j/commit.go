package neo4j

import (
	"context"
	"errors"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"espalier/store"
	"espalier/store/internal/columns"
	"espalier/store/internal/results"
)

func (s *neo4jStore) Commit(ctx context.Context, commits ...store.Commit) ([]store.Version, error) {
	prepared, made := columns.Prepare(commits), make([]store.Version, len(commits))
	var libraries []string
	for _, c := range commits {
		libraries = append(libraries, store.LibraryOf(c.Component))
	}
	err := s.within(ctx, bolt.AccessModeWrite, func(t transaction) (err error) {
		// In sorted order, so that two commits cannot each hold what the other needs.
		for _, library := range columns.Union(libraries, nil) {
			if err := t.lock(library); err != nil {
				return err
			}
		}
		for i := 0; i < len(prepared) && err == nil; i++ {
			made[i], err = t.commit(prepared[i])
		}
		return err
	})
	if errors.Is(err, store.ErrUnavailable) && s.findAll(ctx, commits, made) {
		// The reply was all that was lost.
		err = nil
	}
	if err != nil {
		return nil, err
	}
	return made, nil
}

func (s *neo4jStore) findAll(ctx context.Context, commits []store.Commit, made []store.Version) bool {
	var err error
	for i := 0; i < len(commits) && err == nil; i++ {
		made[i], err = s.VersionByOperation(ctx, commits[i].Component, commits[i].Operation)
	}
	return err == nil
}

type commitState struct {
	library   store.Library
	earlier   []store.Version
	component store.Component
	head      store.Pointer
}

func readCommitState(r row) commitState {
	return commitState{
		library: readLibrary(r.inner("library")), earlier: nested(r, "earlier", readVersion),
		component: orZero(nested(r, "components", readComponent)), head: orZero(nested(r, "heads", readPointer)),
	}
}

func (t transaction) commit(p columns.Prepared) (store.Version, error) {
	state, err := results.First(collect(t, readCommitState, `MATCH (l:Library {name: $library})
		RETURN properties(l) AS library, COLLECT { `+byOperation+` } AS earlier,
		  COLLECT { MATCH (c:Component {name: $component}) RETURN properties(c) } AS components,
		  COLLECT { MATCH (p:Pointer {component: $component, name: $branch}) RETURN properties(p) } AS heads`,
		params{"library": store.LibraryOf(p.Component), "component": p.Component, "operation": p.Operation, "branch": p.Branch}))
	if err != nil {
		return store.Version{}, err
	}
	if len(state.earlier) > 0 {
		return state.earlier[0], nil
	}
	v, err := p.Next(state.component, state.head)
	if err == nil {
		err = t.putGraph(v.Hash, p.Structure)
	}
	if err == nil {
		err = t.createVersion(p, v, columns.Union(state.library.Sources, v.Sources))
	}
	if err == nil {
		err = t.putPointer(store.Pointer{Ref: v.Ref, Name: p.Branch})
	}
	if err == nil {
		err = t.log(p.EventOf(v))
	}
	return v, err
}

func linkTo(relationship, list string) string {
	return `CALL (v) { UNWIND range(0, size($` + list + `) - 1) AS i MATCH (to:Version {ref: $` + list + `[i]})
		CREATE (v)-[:` + relationship + ` {position: i}]->(to) RETURN count(*) AS ` + list + ` } `
}

func (t transaction) createVersion(p columns.Prepared, v store.Version, librarySources []string) error {
	values := make([]any, len(p.Notes.Values))
	for i, column := range p.Notes.Values {
		values[i] = params{"attribute": column.Attribute, "nodes": indexes(column.Nodes), "numbers": column.Numbers}
	}
	return t.change(`MATCH (l:Library {name: $version.library}), (g:Graph {hash: $version.hash})
		MERGE (c:Component {name: $version.component}) ON CREATE SET c.kind = $version.kind, c.description = '', c.archived = false
		SET c.versionCount = $version.number, l.sources = $librarySources
		FOREACH (once IN CASE $version.number WHEN 1 THEN [1] ELSE [] END | CREATE (c)-[:IN]->(l))
		CREATE (v:Version $version), (v)-[:OF]->(c), (v)-[:GRAPH]->(g),
		       (v)-[:RECIPE]->(:Recipe $recipe), (v)-[:NAMES]->(:Names {names: $names, labels: $labels})
		FOREACH (column IN $values |
		  CREATE (v)-[:VALUES]->(:Values {attribute: column.attribute, nodes: column.nodes, numbers: column.numbers}))
		WITH v `+linkTo("PARENT", "parents")+linkTo("USES", "uses")+linkTo("FORK_OF", "origins")+`
		WITH * WHERE parents + uses + origins = size($parents + $uses + $origins) RETURN 1`,
		params{
			"version": params{
				"ref": v.String(), "library": store.LibraryOf(v.Component), "component": v.Component, "number": v.Number, "kind": string(v.Kind),
				"hash": v.Hash, "inputCount": v.InputCount, "outputCount": v.OutputCount, "nodeCount": v.NodeCount,
				"sources": v.Sources, "author": v.Author, "message": v.Message, "created": v.Created,
				"operation": v.Operation, "request": v.Request, "deprecated": v.Deprecated,
			},
			"recipe": params{"kind": p.Recipe.Kind, "text": p.Recipe.Text, "values": p.Recipe.Values},
			"names":  p.Notes.Names, "labels": p.Notes.Labels, "values": values, "librarySources": librarySources,
			"parents": refTexts(v.Parents), "uses": refTexts(v.Uses), "origins": refTexts(columns.Origins(v)),
		})
}
