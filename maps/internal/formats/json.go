package formats

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"hinomi/internal/base/phrase"
)

// members are those of a JSON object, or a feature's properties.
type members map[string]json.RawMessage

// jsonReader streams GeoJSON, TopoJSON, or a list of plain objects. It holds one feature at a time.
type jsonReader struct {
	*json.Decoder
	text   *metered
	take   func(record) error
	head   *heading // of the last feature
	crs    string
	number int
}

func readJSON(text *metered, take func(record) error) error {
	r := jsonReader{Decoder: json.NewDecoder(text), text: text, take: take}
	for {
		opening, err := r.Token()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err == nil && opening == json.Delim('['):
			err = r.features()
		case err == nil:
			err = r.document()
		}
		if err != nil {
			return r.explain(err)
		}
	}
}

func (r *jsonReader) explain(err error) error {
	_, isSyntax := errors.AsType[*json.SyntaxError](err)
	if isSyntax || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		unread, _ := io.ReadAll(r.Buffered()) // it is in memory
		return phrase.Errorf("from line %d: the JSON is damaged or cut short: %w", 1+r.text.lines-bytes.Count(unread, []byte("\n")), err)
	}
	if _, isType := errors.AsType[*json.UnmarshalTypeError](err); isType {
		return phrase.Errorf("not GeoJSON or TopoJSON: %w", err)
	}
	return err
}

// document reads an object from after its brace: a collection, a topology or one feature.
func (r *jsonReader) document() error {
	var shapes topology
	rest := members{}
	hadFeatures := false
	for r.More() {
		key, err := r.Token()
		if err != nil {
			return err
		}
		name := strings.ToLower(fmt.Sprint(key))
		switch name {
		case "features":
			hadFeatures = true
			err = r.inList(r.features)
		case "arcs":
			err = r.inList(func() error { return shapes.readArcs(r) })
		case "crs":
			err = r.readCRS()
		default:
			var value json.RawMessage
			err = r.Decode(&value)
			rest[fmt.Sprint(key)] = value
		}
		if err != nil {
			return err
		}
	}
	if _, err := r.Token(); err != nil {
		return err
	}
	switch {
	case hadFeatures:
		return nil
	case rest.get("objects") != nil:
		return shapes.read(r, rest)
	case rest.get("geometry") != nil:
		return r.feature(rest)
	}
	return phrase.New("this JSON is not a GeoJSON FeatureCollection or Feature, or a TopoJSON Topology")
}

func (m members) get(name string) json.RawMessage {
	for key, value := range m {
		if strings.EqualFold(key, name) {
			return value
		}
	}
	return nil
}

func (r *jsonReader) inList(read func() error) error {
	opening, err := r.Token()
	if err != nil || opening != json.Delim('[') {
		return errors.Join(err, phrase.New("this JSON is not a GeoJSON FeatureCollection or Feature, or a TopoJSON Topology"))
	}
	return read()
}

// readCRS cannot convert the features that have gone before. If they needed it, the flag must say so.
func (r *jsonReader) readCRS() error {
	var crs struct{ Properties struct{ Name string } }
	if err := r.Decode(&crs); err != nil {
		return err
	}
	r.crs = crs.Properties.Name
	if r.number == 0 || r.crs == "" {
		return nil
	}
	return r.take(record{heading: &heading{crs: r.crs}})
}

// features reads a list from after its bracket.
func (r *jsonReader) features() error {
	for r.More() {
		r.text.reset()
		var feature members
		if err := r.Decode(&feature); err != nil {
			return err
		}
		if err := r.feature(feature); err != nil {
			return err
		}
	}
	_, err := r.Token()
	return err
}

func (r *jsonReader) feature(feature members) error {
	r.text.reset()
	if feature.get("geometry") == nil && feature.get("properties") == nil {
		return r.emit(feature, nil)
	}
	var properties members
	_ = json.Unmarshal(feature.get("properties"), &properties) // without them it is skipped for having no name
	return r.emit(properties, geometryOf(feature.get("geometry")))
}

func (r *jsonReader) emit(properties members, geometry orb.Geometry) error {
	if len(properties) > maxColumns {
		return errLargeFeature
	}
	names := slices.Sorted(maps.Keys(properties))
	if r.head == nil || !slices.Equal(names, r.head.names) {
		r.head = &heading{names: names, crs: r.crs}
	}
	cells := make([]string, len(names))
	for i, name := range names {
		if json.Unmarshal(properties[name], &cells[i]) != nil {
			cells[i] = string(properties[name])
		}
	}
	r.number++
	return r.take(record{r.head, Position{Number: r.number}, cells, geometry})
}

var quotedNumber = regexp.MustCompile(`"\s*(-?[\d.]+)\s*"`)

// geometryOf returns nil for what cannot be read.
func geometryOf(raw json.RawMessage) (geometry orb.Geometry) {
	defer func() {
		if recover() != nil { // orb panics on a null inside a collection
			geometry = nil
		}
	}()
	if bytes.Count(raw, []byte("[")) > maxShapePoints {
		return nil
	}
	parsed, err := geojson.UnmarshalGeometry(raw)
	if err != nil {
		parsed, err = geojson.UnmarshalGeometry(quotedNumber.ReplaceAll(raw, []byte("$1")))
	}
	if err != nil || parsed.Type == "" {
		return nil
	}
	return parsed.Geometry()
}
