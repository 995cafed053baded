package main

import (
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/telephone"
	"hinomi/internal/config"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/cli"
	"hinomi/internal/text/words"
	"hinomi/internal/voice/sites"
)

func sitesCommand(flags *flags) *cobra.Command {
	var replace bool
	var expiry int
	sub := func(use, short string, args cobra.PositionalArgs, change func(*cobra.Command, *config.Config, sites.Table, []string) error) *cobra.Command {
		return &cobra.Command{Use: use, Short: short, Args: args, RunE: func(command *cobra.Command, args []string) error {
			settings, err := flags.settings(command)
			if err != nil {
				return err
			}
			dir, err := settings.Data()
			table := sites.Table{}
			if err == nil && !replace {
				table, err = sites.Load(dir)
			}
			if err == nil {
				err = change(command, settings, table, args)
			}
			if err != nil || len(args) == 0 {
				return err
			}
			if err := table.Save(dir); err != nil {
				return err
			}
			fmt.Fprintf(command.OutOrStdout(), "Saved. Numbers in the table: %d.\n", len(table))
			return nil
		}}
	}
	add := sub("import FILE", `Add the numbers in a CSV file or a workbook, or in the output of "show voice emergency addresses"`, cobra.ExactArgs(1),
		func(command *cobra.Command, settings *config.Config, table sites.Table, args []string) error {
			if expiry < sites.LeastExpiry || expiry > sites.MostExpiry {
				return phrase.New("--expiry must be from 2 to 2880 minutes")
			}
			read, err := sites.ReadFile(args[0], expiry)
			if err == nil {
				unmapped := mapdata.PlaceSites(command.Context(), settings, read)
				fmt.Fprintf(command.OutOrStdout(), "Numbers read: %d, of which not on the map: %d.\n", len(read), unmapped)
				maps.Copy(table, read)
			}
			return err
		})
	add.Flags().IntVar(&expiry, "expiry", sites.DefaultExpiry, "for how many `MINUTES` a call-back reaches the caller, where the file does not say")
	add.Flags().BoolVar(&replace, "replace", false, "drop all the numbers imported before")
	return group(
		"sites",
		"Manage the location numbers (ELINs) of large buildings, for voice calls",
		add,
		sub("list", "List them", cobra.NoArgs, listSites),
		sub(
			"remove NUMBER...",
			"Remove some",
			cobra.MinimumNArgs(1),
			func(_ *cobra.Command, _ *config.Config, table sites.Table, args []string) error {
				for _, arg := range args {
					number, _ := telephone.Parse(arg)
					if _, listed := table[number]; !listed {
						return phrase.Errorf("%q is not in the table, so nothing was removed", arg)
					}
					delete(table, number)
				}
				return nil
			},
		),
	)
}

func listSites(command *cobra.Command, settings *config.Config, table sites.Table, _ []string) error {
	l := words.Lang(settings.Screen.Language)
	for _, number := range slices.Sorted(maps.Keys(table)) {
		site, rough := table[number], ""
		if site.Rough {
			rough = l.T("（町の代表点）", "(the town's centre)")
		}
		fmt.Fprintln(
			command.OutOrStdout(),
			words.Join(number, site.Name(), site.Address, l.Coordinates(site.Point), rough, fmt.Sprintf(l.T("%d 分", "%d min"), site.Expiry)),
		)
	}
	if len(table) == 0 {
		cli.Say(command, `There are none. Add some with "hinomi sites import".`)
	}
	return nil
}
