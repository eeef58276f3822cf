package neo4j

import (
	"context"
	"errors"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"espalier/store"
	"espalier/store/internal/columns"
)

func (s *neo4jStore) Commit(ctx context.Context, c store.Commit) (store.Version, error) {
	planned, structure, notes := columns.Split(c)
	var made store.Version
	err := s.within(ctx, bolt.AccessModeWrite, func(t transaction) (err error) {
		made, err = t.commit(c, planned, structure, notes)
		return err
	})
	if errors.Is(err, store.ErrUnavailable) {
		// The reply may be all that was lost.
		if found, lookup := one(ctx, s, readVersion, findOperation, operationParams(c)); lookup == nil {
			return found, nil
		}
	}
	if err != nil {
		return store.Version{}, err
	}
	return made, nil
}

const findOperation = "MATCH (v:Version {component: $component, operation: $operation})" + returnVersion

func operationParams(c store.Commit) params {
	return params{"component": c.Component, "operation": c.Operation}
}

func (t transaction) commit(c store.Commit, v store.Version, structure columns.Structure, notes columns.Notes) (store.Version, error) {
	// Isolation is read-committed, so the head is read only once the SET has taken the component's lock.
	component, err := first(collect(t, readComponent, `MATCH (l:Library {name: $library})
		MERGE (c:Component {name: $component}) ON CREATE SET c.versionCount = 0, c.kind = $kind
		SET c.locked = true REMOVE c.locked
		FOREACH (once IN CASE c.versionCount WHEN 0 THEN [1] ELSE [] END | CREATE (c)-[:IN]->(l))
		WITH c OPTIONAL MATCH (c)-[:HEAD {branch: 'main'}]->(head:Version)
		RETURN c.name AS name, c.kind AS kind, coalesce(head.number, 0) AS head, c.versionCount AS versionCount`,
		params{"library": c.Library, "component": c.Component, "kind": string(c.Kind)}))
	if err != nil {
		return v, err
	}
	if earlier, err := first(collect(t, readVersion, findOperation, operationParams(c))); !errors.Is(err, store.ErrNotFound) {
		return earlier, err
	}
	if component.Head != c.Head || component.Kind != c.Kind {
		return v, store.ErrConflict
	}
	v.Number = component.VersionCount + 1
	if err := t.putGraph(v.Hash, structure); err != nil {
		return v, err
	}
	return v, t.createVersion(c, v, notes)
}

func (t transaction) createVersion(c store.Commit, v store.Version, notes columns.Notes) error {
	values := make([]any, len(notes.Values))
	for i, column := range notes.Values {
		values[i] = params{"attribute": column.Attribute, "nodes": indexes(column.Nodes), "numbers": column.Numbers}
	}
	linked, err := first(collect(t, func(r row) int { return r.integer("linked") }, `
		MATCH (c:Component {name: $version.component}), (g:Graph {hash: $version.hash})
		SET c.versionCount = $version.number
		CREATE (v:Version $version), (v)-[:OF]->(c), (v)-[:GRAPH]->(g),
		       (v)-[:RECIPE]->(:Recipe $recipe), (v)-[:NAMES]->(:Names {names: $names, labels: $labels})
		FOREACH (column IN $values |
		  CREATE (v)-[:VALUES]->(:Values {attribute: column.attribute, nodes: column.nodes, numbers: column.numbers}))
		WITH c, v
		CALL (c) { MATCH (c)-[old:HEAD {branch: 'main'}]->() DELETE old }
		CREATE (c)-[:HEAD {branch: 'main'}]->(v)
		WITH v
		CALL (v) { UNWIND range(0, size($parents) - 1) AS i MATCH (to:Version {ref: $parents[i]})
		           CREATE (v)-[:PARENT {position: i}]->(to) RETURN count(*) AS parents }
		CALL (v) { UNWIND range(0, size($uses) - 1) AS i MATCH (to:Version {ref: $uses[i]})
		           CREATE (v)-[:USES {position: i}]->(to) RETURN count(*) AS uses }
		RETURN parents + uses AS linked`,
		params{
			"version": params{
				"ref": v.String(), "component": v.Component, "number": v.Number, "operation": c.Operation, "hash": v.Hash, "kind": string(v.Kind),
				"inputCount": v.InputCount, "outputCount": v.OutputCount, "nodeCount": v.NodeCount,
				"author": v.Author, "message": v.Message, "created": v.Created,
			},
			"recipe": params{"kind": c.Recipe.Kind, "text": c.Recipe.Text, "values": c.Recipe.Values},
			"names":  notes.Names, "labels": notes.Labels, "values": values,
			"parents": refTexts(v.Parents), "uses": refTexts(v.Uses),
		}))
	if err == nil && linked < len(v.Parents)+len(v.Uses) {
		return store.ErrNotFound
	}
	return err
}
