package main

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics"
)

func newExplain() *cobra.Command {
	return withEvaluation(true, &cobra.Command{Use: "explain FILE... --metric METRIC", Short: "Compute a metric, and say how: eval --explain"})
}

type explanation struct {
	Method        semantics.Method `json:"method"`
	Seconds       float64          `json:"seconds"`
	DirectModules int              `json:"directModules"`
	Modules       []module         `json:"modules"`
}

type module struct {
	Gate      string           `json:"gate,omitempty"`
	Method    semantics.Method `json:"method"`
	Variables int              `json:"variables"`
	Gates     int              `json:"gates"`
	Width     int              `json:"width,omitempty"`
	Slices    int              `json:"slices,omitempty"`
	Size      float64          `json:"size"`
	Reused    bool             `json:"reused"`
}

func newExplanation(g *graph.Graph, from semantics.Explanation) *explanation {
	e := &explanation{from.Method, from.Time.Seconds(), from.DirectModules, []module{}}
	for _, m := range from.Modules {
		e.Modules = append(e.Modules, module{nameOrNothing(g, m.Gate), m.Method, m.Variables, m.Gates, m.Width, m.Slices, m.Size, m.Reused})
	}
	return e
}

func (e *explanation) text() string {
	const mostShown = 20
	text := fmt.Sprintf("method: %s, in %.3g s\n", e.Method, e.Seconds)
	if e.DirectModules+len(e.Modules) > 0 {
		text += fmt.Sprintf("%s without sharing, and %d with\n", phrase.Count(e.DirectModules, "module"), len(e.Modules))
	}
	if len(e.Modules) == 0 {
		return text
	}
	rows := [][]string{{"UNDER", "METHOD", "VARIABLES", "GATES", "WIDTH", "SIZE"}}
	for _, m := range e.Modules[:min(len(e.Modules), mostShown)] {
		width, size := "-", fmt.Sprintf("%.0f nodes", m.Size)
		if m.Method == semantics.Contraction {
			width, size = strconv.Itoa(m.Width), fmt.Sprintf("%.3g products in %s", m.Size, phrase.Count(m.Slices, "slice"))
		}
		rows = append(rows, []string{m.Gate, string(m.Method), strconv.Itoa(m.Variables), strconv.Itoa(m.Gates), width, size})
	}
	return text + table(rows)
}
