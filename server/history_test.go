package server_test

import (
	"testing"

	"espalier/internal/apitest"
)

// workshop is a client with a library that holds acme/office@1.
type workshop struct {
	apitest.Client
	in func(string) string
}

func inWorkshops(t *testing.T, test func(w workshop)) {
	onBothStores(t, func(t *testing.T, open opener) {
		c := open.serve(t)
		w := workshop{c, newLibrary(c)}
		w.commit("acme/office", office)
		test(w)
	})
}

func (w workshop) commit(component, text string) {
	w.Do(commitText, vars{"component": w.in(component), "text": w.in(text)})
}

func (w workshop) want(query, path, json string) {
	w.T.Helper()
	w.Want(w.in(query), path, w.in(json))
}

func (w workshop) edit(ref, edits string) {
	w.T.Helper()
	w.Do(w.in(`mutation { edit(input: {ref: "` + ref + `", edits: [` + edits + `]}) { ref } }`))
}

func (w workshop) costs(ref, cost string) {
	w.T.Helper()
	w.want(`{ version(ref: "`+ref+`") { evaluate(metric: MIN_COST) { value } } }`, "version.evaluate.value", cost)
}

func setCost(node, cost string) string {
	return `{setValue: {node: "` + node + `", attribute: "cost", value: ` + cost + `}}`
}

func TestEditsAndMergesKeepComments(t *testing.T) {
	inWorkshops(t, func(w workshop) {
		w.commit("acme/noted", "# Audited\nstep a cost=1 # a guess\nstep b cost=2\ntop = or(a, b)\noutput top\n")
		w.Do(w.in(`mutation { createBranch(ref: "acme/noted", name: "draft") { name }
			commit(input: {component: "acme/noted", branch: "draft", parent: "acme/noted@1",
				source: {text: "# Audited\nstep a cost=1 # a guess\nstep b cost=4 # quoted\ntop = or(a, b)\noutput top\n"}}) { ref } }`))
		w.edit("acme/noted", setCost("a", "3"))
		w.want(`mutation { merge(input: {from: "acme/noted@draft", into: "acme/noted"}) { version { source } } }`, "merge.version.source",
			`"# Audited\nstep a cost=3 # a guess\nstep b cost=4 # quoted\ntop = or(a, b)\noutput top\n"`)
	})
}

func TestAMetricThatOneSideLacksIsReported(t *testing.T) {
	inWorkshops(t, func(w workshop) {
		w.edit("acme/office", setCost("F", "null"))
		w.want(`{ diff(from: "acme/office@1", to: "acme/office") { effects { metric before { value } after { value } problem } } }`, "diff.effects.0",
			`{"after":null,"before":{"value":100},"metric":"min-cost","problem":"the step \"F\" (\"forge badge\") has no cost; give a value in the model or override it"}`)
	})
}

func TestTagsRevertDeprecationArchivingAndForks(t *testing.T) {
	inWorkshops(t, func(w workshop) {
		w.Do(w.in(`mutation { createTag(ref: "acme/office", name: "v1.0") { name } }`))
		w.edit("acme/office", setCost("F", "5"))
		w.costs("acme/office", "5")
		w.costs("acme/office@v1.0", "100")
		w.Refused(w.in(`mutation { edit(input: {ref: "acme/office@v1.0", edits: []}) { ref } }`), "CONFLICT", "is a tag")
		w.want(`mutation { revert(input: {to: "acme/office@1", parent: "acme/office@2"}) { ref message } }`, "revert", `{"message":"Revert to acme/office@1","ref":"acme/office@3"}`)
		w.costs("acme/office", "100")
		w.Do(w.in(`mutation { deprecate(ref: "acme/office@2", reason: "A typo") { ref } }`))
		w.costs("acme/office@2", "5")
		w.want(`{ version(ref: "acme/office@2") { ...why } } fragment why on Version { reason: deprecated }`, "version.reason", `"A typo"`)
		w.want(`{ draft(source: {expression: "acme/office@2"}) { warnings { message } } }`, "draft.warnings.message", `["acme/office@2 is deprecated: A typo"]`)
		w.want(`mutation { fork(input: {ref: "acme/office@v1.0", component: "acme/copy"}) { origin { ref tags } } }`, "fork.origin", `{"ref":"acme/office@1","tags":["v1.0"]}`)
		w.Do(w.in(`mutation { updateComponent(name: "acme/office", archived: true) { name } }`))
		w.Refused(w.in(`mutation { edit(input: {ref: "acme/office", edits: []}) { ref } }`), "CONFLICT", "is archived")
		w.want(`{ search(filter: {library: "acme", label: "BADGE"}) { nodes { name } } }`, "search.nodes.name", `["acme/copy"]`)
		w.costs("acme/office@2", "5")
	})
}

