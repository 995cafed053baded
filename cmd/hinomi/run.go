package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"hinomi/internal/terminal"
	"hinomi/internal/terminal/watchdog"
	"hinomi/internal/text/cli"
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

// run takes calls. After a start from the desktop, or a restart, nobody reads standard error, so
// what goes wrong is shown in the window too.
func (p process) run(command *cobra.Command, flags *flags, fromDesktop bool) error {
	ctx := command.Context()
	if p.supervises {
		code, err := watchdog.Supervise(ctx, command.OutOrStdout(), command.ErrOrStderr(), cli.Language(command).Writer(command.ErrOrStderr()))
		if err == nil && code != 0 {
			err = exitCode(code)
		}
		return err
	}
	var restart watchdog.Restart
	if p.worker != nil {
		restart = p.worker.Restart
	}
	s := &start{command: command, flags: flags}
	s.settings, s.problem = flags.settings(command)
	unset := fromDesktop && s.problem == nil && s.settings.Callee.URL == ""
	var st *terminal.Terminal
	if unset {
		command.Printf(cli.Language(command).T(howToConnectInJapanese, howToConnect), s.settings.Path)
	} else if s.problem == nil { // the link is dialled while the window opens
		st, s.problem = terminal.Open(ctx, *s.settings, restart)
	}
	if s.problem != nil && !fromDesktop && restart.Count == 0 {
		return s.problem
	}
	window, err := ui.New(s.settings.Screen)
	if err == nil {
		s.window = window
		s.showFirst(st) // so that the very first frame shows it
		err = window.Open()
	}
	if err != nil && fromDesktop && !errors.Is(err, ui.ErrNoDisplay) {
		defer p.complain(ctx, cli.Language(command).Why(err)) // once the link has been dropped, so that the gateway rings another desk
	}
	switch {
	case errors.Is(err, ui.ErrNoDisplay) && unset:
		return nil
	case err != nil && st != nil:
		return errors.Join(err, st.Close())
	case err != nil:
		return errors.Join(s.problem, err)
	}
	window.OnQuit = p.worker.Leave // so that a crash on the way out starts nothing again
	beating, stopBeating := context.WithCancel(ctx)
	go p.worker.Beat(beating, s.probe, s.stalled)
	window.Run(ctx)
	stopBeating()
	p.worker.Leave()
	return s.close()
}

// showFirst shows the calls of a terminal, or with nil the choices of one that has not started.
func (s *start) showFirst(st *terminal.Terminal) {
	if st != nil {
		s.showCalls(st)
	} else {
		s.showChoices()
	}
}

// complain shows a message until it is closed, which the supervisor must not take for a hang.
func (p process) complain(ctx context.Context, text string) {
	beating, stopBeating := context.WithCancel(ctx)
	go p.worker.Beat(beating, func() bool { return false }, func() {})
	ui.Complain(ctx, text)
	stopBeating()
	p.worker.Leave()
}
