package paint

import (
	"image"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/maptile"

	"hinomi/internal/base/phrase"
)

// VectorTile is a decoded tile, in coordinates from 0 to 1. It is never changed.
type VectorTile struct {
	shapes [classCount][]shape
	labels []Label
	Bytes  int    // of memory, roughly
	Known  bool   // it is in a schema that we can draw as a street map
	Credit string // that the schema implies
}

type shape struct {
	bound orb.Bound
	lines []orb.LineString // or the rings of an area
}

// DecodeVector reads a Mapbox Vector Tile.
func DecodeVector(raw []byte) (tile *VectorTile, err error) {
	defer func() {
		if recover() != nil { // orb trusts the counts in a tile
			tile = nil
			err = phrase.New("a vector tile is damaged")
		}
	}()
	layers, err := mvt.Unmarshal(raw)
	if err != nil {
		return nil, phrase.Errorf("a tile is neither PNG, JPEG, WebP nor a vector tile: %w", err)
	}
	tile = new(VectorTile)
	read := schemaOf(layers)
	for _, layer := range layers {
		for _, feature := range layer.Features {
			if feature.Geometry == nil {
				continue
			}
			meant := read(layer.Name, feature)
			tile.Known = tile.Known || classOf(meant.layer, "", false) != other
			tile.add(meant, float64(max(1, layer.Extent)), feature.Geometry)
		}
	}
	if isGSI(layers) {
		tile.Credit = "国土地理院"
	}
	return tile, nil
}

func (t *VectorTile) add(meant meaning, extent float64, geometry orb.Geometry) {
	lines := linesOf(geometry)
	if len(lines) == 0 || len(lines[0]) == 0 {
		return
	}
	bound := orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}
	points := 0
	for _, line := range lines {
		for i, point := range line {
			line[i] = orb.Point{point[0] / extent, point[1] / extent}
			bound, points = bound.Extend(line[i]), points+1
		}
	}
	if meant.nameLayer != "" {
		t.addLabels(meaning{layer: meant.nameLayer, class: meant.class, name: meant.name}, geometry.Dimensions(), lines)
	}
	t.addLabels(meant, geometry.Dimensions(), lines)
	c := classOf(meant.layer, meant.class, meant.tunnel)
	isArea := geometry.Dimensions() == 2
	if c != none && geometry.Dimensions() > 0 && (c == other || isArea == (styles[c].width == 0)) {
		t.shapes[c], t.Bytes = append(t.shapes[c], shape{bound, lines}), t.Bytes+16*points+100
	}
}

func linesOf(geometry orb.Geometry) (lines []orb.LineString) {
	switch g := geometry.(type) {
	case orb.Point:
		return []orb.LineString{{g}}
	case orb.MultiPoint:
		return []orb.LineString{orb.LineString(g)}
	case orb.LineString:
		return []orb.LineString{g}
	case orb.MultiLineString:
		return g
	case orb.Polygon:
		for _, ring := range g {
			lines = append(lines, orb.LineString(ring))
		}
	case orb.MultiPolygon:
		for _, polygon := range g {
			lines = append(lines, linesOf(polygon)...)
		}
	}
	return lines
}

// Job is one tile of the screen.
type Job struct {
	Tile  maptile.Tile
	Size  int     // in pixels
	Scale float64 // pixels to one of a tile's 256 units
	Dark  bool
}

// NewCanvas returns the tile as bare land.
func (j Job) NewCanvas() *Canvas {
	c := &Canvas{Image: image.NewRGBA(image.Rect(0, 0, j.Size, j.Size))}
	c.Fill(Land.In(j.Dark))
	return c
}

// window returns the part of from, a tile of the same or a lower zoom, that the job shows.
func (j Job) window(from maptile.Tile) orb.Bound {
	side := 1 / float64(uint32(1)<<(j.Tile.Z-from.Z))
	corner := orb.Point{float64(j.Tile.X)*side - float64(from.X), float64(j.Tile.Y)*side - float64(from.Y)}
	return orb.Bound{Min: corner, Max: orb.Point{corner[0] + side, corner[1] + side}}
}

// Vector draws the job from the tile at from, and returns its labels. As it draws the shapes anew
// at every zoom, the map stays sharp beyond the data's last.
func (j Job) Vector(c *Canvas, tile *VectorTile, from maptile.Tile) (labels []Label) {
	window, zoom := j.window(from), int(j.Tile.Z)
	factor := float64(j.Size) / (window.Max[0] - window.Min[0])
	inPixels := func(p orb.Point) orb.Point {
		return orb.Point{(p[0] - window.Min[0]) * factor, (p[1] - window.Min[1]) * factor}
	}
	var visible [classCount][]orb.LineString
	for kind, shapes := range tile.shapes {
		reach := window.Pad((styles[kind].widthAt(zoom) + 2) * j.Scale / factor)
		for _, s := range shapes {
			if zoom < styles[kind].minZoom || !s.bound.Intersects(reach) {
				continue
			}
			for _, line := range s.lines {
				placed := make(orb.LineString, len(line))
				for i, point := range line {
					placed[i] = inPixels(point)
				}
				visible[kind] = append(visible[kind], placed)
			}
		}
	}
	j.drawShapes(c, &visible)
	for _, label := range tile.labels {
		if zoom >= label.MinZoom && zoom <= label.MaxZoom && window.Contains(label.At) {
			label.At = inPixels(label.At)
			labels = append(labels, label)
		}
	}
	return labels
}

func (j Job) drawShapes(c *Canvas, visible *[classCount][]orb.LineString) {
	zoom := int(j.Tile.Z)
	stroke := func(kind class, ink Ink, extra float64) {
		for _, line := range visible[kind] {
			c.Line(line, (styles[kind].widthAt(zoom)+extra)*j.Scale)
		}
		c.Paint(ink.In(j.Dark))
	}
	for kind := campus; kind < service; kind++ {
		if styles[kind].width > 0 {
			stroke(kind, styles[kind].fill, 0)
			continue
		}
		if kind == building && zoom >= 17 {
			stroke(kind, styles[kind].casing, 0.6) // the fill covers its inner half
		}
		for _, ring := range visible[kind] {
			c.Ring(orb.Ring(ring))
		}
		c.Paint(styles[kind].fill.In(j.Dark))
	}
	// All casings go under all streets, so that crossings are open.
	for kind := service; kind < rail; kind++ {
		stroke(kind, styles[kind].casing, min(1.6, styles[kind].widthAt(zoom)/2))
	}
	for kind := service; kind < rail; kind++ {
		stroke(kind, styles[kind].fill, 0)
	}
	if zoom < 15 {
		stroke(rail, styles[rail].casing, 0)
	} else {
		stroke(rail, styles[rail].casing, 1.4)
		for _, line := range visible[rail] {
			c.Dashes(line, min(2.5/j.Scale, styles[rail].widthAt(zoom)*0.8)*j.Scale, 8*j.Scale)
		}
		c.Paint(styles[rail].fill.In(j.Dark))
	}
	stroke(motorway, styles[motorway].casing, 1.6)
	stroke(motorway, styles[motorway].fill, 0)
}
