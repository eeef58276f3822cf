package main

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"espalier/graph"
	"espalier/internal/lookup"
	"espalier/internal/sheet"
	"espalier/semantics"
)

func newAttacks() *cobra.Command {
	command := &cobra.Command{
		Use:     "attacks FILE...",
		Short:   "Count and list the minimal attacks (cut sets)",
		Example: "  espalier attacks office.esp --by min-cost --limit 5",
	}
	a := addAnalysis(command)
	var countOnly bool
	var limit, offset uint32
	flags := command.Flags()
	a.measure = addMeasure(command, "by", "list the best first by this metric, rather than the smallest")
	flags.BoolVar(&countOnly, "count", false, "count them without listing any")
	flags.Uint32Var(&limit, "limit", 100, "most attacks to list")
	flags.Uint32Var(&offset, "offset", 0, "attacks to skip")
	command.RunE = running(func(command *cobra.Command, paths []string) error {
		if countOnly {
			limit = 0
		}
		return a.run(command.Context(), paths, func(ctx context.Context, g *graph.Graph, q semantics.Query) (report, []graph.Warning, error) {
			page, err := semantics.MinimalAttacks(ctx, g, q, int(offset), int(limit))
			if err != nil {
				return nil, nil, err
			}
			list := attackList{Count: page.Count.String(), tabular: tabular{sheet.Rows{{"count"}, {page.Count}}}}
			if !countOnly {
				list.table = sheet.Attacks(g, page.Attacks)
				list.Attacks = make([]attack, len(page.Attacks))
			}
			for i, found := range page.Attacks {
				list.Attacks[i] = newAttack(g, found)
			}
			return list, page.Warnings, nil
		})
	})
	return command
}

type attack struct {
	Steps []string        `json:"steps"`
	Paths []string        `json:"paths"`
	Value semantics.Value `json:"value,omitzero"`
}

func newAttack(g *graph.Graph, a semantics.Attack) attack {
	return attack{labels(g, a.Steps), lookup.Names(g, a.Steps), a.Value}
}

func (a attack) String() string { return "{" + strings.Join(a.Steps, ", ") + "}" }

type attackList struct {
	topName
	tabular
	Count   string   `json:"count"`
	Attacks []attack `json:"attacks,omitzero"`
}

func (l attackList) named(name string) report {
	l.Name = name
	return l
}

func (l attackList) text() string {
	if l.Attacks == nil {
		return l.Count + "\n"
	}
	heading := l.Count + " minimal attacks"
	if l.Count == "1" {
		heading = "1 minimal attack"
	}
	if l.Count != strconv.Itoa(len(l.Attacks)) {
		heading += fmt.Sprintf(", %d listed", len(l.Attacks))
	}
	rows := make([][]string, len(l.Attacks))
	for i, a := range l.Attacks {
		if rows[i] = []string{a.String()}; a.Value != nil {
			rows[i] = []string{display(a.Value), a.String()}
		}
	}
	return heading + "\n" + table(rows)
}
