package neo4j

import (
	"context"

	"espalier/store"
	"espalier/store/internal/columns"
)

const returnLibrary = " RETURN l.name AS name, l.description AS description, l.creator AS creator, l.created AS created"

func readLibrary(r row) store.Library {
	return store.Library{Name: r.text("name"), Description: r.text("description"), Creator: r.text("creator"), Created: r.time("created")}
}

func (s *neo4jStore) CreateLibrary(ctx context.Context, l store.Library) error {
	return s.exec(ctx, "CREATE (:Library {name: $name, description: $description, creator: $creator, created: $created})",
		params{"name": l.Name, "description": l.Description, "creator": l.Creator, "created": columns.Time(l.Created)})
}

func (s *neo4jStore) Library(ctx context.Context, name string) (store.Library, error) {
	return one(ctx, s, readLibrary, "MATCH (l:Library {name: $name})"+returnLibrary, params{"name": name})
}

func (s *neo4jStore) Libraries(ctx context.Context, after string, limit int) ([]store.Library, error) {
	return all(ctx, s, readLibrary, "MATCH (l:Library) WHERE l.name > $after"+returnLibrary+" ORDER BY name LIMIT $limit",
		params{"after": after, "limit": limit})
}

const returnComponent = ` MATCH (c)-[:HEAD {branch: 'main'}]->(head:Version)
	RETURN c.name AS name, c.kind AS kind, head.number AS head, c.versionCount AS versionCount`

func readComponent(r row) store.Component {
	return store.Component{Name: r.text("name"), Kind: store.Kind(r.text("kind")), Head: r.integer("head"), VersionCount: r.integer("versionCount")}
}

func (s *neo4jStore) Component(ctx context.Context, name string) (store.Component, error) {
	return one(ctx, s, readComponent, "MATCH (c:Component {name: $name})"+returnComponent, params{"name": name})
}

func (s *neo4jStore) Components(ctx context.Context, library string, kind store.Kind, after string, limit int) ([]store.Component, error) {
	return all(ctx, s, readComponent, `MATCH (c:Component) WHERE c.name STARTS WITH $prefix AND c.name > $after AND c.kind = $kind
		WITH c ORDER BY c.name LIMIT $limit`+returnComponent+" ORDER BY name",
		params{"prefix": library + "/", "kind": string(kind), "after": after, "limit": limit})
}
