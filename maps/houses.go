package maps

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/maps/internal/address"
	"hinomi/maps/internal/formats"
	"hinomi/maps/internal/gazetteer"
)

// In metres.
const (
	houseAccuracy = 30  // the worst fix that tells one house from the next
	blockAccuracy = 100 // or one block
	houseReach    = 200
	atHouse       = 25 // within which a house knows better than a polygon
)

func metresBetween(a, b orb.Point) int { return int(geo.DistanceHaversine(a, b) + 0.5) }

// houseAt returns the nearest house, lot or block that the polygons around the point do not rule out, or the zero Feature.
func (e *edition) houseAt(ctx context.Context, at orb.Point, boundary *gazetteer.Area, town formats.Feature) (formats.Feature, error) {
	houses, err := e.gazetteer.NearestHouses(ctx, at, houseReach)
	houses = slices.DeleteFunc(houses, func(house formats.Feature) bool {
		near := metresBetween(at, house.Point) <= atHouse
		if boundary != nil && differ(house, boundary.Feature) {
			return !near || !contains(boundary, house.Point)
		}
		return !near && town.Kind == formats.TownArea && address.Key(town.Name) != address.Key(house.Name)
	})
	if len(houses) == 0 {
		return formats.Feature{}, err
	}
	// Where houses have numbers, the lots under them are no addresses.
	house := houses[max(0, slices.IndexFunc(houses, func(f formats.Feature) bool { return f.Kind == formats.House }))]
	if boundary != nil && house.City == "" {
		house.Code, house.Pref, house.City = boundary.Code, boundary.Pref, boundary.City
	}
	if boundary != nil && !differ(house, boundary.Feature) {
		house.Code = cmp.Or(house.Code, boundary.Code)
		house.Pref = cmp.Or(house.Pref, boundary.Pref)
	}
	return house, err
}

// number gives the location as much of a house's number as the accuracy bears. Lots have no blocks.
func (l *Location) number(house formats.Feature, at orb.Point, accuracy float64) {
	switch {
	case house.Number == "":
		return
	case accuracy <= houseAccuracy:
		l.Number, l.Level = house.Number, levelOf(house.Kind)
	case accuracy <= blockAccuracy && house.Kind != formats.Lot:
		l.Number, _, _ = strings.Cut(house.Number, "-")
		l.Level = BlockLevel
	default:
		return
	}
	l.NumberMetres = metresBetween(at, house.Point)
}
