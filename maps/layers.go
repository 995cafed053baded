package maps

import (
	"cmp"
	"context"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/paulmach/orb/maptile"

	"hinomi/maps/internal/gazetteer"
	"hinomi/maps/internal/paint"
	"hinomi/maps/internal/tiles"
)

// Tiles that reach this zoom have every street.
const streetZoom = 12

// layer is one set of tiles.
type layer struct {
	gazetteer.Dataset
	online bool
	source func() (tiles.Source, error)
}

func importedLayer(dir string, dataset gazetteer.Dataset) *layer {
	return &layer{Dataset: dataset, source: sync.OnceValues(func() (tiles.Source, error) {
		return tiles.Open(filepath.Join(dir, filepath.Base(dataset.File)))
	})}
}

func (l *layer) close() error {
	source, err := l.source()
	if err != nil {
		return nil //nolint:nilerr // it was never open
	}
	return source.Close()
}

func (e *edition) addOnline(dir string, online Online) {
	if online.URL == "" {
		return
	}
	dataset := gazetteer.Dataset{Credit: online.Credit, MaxZoom: maptile.Zoom(online.MaxZoom), Bound: maptile.New(0, 0, 0).Bound()}
	if strings.EqualFold(online.URL, "gsi") {
		online.URL, dataset.Credit = "https://cyberjapandata.gsi.go.jp/xyz/pale/{z}/{x}/{y}.png", "地理院タイル（国土地理院）"
		dataset.MinZoom, dataset.MaxZoom = 5, 18
	}
	address, _, _ := strings.Cut(online.URL, "?")
	dataset.Vector = strings.HasSuffix(address, ".pbf") || strings.HasSuffix(address, ".mvt")
	if dataset.MaxZoom == 0 {
		dataset.MaxZoom = 18
		if dataset.Vector {
			dataset.MaxZoom = 14
		}
	}
	source := &tiles.Online{
		Template: online.URL, CacheDir: filepath.Join(dir, "cache"), Limit: online.CacheBytes,
		Client: cmp.Or(online.Client, &http.Client{Timeout: 5 * time.Second}),
	}
	e.layers = append(e.layers, &layer{dataset, true, func() (tiles.Source, error) { return source, nil }})
}

// choice is a tile of a layer from which one of the screen can be drawn.
type choice struct {
	*layer
	from maptile.Tile
}

// choices lists them best first: imported before online, then the more detailed, then the newer.
func (e *edition) choices(tile maptile.Tile) (all []choice) {
	for _, l := range slices.Backward(e.layers) {
		// A vector tile holds enough for twice its size. Only street tiles are worth enlarging far.
		zoom, most := tile.Z, maptile.Zoom(3)
		if l.Vector && zoom > l.MinZoom {
			zoom--
		}
		if l.Vector && l.MaxZoom >= streetZoom {
			most = 8
		}
		zoom = min(zoom, l.MaxZoom)
		if zoom >= l.MinZoom && tile.Z-zoom <= most && l.Bound.Intersects(tile.Bound()) {
			all = append(all, choice{l, maptile.New(tile.X>>(tile.Z-zoom), tile.Y>>(tile.Z-zoom), zoom)})
		}
	}
	slices.SortStableFunc(all, func(a, b choice) int { return cmp.Compare(b.merit(), a.merit()) })
	return all
}

func (c choice) merit() int {
	if c.online {
		return -1
	}
	return int(c.MaxZoom)
}

type vectorKey struct {
	file   string
	serial int
	tile   maptile.Tile
}

// drawFrom reports whether the layer has the tile.
func (a *Atlas) drawFrom(
	ctx context.Context,
	e *edition,
	c choice,
	job paint.Job,
	canvas *paint.Canvas,
) (labels []paint.Label, drawn bool, err error) {
	key := vectorKey{c.File, e.serial, c.from}
	vector, cached := a.vectors.Get(key)
	if !cached {
		source, err := c.source()
		if err != nil {
			return nil, false, err
		}
		raw, err := source.Tile(ctx, c.from)
		if raw == nil || err != nil {
			return nil, false, err
		}
		if paint.IsRaster(raw) {
			picture, err := paint.DecodeRaster(raw)
			if err == nil {
				job.Raster(canvas, picture, c.from)
			}
			return nil, err == nil, err
		}
		vector, err = paint.DecodeVector(raw)
		if err != nil {
			return nil, false, err
		}
		a.vectors.Put(key, vector, vector.Bytes+100)
	}
	return job.Vector(canvas, vector, c.from), true, nil
}

func appendCredit(credits []string, credit string) []string {
	if credit == "" || slices.Contains(credits, credit) {
		return credits
	}
	return append(credits, credit)
}
