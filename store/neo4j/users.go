package neo4j

import (
	"context"

	"espalier/store"
	"espalier/store/internal/columns"
)

func (t transaction) putToken(token store.Token, replace bool) error {
	properties := params{"user": token.User, "name": token.Name, "hash": token.Hash, "readOnly": token.ReadOnly, "created": columns.Time(token.Created)}
	if !token.Expires.IsZero() {
		properties["expires"] = columns.Time(token.Expires)
	}
	if replace {
		if _, err := t.run("MATCH (t:Token {user: $user, name: $name}) DETACH DELETE t", properties); err != nil {
			return err
		}
	}
	return t.change("MATCH (u:User {name: $token.user}) CREATE (u)-[:HOLDS]->(:Token $token) RETURN 1", params{"token": properties})
}

func userParams(u store.User) params {
	return params{"name": u.Name, "admin": u.Admin, "disabled": u.Disabled, "created": columns.Time(u.Created)}
}

func (s *neo4jStore) CreateUser(ctx context.Context, u store.User, tokens []store.Token, event store.Event) error {
	return s.logged(ctx, store.ServerLog, event, func(t transaction) error {
		err := t.change("CREATE (:User $user) RETURN 1", params{"user": userParams(u)})
		for i := 0; i < len(tokens) && err == nil; i++ {
			err = t.putToken(tokens[i], false)
		}
		return err
	})
}

func (s *neo4jStore) UpdateUser(ctx context.Context, u store.User, event store.Event) error {
	return s.changeLogged(ctx, store.ServerLog, event, "MATCH (u:User {name: $name}) SET u.admin = $admin, u.disabled = $disabled RETURN 1", userParams(u))
}

func (s *neo4jStore) PutToken(ctx context.Context, token store.Token, replace bool, event store.Event) error {
	return s.logged(ctx, store.ServerLog, event, func(t transaction) error { return t.putToken(token, replace) })
}

func (s *neo4jStore) DeleteToken(ctx context.Context, user, name string, event store.Event) error {
	return s.changeLogged(ctx, store.ServerLog, event, "MATCH (t:Token {user: $user, name: $name}) DETACH DELETE t RETURN 1", params{"user": user, "name": name})
}

func readUser(r row) store.User {
	return store.User{Name: r.text("name"), Admin: r.flag("admin"), Disabled: r.flag("disabled"), Created: r.time("created")}
}

func readToken(r row) store.Token {
	token := store.Token{User: r.text("user"), Name: r.text("name"), Hash: r.text("hash"), ReadOnly: r.flag("readOnly"), Created: r.time("created")}
	if _, expires := r.get("expires"); expires {
		token.Expires = r.time("expires")
	}
	return token
}

func (s *neo4jStore) User(ctx context.Context, name string) (store.User, error) {
	return one(ctx, s, item(readUser), "MATCH (u:User {name: $name}) RETURN properties(u) AS item", params{"name": name})
}

func (s *neo4jStore) Users(ctx context.Context, after string, limit int) ([]store.User, error) {
	return all(ctx, s, item(readUser), "MATCH (u:User) WHERE u.name > $after RETURN properties(u) AS item ORDER BY u.name LIMIT $limit",
		params{"after": after, "limit": limit})
}

func (s *neo4jStore) Tokens(ctx context.Context, user string) ([]store.Token, error) {
	return all(ctx, s, item(readToken), "MATCH (:User {name: $user})-[:HOLDS]->(t) RETURN properties(t) AS item ORDER BY t.name", params{"user": user})
}

func (s *neo4jStore) Identify(ctx context.Context, hash string) (store.Identity, error) {
	return one(ctx, s, func(r row) store.Identity {
		id := store.Identity{User: readUser(r.inner("user")), Token: readToken(r.inner("token")), Roles: map[string]store.Role{}}
		for _, role := range nested(r, "roles", func(r row) [2]string { return [2]string{r.text("library"), r.text("role")} }) {
			id.Roles[role[0]] = store.Role(role[1])
		}
		return id
	}, `MATCH (u:User)-[:HOLDS]->(t:Token {hash: $hash})
		RETURN properties(u) AS user, properties(t) AS token, [(u)-[m:MEMBER]->(l) | {library: l.name, role: m.role}] AS roles`, params{"hash": hash})
}
