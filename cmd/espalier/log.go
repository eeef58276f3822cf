package main

import (
	"strings"
	"time"

	"github.com/spf13/cobra"
)

func newLog() *cobra.Command {
	type entry struct {
		Ref        string    `json:"ref"`
		Author     string    `json:"author"`
		Created    time.Time `json:"created"`
		Message    string    `json:"message"`
		Tags       []string  `json:"tags"`
		Deprecated string    `json:"deprecated,omitempty"`
	}
	var limit int
	command := remoteCommand("log REF", "List a version and all that it builds on", cobra.ExactArgs(1), func(r *remote, args []string) error {
		entries, err := list(r, `query ($ref: String!, $after: String) { version(ref: $ref) {
			log(after: $after) { nodes { ref author created message tags deprecated }`+pageInfo+` } } }`,
			variables{"ref": args[0]}, limit, func(v struct{ Log page[entry] }) page[entry] { return v.Log })
		if err != nil {
			return err
		}
		return printRows(r, "versions", entries, func(e entry) []string {
			marks := strings.TrimSpace(strings.Join(e.Tags, " ") + flagged(" deprecated", e.Deprecated != ""))
			return []string{e.Ref, e.Created.Local().Format("2006-01-02 15:04"), e.Author, e.Message + flagged(" ("+marks+")", marks != "")}
		})
	})
	positiveFlag(command.Flags(), &limit, "limit", 50, "most versions to list")
	return command
}
