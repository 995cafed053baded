package local

import (
	"context"
	"math/rand/v2"
	"path/filepath"

	"hinomi/internal/config"
	"hinomi/internal/drill/player"
	"hinomi/internal/drill/town"
	"hinomi/internal/terminal/mapdata"
)

// settingsFor takes from the terminal's settings only how it looks and writes, and its map. DataDir is the drills' folder.
func (s Setup) settingsFor(ctx context.Context, ownMap bool) (own config.Config, err error) {
	from := s.Settings
	own = config.Default()
	own.Screen = from.Screen
	own.Cards = from.Cards
	own.Furigana = from.Furigana
	own.Transfer = from.Transfer
	own.DataDir, err = s.Dir()
	if err != nil {
		return own, err
	}
	if ownMap {
		own.Center = from.Center
		own.Neighbours = from.Neighbours
		own.Maps = from.Maps
		own.Maps.Dir, err = from.MapsDir()
		return own, err
	}
	own.Center, own.Neighbours, own.Maps.Dir = player.Center(), player.Neighbours(), filepath.Join(own.DataDir, "town")
	return own, town.Ensure(ctx, own.Maps.Dir)
}

// lay finds the scenario's places. Where no center is listed over the border, it invents one.
func (s Setup) lay(ctx context.Context, choice Choice, random *rand.Rand) (own config.Config, locations player.Locations, err error) {
	own, err = s.settingsFor(ctx, choice.OwnMap)
	if err != nil {
		return own, locations, err
	}
	atlas := mapdata.OpenAtlas(&own)
	defer atlas.Close()
	locations, err = player.Survey(ctx, atlas, own.Center.ID, player.Streets(ctx, own.Maps.Dir), random)
	if over := &locations.JustOver; locations.HasBorder() && over.Center() == "" {
		over.Jurisdiction.Center = "drill_next"
		neighbour := config.Neighbour{
			ID:             over.Center(),
			Name:           over.City + "の消防（訓練）",
			Tel:            "0300001119",
			Municipalities: []string{over.Prefecture + over.City},
		}
		own.Neighbours = append([]config.Neighbour{neighbour}, own.Neighbours...)
	}
	if err == nil && choice.Scenario.NeedsBorder() && !locations.HasBorder() {
		err = player.ErrNoBorder
	}
	return own, locations, err
}