func TestEditsAndDiffs(t *testing.T) {
	inWorkshops(t, func(w workshop) {
		w.edit("acme/office", `{add: {node: {name: "T", kind: STEP, label: "tailgate", values: [{attribute: "cost", value: 1}]}, parents: ["door"]}},
			{remove: "S"}, {rename: {node: "D", to: "guard"}}, {relabel: {node: "door", to: "get in"}}`)
		w.costs("acme/office", "31")
		w.want(`{ diff(from: "acme/office@1", to: "acme/office") { nodes { nodes { before { name } after { name } fields } } } }`, "diff.nodes.nodes",
			`[{"after":{"name":"guard"},"before":{"name":"D"},"fields":["name"]},{"after":null,"before":{"name":"S"},"fields":[]},`+
				`{"after":{"name":"door"},"before":{"name":"door"},"fields":["children","label"]},{"after":{"name":"T"},"before":null,"fields":[]}]`)
		w.want(`{ diff(from: "acme/office@1", to: "acme/office") { effects { after { value } } } }`, "diff.effects.after.value", "[31,null,null,null,31,null,null,null]")
		for edits, cause := range map[string]string{
			`{rewire: {node: "door", children: ["and_1"]}}`: "depends on itself", setCost("F", "1") + `, {remove: "nobody"}`: `edit 2: there is no node "nobody"`,
			`{rename: {node: "F", to: "T"}}`: "taken", setCost("F", "-1"): "is negative", `{setGate: {node: "door", kind: NOT}}`: "not takes 1 child",
		} {
			w.Refused(w.in(`mutation { edit(input: {ref: "acme/office", edits: [`+edits+`]}) { ref } }`), "INVALID_MODEL", cause)
		}
		w.Refused(w.in(`mutation { edit(input: {ref: "acme/office@1", edits: []}) { ref } }`), "CONFLICT", "not")

		w.commit("acme/site", "acme/office@1")
		w.edit("acme/site", setCost("office.F", "7")+`, {use: {ref: "acme/office", path: "annex", outputs: ["annex"]}},
			{add: {node: {name: "both", kind: AND, children: ["office.and_1", "annex"]}}}, {setOutputs: ["both"]}`)
		w.costs("acme/site", "38")
		w.want(`{ version(ref: "acme/site") { instances { path ref } } }`, "version.instances", `[{"path":"office","ref":"acme/office@1"},{"path":"annex","ref":"acme/office@2"}]`)
		w.Refused(w.in(`mutation { edit(input: {ref: "acme/site", edits: [{remove: "office.F"}]}) { ref } }`), "INVALID_MODEL", "inline it first")
	})
}

func TestExtractAndInlineKeepTheGraph(t *testing.T) {
	inWorkshops(t, func(w workshop) {
		hash := w.Do(w.in(`{ version(ref: "acme/office") { hash } }`)).JSON("version.hash")
		w.Refused(w.in(`mutation { extract(input: {ref: "acme/office", nodes: ["door"], component: "acme/office"}) { part { ref } } }`), "INVALID_ARGUMENT", "new component")
		w.want(`mutation { extract(input: {ref: "acme/office", nodes: ["door"], component: "acme/door"}) { version { hash uses { ref } } part { source } } }`, "extract",
			`{"part":{"source":"input F\nstep S \"sneak in\" cost=80 probability=0.2\ndoor \"enter door\" = or(F, S)\noutput door\n"},`+
				`"version":{"hash":`+hash+`,"uses":[{"ref":"acme/door@1"}]}}`)
		w.costs("acme/office", "100")
		w.want(`mutation { inline(input: {ref: "acme/office", path: "door"}) { hash uses { ref } } }`, "inline", `{"hash":`+hash+`,"uses":[]}`)
		w.commit("acme/chain", "step a\nb = not(a)\nc = not(b)\noutput c, b")
		w.Refused(w.in(`mutation { extract(input: {ref: "acme/chain", nodes: ["a", "c"], component: "acme/ends"}) { part { ref } } }`), "INVALID_MODEL", "comes back")
		w.Refused(w.in(`{ component(name: "acme/ends") { name } }`), "NOT_FOUND", "")
	})
}

