package api

import (
	"context"
	"time"

	"espalier/store"
)

func newUser(u store.User) *User {
	return &User{Name: u.Name, Admin: u.Admin, Disabled: u.Disabled, Created: u.Created}
}

func newToken(t store.Token) *Token {
	return &Token{User: t.User, Name: t.Name, ReadOnly: t.ReadOnly, Created: t.Created, Expires: optional(t.Expires)}
}

func (Query) Viewer(ctx context.Context) (*User, error) { return newUser(caller(ctx).User), nil }

func (Query) Users(ctx context.Context, first int, after *string) (*UserConnection, error) {
	p, err := newPageRequest(first, after)
	if err != nil {
		return nil, err
	}
	users, err := caller(ctx).Users(ctx, p.after, p.limit())
	nodes, edges, info := paginate[UserEdge](p, each(users, newUser), func(_ int, u *User) string { return u.Name })
	return &UserConnection{Nodes: nodes, Edges: edges, PageInfo: info}, err
}

func (Query) Tokens(ctx context.Context, user *string) ([]*Token, error) {
	tokens, err := caller(ctx).Tokens(ctx, given(user))
	return each(tokens, newToken), err
}

func (Mutation) CreateUser(ctx context.Context, name string, admin *bool) (*User, error) {
	user, err := caller(ctx).CreateUser(ctx, name, given(admin))
	return newUser(user), err
}

func (Mutation) UpdateUser(ctx context.Context, name string, admin, disabled *bool) (*User, error) {
	user, err := caller(ctx).UpdateUser(ctx, name, admin, disabled)
	return newUser(user), err
}

func (Mutation) CreateToken(ctx context.Context, name string, user *string, readOnly *bool, expires *time.Time) (*NewToken, error) {
	token, secret, err := caller(ctx).CreateToken(ctx, store.Token{User: given(user), Name: name, ReadOnly: given(readOnly), Expires: given(expires)})
	return &NewToken{Token: newToken(token), Secret: secret}, err
}

func (Mutation) RevokeToken(ctx context.Context, name string, user *string) (bool, error) {
	return true, caller(ctx).RevokeToken(ctx, given(user), name)
}

func (Mutation) SetMember(ctx context.Context, library, user string, role *Role) (bool, error) {
	return true, caller(ctx).SetMember(ctx, library, store.Member{User: user, Role: fromEnum[store.Role](given(role))})
}

func (l *Library) Role(ctx context.Context) Role { return toEnum[Role](caller(ctx).Role(l.stored)) }

func (l *Library) Members(ctx context.Context) ([]*Member, error) {
	members, err := caller(ctx).Members(ctx, l.stored)
	return each(members, func(m store.Member) *Member { return &Member{User: m.User, Role: toEnum[Role](m.Role)} }), err
}
