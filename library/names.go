package library

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/store"
)

const (
	longestName = 64
	longestText = 10_000
)

func checkName(noun, name string) error {
	letter := func(r rune) bool { return r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' }
	foreign := func(r rune) bool { return !letter(r) && !strings.ContainsRune("0123456789._-", r) }
	if name == "" || len(name) > longestName || !letter(rune(name[0])) || strings.ContainsFunc(name, foreign) {
		return failf(ErrInvalidArgument, "%s cannot name a %s: begin with a letter, and use up to %d of a-z, A-Z, 0-9, ., _ and -",
			phrase.Quote(name), noun, longestName)
	}
	return nil
}

func checkText(noun, text string) error {
	if utf8.RuneCountInString(text) > longestText {
		return failf(graph.ErrLimit, "the %s is longer than %d characters", noun, longestText)
	}
	return nil
}

// libraryOf checks a component's name, and returns its library's.
func libraryOf(component string) (string, error) {
	library, name, found := strings.Cut(component, "/")
	if !found {
		return "", failf(ErrInvalidArgument, "%s is not the name of a component, such as acme/door", phrase.Quote(component))
	}
	if err := checkName("library", library); err != nil {
		return "", err
	}
	return library, checkName("component", name)
}

// address is a parsed ref: a number, or else the name of a branch or tag.
type address struct {
	store.Ref
	pointer string
}

// parseRef reads acme/door@3, acme/door@draft, or acme/door for the main branch.
func parseRef(text string) (address, error) {
	component, pin, pinned := strings.Cut(text, "@")
	a := address{store.Ref{Component: component}, store.Main}
	if _, err := libraryOf(component); err != nil || !pinned {
		return a, err
	}
	if a.pointer = pin; checkName("branch", pin) == nil {
		return a, nil
	}
	number, err := strconv.ParseUint(pin, 10, 31)
	if err != nil || number == 0 {
		return a, failf(ErrInvalidArgument, "%s is not a ref: after @ comes a number from 1, a branch or a tag", phrase.Quote(text))
	}
	return address{Ref: store.Ref{Component: component, Number: int(number)}}, nil
}

// mergeRefs joins lists of refs without repeats, in order.
func mergeRefs(lists ...[]store.Ref) (merged []store.Ref) {
	seen := map[store.Ref]bool{}
	for _, ref := range slices.Concat(lists...) {
		if !seen[ref] {
			seen[ref], merged = true, append(merged, ref)
		}
	}
	return merged
}

// CheckRef returns an error unless text has the form of a ref.
func CheckRef(text string) error {
	_, err := parseRef(text)
	return err
}
