package server_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"espalier/internal/apitest"
)

// The least that each operation needs. In them, acme is the library under test, mine is one that the caller owns, and NEW is a fresh name.
const (
	anyone = iota
	reader
	writer
	owner
	admin
)

var operations = map[string]struct {
	needs int
	text  string
}{
	"viewer": {anyone, `{ viewer { name } }`}, "libraries": {anyone, `{ libraries(first: 1) { nodes { name } } }`},
	"search": {anyone, `{ search(filter: {library: "acme"}) { nodes { name } } }`}, "tokens": {anyone, `{ tokens { name } }`},
	"createLibrary": {anyone, `mutation { createLibrary(name: "NEW") { name } }`},
	"createToken":   {anyone, `mutation { createToken(name: "NEW") { secret } }`},
	"revokeToken":   {anyone, `mutation { createToken(name: "NEW") { secret } revokeToken(name: "NEW") }`},

	"library":        {reader, `{ library(name: "acme") { members { user } events { nodes { kind } } } }`},
	"component":      {reader, `{ component(name: "acme/office") { name } }`},
	"version":        {reader, `{ version(ref: "acme/office@1") { hash } }`},
	"interpretation": {reader, `{ version(ref: "mine/own") { evaluate(interpretation: {ref: "acme/metric"}) { value } } interpretation(ref: "acme/metric") { text } }`},
	"draft":          {reader, `{ draft(source: {expression: "acme/office"}) { hash } }`},
	"diff":           {reader, `{ diff(from: "mine/own", to: "acme/office") { portsChanged } }`},
	"equivalent":     {reader, `{ equivalent(a: "mine/own", b: "acme/office") { answer } }`},
	"ruleVerdicts":   {reader, `{ ruleVerdicts(userRule: {left: "acme/office", right: "mine/own"}) { outcome } }`},
	"events":         {reader, `subscription { events(library: "acme", after: "MA") { kind } }`},
	"fork":           {reader, `mutation { fork(input: {ref: "acme/office", component: "mine/NEW"}) { ref } }`},

	"commit":               {writer, `mutation { commit(input: {component: "acme/NEW", source: {expression: "id"}}) { ref } }`},
	"compose":              {writer, `mutation { compose(input: {component: "acme/NEW", mode: PARALLEL, parts: ["id"]}) { ref } }`},
	"commitInterpretation": {writer, `mutation { commitInterpretation(input: {name: "acme/NEW", text: "matrices: {}"}) { ref } }`},
	"rewrite":              {writer, `mutation { rewrite(input: {ref: "acme/NEW-whole", rule: WRAP}) { version { ref } } }`},
	"edit":                 {writer, `mutation { edit(input: {ref: "acme/NEW-whole", edits: []}) { ref } }`},
	"extract":              {writer, `mutation { extract(input: {ref: "acme/NEW-whole", nodes: ["office"], component: "acme/NEW"}) { part { ref } } }`},
	"inline":               {writer, `mutation { inline(input: {ref: "acme/NEW-whole", path: "office"}) { ref } }`},
	"revert":               {writer, `mutation { revert(input: {to: "acme/NEW-whole@1", parent: "acme/NEW-whole@1"}) { ref } }`},
	"merge":                {writer, `mutation { merge(input: {from: "acme/NEW-whole@side", into: "acme/NEW-whole"}) { base { ref } } }`},
	"upgrade":              {writer, `mutation { upgrade(input: {ref: "acme/NEW-whole"}) { version { ref } } }`},
	"createBranch":         {writer, `mutation { createBranch(ref: "acme/office", name: "NEW") { name } }`},
	"deleteBranch":         {writer, `mutation { deleteBranch(component: "acme/NEW-whole", name: "side") }`},
	"createTag":            {writer, `mutation { createTag(ref: "acme/office", name: "NEW") { name } }`},
	"deprecate":            {writer, `mutation { deprecate(ref: "acme/office@1") { ref } }`},
	"updateComponent":      {writer, `mutation { updateComponent(name: "acme/office", description: "NEW") { name } }`},

	"updateComponent archive": {owner, `mutation { updateComponent(name: "acme/NEW-whole", archived: true) { name } }`},
	"deleteTag":               {owner, `mutation { deleteTag(component: "acme/NEW-whole", name: "v1") }`},
	"updateLibrary":           {owner, `mutation { updateLibrary(name: "acme", description: "NEW") { name } }`},
	"setMember":               {owner, `mutation { setMember(library: "acme", user: "admin", role: OWNER) }`},

	"users": {admin, `{ users(first: 1) { nodes { name } } }`}, "serverEvents": {admin, `{ serverEvents(first: 1) { nodes { kind } } }`},
	"tokens of another": {admin, `{ tokens(user: "nobody") { name } }`}, "createUser": {admin, `mutation { createUser(name: "NEW") { name } }`},
	"updateUser":             {admin, `mutation { updateUser(name: "admin", admin: true) { name } }`},
	"createToken of another": {admin, `mutation { createToken(name: "NEW", user: "admin") { secret } revokeToken(name: "NEW", user: "admin") }`},
}

