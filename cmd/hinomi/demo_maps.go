package main

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"

	"github.com/spf13/cobra"

	"hinomi/internal/config"
	"hinomi/internal/drill"
	"hinomi/internal/drilltown"
	"hinomi/internal/plot"
	"hinomi/internal/words"
	"hinomi/maps"
	"hinomi/session/wire"
)

// demoGround is the map on which the demo plays. The zero demoGround is the drill town.
type demoGround struct {
	dir   string
	scene wire.Point // of the first call
	place maps.Location
}

var wardOf = regexp.MustCompile(`^(.+市).+区$`)

// realGround takes a data folder, the maps folder in one, or files that it imports for the demo alone.
func realGround(command *cobra.Command, settings *config.Config, path, at string) (g demoGround, err error) {
	ctx := command.Context()
	var datasets []maps.Dataset
	for _, g.dir = range []string{filepath.Join(path, "maps"), path} {
		if datasets, _ = maps.List(ctx, g.dir); len(datasets) > 0 {
			break
		}
	}
	if len(datasets) == 0 {
		if g.dir, datasets, err = importForDemo(command, settings, path); err != nil {
			return g, err
		}
	}
	middle, found := plot.Middle(datasets)
	if at != "" {
		if middle, err = maps.ParsePoint(at); err != nil {
			return g, err
		}
	} else if !found {
		return g, errors.New("there is no street map among these maps, so say where the calls come from with --at LAT,LON")
	}
	atlas := maps.Open(g.dir, maps.Options{})
	defer atlas.Close()
	g.scene = words.WirePoint(middle)
	g.place, err = atlas.Locate(ctx, middle, 0)
	return g, err
}

func importForDemo(command *cobra.Command, settings *config.Config, path string) (dir string, datasets []maps.Dataset, err error) {
	if dir, err = settings.Data(); err != nil {
		return "", nil, err
	}
	dir = filepath.Join(dir, demoFolder, "maps")
	if err = os.RemoveAll(dir); err != nil { // what an earlier demo imported
		return "", nil, err
	}
	command.PrintErrln("Importing", path, "for the demo")
	if _, err = maps.Import(command.Context(), dir, []string{path}, maps.ImportOptions{}); err != nil {
		return "", nil, err
	}
	datasets, err = maps.List(command.Context(), dir)
	return dir, datasets, err
}

// lay gives the demo's settings their map. On real data the invented center covers the city of the
// first call, and its neighbour the rest of the prefecture.
func (g demoGround) lay(ctx context.Context, own *config.Config) error {
	if own.Maps.Dir = g.dir; g.dir == "" {
		own.Maps.Dir = filepath.Join(own.DataDir, drillTownFolder)
		return drilltown.Ensure(ctx, own.Maps.Dir)
	}
	own.Center.Municipalities, own.Neighbours[0].Municipalities = nil, nil
	if g.place.City != "" && g.place.Prefecture != "" {
		own.Center.Municipalities = []string{g.place.Prefecture + wardOf.ReplaceAllString(g.place.City, "$1")}
		own.Neighbours[0].Municipalities = []string{g.place.Prefecture}
	}
	return nil
}

// survey puts the first call at the scene that was asked for. On maps without boundaries, all come from there.
func (g demoGround) survey(ctx context.Context, atlas *maps.Atlas, center string, dice *rand.Rand) drill.Ground {
	ground, _ := drill.Survey(ctx, atlas, center, words.PointOf(g.scene), dice)
	first := drill.Spot{Point: g.scene, Location: g.place}
	if ground.Center = center; g.dir != "" || len(ground.Inside) == 0 {
		ground.Inside = append([]drill.Spot{first}, ground.Inside...)
	}
	if !ground.HasBorder() {
		ground.JustInside, ground.JustOver = first, first
	}
	return ground
}
