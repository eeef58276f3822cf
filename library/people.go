package library

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"espalier/internal/phrase"
	"espalier/store"
)

// CreateUser adds a user, who can sign in once they have a token.
func (c *Caller) CreateUser(ctx context.Context, name string, admin bool) (store.User, error) {
	if err := cmp.Or(c.needAdmin(), c.mayWrite(), checkName("user", name)); err != nil {
		return store.User{}, err
	}
	user := store.User{Name: name, Admin: admin, Created: time.Now()}
	if err := c.store.CreateUser(ctx, user, nil, c.event(store.ServerLog, UserCreated, name, describeUser(user))); err != nil {
		return user, taken(err, "user", name)
	}
	return c.store.User(ctx, name)
}

func describeUser(u store.User) string {
	return fmt.Sprintf("admin=%t disabled=%t", u.Admin, u.Disabled)
}

// UpdateUser changes what is given. A disabled user's tokens stop working.
func (c *Caller) UpdateUser(ctx context.Context, name string, admin, disabled *bool) (store.User, error) {
	if err := cmp.Or(c.needAdmin(), c.mayWrite()); err != nil {
		return store.User{}, err
	}
	user, err := c.store.User(ctx, name)
	if err != nil {
		return user, notFound(err, "user", name)
	}
	user.Admin, user.Disabled = *cmp.Or(admin, &user.Admin), *cmp.Or(disabled, &user.Disabled)
	if name == adminName && (user.Disabled || !user.Admin) {
		return user, failf(ErrInvalidArgument, "%s stays an administrator, as the way back into a server; revoke their tokens instead", adminName)
	}
	return user, c.wrote(c.store.UpdateUser(ctx, user, c.event(store.ServerLog, UserUpdated, name, describeUser(user))))
}

// Users lists the users, for an administrator.
func (c *Caller) Users(ctx context.Context, after string, limit int) ([]store.User, error) {
	if err := c.needAdmin(); err != nil {
		return nil, err
	}
	return c.store.Users(ctx, after, limit)
}

// whose returns the user whose tokens are meant: the caller by default, and another only for an administrator.
func (c *Caller) whose(user string) (string, error) {
	if user == "" || user == c.User.Name {
		return c.User.Name, nil
	}
	return user, c.needAdmin()
}

// Tokens lists a user's tokens.
func (c *Caller) Tokens(ctx context.Context, user string) ([]store.Token, error) {
	user, err := c.whose(user)
	if err != nil {
		return nil, err
	}
	return c.store.Tokens(ctx, user)
}

// DefaultTokenLife is how long a token lasts unless it is made with another end.
const DefaultTokenLife = 90 * 24 * time.Hour

// CreateToken makes a token from its user, name, end and whether it is read-only.
// It returns the secret, which cannot be seen again. A user's own new token ends no later than the one in use.
func (c *Caller) CreateToken(ctx context.Context, token store.Token) (_ store.Token, secret string, err error) {
	token.User, err = c.whose(token.User)
	if err := cmp.Or(err, c.mayWrite(), checkName("token", token.Name)); err != nil {
		return token, "", err
	}
	secret, token.Created = newToken(), time.Now().UTC().Truncate(time.Second)
	token.Hash, token.Expires = hashToken(secret), cmp.Or(token.Expires, token.Created.Add(DefaultTokenLife))
	if limit := c.Token.Expires; !c.User.Admin && !limit.IsZero() && token.Expires.After(limit) {
		token.Expires = limit
	}
	if token.Expires.Before(time.Now()) {
		return token, "", failf(ErrInvalidArgument, "the token would have expired already")
	}
	err = c.store.PutToken(ctx, token, false, c.event(store.ServerLog, TokenCreated, token.User, token.Name))
	return token, secret, notFound(taken(err, "token", token.Name), "user", token.User)
}

// RevokeToken makes a token stop working.
func (c *Caller) RevokeToken(ctx context.Context, user, name string) error {
	user, err := c.whose(user)
	if err := cmp.Or(err, c.mayWrite()); err != nil {
		return err
	}
	return c.wrote(notFound(c.store.DeleteToken(ctx, user, name, c.event(store.ServerLog, TokenRevoked, user, name)), "token", name))
}

// Members lists the members of a library that the caller can read.
func (c *Caller) Members(ctx context.Context, l store.Library) ([]store.Member, error) {
	return c.store.Members(ctx, l.Name)
}

// SetMember gives a user a role in a library, or with none removes them.
func (c *Caller) SetMember(ctx context.Context, library string, m store.Member) error {
	l, err := c.mayChange(ctx, library, store.Owner)
	if err != nil {
		return err
	}
	members, err := c.store.Members(ctx, library)
	if err != nil {
		return err
	}
	owners := slices.DeleteFunc(slices.Clone(members), func(other store.Member) bool { return other.Role != store.Owner })
	if m.Role != store.Owner && len(owners) == 1 && owners[0].User == m.User {
		return failf(ErrInvalidArgument, "%s is the last owner of %s; make another first", m.User, library)
	}
	if m.Role != "" && !l.Public && !slices.ContainsFunc(members, func(other store.Member) bool { return other.User == m.User }) {
		if err := c.checkPublishing(ctx, l.Sources, audience{users: []string{m.User}}); err != nil {
			return err
		}
	}
	err = c.wrote(c.store.SetMember(ctx, library, m, c.event(library, MemberSet, m.User, string(m.Role))))
	if err == nil && m.User == c.User.Name {
		c.setOwnRole(library, m.Role)
	}
	if m.Role == "" {
		return notFound(err, "member", m.User)
	}
	return notFound(err, "user", m.User)
}

// taken words a store's ErrConflict, and passes on anything else.
func taken(err error, noun, name string) error {
	if errors.Is(err, store.ErrConflict) {
		return failf(store.ErrConflict, "there is already a %s %s", noun, phrase.Quote(name))
	}
	return err
}