func TestTheTableOfOperationsIsComplete(t *testing.T) {
	schema := sqliteOpener(t).serve(t).Do(`{ __schema { queryType { fields { name } } mutationType { fields { name } } subscriptionType { fields { name } } } }`)
	for _, root := range []string{"queryType", "mutationType", "subscriptionType"} {
		for _, name := range schema.At("__schema." + root + ".fields.name").([]any) {
			if _, listed := operations[name.(string)]; !listed {
				t.Errorf("%s is not tried against each role", name)
			}
		}
	}
}

func send(c apitest.Client, text string) apitest.Response {
	if strings.HasPrefix(text, "subscription") {
		return c.Subscribe(text)()
	}
	return c.Send(text)
}

func TestEveryOperationAgainstEveryRole(t *testing.T) {
	onBothStores(t, func(t *testing.T, open opener) {
		root := open.serve(t)
		for _, who := range []struct {
			name             string
			level            int
			public, readOnly bool
		}{
			{"stranger", anyone, false, false}, {"public", reader, true, false}, {"READER", reader, false, false}, {"WRITER", writer, false, false},
			{"OWNER", owner, false, false}, {"OWNER", owner, false, true}, {"admin", admin, false, false},
		} {
			user, c := "admin", root
			if who.level != admin {
				user = apitest.UniqueName()
				c = root.As(user)
			}
			acme, mine := newLibrary(root)("acme"), newLibrary(c)("acme")
			in := strings.NewReplacer("acme", acme, "mine", mine).Replace
			c.Do(commitText, vars{"component": mine + "/own", "text": office})
			root.Do(commitText, vars{"component": acme + "/office", "text": office})
			root.Do(in(fmt.Sprintf(`mutation { updateLibrary(name: "acme", public: %t) { name }
				commitInterpretation(input: {name: "acme/metric", text: "matrices: {}"}) { ref } }`, who.public)))
			if who.name == strings.ToUpper(who.name) {
				root.Do(in(`mutation ($user: String!) { setMember(library: "acme", user: $user, role: `+who.name+`) }`), vars{"user": user})
			}
			if who.readOnly {
				c.Token = c.Do(`mutation { createToken(name: "viewing", readOnly: true) { secret } }`).At("createToken.secret").(string)
			}
			for name, op := range operations {
				fresh := strings.NewReplacer("NEW", apitest.UniqueName()).Replace
				if strings.Contains(op.text, "NEW-whole") {
					root.Do(fresh(in(`mutation { compose(input: {component: "acme/NEW-whole", mode: PARALLEL, parts: ["acme/office"]}) { ref }
						createBranch(ref: "acme/NEW-whole", name: "side") { name } createTag(ref: "acme/NEW-whole", name: "v1") { name } }`)))
				}
				want, text := "", fresh(in(op.text))
				switch {
				case who.level == anyone && op.needs > anyone && op.needs < admin:
					want = "NOT_FOUND"
				case who.level < op.needs, who.readOnly && strings.HasPrefix(text, "mutation"):
					want = "FORBIDDEN"
				}
				r := send(c, text)
				if r.Code() != want {
					t.Errorf("%s as %+v: got %+v, want %q", name, who, r.Errors, want)
				}
				if absent := apitest.UniqueName(); want == "NOT_FOUND" {
					if other := send(c, strings.ReplaceAll(text, acme, absent)); !slices.Equal(messages(other, absent), messages(r, acme)) {
						t.Errorf("%s tells a private library from a missing one: %+v against %+v", name, r.Errors, other.Errors)
					}
				}
			}
		}
	})
}

func messages(r apitest.Response, library string) (texts []string) {
	for _, e := range r.Errors {
		texts = append(texts, strings.ReplaceAll(fmt.Sprint(e), library, "acme"))
	}
	slices.Sort(texts)
	return texts
}

