package main

import (
	"errors"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"espalier/format"
	"espalier/graph"
)

func newPull() *cobra.Command {
	var output string
	var to format.Format
	var force bool
	command := remoteCommand("pull REF", "Fetch a version from a server", cobra.ExactArgs(1), func(r *remote, args []string) error {
		var v struct {
			Ref            string
			Text           string
			ExportWarnings []struct{ Message string }
			Component      struct{ Branches []struct{ Name string } }
		}
		field := "source"
		if to != "" {
			field = "export(format: " + enumOf(to) + ") exportWarnings(format: " + enumOf(to) + ") { message }"
		}
		if err := r.query(&v, "query ($ref: String!) { version(ref: $ref) { ref component { branches { name } } text: "+field+" } }", variables{"ref": args[0]}); err != nil {
			return err
		}
		for _, w := range v.ExportWarnings {
			warn([]graph.Warning{{Message: w.Message}})
		}
		if output == "" && r.json {
			return printJSON(map[string]string{"ref": v.Ref, "text": v.Text})
		}
		if output == "" {
			return printText(v.Text)
		}
		if _, err := os.Stat(output); !errors.Is(err, fs.ErrNotExist) && !force {
			return errors.New(output + " exists; give --force to replace it")
		}
		if err := os.WriteFile(output, []byte(v.Text), 0o644); err != nil {
			return err
		}
		c := checkout{Server: r.server, Ref: v.Ref}
		for _, branch := range v.Component.Branches {
			if strings.HasSuffix(args[0], "@"+branch.Name) {
				c.Branch = branch.Name
			}
		}
		return errors.Join(remember(output, c), printText(v.Ref+"\n"))
	})
	command.Flags().StringVarP(&output, "output", "o", "", "`file` to write, which a later push builds on")
	command.Flags().BoolVar(&force, "force", false, "replace the file if it exists")
	choiceFlag(command.Flags(), &to, "to", format.Writable(), "format with instances expanded, in place of the source")
	return command
}
