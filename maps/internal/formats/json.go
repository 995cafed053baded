package formats

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
)

type properties map[string]json.RawMessage

type jsonFeature struct {
	Properties properties
	Geometry   json.RawMessage
}

// document is a GeoJSON collection or feature, or a TopoJSON topology.
type document struct {
	Type     string
	CRS      struct{ Properties struct{ Name string } }
	Features []jsonFeature
	jsonFeature
	topology
}

var tokyoDatum = regexp.MustCompile(`\b4301$`)

func (r *Reader) readJSON(text string) error {
	var d document
	if err := json.Unmarshal([]byte(text), &d); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return fmt.Errorf("line %d: the JSON is damaged or cut short: %w", 1+strings.Count(text[:min(int(syntax.Offset), len(text))], "\n"), err)
		}
		return fmt.Errorf("not GeoJSON or TopoJSON: %w", err)
	}
	if tokyoDatum.MatchString(d.CRS.Properties.Name) {
		return errors.New("it is in the old Tokyo datum (EPSG:4301), some 400 m off; convert it to EPSG:6668")
	}
	switch strings.ToLower(d.Type) {
	case "topology":
		return r.readTopology(d.topology)
	case "feature":
		d.Features = []jsonFeature{d.jsonFeature}
	case "featurecollection":
	default:
		return errors.New("this JSON is not a GeoJSON FeatureCollection or Feature, or a TopoJSON Topology")
	}
	var layouts layoutCache
	for i, feature := range d.Features {
		if err := r.take("feature", i+1, layouts.record(feature.Properties), geometryOf(feature.Geometry)); err != nil {
			return err
		}
	}
	return nil
}

// geometryOf returns nil for what cannot be read.
func geometryOf(raw json.RawMessage) (geometry orb.Geometry) {
	defer func() {
		if recover() != nil { // orb panics on a null inside a collection
			geometry = nil
		}
	}()
	parsed, err := geojson.UnmarshalGeometry(raw)
	if err != nil || parsed.Type == "" {
		return nil
	}
	return parsed.Geometry()
}

// layoutCache spares matching the same property names for every feature.
type layoutCache struct {
	names []string
	layout
}

func (c *layoutCache) record(p properties) record {
	names := slices.Sorted(maps.Keys(p))
	if c.names == nil || !slices.Equal(names, c.names) {
		c.names, c.layout = names, layoutOf(names)
	}
	cells := make([]string, len(names))
	for i, name := range names {
		if json.Unmarshal(p[name], &cells[i]) != nil {
			cells[i] = string(p[name])
		}
	}
	return c.layout.record(cells)
}