func TestPrivateWorkIsPublishedByItsOwnerAndLeavesNoTrace(t *testing.T) {
	onBothStores(t, func(t *testing.T, open opener) {
		root, names := open.serve(t), []string{apitest.UniqueName(), apitest.UniqueName(), apitest.UniqueName()}
		ana, ben, zoe := root.As(names[0]), root.As(names[1]), root.As(names[2])
		secret := newLibrary(ana)("acme")
		in := strings.NewReplacer("secret", secret, "open", newLibrary(ben)("acme"), "bens", newLibrary(ben)("acme"), "ana", names[0], "ben", names[1], "zoe", names[2]).Replace
		compose := func(component, part string) string {
			return in(`mutation { compose(input: {component: "` + component + `", mode: PARALLEL, parts: ["` + part + `"]}) { ref } }`)
		}
		ben.Do(in(`mutation { updateLibrary(name: "open", public: true) { name } setMember(library: "open", user: "ana", role: WRITER) }`))
		ben.Do(commitText, vars{"component": in("open/base"), "text": office})
		ana.Do(compose("secret/core", "open/base"))
		ana.Do(in(`mutation { setMember(library: "secret", user: "ben", role: READER) }`))

		ben.Refused(compose("open/leak", "secret/core"), "FORBIDDEN", "only one of its owners")
		ben.Refused(in(`mutation { fork(input: {ref: "secret/core", component: "open/leak"}) { ref } }`), "FORBIDDEN", "only one of its owners")
		ben.Do(compose("bens/own", "secret/core"))
		ben.Do(in(`mutation { inline(input: {ref: "bens/own", path: "core"}) { ref } }`))
		ben.Refused(compose("open/leak", "bens/own"), "FORBIDDEN", "only one of its owners")
		ben.Refused(in(`mutation { updateLibrary(name: "bens", public: true) { name } }`), "FORBIDDEN", "only one of its owners")
		ben.Refused(in(`mutation { setMember(library: "bens", user: "zoe", role: READER) }`), "FORBIDDEN", "only one of its owners")
		ana.Do(compose("open/published", "secret/core"))
		ana.Do(in(`mutation { fork(input: {ref: "secret/core", component: "open/forked"}) { ref }
			rewrite(input: {ref: "secret/core", rule: WRAP, component: "open/rewritten"}) { version { ref } }
			edit(input: {ref: "secret/core", edits: []}) { ref } }`))

		seen := zoe.Do(in(`{ libraries(first: 5000) { nodes { name } } search(filter: {label: "forge"}, first: 5000) { nodes { name } }
			library(name: "open") { events { nodes { subject detail } } behind { nodes { name } } components { nodes { head {
				uses { ref } origin { ref } recipe { text } source instances { ref } outdated { used } usedBy { nodes { ref } }
				previewUpgrade { uses { before } problem { message } } evaluate(metric: MIN_COST) { value } } } } }
			diff(from: "open/base", to: "open/published") { uses { after } } }`))
		if text := fmt.Sprint(seen.Data); strings.Contains(text, secret) || strings.Contains(text, in("bens")) {
			t.Errorf("a stranger sees a private library in %s", text)
		}
		if got := seen.JSON("library.components.nodes.head.evaluate.value"); got != "[100,100,100,100]" {
			t.Errorf("the published models give %s", got)
		}
	})
}

func TestTokensEnd(t *testing.T) {
	root := sqliteOpener(t).serve(t)
	ana := root.As("ana")
	brief := ana
	brief.Token = ana.Do(`mutation ($end: Time) { createToken(name: "brief", expires: $end) { secret } }`, vars{"end": time.Now().Add(time.Second)}).At("createToken.secret").(string)
	time.Sleep(time.Second)
	brief.Refused("{ viewer { name } }", "UNAUTHENTICATED", "expired")
	ends := ana.Do(`mutation { createToken(name: "z", expires: "2999-01-01T00:00:00Z") { token { expires } } }`).At("createToken.token.expires")
	if ends != ana.Do("{ tokens { expires } }").At("tokens.1.expires") {
		t.Errorf("a token made one that outlives it, until %v", ends)
	}
	in := newLibrary(ana)
	ana.Refused(in(`mutation { setMember(library: "acme", user: "ana") }`), "INVALID_ARGUMENT", "last owner")
	root.Do(`mutation { updateUser(name: "ana", disabled: true) { name } }`)
	ana.Refused("{ viewer { name } }", "UNAUTHENTICATED", "not valid")
	root.Want(`{ serverEvents { nodes { kind } } }`, "serverEvents.nodes.kind", `["USER_CREATED","USER_CREATED","TOKEN_CREATED","TOKEN_CREATED","TOKEN_CREATED","USER_UPDATED"]`)
}
