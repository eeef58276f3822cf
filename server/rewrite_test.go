package server_test

import (
	"os"
	"testing"

	"espalier/internal/graphtest"
)

func TestRewritingWithStoredRules(t *testing.T) {
	onBothStores(t, func(t *testing.T, open opener) {
		c := open.serve(t)
		in := newLibrary(c)
		for name, text := range map[string]string{
			"office": office, "left": "input x, y, z\noutput and(or(x, y), or(y, z))", "right": "input x, y, z\noutput or(y, and(x, z))",
		} {
			c.Do(commitText, vars{"component": in("acme/" + name), "text": text})
		}
		const rule = `userRule: {left: "acme/left", right: "acme/right"}`
		c.Want(in(`{ ruleVerdicts(`+rule+`) { outcome } }`), "ruleVerdicts.outcome", `["KEPT","CHANGED"]`)
		c.Want(in(`{ version(ref: "acme/office") { matches(`+rule+`) { nodes { rule at keeps } } } }`), "version.matches.nodes",
			`[{"at":"and_1","keeps":["PROPOSITIONAL"],"rule":"USER"}]`)
		c.Want(in(`{ version(ref: "acme/office") { previewRewrite(input: {strategy: TO_TREE, metric: MIN_COST})
			{ allowed result { nodeCount } verdicts { outcome values { before { value } after { value } } } } } }`), "version.previewRewrite",
			`{"allowed":false,"result":{"nodeCount":7},"verdicts":[{"outcome":"CHANGED","values":[{"after":{"value":110},"before":{"value":100}}]},`+
				`{"outcome":"KEPT","values":[{"after":{"value":110},"before":{"value":110}}]}]}`)
		c.Refused(in(`mutation { rewrite(input: {ref: "acme/office", `+rule+`}) { version { ref } } }`), "CHANGES_MEANING", "bottom-up")
		c.Want(in(`mutation { rewrite(input: {ref: "acme/office", keep: PROPOSITIONAL, `+rule+`}) { version { ref uses { ref } } } }`), "rewrite.version",
			in(`{"ref":"acme/office@2","uses":[{"ref":"acme/left@1"},{"ref":"acme/right@1"}]}`))
		c.Do(commitText, vars{"component": in("acme/right"), "text": "or/3", "parent": in("acme/right@1")})

		c = open.serve(t)
		stored := c.Do(in(`{ version(ref: "acme/office") { export(format: ESP) applications { rule } replay { export(format: ESP) } } }`))
		if stored.At("version.export") != stored.At("version.replay.export") || stored.JSON("version.applications.rule") != `["USER"]` {
			t.Errorf("got %v", stored.Data)
		}
		c.Want(in(`{ equivalent(a: "acme/office@1", b: "acme/office@2") { answer pairs { b { name } } } }`), "equivalent",
			`{"answer":"YES","pairs":[{"b":{"name":"D"}},{"b":{"name":"F"}},{"b":{"name":"S"}}]}`)
		c.Want(`{ equivalent(a: "and", b: "id * del") { difference { inputs a b } } }`, "equivalent.difference", `{"a":[false],"b":[true],"inputs":[true,false]}`)
		if warnings := c.Do(in(`{ draft(source: {expression: "acme/office * acme/office ; and"}) { check { message } } }`)).At("draft.check").([]any); len(warnings) != 4 {
			t.Errorf("got %v", warnings)
		}
	})
}

func TestInterpretationsAreStoredAndVersioned(t *testing.T) {
	onBothStores(t, func(t *testing.T, open opener) {
		c := open.serve(t)
		in := newLibrary(c)
		commit := in(`mutation ($text: String!, $parent: String) { commitInterpretation(input: {name: "acme/cost", text: $text, parent: $parent}) { ref } }`)
		text := func(name string) string {
			return string(graphtest.Must(os.ReadFile("../testdata/interpretations/" + name + ".yaml")))
		}
		c.Refused(commit, "INVALID_MODEL", "interpretation:1:1", vars{"text": "name: empty"})
		c.Do(commit, vars{"text": text("cheapest")})
		c.Do(commit, vars{"text": text("overhead"), "parent": in("acme/cost@1")})
		c.Do(commitText, vars{"component": in("acme/office"), "text": office})
		c.Want(in(`query ($text: String!) { version(ref: "acme/office") { first: evaluate(interpretation: {ref: "acme/cost@1"}) { value }
			head: evaluate(interpretation: {ref: "acme/cost"}) { value } inline: evaluate(interpretation: {text: $text}, semantics: BOTTOM_UP) { value } } }`),
			"version", `{"first":{"value":100},"head":{"value":115},"inline":{"value":110}}`, vars{"text": text("cheapest")})
		c.Want(in(`{ library(name: "acme") { components { nodes { name } } interpretations { nodes { parents { ref } } } } }`), "library",
			in(`{"components":{"nodes":[{"name":"acme/office"}]},"interpretations":{"nodes":[{"parents":[{"ref":"acme/cost@1"}]}]}}`))
		c.Refused(in(`{ draft(source: {expression: "acme/cost"}) { hash } }`), "NOT_FOUND", "the name of an interpretation")
		c.Refused(commitText, "CONFLICT", "the name of an interpretation", vars{"component": in("acme/cost"), "text": office, "parent": in("acme/cost@2")})
	})
}
