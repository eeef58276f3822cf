package neo4j

import (
	"context"

	"espalier/store"
)

const returnVersion = ` RETURN v.component AS component, v.number AS number, v.kind AS kind, v.hash AS hash,
	v.inputCount AS inputCount, v.outputCount AS outputCount, v.nodeCount AS nodeCount,
	v.author AS author, v.message AS message, v.created AS created,
	COLLECT { MATCH (v)-[link:PARENT]->(to) RETURN to {.component, .number} ORDER BY link.position } AS parents,
	COLLECT { MATCH (v)-[link:USES]->(to) RETURN to {.component, .number} ORDER BY link.position } AS uses`

func readRef(r row) store.Ref {
	return store.Ref{Component: r.text("component"), Number: r.integer("number")}
}

func readVersion(r row) store.Version {
	return store.Version{
		Ref: readRef(r), Kind: store.Kind(r.text("kind")), Hash: r.text("hash"),
		InputCount: r.integer("inputCount"), OutputCount: r.integer("outputCount"), NodeCount: r.integer("nodeCount"),
		Parents: nested(r, "parents", readRef), Uses: nested(r, "uses", readRef),
		Author: r.text("author"), Message: r.text("message"), Created: r.time("created"),
	}
}

func refTexts(refs []store.Ref) []string {
	texts := make([]string, len(refs))
	for i, ref := range refs {
		texts[i] = ref.String()
	}
	return texts
}

func (s *neo4jStore) Versions(ctx context.Context, refs []store.Ref) ([]store.Version, error) {
	if len(refs) == 0 {
		return nil, nil
	}
	versions, err := all(ctx, s, readVersion,
		"UNWIND range(0, size($refs) - 1) AS i MATCH (v:Version {ref: $refs[i]})"+returnVersion+" ORDER BY i", params{"refs": refTexts(refs)})
	if err == nil && len(versions) < len(refs) {
		return nil, store.ErrNotFound
	}
	return versions, err
}

// History looks each version up by its ref: numbers have no gaps, so a page costs the same at any depth.
func (s *neo4jStore) History(ctx context.Context, component string, before, limit int) ([]store.Version, error) {
	return all(ctx, s, readVersion, `MATCH (c:Component {name: $component})
		WITH CASE WHEN c.versionCount < $before THEN c.versionCount ELSE $before - 1 END AS newest
		UNWIND range(newest, CASE WHEN newest > $limit THEN newest - $limit + 1 ELSE 1 END, -1) AS wanted
		MATCH (v:Version {ref: $component + '@' + toString(wanted)})`+returnVersion+" ORDER BY number DESC",
		params{"component": component, "before": before, "limit": limit})
}

func (s *neo4jStore) Recipe(ctx context.Context, ref store.Ref) (store.Recipe, error) {
	return one(ctx, s, func(r row) store.Recipe {
		return store.Recipe{Kind: r.text("kind"), Text: r.text("text"), Values: r.text("values")}
	},
		"MATCH (:Version {ref: $ref})-[:RECIPE]->(r) RETURN r.kind AS kind, r.text AS text, r.values AS values", params{"ref": ref.String()})
}
