package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"hinomi/internal/config"
	"hinomi/internal/station"
	"hinomi/ui"
)

func runCommand(flags *flags) *cobra.Command {
	command := &cobra.Command{
		Use:     "run",
		Short:   "Connect to the Callee and take calls",
		Example: "  hinomi run --callee 'wss://callee.example.jp/terminal?token={credential}' --center mihon",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			settings, err := flags.settings(command)
			if err != nil {
				return err
			}
			if _, err := settings.Link(); err != nil {
				return err
			}
			window, err := ui.New(settings.Screen)
			if err != nil {
				return err
			}
			t, err := connect(command.Context(), settings, window)
			if err != nil {
				return err
			}
			window.Run(command.Context())
			return t.Close()
		},
	}
	flags.addLink(command)
	return command
}

// connect starts a terminal for real calls and shows it in window.
func connect(ctx context.Context, settings *config.Config, window *ui.Window) (*station.Station, error) {
	st, err := station.Open(ctx, *settings)
	if err == nil {
		window.ShowStation(ctx, st, ui.Demo{})
	}
	return st, err
}

const howToConnect = `Hinomi has no Callee to connect to yet.

  To try it:      hinomi demo
  To take calls:  hinomi run --callee WSS_URL --center ID
                  or put them into %s ("hinomi config example" prints one)
`

// runOrWelcome is for a start from the desktop, where nobody reads standard error, so what goes
// wrong is shown in the window too.
func runOrWelcome(command *cobra.Command, flags *flags) error {
	ctx := command.Context()
	settings, problem := flags.settings(command)
	unset := problem == nil && settings.Callee.URL == ""
	if unset {
		fmt.Fprintf(command.OutOrStdout(), howToConnect, settings.Path)
	}
	window, err := ui.New(settings.Screen)
	if err != nil && unset {
		return nil
	} else if err != nil {
		return errors.Join(problem, err)
	}
	var t *station.Station
	if problem == nil && !unset {
		t, problem = connect(ctx, settings, window)
	}
	var welcome func(problem error)
	welcome = func(problem error) {
		window.ShowWelcome(settings.Path, problem, func() {
			if demo, err := startDemo(ctx, settings, demoGround{}, window, demoHaste); err != nil {
				welcome(err)
			} else {
				t = demo.Station
				demo.ringNext()
			}
		})
	}
	if t == nil {
		welcome(problem)
	}
	window.Run(ctx)
	if t == nil {
		return problem
	}
	return t.Close()
}
