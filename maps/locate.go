package maps

import (
	"context"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"hinomi/maps/internal/formats"
	"hinomi/maps/internal/gazetteer"
)

// How far, in metres, things may be and still say where a point is.
const (
	townReach  = 5000
	looseReach = 1000 // of a town, where no boundary vouches for its municipality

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

	// Number is that of the nearest house or lot, as 3-1, or for a rougher point that of its block.
	Number       string `json:"number,omitempty"`
	NumberMetres int    `json:"number_metres,omitempty"` // to that house or lot
	Level        Level  `json:"level,omitempty"`         // of Number

	Hydrant   Nearby    `json:"hydrant,omitzero"`
	WaterTank Nearby    `json:"water_tank,omitzero"`
	CareHome  Nearby    `json:"care_home,omitzero"`
	Shelter   Nearby    `json:"shelter,omitzero"`
	Around    [3]Nearby `json:"-"` // the nearest named places that the point could be at
}

// Nearby is a place near a point.
type Nearby struct {
	Name    string `json:"name"`
	Note    string `json:"note,omitempty"`
	Metres  int    `json:"metres"`
	Bearing int    `json:"bearing"` // from the place to the point, in degrees from north
}

// Locate finds the address and jurisdiction of a point that is right to within accuracy metres.
// The address is as exact as that allows: a house within 30 m, a block within 100 m, and else the town.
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
	house, err := e.houseAt(ctx, at, boundary, town)
	if err != nil {
		return l, err
	}
	municipality := town
	if boundary != nil {
		municipality = boundary.Feature
	}
	if house.Kind != formats.Unknown {
		town, municipality = house, house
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
		l.TownMetres = metresBetween(at, town.Point)
	}
	l.number(house, at, accuracy)
	if err := e.findNearby(ctx, &l, at, accuracy); err != nil {
		return l, err
	}
	l.Jurisdiction, err = e.jurisdictionOf(ctx, at, accuracy, boundary, municipality)
	return l, err
}

// jurisdictionOf corrects the boundaries' verdict where the address knows better.
func (e *edition) jurisdictionOf(
	ctx context.Context,
	at orb.Point,
	accuracy float64,
	boundary *gazetteer.Area,
	address formats.Feature,
) (Jurisdiction, error) {
	j, err := e.jurisdiction(ctx, at, accuracy, boundary)
	center := e.centers.of(address)
	switch {
	case boundary == nil && address.City != "":
		// Its municipality's boundary is missing. If that is ours, "outside" would be wrong, and "inside" a guess.
		j.Center = e.centers.id(center)
		if center == 0 {
			j = Jurisdiction{}
		}
	case boundary != nil && differ(address, boundary.Feature) && j.Known:
		// A simplified boundary has cut off a house of the next municipality.
		across := e.centers.of(boundary.Feature)
		j = Jurisdiction{Known: true, Ours: center == 0, Border: j.Border || (center == 0) != (across == 0), Center: e.centers.id(center)}
		if j.Ours && across != 0 {
			j.Across = e.centers.id(across)
		}
	}
	return j, err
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
