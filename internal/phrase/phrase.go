// Package phrase words the parts that messages have in common.
package phrase

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
)

// Count returns "1 input" or "2 inputs".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// Quote quotes users' text, cut short where it would drown the message.
func Quote(text string) string {
	const longest = 80
	if len(text) > longest {
		if short := fmt.Sprintf("%.*s", longest, text); len(short) < len(text) {
			return strconv.Quote(short) + "..."
		}
	}
	return strconv.Quote(text)
}

// List quotes the first few items and counts the rest.
func List(items []string) string {
	const most = 8
	var shown []string
	for _, item := range items[:min(len(items), most)] {
		shown = append(shown, Quote(item))
	}
	if len(items) > most {
		shown = append(shown, fmt.Sprintf("%d more", len(items)-most))
	}
	if last := len(shown) - 1; last > 0 {
		return strings.Join(shown[:last], ", ") + " and " + shown[last]
	}
	return strings.Join(shown, "")
}

// DidYouMean returns `; did you mean "F"?` for the candidate nearest to word,
// or nothing if none is near. Ties go to the first in alphabetical order.
func DidYouMean(word string, candidates iter.Seq[string]) string {
	const longest = 100
	typed := []rune(strings.ToLower(word))
	if len(typed) > longest {
		return ""
	}
	best, least := "", 1+len(typed)/4
	for candidate := range candidates {
		if candidate == word || candidate == "" || len(candidate) > 4*longest {
			continue
		}
		other := []rune(strings.ToLower(candidate))
		if max(len(other)-len(typed), len(typed)-len(other)) > least {
			continue
		}
		if d := distance(typed, other); d < least || d == least && (best == "" || candidate < best) {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + Quote(best) + "?"
}

// distance counts the insertions, deletions and substitutions between a and b.
func distance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i, x := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j, y := range b {
			if x != y {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
