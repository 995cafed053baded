package main

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/records/backup"
	"hinomi/internal/terminal/doctor"
	"hinomi/internal/text/cli"
)

func configCommand(flags *flags) *cobra.Command {
	example := &cobra.Command{
		Use: "example", Short: "Print a settings file to start from", Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return cli.PrintExample(command, config.Example) },
	}
	check := &cobra.Command{
		Use: "check [FILE]", Short: "Check the settings and the files that they name, without connecting", Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			flags.config = cmp.Or(append(args, flags.config)...)
			return checkConfig(command, flags)
		},
	}
	flags.addLink(check)
	export := &cobra.Command{
		Use: "export ZIP", Short: "Save the settings and their files, without secrets, for setting up another desk", Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			settings, err := flags.settings(command)
			if err != nil {
				return err
			}
			return backup.ExportSettings(command.Context(), *settings, args[0])
		},
	}
	return group("config", "Write and check the settings", example, check, export)
}

func checkConfig(command *cobra.Command, flags *flags) error {
	settings, err := flags.settings(command)
	if err != nil {
		return err
	}
	link, err := doctor.CheckFiles(settings)
	if err != nil {
		return err
	}
	dataDir, err := settings.Data()
	if err != nil {
		return err
	}
	command.Printf("Center:     %s %s %s\n", settings.Center.ID, settings.Center.Name, settings.Center.Desk)
	for _, address := range link.URLs {
		if parsed, err := url.Parse(address); err == nil {
			command.Printf("Callee:     %s\n", parsed.Host)
		}
	}
	for _, neighbour := range settings.Neighbours {
		command.Printf("Neighbour:  %s %s\n", neighbour.ID, neighbour.Name)
	}
	if settings.Quake.Folder != "" {
		regions := settings.QuakeRegions()
		command.Printf("Regions:    %s\nCoasts:     %s\n", strings.Join(regions.Land, " "), strings.Join(regions.Coasts, " "))
	}
	command.Printf("Call limit: %d\nRecords:    %s\n", settings.Calls.Max, dataDir)
	if count := len(settings.Warnings); count > 0 {
		return phrase.Errorf("the settings can be used, but have unknown keys: %d", count)
	}
	return nil
}
