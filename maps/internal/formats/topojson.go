package formats

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/paulmach/orb"

	"hinomi/internal/base/phrase"
)

// Arcs can be used again and again, so a small file could describe a vast geometry.
const (
	maxShapePoints    = 1_000_000
	maxArcPoints      = 3_000_000 // they are all held in memory
	maxTopologyPoints = 50_000_000
)

type topology struct {
	Arcs      []orb.LineString
	Transform *struct{ Scale, Translate orb.Point }

	points, shapePoints int
}

type topoObject struct {
	Type        string
	Properties  members
	Arcs        json.RawMessage
	Coordinates json.RawMessage
}

// readArcs reads the list from after its bracket.
func (t *topology) readArcs(r *jsonReader) error {
	for count := 0; r.More(); {
		r.text.reset()
		var arc orb.LineString
		if err := r.Decode(&arc); err != nil {
			return err
		}
		count += len(arc) + 2
		if count > maxArcPoints {
			return phrase.New("its arcs have more than the limit of 3 million points; convert it to GeoJSON")
		}
		t.Arcs = append(t.Arcs, slices.Clone(arc))
	}
	_, err := r.Token()
	return err
}

// read hands on the objects of a topology whose arcs have been read.
func (t *topology) read(r *jsonReader, document members) error {
	var objects members
	if err := json.Unmarshal(document.get("objects"), &objects); err != nil {
		return err
	}
	if transform := document.get("transform"); transform != nil {
		if err := json.Unmarshal(transform, &t.Transform); err != nil {
			return err
		}
	}
	t.unpackArcs()
	for _, name := range slices.Sorted(maps.Keys(objects)) {
		var collection struct{ Geometries []json.RawMessage }
		if err := json.Unmarshal(objects[name], &collection); err != nil {
			return err
		}
		if collection.Geometries == nil {
			collection.Geometries = []json.RawMessage{objects[name]}
		}
		for _, raw := range collection.Geometries {
			if err := t.readObject(r, raw); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *topology) unpackArcs() {
	if t.Transform == nil {
		return
	}
	for _, arc := range t.Arcs {
		var at orb.Point
		for i, step := range arc {
			at = orb.Point{at[0] + step[0], at[1] + step[1]}
			arc[i] = t.position(at)
		}
	}
}

func (t *topology) readObject(r *jsonReader, raw json.RawMessage) error {
	var object topoObject
	if err := json.Unmarshal(raw, &object); err != nil {
		return err
	}
	t.shapePoints = 0
	geometry := t.geometry(object)
	t.points += t.shapePoints
	if t.shapePoints > maxShapePoints || t.points > maxTopologyPoints {
		return phrase.New("its shapes have more than the limit of 1 million points each, or 50 million in all")
	}
	return r.emit(object.Properties, geometry)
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
		if max(index, ^index) >= len(t.Arcs) || t.shapePoints > maxShapePoints {
			return nil
		}
		start := len(line)
		line = append(line, t.Arcs[max(index, ^index)]...)
		t.shapePoints += len(line) - start + 1
		if index < 0 {
			slices.Reverse(line[start:])
		}
	}
	return slices.Compact(line)
}
