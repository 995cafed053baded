package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"hinomi/client"
	"hinomi/internal/config"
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
			if _, err := linkOf(settings); err != nil {
				return err
			}
			window, err := ui.New(settings)
			if err != nil {
				return err
			}
			t, err := connect(command.Context(), settings, window)
			if err != nil {
				return err
			}
			window.Run(command.Context())
			return t.stop()
		},
	}
	flags.addLink(command)
	return command
}

func linkOf(settings *config.Config) (client.Config, error) {
	switch {
	case settings.Callee.URL == "":
		return client.Config{}, fmt.Errorf("there is no Callee to connect to: give --callee, or set callee.url in %s", settings.Path)
	case settings.Center.ID == "":
		return client.Config{}, fmt.Errorf("this center has no identifier: give --center, or set center.id in %s", settings.Path)
	}
	return settings.Callee.Link()
}

// connect starts a terminal for real calls and shows it in window.
func connect(ctx context.Context, settings *config.Config, window *ui.Window) (*terminal, error) {
	link, err := linkOf(settings)
	if err != nil {
		return nil, err
	}
	dataDir, err := settings.Data()
	if err != nil {
		return nil, err
	}
	t, err := startTerminal(ctx, settings, link, dataDir, false)
	if err == nil {
		window.ShowDesk(ctx, t.desk, nil)
	}
	return t, err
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
	window, err := ui.New(settings)
	if err != nil && unset {
		return nil
	} else if err != nil {
		return errors.Join(problem, err)
	}
	var t *terminal
	if problem == nil && !unset {
		t, problem = connect(ctx, settings, window)
	}
	var welcome func(problem error)
	welcome = func(problem error) {
		window.ShowWelcome(problem, func() {
			if demo, err := startDemo(ctx, settings, window); err != nil {
				welcome(err)
			} else {
				t = demo.terminal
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
	return t.stop()
}
