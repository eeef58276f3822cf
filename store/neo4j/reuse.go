package neo4j

import (
	"context"

	"espalier/store"
)

// throughReadable confines a path. With DISTINCT after it, the planner searches breadth first rather than path by path.
const throughReadable = "all(n IN nodes(path) WHERE $all OR n.library IN readable)"

func (s *neo4jStore) UsedBy(ctx context.Context, viewer store.Viewer, used store.Ref, direct bool, after store.Ref, limit int) ([]store.Version, error) {
	length := "*"
	if direct {
		length = ""
	}
	return all(ctx, s, item(readVersion), withReadable+`MATCH (used:Version {ref: $used})
		MATCH path = (used)<-[:USES`+length+`]-(v) WHERE `+throughReadable+`
		WITH DISTINCT v WHERE v.component > $component OR v.component = $component AND v.number > $number
		WITH v ORDER BY v.component, v.number LIMIT $limit`+returnVersion+" ORDER BY v.component, v.number",
		viewedBy(viewer, params{"used": used.String(), "component": after.Component, "number": after.Number, "limit": limit}))
}

func (s *neo4jStore) Outdated(ctx context.Context, viewer store.Viewer, users []store.Ref) ([]store.OutdatedUse, error) {
	return all(ctx, s, func(r row) store.OutdatedUse {
		return store.OutdatedUse{User: readRef(r.inner("user")), Used: readRef(r.inner("used")), Latest: r.integer("latest")}
	}, withReadable+`MATCH (v:Version) WHERE v.ref IN $users
		MATCH path = (v)-[:USES*]->(u) WHERE `+throughReadable+`
		WITH DISTINCT v, u MATCH (u)-[:OF]->(c) WHERE c.head > u.number AND u.component <> v.component
		RETURN v {.component, .number} AS user, u {.component, .number} AS used, c.head AS latest
		ORDER BY v.component, v.number, u.component, u.number`, viewedBy(viewer, params{"users": refTexts(users)}))
}
