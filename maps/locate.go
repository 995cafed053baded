package maps

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"hinomi/maps/internal/formats"
	"hinomi/maps/internal/gazetteer"
)

// How far, in metres, things may be and still say where a point is.
const (
	townReach     = 5000
	looseReach    = 1000 // of a town, where no boundary vouches for its municipality
	landmarkReach = 3000
	aedReach      = 500
)

// Location is what the data says of a point. Any part may be empty.
type Location struct {
	Prefecture   string       `json:"prefecture,omitempty"`
	City         string       `json:"city,omitempty"` // with its county or ward
	Code         string       `json:"code,omitempty"`
	Town         string       `json:"town,omitempty"`
	Reading      string       `json:"reading,omitempty"` // of Town without any 大字, in hiragana
	Koaza        string       `json:"koaza,omitempty"`
	TownMetres   int          `json:"town_metres,omitempty"` // to the town's point; 0 inside its polygon
	Landmark     Nearby       `json:"landmark,omitzero"`     // the nearest station or landmark
	AED          Nearby       `json:"aed,omitzero"`
	Jurisdiction Jurisdiction `json:"-"`
}

// Nearby is a place near a point.
type Nearby struct {
	Name    string `json:"name"`
	Note    string `json:"note,omitempty"`
	Metres  int    `json:"metres"`
	Bearing int    `json:"bearing"` // from the place to the point, in degrees from north
}

// Locate finds the address and jurisdiction of a point that is right to within accuracy metres.
func (a *Atlas) Locate(ctx context.Context, at orb.Point, accuracy float64) (l Location, err error) {
	e, release := a.use(ctx)
	defer release()
	if e.gazetteer == nil {
		return l, e.fault
	}
	ctx = context.WithoutCancel(ctx) // the queries are short, and the driver's watching would double their cost
	boundary, err := e.areaAt(ctx, formats.Boundary, at)
	if err != nil {
		return l, err
	}
	town, err := e.townAt(ctx, at, boundary)
	if err != nil {
		return l, err
	}
	municipality := town
	if boundary != nil {
		municipality = boundary.Feature
	}
	l = Location{
		Prefecture: municipality.Pref,
		City:       municipality.City,
		Code:       municipality.Code,
		Town:       town.Name,
		Koaza:      town.Koaza,
		Reading:    readingOf(town),
	}
	if town.Kind == formats.Town {
		l.TownMetres = int(geo.DistanceHaversine(at, town.Point) + 0.5)
	}
	l.Landmark, err = e.nearest(ctx, gazetteer.Query{Least: formats.Terminal, Most: formats.Landmark}, at, landmarkReach)
	if err != nil {
		return l, err
	}
	l.AED, err = e.nearest(ctx, gazetteer.Query{Least: formats.AED, Most: formats.AED}, at, aedReach)
	if err != nil {
		return l, err
	}
	l.Jurisdiction, err = e.jurisdiction(ctx, at, accuracy, boundary)
	if boundary == nil && town.City != "" {
		// Its municipality's boundary is missing. If that is ours, "outside" would be wrong, and "inside" a guess.
		center := e.centers.of(town)
		l.Jurisdiction.Center = e.centers.id(center)
		if center == 0 {
			l.Jurisdiction = Jurisdiction{}
		}
	}
	return l, err
}

func contains(area *gazetteer.Area, at orb.Point) bool {
	return area.Bound.Contains(at) && planar.PolygonContains(area.Polygon, at)
}

func firstContaining(areas []*gazetteer.Area, at orb.Point) *gazetteer.Area {
	for _, area := range areas {
		if contains(area, at) {
			return area
		}
	}
	return nil
}

func (e *edition) areaAt(ctx context.Context, kind formats.Kind, at orb.Point) (*gazetteer.Area, error) {
	areas, err := e.gazetteer.Areas(ctx, kind, at.Bound())
	return firstContaining(areas, at), err
}

