package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"espalier/format"
	"espalier/internal/apitest"
	"espalier/internal/graphtest"
)

// examples returns the manual's fenced blocks in one language, in order.
func examples(t *testing.T, language string) []string {
	fenced := regexp.MustCompile("(?s)```" + language + "\n(.*?)```")
	var blocks []string
	for _, page := range append(graphtest.Must(filepath.Glob("../../docs/*.md")), "../../README.md") {
		for _, match := range fenced.FindAllStringSubmatch(string(graphtest.Must(os.ReadFile(page))), -1) {
			blocks = append(blocks, match[1])
		}
	}
	if len(blocks) == 0 {
		t.Fatalf("the manual has no %s example", language)
	}
	return blocks
}

func TestTheManualsCommandsPrintWhatItSays(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("no shell to run them in")
	}
	s := startServer(t, apitest.AdminToken, "--demo")
	environment := append(os.Environ(), "ESPALIER_SERVER="+s.URL, "ESPALIER_TOKEN="+s.Token, "XDG_CONFIG_HOME="+t.TempDir(), "HOME="+t.TempDir())
	for _, block := range examples(t, "console") {
		for _, example := range strings.Split("\n"+strings.TrimSpace(block), "\n$ ")[1:] {
			line, want, _ := strings.Cut(example, "\n")
			command := exec.Command("sh", "-c", line+" 2>&1")
			command.Dir, command.Env = "../..", environment
			// A refusal can be the point of an example, and its text is compared like any other.
			got, _ := command.Output()
			if diff := cmp.Diff(want, strings.TrimSuffix(string(got), "\n")); diff != "" {
				t.Errorf("%s\n%s", line, diff)
			}
		}
	}
}

func TestTheManualsModelsAreValid(t *testing.T) {
	for _, text := range append(examples(t, "esp"), examples(t, "json")...) {
		if _, err := format.Read(format.Options{}, format.File{Data: []byte(text)}); err != nil {
			t.Errorf("%v in\n%s", err, text)
		}
	}
	for _, text := range examples(t, "yaml") {
		if _, err := format.ReadInterpretation(format.File{Data: []byte(text)}, format.Limits{}); err != nil {
			t.Errorf("%v in\n%s", err, text)
		}
	}
}

func TestTheManualsQueriesSucceed(t *testing.T) {
	s := startServer(t, apitest.AdminToken, "--data", t.TempDir())
	for _, query := range examples(t, "graphql") {
		if !strings.HasPrefix(query, "subscription") {
			s.Do(query)
		} else if first := s.Subscribe(strings.Replace(query, ")", `, after: "MA")`, 1))(); first.Data == nil {
			t.Errorf("%s gave %+v", query, first)
		}
	}
}
