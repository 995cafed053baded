package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/drill"
	"hinomi/internal/gateway"
	"hinomi/internal/xvfb"
	"hinomi/session"
	"hinomi/ui"
)

// demoFolder is where, inside the data folder, the demo keeps its own journal.
const demoFolder = "demo"

func demoCommand(flags *flags) *cobra.Command {
	var auto bool
	var screenshot string
	command := &cobra.Command{
		Use:   "demo",
		Short: "Take a call from an invented caller, with no set-up",
		Long: "Starts a drill gateway on this machine and rings the terminal through it.\n" +
			"The records are kept apart from real ones; read them with \"hinomi records list --demo\".",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if screenshot != "" && !auto {
				return errors.New("--screenshot needs --auto")
			}
			settings, err := flags.settings(command)
			if err != nil {
				return err
			}
			return runDemo(command, settings, auto, screenshot)
		},
	}
	command.Flags().BoolVar(&auto, "auto", false, "play both sides, print the record, and exit 0 only if all went right; needs no display")
	command.Flags().StringVar(&screenshot, "screenshot", "", "with --auto, save the window as a `PNG` file")
	return command
}

func runDemo(command *cobra.Command, settings *config.Config, auto bool, screenshot string) error {
	ctx, cancel := context.WithCancel(command.Context())
	defer cancel()
	if auto && runtime.GOOS == "linux" && os.Getenv("DISPLAY") == "" {
		display, stop, err := xvfb.Start(ctx, 1920, 1080)
		if err != nil {
			return err
		}
		defer stop()
		if err := os.Setenv("DISPLAY", display); err != nil {
			return err
		}
	}
	window, err := ui.New(settings)
	if err != nil {
		return errors.Join(err, errors.New(`"hinomi demo --auto" plays a call without one`))
	}
	d, err := startDemo(ctx, settings, window)
	if err != nil {
		return err
	}
	if !auto {
		d.ringNext()
		window.Run(ctx)
		command.Println(`The demo's calls are recorded; "hinomi records list --demo" lists them.`)
		return d.stop()
	}
	windowCtx, closeWindow := context.WithCancel(ctx)
	played := make(chan error, 1)
	go func() {
		defer closeWindow()
		played <- playBothSides(windowCtx, d, window, screenshot, command.OutOrStdout())
	}()
	window.Run(windowCtx)
	closeWindow()
	return errors.Join(<-played, d.stop())
}

// demo is a terminal with a gateway of its own.
type demo struct {
	*terminal
	settings *config.Config
	ring     func(script drill.Script) *gateway.Dialog
	rung     int
}

// startDemo makes settings those of the invented center, keeping only how the screen looks.
func startDemo(ctx context.Context, settings *config.Config, window *ui.Window) (*demo, error) {
	dataDir, err := settings.Data()
	if err != nil {
		return nil, err
	}
	center := config.Center{ID: "mihon", Name: "見本市消防局", Desk: "1番卓"}
	own := config.Config{Center: center, Screen: settings.Screen, Path: settings.Path}
	local, err := gateway.StartLocal(ctx, center.ID)
	if err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "hinomi-demo-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	caFile := filepath.Join(scratch, "ca.pem")
	if err := os.WriteFile(caFile, local.CA, 0o600); err != nil {
		return nil, err
	}
	t, err := startTerminal(ctx, &own, client.Config{URLs: []string{local.URL}, CAFile: caFile}, filepath.Join(dataDir, demoFolder), true)
	if err != nil {
		return nil, err
	}
	*settings = own
	d := &demo{terminal: t, settings: settings, ring: func(script drill.Script) *gateway.Dialog {
		return script.Call(ctx, local.Caller, settings.Screen.Language == "en")
	}}
	d.clearDesk()
	window.ShowDesk(ctx, t.desk, d.ringNext)
	return d, nil
}

// clearDesk closes what an earlier demo left, whose callers went with it.
func (d *demo) clearDesk() {
	for _, call := range d.desk.Snapshot().Calls {
		switch call.State() {
		case session.Ringing:
			_ = d.desk.Decline(call.ID)
		case session.Talking:
			_ = d.desk.HangUp(call.ID)
		case session.Ended:
			_ = d.desk.Acknowledge(call.ID)
		}
		_ = d.desk.MarkRead(call.ID, call.Unread)
	}
}

func (d *demo) ringNext() {
	scripts := []func() drill.Script{drill.ChestPain, drill.KitchenFire, drill.LineTest}
	d.ring(scripts[d.rung%len(scripts)]())
	d.rung++
}
