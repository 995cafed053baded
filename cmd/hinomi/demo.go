package main

import (
	"context"
	"errors"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/xvfb"
	"hinomi/internal/config"
	"hinomi/internal/drill/demo"
	"hinomi/internal/drill/local"
	"hinomi/internal/text/cli"
	"hinomi/internal/text/words"
	"hinomi/ui"
)

func demoCommand(flags *flags) *cobra.Command {
	var auto, room bool
	var screenshot, mapsPath, at string
	command := &cobra.Command{
		Use:   "demo",
		Short: "Take a call from an invented caller, with no set-up",
		Long: "Starts a drill gateway on this machine and rings the terminal through it.\n" +
			"The records are kept apart from real ones; read them with \"hinomi records list --demo\".",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if screenshot != "" && !auto {
				return phrase.New("--screenshot needs --auto")
			}
			if at != "" && mapsPath == "" {
				return phrase.New("--at needs --maps")
			}
			settings, err := flags.settings(command)
			if err != nil {
				_, fileErr := config.Load(flags.config) // to tell a faulty file from a faulty flag
				if fileErr == nil || flags.config != "" {
					return err
				}
				cli.Warn(command, "the demo runs without your settings: "+fileErr.Error())
			}
			var on demo.Map
			if mapsPath != "" {
				on, err = demo.RealMap(command.Context(), command.ErrOrStderr(), settings, mapsPath, at)
				if err != nil {
					return err
				}
			}
			if room {
				return runRoom(command, settings, on)
			}
			return runDemo(command, settings, on, auto, screenshot)
		},
	}
	command.Flags().BoolVar(&auto, "auto", false, "play both sides, print the records, and exit 0 only if all went right; needs no display")
	command.Flags().StringVar(&screenshot, "screenshot", "", "with --auto, save the window as a `PNG` file")
	command.Flags().StringVar(&mapsPath, "maps", "", "play on real maps: a data `DIR` with imported maps, or a folder of map files")
	command.Flags().StringVar(&at, "at", "", "with --maps, where the first call comes from, as `LAT,LON` (default: the middle of the street map)")
	command.Flags().BoolVar(&room, "room", false, "show a room of three desks, two of which answer by themselves")
	command.MarkFlagsMutuallyExclusive("auto", "room")
	return command
}

func runDemo(command *cobra.Command, settings *config.Config, on demo.Map, auto bool, screenshot string) error {
	ctx, cancel := context.WithCancel(command.Context())
	defer cancel()
	if auto && runtime.GOOS == "linux" && os.Getenv("DISPLAY") == "" {
		server, err := xvfb.Start(ctx, 1920, 1080)
		if err != nil {
			return err
		}
		defer server.Stop()
		if err := os.Setenv("DISPLAY", server.Display); err != nil {
			return err
		}
	}
	window, err := ui.New(settings.Screen)
	if err != nil {
		return errors.Join(err, phrase.New(`"hinomi demo --auto" plays a call without one`))
	}
	if err := window.Open(); err != nil {
		return err
	}
	speed := demo.ForPerson
	if auto {
		speed = demo.ForPlay
	}
	d, err := startDemo(ctx, settings, on, window, speed)
	if err != nil {
		return err
	}
	if !auto {
		d.RingNext()
		window.Run(ctx)
		cli.Say(command, `The demo's calls are recorded; "hinomi records list --demo" lists them.`)
		return d.Close()
	}
	windowCtx, closeWindow := context.WithCancel(ctx)
	played := make(chan error, 1)
	go func() {
		defer closeWindow()
		played <- d.Play(windowCtx, window, screenshot, command.OutOrStdout())
	}()
	window.Run(windowCtx)
	closeWindow()
	return errors.Join(<-played, d.Close())
}

// startDemo starts a demo and shows it in the window.
func startDemo(ctx context.Context, settings *config.Config, on demo.Map, window *ui.Window, speed int) (*demo.Demo, error) {
	d, err := demo.Start(ctx, settings, on, speed)
	if err != nil {
		return nil, err
	}
	showDemo(ctx, window, d)
	return d, nil
}

func showDemo(ctx context.Context, window *ui.Window, d *demo.Demo) {
	hint := words.Lang(d.Config.Screen.Language).T("デモでは ", "in the demo: ") + local.InventedPIN
	window.ShowStation(ctx, d.Terminal, ui.Demo{NextCall: d.RingNext, InventedMap: d.InventedMap, PINHint: hint})
}

// runRoom signs the invented supervisor in, so that the board can be seen at once.
func runRoom(command *cobra.Command, settings *config.Config, on demo.Map) error {
	ctx, cancel := context.WithCancel(command.Context())
	defer cancel()
	window, err := ui.New(settings.Screen)
	if err == nil {
		err = window.Open()
	}
	if err != nil {
		return err
	}
	d, err := demo.StartRoom(ctx, settings, on, demo.ForPerson)
	if err != nil {
		return err
	}
	if supervisors, _ := d.Supervisors(); len(supervisors) > 0 {
		_ = d.SignIn(supervisors[0], local.InventedPIN) // the board says how to sign in otherwise
	}
	showDemo(ctx, window, d)
	d.RingNext()
	d.RingNext()
	window.Run(ctx)
	return d.Close()
}
