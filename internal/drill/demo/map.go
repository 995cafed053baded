package demo

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"

	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/drill/player"
	"hinomi/internal/drill/town"
	"hinomi/internal/render/callmap"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session/wire"
)

// Map is where the demo plays. The zero Map is the drill town.
type Map struct {
	dir   string
	scene wire.Point // of the first call
	place maps.Location
}

var wardOf = regexp.MustCompile(`^(.+市).+区$`)

// RealMap takes a data folder, the maps folder in one, or files that it imports for the demo alone.
func RealMap(ctx context.Context, notes io.Writer, settings *config.Config, path, at string) (m Map, err error) {
	var datasets []maps.Dataset
	for _, m.dir = range []string{filepath.Join(path, "maps"), path} {
		datasets, _ = maps.List(ctx, m.dir)
		if len(datasets) > 0 {
			break
		}
	}
	if len(datasets) == 0 {
		m.dir, datasets, err = importForDemo(ctx, notes, settings, path)
		if err != nil {
			return m, err
		}
	}
	middle, found := callmap.Middle(datasets)
	if at != "" {
		middle, err = maps.ParsePoint(at)
		if err != nil {
			return m, err
		}
	} else if !found {
		return m, phrase.New("there is no street map among these maps, so say where the calls come from with --at LAT,LON")
	}
	atlas := maps.Open(m.dir, maps.Options{})
	defer atlas.Close()
	m.scene = words.WirePoint(middle)
	m.place, err = atlas.Locate(ctx, middle, 0)
	return m, err
}

func importForDemo(ctx context.Context, notes io.Writer, settings *config.Config, path string) (dir string, datasets []maps.Dataset, err error) {
	dir, err = settings.Data()
	if err != nil {
		return "", nil, err
	}
	dir = filepath.Join(dir, folder, "maps")
	if err = os.RemoveAll(dir); err != nil { // what an earlier demo imported
		return "", nil, err
	}
	fmt.Fprintln(notes, "Importing", path, "for the demo")
	_, err = maps.Import(ctx, dir, []string{path}, maps.ImportOptions{})
	if err != nil {
		return "", nil, err
	}
	datasets, err = maps.List(ctx, dir)
	return dir, datasets, err
}

// lay gives the demo's settings their map. On real data the invented center covers the city of the
// first call, and its neighbour the rest of the prefecture.
func (m Map) lay(ctx context.Context, own *config.Config) error {
	if m.dir == "" {
		return town.Ensure(ctx, own.Maps.Dir)
	}
	own.Maps.Dir = m.dir
	own.Center.Municipalities, own.Neighbours[0].Municipalities = nil, nil
	if m.place.City != "" && m.place.Prefecture != "" {
		own.Center.Municipalities = []string{m.place.Prefecture + wardOf.ReplaceAllString(m.place.City, "$1")}
		own.Neighbours[0].Municipalities = []string{m.place.Prefecture}
	}
	return nil
}

// survey puts the first call at the scene that was asked for. On maps without boundaries, all come from there.
func (m Map) survey(ctx context.Context, atlas *maps.Atlas, center string, random *rand.Rand) player.Locations {
	locations, _ := player.Survey(ctx, atlas, center, words.PointOf(m.scene), random)
	first := player.Spot{Point: m.scene, Location: m.place}
	locations.Center = center
	if m.dir != "" || len(locations.Inside) == 0 {
		locations.Inside = append([]player.Spot{first}, locations.Inside...)
	}
	if !locations.HasBorder() {
		locations.JustInside, locations.JustOver = first, first
	}
	return locations
}
