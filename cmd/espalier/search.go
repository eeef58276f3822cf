package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

func newSearch() *cobra.Command {
	type found struct {
		Name        string `json:"name"`
		Description string `json:"description"`
		Head        struct {
			Ref         string `json:"ref"`
			InputCount  int    `json:"inputCount"`
			OutputCount int    `json:"outputCount"`
		} `json:"head"`
	}
	var limit int
	texts := map[string]*string{}
	counts := map[string]*int{}
	var archived bool
	command := remoteCommand("search [TEXT...]", "Find components by name, description, tag or step label", cobra.ArbitraryArgs, func(r *remote, args []string) error {
		filter := variables{"text": strings.Join(args, " "), "includeArchived": archived}
		for name, text := range texts {
			filter[name] = *text
		}
		for side, count := range counts {
			if *count >= 0 {
				filter[side+"Count"] = *count
			}
		}
		components, err := list(r, `query ($filter: SearchInput!, $after: String) {
			search(filter: $filter, after: $after) { nodes { name description head { ref inputCount outputCount } }`+pageInfo+` } }`,
			variables{"filter": filter}, limit, itself[found])
		if err != nil {
			return err
		}
		return printRows(r, "components", components, func(c found) []string {
			return []string{c.Head.Ref, fmt.Sprintf("%d → %d", c.Head.InputCount, c.Head.OutputCount), c.Description}
		})
	})
	flags := command.Flags()
	for name, usage := range map[string]string{
		"name": "`text` in the name", "description": "`text` in the description", "tag": "`text` in a tag",
		"label": "`text` in a step's label", "library": "`name` of the one library to look in",
	} {
		texts[name] = flags.String(name, "", usage)
	}
	for _, side := range []string{"input", "output"} {
		counts[side] = flags.Int(side+"-count", -1, "number of "+side+"s; -1 is any")
	}
	flags.BoolVar(&archived, "include-archived", false, "find archived components too")
	positiveFlag(flags, &limit, "limit", 50, "most components to list")
	return command
}
