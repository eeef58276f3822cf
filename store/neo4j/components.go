package neo4j

import (
	"context"
	"fmt"
	"strings"

	"espalier/store"
)

// A component repeats the number of its main head, which spares every read a traversal.
func readComponent(r row) store.Component {
	return store.Component{
		Name: r.text("name"), Kind: store.Kind(r.text("kind")), Description: r.text("description"), Archived: r.flag("archived"),
		Head: r.integer("head"), VersionCount: r.integer("versionCount"),
	}
}

func (s *neo4jStore) UpdateComponent(ctx context.Context, c store.Component, event store.Event) error {
	return s.changeLogged(ctx, store.LibraryOf(c.Name), event, "MATCH (c:Component {name: $name}) SET c.description = $description, c.archived = $archived RETURN 1",
		params{"name": c.Name, "description": c.Description, "archived": c.Archived})
}

func (s *neo4jStore) ComponentsNamed(ctx context.Context, names []string) ([]store.Component, error) {
	return all(ctx, s, item(readComponent), "MATCH (c:Component) WHERE c.name IN $names RETURN properties(c) AS item", params{"names": names})
}

// Each of these looks for the parameter that takes the place of %[1]s.
const (
	inName        = "toLower(c.name) CONTAINS toLower(%[1]s)"
	inDescription = "toLower(c.description) CONTAINS toLower(%[1]s)"
	inTag         = "EXISTS { (c)-[:POINTER]->(p {tag: true}) WHERE toLower(p.name) CONTAINS toLower(%[1]s) }"
	inLabel       = "EXISTS { (head)-[:GRAPH]->()-[:CONTAINS]->(n) WHERE toLower(n.label) CONTAINS toLower(%[1]s) }"
	inAny         = inName + " OR " + inDescription + " OR " + inTag + " OR " + inLabel
)

func (s *neo4jStore) Components(ctx context.Context, viewer store.Viewer, search store.Search, after string, limit int) ([]store.Component, error) {
	query := `MATCH (c:Component) WHERE c.name STARTS WITH $prefix AND c.name > $after AND ($archived OR NOT c.archived) AND $kind IN ['', c.kind]
		MATCH (c)-[:IN]->(l) WHERE ` + canRead + `
		OPTIONAL MATCH (head:Version {ref: c.name + '@' + toString(c.head)})
		WITH c, head WHERE coalesce(head.inputCount = $inputs, true) AND coalesce(head.outputCount = $outputs, true)`
	p := viewedBy(viewer, params{
		"prefix": strings.TrimPrefix(search.Library+"/", "/"), "after": after, "archived": search.IncludeArchived,
		"kind": string(search.Kind), "inputs": search.Inputs, "outputs": search.Outputs, "limit": limit,
	})
	for i, text := range []string{search.Text, search.Name, search.Description, search.Tag, search.Label} {
		if name := fmt.Sprint("text", i); text != "" {
			query += " AND (" + fmt.Sprintf([]string{inAny, inName, inDescription, inTag, inLabel}[i], "$"+name) + ")"
			p[name] = text
		}
	}
	return all(ctx, s, item(readComponent), query+" RETURN properties(c) AS item ORDER BY c.name LIMIT $limit", p)
}

func readPointer(r row) store.Pointer {
	return store.Pointer{Ref: readRef(r), Name: r.text("name"), Tag: r.flag("tag")}
}

const pointersNamed = "UNWIND $components AS component MATCH (p:Pointer {component: component, name: $name}) RETURN properties(p) AS item ORDER BY p.component"

func (t transaction) pointer(component, name string) (store.Pointer, error) {
	found, err := collect(t, item(readPointer), pointersNamed, params{"components": []string{component}, "name": name})
	return orZero(found), err
}

func (t transaction) putPointer(p store.Pointer) error {
	return t.change(`MATCH (v:Version {ref: $ref}), (c:Component {name: $component})
		MERGE (p:Pointer {component: $component, name: $name}) SET p.tag = $tag, p.number = $number,
		  c.head = CASE $name WHEN 'main' THEN $number ELSE c.head END
		WITH c, p, v CALL (p) { MATCH (p)-[old]-() DELETE old }
		CREATE (c)-[:POINTER]->(p)-[:AT]->(v) RETURN 1`,
		params{"ref": p.String(), "component": p.Component, "name": p.Name, "tag": p.Tag, "number": p.Number})
}

func (s *neo4jStore) SetPointer(ctx context.Context, p store.Pointer, was int, event store.Event) error {
	return s.logged(ctx, store.LibraryOf(p.Component), event, func(t transaction) error {
		switch old, err := t.pointer(p.Component, p.Name); {
		case err != nil:
			return err
		case old.Number != was || was != 0 && old.Tag != p.Tag:
			return store.ErrConflict
		case p.Number != 0:
			return t.putPointer(p)
		}
		_, err := t.run("MATCH (p:Pointer {component: $component, name: $name}) DETACH DELETE p", params{"component": p.Component, "name": p.Name})
		return err
	})
}

func (s *neo4jStore) Pointers(ctx context.Context, components []string, name string) ([]store.Pointer, error) {
	query := pointersNamed
	if name == "" {
		query = `MATCH (p:Pointer) WHERE p.component IN $components AND p.name IS NOT NULL RETURN properties(p) AS item ORDER BY p.component, p.name`
	}
	return all(ctx, s, item(readPointer), query, params{"components": components, "name": name})
}
