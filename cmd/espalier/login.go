package main

import (
	"bufio"
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

func newLogin() *cobra.Command {
	return remoteCommand("login URL", "Sign in to a server, by its sign-in link or with a token from standard input", cobra.ExactArgs(1),
		func(r *remote, args []string) (err error) {
			url, linked, _ := strings.Cut(args[0], "#token=")
			saved, err := loadSettings()
			if err != nil {
				return err
			}
			if r.token == saved.Tokens[r.server] {
				// That one was not given, but saved for another login.
				r.token = ""
			}
			if r.server, r.token = strings.TrimSuffix(url, "/"), cmp.Or(linked, r.token); r.token == "" {
				r.token = askForToken()
			}
			var viewer struct{ Name string }
			if err := r.query(&viewer, "{ viewer { name } }", nil); err != nil {
				return err
			}
			if err := updateSettings(func(s *settings) { s.Server, s.Tokens[r.server] = r.server, r.token }); err != nil {
				return err
			}
			return printText(fmt.Sprintf("Signed in to %s as %s.\n", r.server, viewer.Name))
		})
}

// askForToken returns nothing if none can be read.
func askForToken() string {
	if input := int(os.Stdin.Fd()); term.IsTerminal(input) {
		fmt.Fprint(os.Stderr, "Token: ")
		typed, _ := term.ReadPassword(input)
		fmt.Fprintln(os.Stderr)
		return strings.TrimSpace(string(typed))
	}
	line, _ := bufio.NewReader(os.Stdin).ReadString('\n')
	return strings.TrimSpace(line)
}
