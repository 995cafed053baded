package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"hinomi/internal/base/telephone"
	"hinomi/internal/config"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/words"
	"hinomi/internal/voice/sites"
	"hinomi/session/wire"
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
				return errors.New("--expiry must be from 2 to 2880 minutes")
			}
			read, err := sites.ReadFile(args[0], expiry)
			if err == nil {
				unmapped := mapSites(command.Context(), settings, read)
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
						return fmt.Errorf("%q is not in the table, so nothing was removed", arg)
					}
					delete(table, number)
				}
				return nil
			},
		),
	)
}

// mapSites gives a point to each site whose address fits one place alone, and counts those left without.
func mapSites(ctx context.Context, settings *config.Config, table sites.Table) (unmapped int) {
	atlas := mapdata.OpenAtlas(settings)
	defer atlas.Close()
	for number, site := range table {
		if site.Point != (wire.Point{}) {
			continue
		}
		if found, _ := atlas.Search(ctx, site.Address, orb.Point{}, 2); len(found) == 1 {
			site.Point = words.WirePoint(found[0].Point)
			site.Rough = found[0].Rough
			table[number] = site
		} else {
			unmapped++
		}
	}
	return unmapped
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
		command.PrintErrln(`There are none. Add some with "hinomi sites import".`)
	}
	return nil
}
