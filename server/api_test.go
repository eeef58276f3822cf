package server_test

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"espalier/internal/apitest"
	"espalier/internal/corpus"
	"espalier/internal/graphtest"
)

func TestHistoryAndLists(t *testing.T) {
	onBothStores(t, func(t *testing.T, open opener) {
		c := open.serve(t)
		in := newLibrary(c)
		first := c.Do(commitText, vars{"component": in("acme/office"), "text": office})
		c.Refused(commitText, "CONFLICT", in("give its head, acme/office@1"), vars{"component": in("acme/office"), "text": office})
		revalue := vars{"component": in("acme/office"), "text": office, "parent": in("acme/office@1"), "values": "step,cost\nF,5"}
		c.Want(commitText, "commit.hash", first.JSON("commit.hash"), revalue)
		c.Refused(commitText, "CONFLICT", in("is acme/office@2, not acme/office@1"), revalue)
		c.Do(commitText, vars{"component": in("acme/campus"), "text": in("use acme/office as o\neast = o()\nwest = o()\noutput and(east, west)")})

		c = open.serve(t)
		campus := c.Do(in(`{ version(ref: "acme/campus") { author uses { ref parents { number } } recipe { kind text }
			all: evaluate(metric: MIN_COST) { value }
			one: evaluate(metric: MIN_COST, scenario: {set: [{step: "west.F", value: "Infinity"}]}) { value } } }`))
		want := in(`{"all":{"value":10},"author":"admin","one":{"value":115},` +
			`"recipe":{"kind":"esp","text":"use acme/office@2 as o\neast = o()\nwest = o()\noutput and(east, west)"},` +
			`"uses":[{"parents":[{"number":1}],"ref":"acme/office@2"}]}`)
		if got := campus.JSON("version"); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		c.Want(in(`{ library(name: "acme") { components { nodes { head { ref } } } } }`), "library.components.nodes.head.ref", in(`["acme/campus@1","acme/office@2"]`))
		versions := in(`query ($after: String) { component(name: "acme/office") { versions(first: 1, after: $after) { edges { node { number } } pageInfo { endCursor hasNextPage } } } }`)
		page := c.Do(versions)
		if page.JSON("component.versions.edges.node.number") != "[2]" || page.At("component.versions.pageInfo.hasNextPage") != true {
			t.Errorf("first page: %v", page.Data)
		}
		c.Want(versions, "component.versions.edges.node.number", "[1]", vars{"after": page.At("component.versions.pageInfo.endCursor")})
		if names := c.Do(`{ libraries(first: 10000) { nodes { name } } }`).At("libraries.nodes.name"); !slices.Contains(names.([]any), any(in("acme"))) {
			t.Errorf("the library is not among %v", names)
		}
	})
}

func TestBadModelsAreExplainedAndNotStored(t *testing.T) {
	onBothStores(t, func(t *testing.T, open opener) {
		c := open.serve(t)
		in := newLibrary(c)
		for _, bad := range []struct {
			text, code, cause string
			line, column      float64
		}{
			{"a = or(b)\nb = or(a)\noutput a", "INVALID_MODEL", "cycle a → b → a", 2, 8},
			{"step a\noutput not(a, a)", "INVALID_MODEL", "not takes 1 child, not 2", 2, 8},
			{"step F\noutput G", "INVALID_MODEL", `"G" is not defined`, 2, 8},
			{"step F probability=1.01\noutput F", "INVALID_MODEL", "outside [0, 1]", 1, 20},
			{"copy ; not", "PORT_MISMATCH", "has 1 input, but what comes before it has 2 outputs", 1, 8},
			{in("id0 ; acme/gone@1"), "NOT_FOUND", "there is no version", 1, 7},
			{`use "../testdata/office.esp" as o`, "INVALID_MODEL", "a file cannot be named here", 1, 5},
		} {
			r := c.Refused(commitText, bad.code, bad.cause, vars{"component": in("acme/bad"), "text": bad.text})
			if e := r.Errors[0].Extensions; e["line"] != bad.line || e["column"] != bad.column {
				t.Errorf("%s: placed at %v", bad.cause, e)
			}
		}
		c.Refused(in(`mutation { compose(input: {component: "acme/bad", mode: SEQUENTIAL, parts: ["copy", "not"]}) { ref } }`), "PORT_MISMATCH", "parts[1]:1:1")
		c.Refused(commitText, "NOT_FOUND", "there is no library", vars{"component": apitest.UniqueName() + "/x", "text": office})
		c.Refused(commitText, "INVALID_ARGUMENT", "cannot name a component", vars{"component": in("acme/a b"), "text": office})
		c.Refused(in(`mutation { createLibrary(name: "acme") { name } }`), "CONFLICT", "already a library")
		c.Want(in(`{ library(name: "acme") { components { nodes { name } } } }`), "library.components.nodes", "[]")
	})
}

