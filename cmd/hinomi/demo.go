package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"hinomi/client"
	"hinomi/internal/cards"
	"hinomi/internal/config"
	"hinomi/internal/drill"
	"hinomi/internal/gateway"
	"hinomi/internal/sound"
	"hinomi/internal/staff"
	"hinomi/internal/station"
	"hinomi/internal/words"
	"hinomi/internal/xvfb"
	"hinomi/session"
	"hinomi/ui"
)

const (
	demoFolder      = "demo"      // inside the data folder, for the demo's own journal and operators
	drillTownFolder = "drilltown" // inside that
	demoSupervisor  = "見本 主任"
	demoPIN         = "1190"
	humanPace       = 1200 * time.Millisecond
)

func demoCommand(flags *flags) *cobra.Command {
	var auto bool
	var screenshot, mapsPath, at string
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
			if at != "" && mapsPath == "" {
				return errors.New("--at needs --maps")
			}
			settings, err := flags.settings(command)
			if err != nil {
				_, fileErr := config.Load(flags.config) // to tell a faulty file from a faulty flag
				if fileErr == nil || flags.config != "" {
					return err
				}
				command.PrintErrln("hinomi: warning: the demo runs without your settings:", fileErr)
			}
			var ground demoGround
			if mapsPath != "" {
				if ground, err = realGround(command, settings, mapsPath, at); err != nil {
					return err
				}
			}
			return runDemo(command, settings, ground, auto, screenshot)
		},
	}
	command.Flags().BoolVar(&auto, "auto", false, "play both sides, print the records, and exit 0 only if all went right; needs no display")
	command.Flags().StringVar(&screenshot, "screenshot", "", "with --auto, save the window as a `PNG` file")
	command.Flags().StringVar(&mapsPath, "maps", "", "play on real maps: a data `DIR` with imported maps, or a folder of map files")
	command.Flags().StringVar(&at, "at", "", "with --maps, where the first call comes from, as `LAT,LON` (default: the middle of the street map)")
	return command
}

func runDemo(command *cobra.Command, settings *config.Config, ground demoGround, auto bool, screenshot string) error {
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
	window, err := ui.New(settings.Screen)
	if err != nil {
		return errors.Join(err, errors.New(`"hinomi demo --auto" plays a call without one`))
	}
	pace := humanPace
	if auto {
		pace /= 5
	}
	d, err := startDemo(ctx, settings, ground, window, pace)
	if err != nil {
		return err
	}
	if !auto {
		d.ringNext()
		window.Run(ctx)
		command.Println(`The demo's calls are recorded; "hinomi records list --demo" lists them.`)
		return d.Close()
	}
	windowCtx, closeWindow := context.WithCancel(ctx)
	played := make(chan error, 1)
	go func() {
		defer closeWindow()
		p := &pilot{demo: d, Lang: words.Lang(settings.Screen.Language), window: window, stopped: windowCtx.Done()}
		played <- p.playBothSides(windowCtx, screenshot, command.OutOrStdout())
	}()
	window.Run(windowCtx)
	closeWindow()
	return errors.Join(<-played, d.Close())
}

// demo is a terminal with a gateway of its own.
type demo struct {
	*station.Station
	ring func(script drill.Script) *gateway.Dialog
	rung int
}

// demoSettings takes from settings only how the screen looks and sounds.
func demoSettings(settings *config.Config, dataDir string) config.Config {
	own := config.Default()
	own.Center, own.Neighbours, own.DataDir = drill.Center(), drill.Neighbours(), filepath.Join(dataDir, demoFolder)
	own.Screen, own.Sound, own.Path, own.Records.DailyBackup = settings.Screen, settings.Sound, settings.Path, false
	return own
}

func startDemo(ctx context.Context, settings *config.Config, ground demoGround, window *ui.Window, pace time.Duration) (*demo, error) {
	dataDir, err := settings.Data()
	if err != nil {
		return nil, err
	}
	own := demoSettings(settings, dataDir)
	if err := ground.lay(ctx, &own); err != nil {
		return nil, err
	}
	local, err := gateway.StartLocal(ctx, own.Center.ID)
	if err != nil {
		return nil, err
	}
	own.Callee.URL = local.URL
	link, err := linkTo(local)
	if err != nil {
		return nil, err
	}
	st, err := station.Start(ctx, own, true, link, sound.NewSpeaker())
	if err != nil {
		return nil, err
	}
	if err := resetSupervisor(st.Staff); err != nil {
		return nil, errors.Join(err, st.Close())
	}
	stage := drill.Stage{Caller: local.Caller, Deck: cards.BuiltIn(), Pace: pace, English: own.Screen.Language == "en"}
	d := &demo{Station: st, ring: func(script drill.Script) *gateway.Dialog { return stage.Call(ctx, ground.stage(script)) }}
	d.clearDesk()
	window.ShowStation(ctx, st, ui.Demo{NextCall: d.ringNext, InventedMap: ground.dir == "", PINHint: words.Lang(own.Screen.Language).T("デモでは ", "in the demo: ") + demoPIN})
	return d, nil
}

// linkTo trusts the gateway's certificate as a center would, through a CA file.
func linkTo(local *gateway.Local) (*client.Link, error) {
	scratch, err := os.MkdirTemp("", "hinomi-demo-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	caFile := filepath.Join(scratch, "ca.pem")
	if err := os.WriteFile(caFile, local.CA, 0o600); err != nil {
		return nil, err
	}
	return client.New(client.Config{URLs: []string{local.URL}, CAFile: caFile})
}

// resetSupervisor undoes what an earlier demo may have done to the invented supervisor.
func resetSupervisor(roster *staff.Roster) error {
	if err := roster.Remove(demoSupervisor); err != nil && !errors.Is(err, staff.ErrUnknown) {
		return err
	}
	return roster.Add(staff.Operator{Name: demoSupervisor, Role: staff.Supervisor}, demoPIN)
}

// clearDesk closes what an earlier demo left, whose callers went with it.
func (d *demo) clearDesk() {
	for _, call := range d.Desk.Snapshot().Calls {
		switch call.State() {
		case session.Ringing:
			_ = d.Desk.Decline(call.ID)
		case session.Talking:
			_ = d.Desk.Note(call.ID, words.Lang(d.Config.Screen.Language).T("デモを起動し直したため、自動で終話しました", "Ended automatically, because the demo was started again"))
			_ = d.Desk.HangUp(call.ID)
		case session.Ended:
			_ = d.Desk.Acknowledge(call.ID)
		}
		_ = d.Desk.MarkRead(call.ID, call.Unread)
	}
}

func (d *demo) ringNext() {
	scripts := []func() drill.Script{drill.ChestPain, drill.KitchenFire, drill.FatherCollapsed, drill.Visitor, drill.AcrossTheRiver, drill.LineTest}
	d.ring(scripts[d.rung%len(scripts)]())
	d.rung++
}
