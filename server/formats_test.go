package server_test

import (
	"strings"
	"testing"
)

func TestFilesGoInAndPicturesComeOut(t *testing.T) {
	onBothStores(t, func(t *testing.T, open opener) {
		c := open.serve(t)
		in := newLibrary(c)
		c.Do(in(`mutation ($files: [FileInput!], $values: FileInput) {
			commit(input: {component: "acme/pumps", source: {files: $files, time: 1}, valuesFile: $values}) { ref } }`), vars{
			"files": []vars{
				{"text": `<opsa-mef><define-gate name="top"><or><event name="é"/></or></define-gate></opsa-mef>`},
				{"text": `<opsa-mef><define-basic-event name="é"><mul><float value="0.25"/><system-mission-time/></mul></define-basic-event></opsa-mef>`},
			},
			"values": vars{"base64": []byte("step;cost\r\n\xe9;1,5\r\n")},
		})
		r := c.Do(in(`{ version(ref: "acme/pumps") {
			stored: evaluate(metric: PROBABILITY) { value } later: evaluate(metric: PROBABILITY, scenario: {time: 2}) { value }
			curve(times: [4, 0]) { csv svg } attacks(by: MIN_COST) { csv } report export(format: ADTOOL) exportWarnings(format: OPEN_PSA) { message }
			picture(metric: MIN_COST, best: true) { svg shapes { node { name } } wires { to } } } }`))
		for path, want := range map[string]string{
			"stored.value": "0.25", "later.value": "0.5", "curve.csv": `0,0\n4,1\n`, "curve.svg": "polyline", "attacks.csv": "1.5,1,é", "report": "acme",
			"export": "MinCost1", "exportWarnings.message": "no mission time", "picture.svg": "shape lit", "picture.shapes.node.name": `["top","é"]`, "picture.wires.to": `["é"]`,
		} {
			if got := r.JSON("version." + path); !strings.Contains(got, in(want)) {
				t.Errorf("%s is %s", path, got)
			}
		}
		c.Refused(in(`{ version(ref: "acme/pumps") { picture(fold: ["none"]) { svg } } }`), "INVALID_MODEL", "no instance")
	})
}

func TestATimeGivenOnReadingIsStored(t *testing.T) {
	c := sqliteOpener(t).serve(t)
	in := newLibrary(c)
	commit := in(`mutation ($text: String) { commit(input: {component: "acme/pump", source: {text: $text, time: 2}}) { evaluate(metric: PROBABILITY) { value } } }`)
	c.Want(commit, "commit.evaluate.value", "0.5", vars{"text": "step a probability-per-hour=0.25\noutput a"})
	c.Refused(commit, "INVALID_ARGUMENT", "give it to each evaluation", vars{"text": in("acme/pump ; not")})
}
