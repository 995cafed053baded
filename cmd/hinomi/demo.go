package main

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"hinomi/client"
	"hinomi/internal/cards"
	"hinomi/internal/config"
	"hinomi/internal/drill"
	"hinomi/internal/gateway"
	"hinomi/internal/scenario"
	"hinomi/internal/sound"
	"hinomi/internal/station"
	"hinomi/internal/words"
	"hinomi/internal/xvfb"
	"hinomi/ui"
)

const (
	demoFolder      = "demo"      // inside the data folder, for the demo's own journal and operators
	drillTownFolder = "drilltown" // inside that
	// By these, the delays of a scenario's people are divided.
	demoHaste, autoHaste = 3, 15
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
		return errors.Join(err, errors.New(`"hinomi demo --auto" plays a call without one`))
	}
	haste := demoHaste
	if auto {
		haste = autoHaste
	}
	d, err := startDemo(ctx, settings, ground, window, haste)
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
	stage  *drill.Stage
	ground drill.Ground
	rung   int
}

// demoSettings takes from settings only how the screen looks and sounds, and where the scenarios are.
func demoSettings(settings *config.Config, dataDir string) config.Config {
	own := config.Default()
	own.Center, own.Neighbours, own.DataDir = drill.Center(), drill.Neighbours(), filepath.Join(dataDir, demoFolder)
	own.Screen, own.Sound, own.Path, own.Records.DailyBackup = settings.Screen, settings.Sound, settings.Path, false
	own.Drills.ScenariosDir, _ = settings.ScenariosDir() // dataDir has been found
	return own
}

func startDemo(ctx context.Context, settings *config.Config, ground demoGround, window *ui.Window, haste int) (*demo, error) {
	dataDir, err := settings.Data()
	if err != nil {
		return nil, err
	}
	own := demoSettings(settings, dataDir)
	if err := ground.lay(ctx, &own); err != nil {
		return nil, err
	}
	atlas, dice := station.OpenAtlas(&own), rand.New(rand.NewPCG(119, 1022))
	context.AfterFunc(ctx, func() { _ = atlas.Close() })
	local, err := gateway.StartLocal(ctx, drill.GatewayFor(ctx, &own, atlas))
	if err != nil {
		return nil, err
	}
	own.Callee.URL = local.URL(own.Center.ID)
	link, err := linkTo(own.Callee.URL, local.CA)
	if err != nil {
		return nil, err
	}
	lang := words.Lang(own.Screen.Language)
	d := &demo{
		stage:  &drill.Stage{Gateway: local.Gateway, Deck: cards.BuiltIn(), Random: dice, Haste: haste, English: lang == words.English},
		ground: ground.survey(ctx, atlas, own.Center.ID, dice),
	}
	if d.Station, err = station.Start(ctx, own, station.Parts{Link: link, Speaker: sound.NewSpeaker(), Drill: true}); err != nil {
		return nil, err
	}
	local.Do(func() { err = d.stage.StandInFor(own.Neighbours) })
	if err = errors.Join(err, d.InventSupervisor()); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	d.ClearDesk(lang.T("デモを起動し直したため、自動で終話しました", "Ended automatically, because the demo was started again"))
	window.ShowStation(ctx, d.Station, ui.Demo{NextCall: d.ringNext, InventedMap: ground.dir == "", PINHint: lang.T("デモでは ", "in the demo: ") + station.InventedPIN})
	return d, nil
}

// linkTo trusts the gateway's certificate as a center would, through a CA file.
func linkTo(url string, ca []byte) (*client.Link, error) {
	scratch, err := os.MkdirTemp("", "hinomi-demo-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	caFile := filepath.Join(scratch, "ca.pem")
	if err := os.WriteFile(caFile, ca, 0o600); err != nil {
		return nil, err
	}
	return client.New(client.Config{URLs: []string{url}, CAFile: caFile})
}

// ring plays a built-in scenario. That cannot fail, as the demo's ground always has a border.
func (d *demo) ring(id string) {
	d.stage.Gateway.Post(func() { _, _ = d.stage.Play(scenario.Find(scenario.BuiltIn(), id), d.ground) })
}

func (d *demo) ringNext() {
	ids := []string{"cardiac_arrest", "chest_pain", "kitchen_fire", "transfer_received", "english_speaker", "crossing_border", "test_call"}
	d.ring(ids[d.rung%len(ids)])
	d.rung++
}
