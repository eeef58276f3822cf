package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// release is set by scripts/release.
var release string

func version() string {
	if info, known := debug.ReadBuildInfo(); known && release == "" {
		return info.Main.Version
	}
	return release
}

func newVersion() *cobra.Command {
	command := &cobra.Command{Use: "version", Short: "Print the release", Args: cobra.NoArgs}
	asJSON := command.Flags().Bool("json", false, "print JSON")
	command.RunE = running(func(*cobra.Command, []string) error {
		platform := runtime.GOOS + "/" + runtime.GOARCH
		if *asJSON {
			return printJSON(map[string]string{"version": version(), "go": runtime.Version(), "platform": platform})
		}
		return printText(fmt.Sprintf("espalier %s (%s, %s)\n", version(), runtime.Version(), platform))
	})
	return command
}
