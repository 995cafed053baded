package formats

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"

	"github.com/paulmach/orb"
)

// Arcs can be used again and again, so a small file could describe a vast geometry.
const maxTopologyPoints = 50_000_000

type topology struct {
	Arcs      []orb.LineString
	Objects   map[string]topoObject
	Transform *struct{ Scale, Translate orb.Point }

	points int
}

type topoObject struct {
	Type        string
	Properties  properties
	Geometries  []topoObject
	Arcs        json.RawMessage
	Coordinates json.RawMessage
}

func (r *Reader) readTopology(t topology) error {
	if t.Transform != nil {
		for _, arc := range t.Arcs {
			var at orb.Point
			for i, step := range arc {
				at = orb.Point{at[0] + step[0], at[1] + step[1]}
				arc[i] = t.position(at)
			}
		}
	}
	var layouts layoutCache
	number := 0
	for _, name := range slices.Sorted(maps.Keys(t.Objects)) {
		objects := t.Objects[name].Geometries
		if t.Objects[name].Type != "GeometryCollection" {
			objects = []topoObject{t.Objects[name]}
		}
		for _, object := range objects {
			number++
			geometry := t.geometry(object)
			if t.points > maxTopologyPoints {
				return errors.New("its shapes have more than the limit of 50 million points")
			}
			if err := r.take("feature", number, layouts.record(object.Properties), geometry); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *topology) position(p orb.Point) orb.Point {
	if t.Transform == nil {
		return p
	}
	return orb.Point{p[0]*t.Transform.Scale[0] + t.Transform.Translate[0], p[1]*t.Transform.Scale[1] + t.Transform.Translate[1]}
}

// geometry returns nil for what cannot be read.
func (t *topology) geometry(object topoObject) orb.Geometry {
	var point orb.Point
	var line []int
	var lines [][]int
	var polygons [][][]int
	switch {
	case object.Type == "Point" && json.Unmarshal(object.Coordinates, &point) == nil:
		return t.position(point)
	case object.Type == "LineString" && json.Unmarshal(object.Arcs, &line) == nil:
		return t.line(line)
	case object.Type == "MultiLineString" && json.Unmarshal(object.Arcs, &lines) == nil:
		return t.line(slices.Concat(lines...))
	case object.Type == "Polygon" && json.Unmarshal(object.Arcs, &lines) == nil:
		polygons = [][][]int{lines}
	case object.Type != "MultiPolygon" || json.Unmarshal(object.Arcs, &polygons) != nil:
		return nil
	}
	var all orb.MultiPolygon
	for _, rings := range polygons {
		var polygon orb.Polygon
		for _, ring := range rings {
			polygon = append(polygon, orb.Ring(t.line(ring)))
		}
		all = append(all, polygon)
	}
	return all
}

// line joins arcs. A negative index is the complement of one whose arc runs backwards.
func (t *topology) line(indexes []int) (line orb.LineString) {
	for _, index := range indexes {
		if max(index, ^index) >= len(t.Arcs) || t.points > maxTopologyPoints {
			return nil
		}
		start := len(line)
		line = append(line, t.Arcs[max(index, ^index)]...)
		t.points += len(line) - start + 1
		if index < 0 {
			slices.Reverse(line[start:])
		}
	}
	return slices.Compact(line)
}
