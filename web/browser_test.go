package web_test

import (
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"

	"espalier/internal/apitest"
	"espalier/internal/demo"
	"espalier/internal/graphtest"
	"espalier/library"
	"espalier/server"
	"espalier/store/sqlite"
)

func serveDemo(t *testing.T) apitest.Client {
	db := graphtest.Must(sqlite.Open(t.Context(), t.TempDir()))
	service := library.New(db, library.Limits{})
	graphtest.Must(service.EnsureAdmin(t.Context(), "secret"))
	graphtest.Must(0, demo.Install(t.Context(), service.AsAdmin()))
	listening := httptest.NewServer(server.New(service, server.Options{}))
	t.Cleanup(func() {
		service.StopWatching()
		listening.Close()
		_ = db.Close()
	})
	return apitest.Client{T: t, URL: listening.URL, Token: "secret"}
}

// browser is one person's window. Its methods wait for what they need, and fail the test if it does not come.
type browser struct {
	t    *testing.T
	page *rod.Page
	url  string
}

func openBrowser(t *testing.T, c apitest.Client) browser {
	path, found := launcher.LookPath()
	if testing.Short() || !found && os.Getenv("CI") != "true" {
		t.Skip("this is a short run, or there is no Chromium to test the workbench in")
	}
	if !found {
		t.Fatal("there is no Chromium")
	}
	process := launcher.New().Bin(path).Leakless(false).NoSandbox(os.Geteuid() == 0).Set("disable-gpu").Set("disable-quic").Set("disable-component-update")
	chromium := rod.New().ControlURL(process.MustLaunch()).MustConnect()
	t.Cleanup(func() {
		process.Kill()
		process.Cleanup()
	})
	b := browser{t, chromium.MustPage().MustSetViewport(1440, 860, 1, false), c.URL}
	b.page.MustEvalOnNewDocument(`window.faults = [];
		for (const type of ['error', 'unhandledrejection', 'securitypolicyviolation'])
			addEventListener(type, (e) => faults.push(String(e.message ?? e.reason?.stack ?? e.violatedDirective)))`)
	t.Cleanup(func() {
		if faults := b.page.MustEval(`() => faults.join('\n')`).Str(); faults != "" {
			t.Errorf("the page had faults: %s", faults)
		}
	})
	b.page.MustNavigate(c.URL + "/#token=" + c.Token)
	b.see("h1", "Libraries|Sign in")
	return b
}

// try repeats an action on the page, whose elements may be replaced under it.
func (b browser) try(what string, action func(*rod.Page)) {
	b.t.Helper()
	var err error
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); {
		if err = rod.Try(func() { action(b.page.Timeout(5 * time.Second)) }); err == nil {
			return
		}
	}
	b.t.Fatalf("%s: %.200s\nThe page says:\n%.3000s", what, err, b.page.MustEval(`() => document.body.innerText`).Str())
}

func (b browser) visit(hash string) { b.page.MustNavigate(b.url + "/#" + hash) }

func (b browser) see(selector, pattern string) {
	b.t.Helper()
	b.try("seeing "+pattern+" in "+selector, func(p *rod.Page) {
		p.MustWait(`(selector, pattern) => [...document.querySelectorAll(selector)].some((e) => !e.closest('[aria-busy=true], .stale') &&
			new RegExp(pattern, 's').test(e.value || e.innerText || e.textContent))`, selector, pattern)
	})
}

// control finds the last visible control with a label, so that a dialog comes before the page under it.
func control(p *rod.Page, selector, label string) *rod.Element {
	return p.MustElementByJS(`(selector, label) => [...document.querySelectorAll(selector)].findLast((e) => e.checkVisibility() &&
		[e.ariaLabel, e.innerText, e.labels?.[0]?.firstChild.textContent].includes(label)) ?? null`, selector, label)
}

func (b browser) click(label string) {
	b.t.Helper()
	b.try("clicking "+label, func(p *rod.Page) { control(p, "button, a, summary, [type=checkbox]", label).MustClick() })
}

func (b browser) fill(label, text string) {
	b.t.Helper()
	b.try("filling "+label, func(p *rod.Page) { control(p, "input, textarea", label).MustSelectAllText().MustInput(text) })
}

func (b browser) choose(label, option string) {
	b.t.Helper()
	b.try("choosing "+option, func(p *rod.Page) { control(p, "select", label).MustSelect(option) })
}

func (b browser) clickNode(name string) {
	b.t.Helper()
	b.try("clicking the node "+name, func(p *rod.Page) {
		p.MustElement(fmt.Sprintf(`.diagram:not(.stale) [data-name=%q] text`, name)).MustClick()
		p.MustElement(".inspector h2")
	})
}

func (b browser) seeResults(propositional, bottomUp string) {
	b.t.Helper()
	b.see(".figures", `Propositional\s+`+regexp.QuoteMeta(propositional)+`\s+Bottom-up\s+`+regexp.QuoteMeta(bottomUp)+`\s*$`)
}

// shoot saves a picture of the view if ESPALIER_SCREENSHOTS names a directory.
func (b browser) shoot(name string) {
	directory := os.Getenv("ESPALIER_SCREENSHOTS")
	if directory == "" {
		return
	}
	time.Sleep(700 * time.Millisecond)
	scheme := map[bool]string{true: "dark", false: "light"}[strings.HasSuffix(name, "dark")]
	graphtest.Must(0, proto.EmulationSetEmulatedMedia{Features: []*proto.EmulationMediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}.Call(b.page))
	b.page.MustScreenshot(filepath.Join(directory, name+".png"))
}