func TestBranchesMerge(t *testing.T) {
	inWorkshops(t, func(w workshop) {
		add := func(name, cost string) string {
			return `{add: {node: {name: "` + name + `", kind: STEP, values: [{attribute: "cost", value: ` + cost + `}]}, parents: ["door"]}}`
		}
		merge := func(resolutions string) string {
			return `mutation { merge(input: {from: "acme/office@draft", into: "acme/office", resolutions: [` + resolutions + `]})
				{ base { number } version { number parents { number } } conflicts { name field base ours theirs } } }`
		}
		w.Do(w.in(`mutation { createBranch(ref: "acme/office", name: "draft") { name } }`))
		w.edit("acme/office@draft", add("window", "9")+setCost("D", "1")+setCost("F", "70"))
		w.edit("acme/office", add("roof", "50")+setCost("F", "60"))
		w.want(merge(""), "merge", `{"base":{"number":1},"conflicts":[{"base":"100","field":"values.cost","name":"F","ours":"60","theirs":"70"}],"version":null}`)
		w.want(merge(`{name: "F", field: "values.cost", choose: THEIRS}`), "merge.version", `{"number":4,"parents":[{"number":3},{"number":2}]}`)
		w.costs("acme/office", "10")
		w.want(`{ version(ref: "acme/office") { node(name: "door") { children { name } } } }`, "version.node.children.name", `["F","S","roof","window"]`)
		w.want(merge(""), "merge.version.number", "4")

		w.edit("acme/office@draft", `{rewire: {node: "turnstile", children: ["D", "window"]}}`)
		w.edit("acme/office", `{remove: "window"}`)
		w.want(merge(""), "merge.conflicts.field", `["model"]`)
		log := w.in(`query ($after: String) { version(ref: "acme/office") { log(first: 3, after: $after) { nodes { number } pageInfo { endCursor } } } }`)
		w.Want(log, "version.log.nodes.number", "[6,4,3]")
		w.Want(log, "version.log.nodes.number", "[2,1]", vars{"after": w.Do(log).At("version.log.pageInfo.endCursor")})
	})
}

func TestUpgradeGoesThroughEveryLevel(t *testing.T) {
	inWorkshops(t, func(w workshop) {
		w.commit("acme/floor", "use acme/office as o\neast = o()\nwest = o()\nset west.F cost=20\noutput and(east, west)")
		w.commit("acme/tower", "acme/floor * acme/office ; and")
		w.Do(w.in(`mutation { rewrite(input: {ref: "acme/tower", rule: WRAP, at: "and_1"}) { version { ref } } }`))
		w.costs("acme/tower", "220")
		w.edit("acme/office", setCost("F", "50"))
		w.want(`{ version(ref: "acme/office@1") { usedBy { nodes { ref } } } }`, "version.usedBy.nodes.ref", `["acme/floor@1","acme/tower@1","acme/tower@2"]`)
		w.want(`{ library(name: "acme") { behind { nodes { head { outdated { used latest } } } } } }`, "library.behind.nodes.head.outdated.latest", `[["acme/office@2"],["acme/office@2"]]`)
		const preview = `{ version(ref: "acme/tower") { previewUpgrade { uses { after } problem { message } result { uses { ref } } effects { after { value } } } } }`
		w.want(preview, "version.previewUpgrade.uses.after", `[["acme/office@2"],["acme/floor@2","acme/office@2"]]`)
		w.want(preview, "version.previewUpgrade.1.effects.0.after.value", "120")
		w.Do(w.in(`mutation { deprecate(ref: "acme/tower", reason: "Behind") { ref } }`))
		w.want(`{ version(ref: "acme/tower") { previewUpgrade { from { deprecated } } } }`, "version.previewUpgrade.from.deprecated", `[null,"Behind"]`)
		w.want(`mutation { upgrade(input: {ref: "acme/tower"}) { rebuilt { ref evaluate(metric: MIN_COST) { value } } } }`, "upgrade.rebuilt",
			`[{"evaluate":{"value":70},"ref":"acme/floor@2"},{"evaluate":{"value":120},"ref":"acme/tower@3"}]`)
		w.want(`{ version(ref: "acme/tower") { outputs { name } replay { nodeCount } } library(name: "acme") { behind { nodes { name } } } }`, "version",
			`{"outputs":[{"name":"and_1_or"}],"replay":{"nodeCount":21}}`)

		w.edit("acme/office", `{setOutputs: ["door", "turnstile"]}`)
		w.want(preview, "version.previewUpgrade.0.problem.message", `"\"o\" has 2 outputs, and is given 1 name; write _ for one that is not needed"`)
		w.Refused(w.in(`mutation { upgrade(input: {ref: "acme/tower"}) { version { ref } } }`), "PORT_MISMATCH", "cannot be rebuilt")
		w.want(`{ component(name: "acme/floor") { versionCount } }`, "component.versionCount", "2")
	})
}
