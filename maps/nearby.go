package maps

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/maps/internal/formats"
	"hinomi/maps/internal/gazetteer"
)

// How far, in metres, each kind of place may be and still be of use.
const (
	landmarkReach = 3000
	aedReach      = 500
	hydrantReach  = 500
	tankReach     = 500
	careHomeReach = 200
	shelterReach  = 2000
	aroundReach   = 100 // and the accuracy, up to twice as much again
)

func nearbyOf(place formats.Feature, at orb.Point) Nearby {
	return Nearby{place.Name, place.Note, metresBetween(place.Point, at), int(geo.Bearing(place.Point, at)+360.5) % 360}
}

func (e *edition) findNearby(ctx context.Context, l *Location, at orb.Point, accuracy float64) error {
	for _, wanted := range []struct {
		least, most formats.Kind
		reach       float64
		result      *Nearby
	}{
		{formats.Terminal, formats.Landmark, landmarkReach, &l.Landmark},
		{formats.AED, formats.AED, aedReach, &l.AED},
		{formats.Hydrant, formats.Hydrant, hydrantReach, &l.Hydrant},
		{formats.WaterTank, formats.WaterTank, tankReach, &l.WaterTank},
		{formats.CareHome, formats.CareHome, careHomeReach, &l.CareHome},
		{formats.Shelter, formats.Shelter, shelterReach, &l.Shelter},
	} {
		place, found, err := e.gazetteer.Nearest(ctx, gazetteer.Query{Least: wanted.least, Most: wanted.most}, at, wanted.reach)
		if err != nil {
			return err
		}
		if found {
			*wanted.result = nearbyOf(place, at)
		}
	}
	return e.findAround(ctx, l, at, aroundReach+min(accuracy, 2*aroundReach))
}

// findAround lists the buildings and landmarks that a caller could name as where they are.
func (e *edition) findAround(ctx context.Context, l *Location, at orb.Point, reach float64) error {
	var around []Nearby
	for _, kinds := range []gazetteer.Query{{Least: formats.Terminal, Most: formats.Landmark}, {Least: formats.CareHome, Most: formats.Shelter}} {
		places, err := e.gazetteer.Points(ctx, kinds, geo.NewBoundAroundPoint(at, reach), 2*len(l.Around))
		if err != nil {
			return err
		}
		for _, place := range places {
			place.Note = ""
			around = append(around, nearbyOf(place, at))
		}
	}
	slices.SortStableFunc(around, func(a, b Nearby) int { return cmp.Compare(a.Metres, b.Metres) })
	seen := map[string]bool{}
	copy(l.Around[:], slices.DeleteFunc(around, func(place Nearby) bool {
		repeated := seen[place.Name]
		seen[place.Name] = true
		return repeated || float64(place.Metres) > reach
	}))
	return nil
}