func TestDraftsAndComponents(t *testing.T) {
	c := sqliteOpener(t).serve(t)
	draft := func(source, fields string) string { return "{ draft(source: {" + source + "}) { " + fields + " } }" }
	const pair = `expression: "step(\"D\", cost=30) * step(\"F\", cost=100) * step(\"S\", cost=80) ; id * copy * id ; or * or"`
	c.Want(draft(pair, "evaluate(metric: MIN_COST) { value outputs matrix }"), "draft.evaluate", `{"matrix":[[0],[80],[30],[100]],"outputs":null,"value":null}`)
	c.Want(draft(pair, "evaluate(metric: MIN_COST, semantics: BOTTOM_UP) { outputs }"), "draft.evaluate.outputs", "[30,80]")
	c.Want(draft(pair, "evaluate(metric: MINIMAL_ATTACKS) { matrix }"), "draft.evaluate.matrix.3.0", `[["F"],["D","S"]]`)
	c.Want(draft(pair, "outputs { kind children { label } }"), "draft.outputs.children.label", `[["D","F"],["F","S"]]`)
	c.Refused(draft(pair, "evaluate(metric: MIN_SKILL) { value }"), "INVALID_MODEL", `the steps "D", "F" and "S" have no skill`)
	c.Refused(draft(pair, "attacks { count }"), "PORT_MISMATCH", "attacks need a tree")
	c.Want(draft(`expression: "or"`, "evaluate(metric: MIN_COST) { matrix }"), "draft.evaluate.matrix",
		`[[0,"Infinity","Infinity","Infinity"],["Infinity",0,0,0]]`)
	c.Want(draft(`expression: "and"`, "evaluate(metric: BOOLEAN, semantics: BOTTOM_UP, scenario: {inputs: [true, 1]}) { outputs }"), "draft.evaluate.outputs", "[true]")
	c.Want(draft(`expression: "copy ; and"`, "evaluate(metric: MULTISET) { outputs }"), "draft.evaluate.outputs", `[[{"count":"1","steps":["input_1","input_1"]}]]`)
	c.Want(draft(`expression: "copy ; and"`, "decomposition { layers }"), "draft.decomposition.layers", `[["copy"],["and"]]`)
	nodes := `graph: {inputs: ["x"], outputs: ["top"], nodes: [{name: "top", kind: ATLEAST, threshold: 2, children: ["x", "s"]},
		{name: "s", kind: STEP, label: "sneak", values: [{attribute: "cost", value: 1e-7}]}]}`
	c.Want(draft(nodes, "export(format: ESP)"), "draft.export", `"input x\nstep s \"sneak\" cost=1e-07\ntop = atleast(2, x, s)\noutput top\n"`)
	c.Want(draft(nodes, "nodes(first: 2) { nodes { name } }"), "draft.nodes.nodes.name", `["x","s"]`)
	c.Refused(draft(nodes+`, text: "id"`, "hash"), "INVALID_ARGUMENT", "exactly one")
	c.Refused(draft(`expression: "id"`, `evaluate(metric: MIN_COST, scenario: {inputs: ["NaN"]}) { value }`), "INVALID_MODEL", "not a number")
}

