package town

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/maptile"
	"github.com/paulmach/orb/maptile/tilecover"
	"github.com/paulmach/orb/project"

	"hinomi/maps"
)

// Bound returns what the town covers.
func Bound() orb.Bound {
	return orb.Bound{Min: degrees(orb.Point{west, south}), Max: degrees(orb.Point{east, north})}
}

const housesFile = "houses.csv"

// Ensure installs the town into the maps in dir, unless it is already there. An earlier release's has no houses.
func Ensure(ctx context.Context, dir string) error {
	datasets, _ := maps.List(ctx, dir) // a damaged one is made anew
	if slices.ContainsFunc(datasets, func(d maps.Dataset) bool { return filepath.Base(d.Source) == housesFile }) {
		return nil
	}
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	return Install(ctx, dir+"-source", dir)
}

// Install writes the town into the folder source, and imports it from there into the maps in dir.
func Install(ctx context.Context, source, dir string) error {
	t := invent()
	err := errors.Join(
		t.writeTiles(filepath.Join(source, "tiles")),
		writeBoundaries(filepath.Join(source, "boundaries.geojson")),
		writeTable(filepath.Join(source, "towns.csv"), t.towns, "市区町村コード", "都道府県名", "市区町村名", "町丁目名", "町丁目名カナ", "緯度", "経度"),
		writeTable(filepath.Join(source, housesFile), t.numberHouses(),
			"市区町村コード", "都道府県名", "市区町村名", "町丁目名", "町丁目名カナ", "街区符号", "住居番号", "緯度", "経度"),
		writeTable(filepath.Join(source, "places.csv"), t.places, "名称", "種別", "緯度", "経度"))
	if err == nil {
		_, err = maps.Import(ctx, dir, []string{source}, maps.ImportOptions{Credit: "架空の地図（訓練用）"})
	}
	return err
}

func write(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o600)
}

func writeTable(path string, rows [][]string, header ...string) error {
	var table bytes.Buffer
	if err := csv.NewWriter(&table).WriteAll(append([][]string{header}, rows...)); err != nil {
		return err
	}
	return write(path, table.Bytes())
}

func writeBoundaries(path string) error {
	all := geojson.NewFeatureCollection()
	for _, edge := range []float64{east, west} {
		ring := append(alongRiver(0), orb.Point{edge, north}, orb.Point{edge, south}, orb.Point{river(south), south})
		feature := geojson.NewFeature(project.Geometry(orb.Polygon{orb.Ring(ring)}, degrees))
		feature.Properties["N03_001"] = Prefecture
		feature.Properties["N03_007"], feature.Properties["N03_004"] = cityAt(orb.Point{edge, 0})
		all.Append(feature)
	}
	content, err := all.MarshalJSON()
	if err != nil {
		return err
	}
	return write(path, content)
}

func (t *town) writeTiles(dir string) error {
	const coarsest, finest = 11, 14
	for _, features := range t.layers {
		for _, feature := range features {
			feature.Geometry = project.Geometry(orb.Clone(feature.Geometry), degrees)
		}
	}
	for zoom := maptile.Zoom(coarsest); zoom <= finest; zoom++ {
		for tile := range tilecover.Bound(Bound(), zoom) {
			content, err := mvt.Marshal(t.cut(tile, zoom == finest))
			if err == nil {
				err = write(filepath.Join(dir, fmt.Sprintf("%d/%d/%d.pbf", tile.Z, tile.X, tile.Y)), content)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *town) cut(tile maptile.Tile, withBuildings bool) (layers mvt.Layers) {
	reach := tile.Bound(0.01)
	for name, features := range t.layers {
		layer := &mvt.Layer{Name: name, Version: 2, Extent: mvt.DefaultExtent}
		for _, feature := range features {
			if (withBuildings || name != "building") && feature.Geometry.Bound().Intersects(reach) {
				layer.Features = append(layer.Features, &geojson.Feature{Geometry: orb.Clone(feature.Geometry), Properties: feature.Properties})
			}
		}
		layers = append(layers, layer)
	}
	slices.SortFunc(layers, func(a, b *mvt.Layer) int { return bytes.Compare([]byte(a.Name), []byte(b.Name)) })
	layers.ProjectToTile(tile)
	layers.Clip(orb.Bound{Max: orb.Point{mvt.DefaultExtent, mvt.DefaultExtent}}.Pad(64))
	return layers
}
