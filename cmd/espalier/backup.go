package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"espalier/internal/backup"
	"espalier/internal/phrase"
)

func newBackup() *cobra.Command {
	command := &cobra.Command{
		Use:   "backup FILE",
		Short: "Write everything in a store to a file",
		Long:  "Write everything in a store to a file. It reads the store itself, and a server may go on running.",
		Args:  cobra.ExactArgs(1),
	}
	s := addStorage(command)
	s.mustExist = true
	command.RunE = running(func(command *cobra.Command, args []string) error {
		db, err := s.open(command.Context())
		if err != nil {
			return err
		}
		var summary backup.Summary
		err = replaceFile(args[0], func(file *os.File) (err error) {
			summary, err = backup.Write(command.Context(), db, file)
			return err
		})
		return printSummary("Backed up", summary, errors.Join(err, db.Close()))
	})
	return command
}

func newRestore() *cobra.Command {
	command := &cobra.Command{
		Use:   "restore FILE",
		Short: "Fill a store of either kind from a backup",
		Long:  "Fill a store of either kind from a backup, having checked its checksum and the hash of every graph. The store must have none of its libraries.",
		Args:  cobra.ExactArgs(1),
	}
	s := addStorage(command)
	resume := command.Flags().Bool("resume", false, "go on with a restore that was interrupted")
	verify := command.Flags().Bool("verify", false, "only check the backup")
	command.RunE = running(func(command *cobra.Command, args []string) error {
		file, err := os.Open(args[0])
		if err != nil {
			return fileError(args[0], err)
		}
		defer func() { _ = file.Close() }() // It was only read.
		if *verify {
			summary, _, err := backup.Verify(file)
			return printSummary("Verified", summary, err)
		}
		db, err := s.open(command.Context())
		if err != nil {
			return err
		}
		summary, err := backup.Restore(command.Context(), db, file, *resume)
		return printSummary("Restored", summary, cmp.Or(err, db.Close()))
	})
	return command
}

func printSummary(done string, s backup.Summary, err error) error {
	if err != nil {
		return err
	}
	libraries := fmt.Sprintf("%d libraries", s.Libraries)
	if s.Libraries == 1 {
		libraries = "1 library"
	}
	return printText(fmt.Sprintf("%s %s, %s, %s, %s and %s.\n", done, phrase.Count(s.Users, "user"), libraries,
		phrase.Count(s.Components, "component"), phrase.Count(s.Versions, "version"), phrase.Count(s.Events, "event")))
}
