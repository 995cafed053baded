package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/drill/server"
	"hinomi/internal/text/cli"
	"hinomi/internal/triage/cards"
)

func (f *flags) deck() (settings server.Config, deck *cards.Deck, err error) {
	settings, err = f.settings()
	if err == nil {
		deck, err = cards.Load(settings.CardsFile)
	}
	return settings, deck, err
}

func scenariosCommand(f *flags) *cobra.Command {
	return &cobra.Command{
		Use: "scenarios", Short: "List the scenarios, one a line", Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			settings, deck, err := f.deck()
			if err != nil {
				return err
			}
			all, err := scenario.All(settings.ScenariosDir, deck)
			for _, one := range all {
				fmt.Fprintf(command.OutOrStdout(), "%-19s %s / %s\n", one.ID, one.Title.In(true), one.Title.In(false))
			}
			return err
		},
	}
}

func checkCommand(f *flags) *cobra.Command {
	return &cobra.Command{
		Use: "check FILE...", Short: "Check scenario files, and say what each holds", Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, paths []string) error {
			_, deck, err := f.deck()
			if err != nil {
				return err
			}
			for _, path := range paths {
				one, fault := scenario.Load(path, deck)
				if fault == nil {
					fault = cmp.Or(one.Contradictions(deck), one.Contradictions(cards.BuiltIn()))
				}
				err = errors.Join(err, fault)
				if fault != nil {
					continue
				}
				fmt.Fprintf(command.OutOrStdout(), "%s is sound: %s\n", path, one.Title.In(false))
				for _, call := range one.Calls {
					fmt.Fprintf(command.OutOrStdout(), "  after %d s: %s, %s, %s; facts: %d; events: %d; to ask: %v; to tell: %v\n",
						call.After, call.Name, call.Kind, call.Place, len(call.Facts), len(call.Events), call.Expect.Vital, call.Expect.Tell)
				}
			}
			return err
		},
	}
}

func exampleCommand() *cobra.Command {
	return &cobra.Command{
		Use: "example [SCENARIO]", Short: "Print a commented settings file, or a built-in scenario to start from", Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return cli.PrintExample(command, server.Example)
			}
			text := scenario.Source(args[0])
			if text == nil {
				return phrase.Errorf(`there is no built-in scenario %q; "hinomi-drill scenarios" lists them`, args[0])
			}
			_, err := command.OutOrStdout().Write(text)
			return err
		},
	}
}
