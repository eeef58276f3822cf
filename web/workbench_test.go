package web_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/input"

	"espalier/internal/apitest"
	"espalier/internal/graphtest"
)

const markup = `<img src=x onerror=alert(1)><b>bold</b>`

func TestImportingEditingAndRewriting(t *testing.T) {
	c := serveDemo(t)
	b := openBrowser(t, c)
	b.fill("Name", "acme")
	b.fill("Description", markup)
	b.shoot("libraries")
	b.click("Create")
	b.see(".empty", "no components")
	b.page.MustEval(`() => {
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File(['toplevel T;\nT pand a b;'], 'dropped.dft'));
		document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
	}`)
	b.see("dialog .problem", "dropped.dft:2:3: .* dynamic gate")
	b.click("Close")
	file := filepath.Join(t.TempDir(), "Front Door.txt")
	graphtest.Must(0, os.WriteFile(file, []byte("Get in;AND\n\t"+markup+";cost=30\n\tPick the lock;cost=12\n"), 0o600))
	b.page.MustElement("[type=file]").MustSetFiles(file)
	b.see("dialog .diagram", "Pick the lock")
	b.shoot("import")
	b.click("Import")
	b.seeResults("42", "42")
	b.see(".attack", regexp.QuoteMeta(markup))

	b.click("Values")
	b.fill("cost of Pick the lock", "1,5")
	b.page.Keyboard.MustType(input.Enter)
	b.see(".values .problem", "not a number")
	b.fill("cost of Pick the lock", "20")
	b.page.Keyboard.MustType(input.Enter)
	b.seeResults("50", "50")
	b.clickNode("get_in")
	b.fill("Label", "Break in")
	b.click("Rename")
	b.see(".diagram", "Break in")
	b.click("Rewire its children")
	b.fill("An existing node", "pick_the_lock")
	b.click("Attach")
	b.seeResults("50", "70")
	b.see("aside", "They differ because a shared node, such as “Pick the lock”")
	b.shoot("editing")
	b.fill("Commit message", markup)
	b.click("Commit")
	b.see("h1", "@2")

	b.clickNode("get_in")
	b.click("drop repeat")
	b.see("dialog", "propositional: kept.*bottom-up: changed.*70\\s+50")
	b.shoot("rewrite")
	b.click("Apply and commit")
	b.seeResults("50", "50")
	c.Want(`{ version(ref: "acme/front-door@3") { applications { rule } } }`, "version.applications.rule", `["DROP_REPEAT"]`)

	b.clickNode("pick_the_lock")
	b.fill("Refine it with a first step", "Use a bump key")
	b.click("Add")
	b.see("aside", "use_a_bump_key.*no cost")
	b.fill("Model text", "step a cost=1\ntop = or(a, missing)\noutput top")
	b.see(".editor .problem", `2:13: "missing" is not defined`)
	b.shoot("error-dark")
	b.click("History")
	b.see("td", regexp.QuoteMeta(markup))
	b.shoot("history")
	if made := b.page.MustEval(`() => document.querySelectorAll('main img, td b').length`).Int(); made > 0 {
		t.Errorf("labels became %d elements", made)
	}
	b.click("Model")
	b.see("textarea", "missing")
}

