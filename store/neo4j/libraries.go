package neo4j

import (
	"context"

	"espalier/store"
	"espalier/store/internal/columns"
)

const (
	// canRead is true of a library l that $viewer can read, or of any if $all.
	canRead = "($all OR l.public OR EXISTS { (l)<-[:MEMBER]-(:User {name: $viewer}) })"
	// withReadable binds readable to the names of those libraries, or to none if $all.
	withReadable = "WITH COLLECT { MATCH (l:Library) WHERE NOT $all AND " + canRead + " RETURN l.name } AS readable "
)

func viewedBy(v store.Viewer, p params) params {
	p["all"], p["viewer"] = v.All, v.User
	return p
}

func readLibrary(r row) store.Library {
	return store.Library{
		Name: r.text("name"), Description: r.text("description"), Public: r.flag("public"),
		Creator: r.text("creator"), Created: r.time("created"), Sources: list[string](r, "sources"),
	}
}

func libraryParams(l store.Library) params {
	return params{"name": l.Name, "description": l.Description, "public": l.Public, "creator": l.Creator, "created": columns.Time(l.Created)}
}

func (s *neo4jStore) CreateLibrary(ctx context.Context, l store.Library, members []store.Member, event store.Event) error {
	return s.logged(ctx, l.Name, event, func(t transaction) error {
		err := t.change("CREATE (l:Library $library) SET l.sources = [] RETURN 1", params{"library": libraryParams(l)})
		for i := 0; i < len(members) && err == nil; i++ {
			err = t.setMember(l.Name, members[i])
		}
		return err
	})
}

func (s *neo4jStore) UpdateLibrary(ctx context.Context, l store.Library, event store.Event) error {
	return s.changeLogged(ctx, l.Name, event, "MATCH (l:Library {name: $name}) SET l.description = $description, l.public = $public RETURN 1", libraryParams(l))
}

func (s *neo4jStore) LibrariesNamed(ctx context.Context, names []string) ([]store.Library, error) {
	return all(ctx, s, item(readLibrary), "MATCH (l:Library) WHERE l.name IN $names RETURN properties(l) AS item", params{"names": names})
}

func (s *neo4jStore) Libraries(ctx context.Context, viewer store.Viewer, after string, limit int) ([]store.Library, error) {
	return all(ctx, s, item(readLibrary), "MATCH (l:Library) WHERE l.name > $after AND "+canRead+" RETURN properties(l) AS item ORDER BY l.name LIMIT $limit",
		viewedBy(viewer, params{"after": after, "limit": limit}))
}

func (t transaction) setMember(library string, m store.Member) error {
	query := "MATCH (u:User {name: $user}), (l:Library {name: $library}) MERGE (u)-[m:MEMBER]->(l) SET m.role = $role RETURN 1"
	if m.Role == "" {
		query = "MATCH (:User {name: $user})-[m:MEMBER]->(:Library {name: $library}) DELETE m RETURN 1"
	}
	return t.change(query, params{"user": m.User, "library": library, "role": string(m.Role)})
}

func (s *neo4jStore) SetMember(ctx context.Context, library string, m store.Member, event store.Event) error {
	return s.logged(ctx, library, event, func(t transaction) error { return t.setMember(library, m) })
}

func (s *neo4jStore) Members(ctx context.Context, library string) ([]store.Member, error) {
	return all(ctx, s, func(r row) store.Member { return store.Member{User: r.text("user"), Role: store.Role(r.text("role"))} },
		"MATCH (u:User)-[m:MEMBER]->(:Library {name: $library}) RETURN u.name AS user, m.role AS role ORDER BY user", params{"library": library})
}
