package library

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"strings"
	"time"

	"espalier/store"
)

const (
	adminName      = "admin"
	adminTokenName = "initial"
)

func newToken() string { return "esp_" + strings.ToLower(rand.Text()) }

// hashToken needs no salt or stretching for the random tokens that are issued.
func hashToken(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}

// EnsureAdmin makes the administrator if there is none. A given token becomes
// theirs, in place of the one set before. Otherwise the first call on a store
// makes one up and returns it, which is the only time that it can be seen.
func (s *Service) EnsureAdmin(ctx context.Context, given string) (generated string, err error) {
	if strings.TrimSpace(given) != given {
		return "", failf(ErrInvalidArgument, "the administrator's token begins or ends with a space, which no request could send")
	}
	if given == "" {
		generated = newToken()
	}
	now := time.Now()
	token := store.Token{User: adminName, Name: adminTokenName, Hash: hashToken(given + generated), Created: now}
	admin, created := store.User{Name: adminName, Admin: true, Created: now}, s.AsAdmin().event(store.ServerLog, UserCreated, adminName, "")
	err = s.store.CreateUser(ctx, admin, []store.Token{token}, created)
	switch {
	case !errors.Is(err, store.ErrConflict):
		return generated, err
	case given == "":
		return "", nil
	}
	if id, err := s.store.Identify(ctx, token.Hash); err == nil && id.User.Name == adminName {
		return "", nil
	}
	return "", s.store.PutToken(ctx, token, true, s.AsAdmin().event(store.ServerLog, TokenCreated, adminName, adminTokenName))
}

// Authenticate returns the service as the bearer of a token may use it.
func (s *Service) Authenticate(ctx context.Context, token string) (*Caller, error) {
	if token == "" {
		return nil, failf(ErrUnauthenticated, `send a token in the header "Authorization: Bearer TOKEN"`)
	}
	return s.identify(ctx, hashToken(token))
}

func (s *Service) identify(ctx context.Context, hash string) (*Caller, error) {
	id, err := s.store.Identify(ctx, hash)
	switch {
	case errors.Is(err, store.ErrNotFound), err == nil && id.User.Disabled:
		return nil, failf(ErrUnauthenticated, "the token is not valid")
	case err != nil:
		return nil, err
	case !id.Token.Expires.IsZero() && time.Now().After(id.Token.Expires):
		return nil, failf(ErrUnauthenticated, "the token has expired")
	}
	return s.newCaller(id), nil
}

// AsAdmin returns the service as the administrator, for the process that holds the store.
func (s *Service) AsAdmin() *Caller {
	return s.newCaller(store.Identity{User: store.User{Name: adminName, Admin: true}, Roles: map[string]store.Role{}})
}