func TestComposingEvaluatingAndUpgrading(t *testing.T) {
	c := serveDemo(t)
	b := openBrowser(t, c)
	b.click("Compose")
	b.click("Put demo/phishing after")
	b.click("Put demo/barriers after")
	b.see(".problem", "3 inputs.*1 output")
	b.click("Remove demo/barriers@1")
	b.click("Put demo/build-pipeline after")
	b.see(".badge", "Least cost: 2550")
	b.shoot("compose")
	b.fill("Name", "supply")
	b.click("Save")
	b.seeResults("2550", "2550")

	b.click("demo")
	b.see("td", "upgrade waiting")
	b.shoot("library")
	b.click("demo/release")
	b.seeResults("1750", "2000")
	b.try("lighting an attack", func(p *rod.Page) { p.MustElement(".attack").MustClick() })
	b.see(".shape.lit", "Forge an approval")
	b.see(".plot circle", "cost 1750")
	b.see(".bars", "Forge an approval\\s+4050")
	b.shoot("model")
	b.clickNode("approve")
	b.click("Switch off")
	b.seeResults("4050", "4050")
	b.click("Fold parts")
	b.see("[data-kind=instance]", "demo/.*phishing@1")
	b.shoot("folded-dark")
	b.choose("Metric", "Probability")
	b.see("h3", "(?:share|SHARE)")

	downloads := t.TempDir()
	wait := b.page.Browser().WaitDownload(downloads)
	b.click("Download…")
	b.click("JSON")
	if text := graphtest.Must(os.ReadFile(filepath.Join(downloads, wait().GUID))); !strings.Contains(string(text), "Ship a backdoor") {
		t.Errorf("the download is %s", text)
	}

	b.visit("/reuse/demo/release")
	b.see("tr", `min-cost\s+propositional\s+1750\s+3250`)
	b.shoot("upgrade")
	b.click("See what changed")
	b.see(".shape.added", "Relay")
	b.shoot("diff")
	b.visit("/reuse/demo/release")
	b.click("Upgrade")
	b.seeResults("3250", "5000")
	b.visit("/reuse/demo/phishing")
	b.see("td", "demo/release@2")
	b.visit("/model/demo/cooling")
	b.fill("Mission time, hours", "0")
	b.page.Keyboard.MustType(input.Enter)
	b.seeResults("0.004", "0.004")
	b.fill("Search", "chiller")
	b.page.Keyboard.MustType(input.Enter)
	b.see("td", "demo/cooling")
	b.visit("/model/demo/nothing")
	b.see(".problem", "there is no")
}

func TestTwoPeopleOnOneComponent(t *testing.T) {
	c := serveDemo(t)
	first := openBrowser(t, c)
	first.click("admin")
	first.fill("User name", "reviewer")
	first.click("Add a user")
	first.see("td", "reviewer")
	first.shoot("account")
	first.click("Tokens")
	first.see("h1", "reviewer")
	first.fill("Token name", "laptop")
	first.click("Make a token")
	first.see("code", "esp_")
	token := first.page.MustElement("code").MustText()
	first.visit("/members/demo")
	first.fill("User", "reviewer")
	first.choose("Role", "writer")
	first.click("Set role")
	first.see("tr", `reviewer\s+writer`)
	first.shoot("members")

	second := openBrowser(t, apitest.Client{URL: c.URL, Token: "wrong"})
	second.see(".warning", "not valid")
	second.shoot("sign-in")
	second.fill("Token", token)
	second.click("Sign in")
	second.see("h1", "Libraries")
	set := func(b browser, step, cost string) {
		b.click("Values")
		b.fill("cost of "+step, cost)
		b.page.Keyboard.MustType(input.Enter)
		b.see("textarea", "cost="+cost)
	}
	for _, b := range []browser{first, second} {
		b.visit("/model/demo/phishing")
		b.seeResults("1750", "1750")
	}
	set(first, "Collect staff addresses", "60")
	first.click("Commit")
	second.seeResults("1760", "1760")
	first.see("h1", "@3")

	set(second, "Collect staff addresses", "77")
	set(second, "Clone the sign-in page", "111")
	set(first, "Collect staff addresses", "88")
	set(first, "Relay the one-time code", "1000")
	first.click("Commit")
	second.see(".banner", "@4 is newer")
	second.click("Commit")
	second.see(".problem", "Your text is kept")
	second.click("Merge mine with it")
	second.see("dialog tr", `77\s+88`)
	second.shoot("conflict")
	second.click("Merge")
	first.seeResults("1188", "1188")
}

func TestALargeModelByKeyboard(t *testing.T) {
	c, text := serveDemo(t), "output n1\n"
	for n := 1; n <= 2001; n++ {
		if n <= 1000 {
			text += fmt.Sprintf("n%d = or(n%d, n%d)\n", n, 2*n, 2*n+1)
		} else {
			text += fmt.Sprintf("step n%d cost=%d\n", n, n)
		}
	}
	c.Do(`mutation ($text: String) { commit(input: {component: "demo/large", source: {text: $text}}) { ref } }`, apitest.Variables{"text": text})
	b := openBrowser(t, c)
	b.visit("/model/demo/large")
	b.seeResults("1001", "1001")
	b.see(".shape .value", "2001")
	b.page.MustElement(".diagram").MustFocus()
	b.page.Keyboard.MustType(input.ArrowDown, input.ArrowDown, input.ArrowLeft, input.ArrowRight)
	b.see(".inspector h2", "^n3$")
	b.fill("Find a node", "n1001")
	b.page.Keyboard.MustType(input.Enter)
	b.click("Switch off")
	b.seeResults("1002", "1002")
	b.shoot("large")
}
