package neo4j

import (
	"context"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"espalier/store"
	"espalier/store/internal/columns"
)

func (t transaction) putToken(token store.Token) error {
	records, err := t.run(`MATCH (u:User {name: $user})
		MERGE (t:Token {user: $user, name: $name}) SET t.hash = $hash, t.created = $created
		MERGE (u)-[:HOLDS]->(t) RETURN 1`,
		params{"user": token.User, "name": token.Name, "hash": token.Hash, "created": columns.Time(token.Created)})
	_, err = first(records, err)
	return err
}

func (s *neo4jStore) CreateUser(ctx context.Context, u store.User, token store.Token) error {
	return s.within(ctx, bolt.AccessModeWrite, func(t transaction) error {
		_, err := t.run("CREATE (:User {name: $name, admin: $admin, created: $created})",
			params{"name": u.Name, "admin": u.Admin, "created": columns.Time(u.Created)})
		if err != nil {
			return err
		}
		return t.putToken(token)
	})
}

func (s *neo4jStore) PutToken(ctx context.Context, token store.Token) error {
	return s.within(ctx, bolt.AccessModeWrite, func(t transaction) error { return t.putToken(token) })
}

func readUser(r row) store.User {
	return store.User{Name: r.text("name"), Admin: field[bool](r, "admin"), Created: r.time("created")}
}

func (s *neo4jStore) UserByToken(ctx context.Context, hash string) (store.User, error) {
	return one(ctx, s, readUser,
		"MATCH (u:User)-[:HOLDS]->(:Token {hash: $hash}) RETURN u.name AS name, u.admin AS admin, u.created AS created", params{"hash": hash})
}