// townAt returns the zero Feature rather than a town that may be wrong.
func (e *edition) townAt(ctx context.Context, at orb.Point, boundary *gazetteer.Area) (none formats.Feature, err error) {
	area, err := e.areaAt(ctx, formats.TownArea, at)
	if err != nil {
		return none, err
	}
	if area != nil && (boundary == nil || !differ(area.Feature, boundary.Feature)) {
		return area.Feature, nil
	}
	towns := gazetteer.Query{Least: formats.Town, Most: formats.Town}
	if boundary == nil {
		// The town's own municipality is believed only if no boundary says that we are outside it.
		town, found, err := e.gazetteer.Nearest(ctx, towns, at, looseReach)
		if !found {
			return none, err
		}
		if bounded, err := e.areaAt(ctx, formats.Boundary, town.Point); bounded != nil || err != nil {
			return none, err
		}
		return town, nil
	}
	listed := towns
	listed.Code, listed.City = boundary.Code, boundary.City
	if town, found, err := e.gazetteer.Nearest(ctx, listed, at, townReach); found || err != nil {
		return town, err
	}
	// The towns' file may name no municipalities, or name them as before a merger.
	candidates, err := e.gazetteer.Points(ctx, towns, geo.NewBoundAroundPoint(at, townReach), 20)
	for _, town := range candidates {
		if (town.City == "" || town.Pref == boundary.Pref && !e.isBounded(ctx, town)) && contains(boundary, town.Point) &&
			geo.DistanceHaversine(at, town.Point) <= townReach {
			return town, nil
		}
	}
	return none, err
}

func differ(a, b formats.Feature) bool {
	return a.City != "" && a.City != b.City && (a.Code == "" || a.Code != b.Code)
}

// isBounded reports whether the municipality that a town names has a boundary near it.
func (e *edition) isBounded(ctx context.Context, town formats.Feature) bool {
	areas, err := e.gazetteer.Areas(ctx, formats.Boundary, geo.NewBoundAroundPoint(town.Point, townReach))
	for _, area := range areas {
		if !differ(town, area.Feature) {
			return true
		}
	}
	return err != nil
}

func (e *edition) nearest(ctx context.Context, q gazetteer.Query, at orb.Point, reach float64) (Nearby, error) {
	place, found, err := e.gazetteer.Nearest(ctx, q, at, reach)
	if !found {
		return Nearby{}, err
	}
	return Nearby{place.Name, place.Note, int(geo.DistanceHaversine(place.Point, at) + 0.5), int(geo.Bearing(place.Point, at)+360.5) % 360}, nil
}

// Match is an address or place that a search has found.
type Match struct {
	Name   string // with any block and house numbers that were typed
	Detail string // its municipality or address
	Point  orb.Point
	Rough  bool // Point is that of the whole town
}

// Search returns up to limit addresses and places that match query, those nearest to near first.
// A latitude and a longitude match themselves.
func (a *Atlas) Search(ctx context.Context, query string, near orb.Point, limit int) ([]Match, error) {
	if point, err := ParsePoint(query); err == nil && strings.ContainsAny(coordinatesIn(query)[0], ".．") {
		return []Match{{Name: fmt.Sprintf("%.5f, %.5f", point.Lat(), point.Lon()), Point: point}}, nil
	}
	e, release := a.use(ctx)
	defer release()
	if e.gazetteer == nil {
		return nil, e.fault
	}
	found, err := e.gazetteer.Search(ctx, query, near, limit)
	matches := make([]Match, len(found))
	for i, f := range found {
		matches[i] = Match{f.Name + f.Rest, strings.TrimSpace(f.Address + " " + f.Note), f.Point, f.Kind == formats.Town}
		if f.Kind == formats.Town {
			matches[i].Name, matches[i].Detail = f.City+f.Name+f.Koaza+f.Rest, f.Pref
		}
	}
	return matches, err
}

func coordinatesIn(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(", ，、　", r) })
}

// ParsePoint reads a latitude and a longitude as people write them, divided by a space or a comma.
func ParsePoint(text string) (orb.Point, error) {
	pair := coordinatesIn(text)
	if len(pair) != 2 {
		return orb.Point{}, errors.New("give a latitude and a longitude, as in 34.681 135.510")
	}
	lat, hasLat := formats.Degrees(pair[0])
	lon, hasLon := formats.Degrees(pair[1])
	switch {
	case !hasLat || !hasLon:
		return orb.Point{}, errors.New("the latitude and longitude must be numbers, in degrees")
	case math.Abs(lat) > 90 && math.Abs(lat) <= 180 && math.Abs(lon) <= 90:
		return orb.Point{}, errors.New("latitude and longitude are swapped; give the latitude first")
	case math.Abs(lat) > 90 || math.Abs(lon) > 180:
		return orb.Point{}, errors.New("these are not degrees; they may be projected coordinates")
	}
	return orb.Point{lon, lat}, nil
}
