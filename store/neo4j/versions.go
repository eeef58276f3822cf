package neo4j

import (
	"context"
	"errors"
	"time"

	"espalier/store"
	"espalier/store/internal/results"
)

const returnVersion = ` RETURN v {.*,
	parents: COLLECT { MATCH (v)-[link:PARENT]->(to) RETURN to {.component, .number} ORDER BY link.position },
	uses: COLLECT { MATCH (v)-[link:USES]->(to) RETURN to {.component, .number} ORDER BY link.position },
	origins: COLLECT { MATCH (v)-[:FORK_OF]->(to) RETURN to {.component, .number} }} AS item`

func readRef(r row) store.Ref {
	return store.Ref{Component: r.text("component"), Number: r.integer("number")}
}

func readVersion(r row) store.Version {
	return store.Version{
		Ref: readRef(r), Kind: store.Kind(r.text("kind")), Hash: r.text("hash"),
		InputCount: r.integer("inputCount"), OutputCount: r.integer("outputCount"), NodeCount: r.integer("nodeCount"),
		Parents: nested(r, "parents", readRef), Uses: nested(r, "uses", readRef), Origin: orZero(nested(r, "origins", readRef)),
		Sources: list[string](r, "sources"),
		Author:  r.text("author"), Message: r.text("message"), Created: r.time("created"),
		Operation: r.text("operation"), Request: r.text("request"), Deprecated: r.text("deprecated"),
	}
}

func refTexts(refs []store.Ref) []string {
	texts := make([]string, len(refs))
	for i, ref := range refs {
		texts[i] = ref.String()
	}
	return texts
}

const atRefs = "UNWIND range(0, size($refs) - 1) AS i MATCH (v:Version {ref: $refs[i]})"

func (s *neo4jStore) Versions(ctx context.Context, refs []store.Ref) ([]store.Version, error) {
	const attempts, pause = 100, 20 * time.Millisecond
	p := params{"refs": refTexts(refs)}
	for attempt := 1; ; attempt++ {
		versions, err := all(ctx, s, item(readVersion), atRefs+returnVersion+" ORDER BY i", p)
		if err != nil || len(versions) == len(refs) || attempt == attempts {
			return results.Complete(len(refs), versions, err)
		}
		// Neo4j shows a commit's properties a moment before its index entries, so a head can be seen before its version.
		counted, err := all(ctx, s, func(row) bool { return true },
			"UNWIND $refs AS ref MATCH (c:Component {name: split(ref, '@')[0]}) WHERE 0 < toInteger(split(ref, '@')[1]) <= c.versionCount RETURN 1", p)
		if _, err := results.Complete(len(refs), counted, err); err != nil {
			return nil, err
		}
		time.Sleep(pause)
	}
}

const byOperation = "MATCH (v:Version {component: $component, operation: $operation})" + returnVersion

func (s *neo4jStore) VersionByOperation(ctx context.Context, component, operation string) (store.Version, error) {
	return one(ctx, s, item(readVersion), byOperation, params{"component": component, "operation": operation})
}

// History looks each version up by its ref: numbers have no gaps, so a page costs the same at any depth.
func (s *neo4jStore) History(ctx context.Context, component string, before, limit int) ([]store.Version, error) {
	return all(ctx, s, item(readVersion), `MATCH (c:Component {name: $component})
		WITH CASE WHEN c.versionCount < $before THEN c.versionCount ELSE $before - 1 END AS newest
		UNWIND range(newest, CASE WHEN newest > $limit THEN newest - $limit ELSE 1 END, -1) AS wanted
		MATCH (v:Version {ref: $component + '@' + toString(wanted)})`+returnVersion+" ORDER BY v.number DESC LIMIT $limit",
		params{"component": component, "before": before, "limit": limit})
}

func (s *neo4jStore) Deprecate(ctx context.Context, ref store.Ref, reason string, event store.Event) error {
	return s.changeLogged(ctx, store.LibraryOf(ref.Component), event, "MATCH (v:Version {ref: $ref}) SET v.deprecated = $reason RETURN 1",
		params{"ref": ref.String(), "reason": reason})
}

func (s *neo4jStore) Recipes(ctx context.Context, refs []store.Ref) ([]store.Recipe, error) {
	recipes, err := all(ctx, s, item(func(r row) store.Recipe {
		return store.Recipe{Kind: r.text("kind"), Text: r.text("text"), Values: r.text("values")}
	}),
		atRefs+"-[:RECIPE]->(r) RETURN properties(r) AS item ORDER BY i", params{"refs": refTexts(refs)})
	return results.Complete(len(refs), recipes, err)
}

func (s *neo4jStore) VersionAt(ctx context.Context, component, pointer string) (store.Version, error) {
	v, err := one(ctx, s, item(readVersion), `MATCH (p:Pointer {component: $component, name: $name})
		WITH $component + '@' + toString(p.number) AS ref MATCH (v:Version {ref: ref})`+returnVersion, params{"component": component, "name": pointer})
	if !errors.Is(err, store.ErrNotFound) {
		return v, err
	}
	// The head may be ahead of the index, which Versions waits for.
	p, err := results.First(s.Pointers(ctx, []string{component}, pointer))
	if err != nil {
		return store.Version{}, err
	}
	return results.First(s.Versions(ctx, []store.Ref{p.Ref}))
}
