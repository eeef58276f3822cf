package server

import (
	"context"
	"crypto/sha256"
	"errors"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"espalier/graph"
	"espalier/library"
)

// buckets holds a rate limiter for each key, and forgets those that have been idle.
type buckets struct {
	limit rate.Limit
	burst int

	mutex        sync.Mutex
	fresh, older map[string]*rate.Limiter
	turned       time.Time
}

// find returns nil for a new key, unless it is to be added.
func (b *buckets) find(key string, add bool) *rate.Limiter {
	const idle, mostKeys = 10 * time.Minute, 100_000
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if time.Since(b.turned) > idle || len(b.fresh) >= mostKeys {
		b.older, b.fresh, b.turned = b.fresh, map[string]*rate.Limiter{}, time.Now()
	}
	limiter := b.fresh[key]
	if limiter == nil {
		if limiter = b.older[key]; limiter == nil && add {
			limiter = rate.NewLimiter(b.limit, b.burst)
		}
		if limiter != nil {
			b.fresh[key] = limiter
		}
	}
	return limiter
}

// gate limits requests by token, and failed sign-ins by address.
type gate struct {
	requests, failures buckets
	// familiar holds the pairs of an address and a token that have succeeded. They are
	// let through a lock-out, which would otherwise hit everyone behind one proxy.
	familiar buckets
}

func newGate(options Options) *gate {
	return &gate{
		requests: buckets{limit: rate.Limit(options.MaxRequests), burst: 2 * options.MaxRequests},
		failures: buckets{limit: rate.Limit(options.MaxFailedSignIns) / 60, burst: options.MaxFailedSignIns},
	}
}

// credentials are what a request, or a WebSocket, presents.
type credentials struct{ token, address string }

func credentialsOf(r *http.Request) credentials {
	c := credentials{token: bearerToken(r.Header.Get("Authorization")), address: r.RemoteAddr}
	if from, err := netip.ParseAddrPort(r.RemoteAddr); err == nil {
		// One host can have a whole /64.
		address := from.Addr().Unmap()
		network, _ := address.Prefix(min(64, address.BitLen()))
		c.address = network.Addr().String()
	}
	return c
}

func errRate(format string, args ...any) error {
	return graph.Errorf(library.ErrRateLimited, graph.Place{}, format, args...)
}

// admit returns the caller, unless their token or their address is over its limit.
func (s *server) admit(ctx context.Context, c credentials) (*library.Caller, error) {
	// A store that hangs must not hang its callers.
	const patience = 5 * time.Second
	digest := sha256.Sum256([]byte(c.token))
	token := string(digest[:])
	if failed := s.gate.failures.find(c.address, false); failed != nil && failed.Tokens() < 1 && s.gate.familiar.find(c.address+token, false) == nil {
		return nil, errRate("too many sign-ins from this address have failed; wait a minute")
	}
	if err := s.pace(ctx, s.gate.requests.find(token, false)); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	caller, err := s.service.Authenticate(ctx, c.token)
	if err == nil {
		s.gate.requests.find(token, true)
		s.gate.familiar.find(c.address+token, true)
	} else if c.token != "" && errors.Is(err, library.ErrUnauthenticated) && s.gate.failures.find(c.address, true).Allow() {
		s.options.Log.WarnContext(ctx, "sign-in failed", "address", c.address)
	}
	return caller, err
}

// pace holds a request back for a moment where that is enough, so that a busy client is slowed before it is refused.
func (s *server) pace(ctx context.Context, limiter *rate.Limiter) error {
	const moment = 100 * time.Millisecond
	if limiter == nil || limiter.Allow() {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, moment)
	defer cancel()
	if limiter.Wait(ctx) != nil {
		return errRate("the token has made more than %d requests a second; slow down", s.options.MaxRequests)
	}
	return nil
}
