package server_test

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"espalier/internal/apitest"
	"espalier/server"
	"espalier/store"
)

func TestSubscriptionsCrossServersResumeAndEndWithTheRole(t *testing.T) {
	onBothStores(t, func(t *testing.T, open opener) {
		here, user := open.serve(t), apitest.UniqueName()
		there, in := open.serve(t).As(user), newLibrary(here)
		setRole := in(`mutation ($user: String!, $role: Role) { setMember(library: "acme", user: $user, role: $role) }`)
		here.Do(setRole, vars{"user": user, "role": "READER"})
		follow := in(`subscription ($after: String) { events(library: "acme", after: $after) { cursor kind subject actor } }`)
		next := there.Subscribe(follow, vars{"after": there.Do(in(`{ library(name: "acme") { latestEvent } }`)).At("library.latestEvent")})
		here.Do(commitText, vars{"component": in("acme/a"), "text": office})
		first := next()
		here.Do(in(`mutation { createTag(ref: "acme/a", name: "v1") { name } }`))
		if first.At("events.subject") != in("acme/a@1") || next().At("events.kind") != "TAG_CREATED" {
			t.Errorf("got %+v", first)
		}
		if resumed := there.Subscribe(follow, vars{"after": first.At("events.cursor")})(); resumed.At("events.kind") != "TAG_CREATED" {
			t.Errorf("resumed at %+v", resumed)
		}
		here.Do(setRole, vars{"user": user})
		if last := next(); last.Code() != "NOT_FOUND" || last.Data != nil || next().Code() != "" {
			t.Errorf("after losing the role: %+v", last)
		}
	})
}

func TestSubscribingOverAWebSocket(t *testing.T) {
	c := sqliteOpener(t).serve(t)
	in := newLibrary(c)
	exchange := func(token string, messages ...map[string]any) (received []string) {
		socket, _, err := websocket.Dial(t.Context(), c.URL+"/graphql", &websocket.DialOptions{Subprotocols: []string{"graphql-transport-ws"}}) //nolint:bodyclose // The socket owns it.
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = socket.CloseNow() }()
		for _, message := range append([]map[string]any{{"type": "connection_init", "payload": vars{"Authorization": "Bearer " + token}}}, messages...) {
			var reply any
			if wsjson.Write(t.Context(), socket, message) == nil && wsjson.Read(t.Context(), socket, &reply) == nil {
				received = append(received, fmt.Sprint(reply))
			}
		}
		return received
	}
	subscribe := map[string]any{"type": "subscribe", "id": "1", "payload": vars{"query": in(`subscription { events(library: "acme", after: "MA") { kind } }`)}}
	if got := exchange(c.Token, subscribe); len(got) != 2 || !strings.Contains(got[1], "LIBRARY_CREATED") {
		t.Errorf("got %v", got)
	}
	if got := exchange("wrong", subscribe); len(got) > 0 {
		t.Errorf("with a wrong token: %v", got)
	}
}

func TestSixteenWritersRaceOverTwoServers(t *testing.T) {
	onBothStores(t, func(t *testing.T, open opener) {
		servers := []apitest.Client{open.serve(t), open.serve(t)}
		in := newLibrary(servers[0])
		race := func(input func(writer int) vars) map[string]int {
			outcomes := map[string]int{}
			var mutex sync.Mutex
			var writers sync.WaitGroup
			for i := range 16 {
				writers.Go(func() {
					r, err := servers[i%2].Try(`mutation ($input: CommitInput!) { commit(input: $input) { number } }`, vars{"input": input(i)})
					mutex.Lock()
					defer mutex.Unlock()
					outcomes[fmt.Sprint(r.Code(), " ", r.At("commit.number"), " ", err)]++
				})
			}
			writers.Wait()
			return outcomes
		}
		var parent any
		for number := 1; number <= 3; number++ {
			got := race(func(i int) vars {
				return vars{"component": in("acme/a"), "parent": parent, "source": vars{"expression": fmt.Sprint("and/", i+1)}}
			})
			if got[fmt.Sprint(" ", number, " <nil>")] != 1 || got["CONFLICT <nil> <nil>"] != 15 {
				t.Errorf("round %d: %v", number, got)
			}
			parent = fmt.Sprint(in("acme/a@"), number)
		}
		keyed := vars{"component": in("acme/a"), "parent": parent, "source": vars{"expression": "id"}, "idempotencyKey": "k"}
		if got := race(func(int) vars { return keyed }); got[" 4 <nil>"] != 16 {
			t.Errorf("with one key: %v", got)
		}
		keyed["message"] = "another request"
		servers[1].Refused(`mutation ($input: CommitInput!) { commit(input: $input) { number } }`, "CONFLICT", "for a different request", vars{"input": keyed})
	})
}

// countingStore counts the reads that lists can cause.
type countingStore struct {
	store.Store
	reads atomic.Int32
}

func (s *countingStore) Versions(ctx context.Context, refs []store.Ref) ([]store.Version, error) {
	s.reads.Add(1)
	return s.Store.Versions(ctx, refs)
}

func TestLongerListsMakeNoMoreQueries(t *testing.T) {
	counted := &countingStore{Store: sqliteOpener(t)()}
	c := serve(t, counted, server.Options{})
	in := newLibrary(c)
	c.Do(commitText, vars{"component": in("acme/base"), "text": office})
	var counts []int32
	for i := range 12 {
		c.Do(commitText, vars{"component": fmt.Sprint(in("acme/c"), i), "text": in("acme/base")})
		counted.reads.Store(0)
		c.Do(in(`{ library(name: "acme") { components { nodes { head { uses { component { head { parents { ref } } } } } } } } }`))
		counts = append(counts, counted.reads.Load())
	}
	if counts[0] == 0 || counts[11] != counts[0] {
		t.Errorf("the counts were %v", counts)
	}
}
