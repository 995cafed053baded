// Package demo is a terminal with a gateway of its own, whose callers are invented. It can also work
// the window by itself, as a check of the whole program.
package demo

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/drill/local"
	"hinomi/internal/drill/player"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/audio"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/words"
	"hinomi/internal/triage/cards"
)

const (
	// folder is inside the data folder, and holds the demo's own journal and operators.
	folder     = "demo"
	townFolder = "drilltown" // inside that
)

// The speeds by which the delays of a scenario's people are divided: for a person, and for Play.
const (
	ForPerson = 3
	ForPlay   = 15
)

// Demo is a running demo. Close it when the window has closed.
type Demo struct {
	*terminal.Terminal
	InventedMap bool

	player    *player.Player
	locations player.Locations
	rung      int
	room      *room // nil for a lone desk
}

// Settings returns the demo's, with the drill town for its map. It takes from settings only how the screen looks and sounds, and where the scenarios are.
func Settings(settings *config.Config, dataDir string) config.Config {
	own := config.Default()
	own.Center = player.Center()
	own.Neighbours = player.Neighbours()
	own.DataDir = filepath.Join(dataDir, folder)
	own.Screen = settings.Screen
	own.Sound = settings.Sound
	own.Path = settings.Path
	own.Records.DailyBackup = false
	own.Drills.ScenariosDir, _ = settings.ScenariosDir() // dataDir has been found
	own.Maps.Dir = filepath.Join(own.DataDir, townFolder)
	return own
}

// Start opens the demo's gateway and terminal. Nobody rings before RingNext.
func Start(ctx context.Context, settings *config.Config, on Map, speed int) (*Demo, error) {
	return start(ctx, settings, on, speed, nil)
}

// StartRoom is Start with two more desks and a hub. Its records are not kept.
func StartRoom(ctx context.Context, settings *config.Config, on Map, speed int) (*Demo, error) {
	r, err := openRoom(ctx)
	if err != nil {
		return nil, err
	}
	d, err := start(ctx, settings, on, speed, r)
	if err != nil {
		return nil, errors.Join(err, r.close())
	}
	d.room = r
	return d, nil
}

// Close stops the terminal, and any room.
func (d *Demo) Close() error {
	err := d.Terminal.Close()
	if d.room != nil {
		err = errors.Join(err, d.room.close())
	}
	return err
}

func start(ctx context.Context, settings *config.Config, on Map, speed int, r *room) (*Demo, error) {
	dataDir, err := settings.Data()
	if err != nil {
		return nil, err
	}
	own := Settings(settings, dataDir)
	if err := on.lay(ctx, &own); err != nil {
		return nil, err
	}
	atlas := mapdata.OpenAtlas(&own)
	random := rand.New(rand.NewPCG(119, 1022))
	context.AfterFunc(ctx, func() { _ = atlas.Close() })
	network, err := gateway.StartLocal(ctx, player.GatewayFor(ctx, &own, atlas))
	if err != nil {
		return nil, err
	}
	own.Callee.URL = network.URL(own.Center.ID)
	link, err := linkTo(own.Callee.URL, network.CA)
	if err != nil {
		return nil, err
	}
	lang := words.Lang(own.Screen.Language)
	d := &Demo{
		InventedMap: on.dir == "",
		player:      &player.Player{Gateway: network.Gateway, Deck: cards.BuiltIn(), Random: random, Speed: speed, English: lang == words.English},
		locations:   on.survey(ctx, atlas, own.Center.ID, random),
	}
	if r != nil {
		if err := errors.Join(r.seat(ctx, &own, 1), r.addColleague(ctx, own, network, 2), r.addColleague(ctx, own, network, 3)); err != nil {
			return nil, err
		}
	}
	d.Terminal, err = terminal.Start(ctx, own, terminal.Parts{Link: link, Speaker: audio.NewSpeaker(), Drill: true, DemoRoom: r != nil})
	if err != nil {
		return nil, err
	}
	network.Do(func() { err = d.player.StandInFor(own.Neighbours) })
	if err = errors.Join(err, local.InventSupervisor(d.Terminal)); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	local.ClearDesk(d.Terminal, lang.T("デモを起動し直したため、自動で終話しました", "Ended automatically, because the demo was started again"))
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

// ring plays a built-in scenario. That cannot fail, as the demo's locations always has a border.
func (d *Demo) ring(id string) {
	d.player.Gateway.Post(func() { _, _ = d.player.Play(scenario.Find(scenario.BuiltIn(), id), d.locations) })
}

// RingNext makes the next of the invented callers ring.
func (d *Demo) RingNext() {
	ids := []string{"cardiac_arrest", "chest_pain", "kitchen_fire", "transfer_received", "english_speaker", "crossing_border", "test_call"}
	d.ring(ids[d.rung%len(ids)])
	d.rung++
}
