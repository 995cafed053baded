package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"hinomi/internal/config"
	"hinomi/internal/drill/demo"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/watchdog"
	"hinomi/ui"
)

// process says how this one was started. In the zero process, a terminal runs with no supervisor.
type process struct {
	supervises bool
	worker     *watchdog.Worker
}

// exitCode is an error that has already been reported.
type exitCode int

func (e exitCode) Error() string { return fmt.Sprint("exit code ", int(e)) }

func runCommand(flags *flags, p process) *cobra.Command {
	command := &cobra.Command{
		Use:     "run",
		Short:   "Connect to the Callee and take calls",
		Long:    "Connects to the Callee and takes calls. After a crash or a hang it starts again by itself.",
		Example: "  hinomi run --callee 'wss://callee.example.jp/terminal?token={credential}' --center mihon",
		Args:    cobra.NoArgs,
		RunE:    func(command *cobra.Command, _ []string) error { return p.run(command, flags, false) },
	}
	flags.addLink(command)
	return command
}

const howToConnect = `Hinomi has no Callee to connect to yet.

  To try it:      hinomi demo
  To take calls:  hinomi run --callee WSS_URL --center ID
                  or put them into %s ("hinomi config example" prints one)
`

// run takes calls. After a start from the desktop, or a restart, nobody reads standard error, so
// what goes wrong is shown in the window too.
func (p process) run(command *cobra.Command, flags *flags, fromDesktop bool) error {
	ctx := command.Context()
	if p.supervises {
		code, err := watchdog.Supervise(ctx, command.OutOrStdout(), command.ErrOrStderr())
		if err == nil && code != 0 {
			err = exitCode(code)
		}
		return err
	}
	var restart watchdog.Restart
	if p.worker != nil {
		restart = p.worker.Restart
	}
	settings, problem := flags.settings(command)
	unset := fromDesktop && problem == nil && settings.Callee.URL == ""
	var st *terminal.Terminal
	if unset {
		fmt.Fprintf(command.OutOrStdout(), howToConnect, settings.Path)
	} else if problem == nil { // the link is dialled while the window opens
		st, problem = terminal.Open(ctx, *settings, restart)
	}
	if problem != nil && !fromDesktop && restart.Count == 0 {
		return problem
	}
	window, err := ui.New(settings.Screen)
	switch {
	case err != nil && unset:
		return nil
	case err != nil && st != nil:
		return errors.Join(err, st.Close())
	case err != nil:
		return errors.Join(problem, err)
	}
	window.OnQuit = p.worker.Leave // so that a crash on the way out starts nothing again
	beating, stopBeating := context.WithCancel(ctx)
	if calls := st; calls != nil {
		window.ShowStation(ctx, calls, ui.Demo{})
		go p.worker.Beat(beating, func() (unsaved bool) {
			window.Ping()
			return calls.Desk.Ping()
		}, calls.Log.Stalled)
	} else { // there are no calls to lose by a hang
		welcome(ctx, window, settings, problem, &st)
		go p.worker.Beat(beating, func() bool { return false }, func() {})
	}
	window.Run(ctx)
	stopBeating()
	p.worker.Leave()
	if st == nil {
		return problem
	}
	return st.Close()
}

func welcome(ctx context.Context, window *ui.Window, settings *config.Config, problem error, shown **terminal.Terminal) {
	window.ShowWelcome(settings.Path, problem, func() {
		if d, err := startDemo(ctx, settings, demo.Map{}, window, demo.ForPerson); err != nil {
			welcome(ctx, window, settings, err, shown)
		} else {
			*shown = d.Terminal
			d.RingNext()
		}
	})
}
