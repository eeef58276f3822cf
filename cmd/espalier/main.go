// Command espalier evaluates, rewrites and converts attack trees and fault trees, and serves libraries of them.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	command, err := newRoot().ExecuteContextC(context.Background())
	if err == nil {
		return
	}
	if !errors.Is(err, errReported) {
		fmt.Fprintln(os.Stderr, printable(err.Error()))
	}
	if _, failed := errors.AsType[failure](err); failed {
		os.Exit(exitFailure)
	}
	fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", command.CommandPath())
	os.Exit(exitUsage)
}

// failure marks an error of the work itself. Every other error, cobra's included, is one of usage.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// errReported fails a command that has printed its own errors.
var errReported = errors.New("failed")

func running(work func(command *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		err := work(command, args)
		if _, usage := errors.AsType[usageError](err); usage || err == nil {
			return err
		}
		return failure{err}
	}
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "espalier",
		Short: "Compose, rewrite and evaluate attack trees and fault trees",
		Long: `Espalier composes, rewrites and evaluates attack trees and fault trees.

Files need no server. Their formats are detected, and - is standard input.
Every flag can be set in the environment: --max-nodes as ESPALIER_MAX_NODES.
The exit status is 0 for success, 1 for a bad model, and 2 for bad usage.`,
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error { return readEnvironment(command.Flags()) },
	}
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Analyse files:", []*cobra.Command{newEval(), newAttacks(), newImportance(), newPareto(), newCurve(), newExplain(), newCheck(), newEquivalent()}},
		{"Transform files:", []*cobra.Command{newRewrite(), newConvert(), newRender(), newReport(), newDecompose()}},
		{"Work with a server:", []*cobra.Command{newLogin(), newPush(), newPull(), newLog(), newDiff(), newSearch(), newLibrary(), newUser(), newToken()}},
		{"Run a server:", []*cobra.Command{newServe(), newBackup(), newRestore()}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, command := range group.commands {
			command.GroupID = group.title
			root.AddCommand(command)
		}
	}
	root.AddCommand(newVersion())
	return root
}

func readEnvironment(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		variable := "ESPALIER_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if value := os.Getenv(variable); value != "" && !flag.Changed && err == nil {
			if err = flag.Value.Set(value); err != nil {
				err = fmt.Errorf("%s: %w", variable, err)
			}
		}
	})
	return err
}