func TestAraliaThroughNeo4j(t *testing.T) {
	rows, open := corpus.Rows(t, "aralia/values.tsv"), neo4jOpener(t)
	writer, reader := open.serve(t), open.serve(t)
	in := newLibrary(writer)
	for _, name := range []string{"baobab1", "chinese", "das9201", "edfpa15r"} {
		row := rows[slices.IndexFunc(rows, func(row []string) bool { return row[0] == name })]
		writer.Do(commitText, vars{"component": in("acme/" + name), "text": corpus.Read(t, "aralia/"+name+".xml"), "values": corpus.Read(t, "aralia/costs.csv")})
		r := reader.Do(`query ($ref: String!) { version(ref: $ref) {
			p: evaluate(metric: PROBABILITY) { value } cost: evaluate(metric: MIN_COST) { value } attacks(first: 0) { count } } }`, vars{"ref": in("acme/" + name)})
		ratio := r.At("version.p.value").(float64) / graphtest.Must(strconv.ParseFloat(row[1], 64))
		if math.Abs(ratio-1) > 1e-9 || r.JSON("version.cost.value") != row[2] || r.At("version.attacks.count") != row[3] {
			t.Errorf("got %v, want %v", r.Data, row)
		}
	}
}

func TestAnalyses(t *testing.T) {
	c := sqliteOpener(t).serve(t)
	want := func(fields, path, json string) {
		t.Helper()
		c.Want(`query ($text: String!) { draft(source: {text: $text}) { x: `+fields+` } }`, "draft.x."+path, json, vars{"text": office})
	}
	want(`evaluate(metric: MIN_COST, scenario: {block: ["F"]}) { witness { steps { name } } }`, "witness.steps.name", `["D","S"]`)
	want(`evaluate(metric: PROBABILITY) { explain { modules { method gate { name } reused } } }`, "explain.modules",
		`[{"gate":{"name":"and_1"},"method":"DIAGRAM","reused":true}]`)
	want(`nodeValues(metric: MIN_COST) { nodes { value } }`, "nodes.value", "[30,100,30,80,80,100]")
	want(`importance(metric: MIN_COST, first: 1) { nodes { step { name } ifBlocked raw } }`, "nodes", `[{"ifBlocked":110,"raw":null,"step":{"name":"F"}}]`)
	want(`paretoFront(metrics: [MIN_COST, PROBABILITY], scenario: {set: [{step: "F", attribute: "probability", value: 0.01}]}) { nodes { values } }`,
		"nodes.values", "[[100,0.01],[110,0.06]]")
}

func TestAKeptResultIsGivenOnlyForTheSameQuestion(t *testing.T) {
	c := sqliteOpener(t).serve(t)
	in := newLibrary(c)
	const text = "step a cost=1 other=5 probability-per-hour=0.1 mission-time=1\nstep b cost=2 other=7 probability=1\ntop = and(a, a, b)\noutput top"
	c.Do(commitText, vars{"component": in("acme/m"), "text": text})
	for range 2 {
		for arguments, want := range map[string]string{
			"MIN_COST": "3", "MIN_COST, semantics: BOTTOM_UP": "4", `MIN_COST, scenario: {attribute: "other"}`: "12", `MIN_COST, scenario: {top: "b"}`: "2",
			`MIN_COST, scenario: {block: ["a"]}`: `"Infinity"`, `MIN_COST, scenario: {set: [{step: "a", value: 8}]}`: "10",
			`MIN_COST, scenario: {set: [{step: "a", value: 9}]}`: "11", "PROBABILITY": "0.1", "PROBABILITY, scenario: {time: 2}": "0.2", "PROBABILITY, scenario: {time: 0}": "0",
		} {
			for _, model := range []string{in(`version(ref: "acme/m")`), "draft(source: {text: " + strconv.Quote(text) + "})"} {
				c.Want("{ m: "+model+" { evaluate(metric: "+arguments+") { value } } }", "m.evaluate.value", want)
			}
		}
	}
}
