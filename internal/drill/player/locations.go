package player

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/base/phrase"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/render/callmap"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session/wire"
)

// Lengths are in metres.
const (
	insideSpots            = 8
	margin                 = 350 // around a spot inside, and between two
	nearTown               = 400
	stepInside, stepBeyond = 60, 200
	farthestBorder         = 80_000
)

// The reasons for which a map cannot carry a drill.
var (
	ErrNoArea   = phrase.New("the map has no boundary for this center's area")
	ErrNoBorder = phrase.New("this scenario plays at a border, and the map shows no neighbour by land")
)

// Spot is a point with what the map says of it.
type Spot struct {
	wire.Point
	maps.Location
}

// Center returns the center that covers the spot, or "".
func (s Spot) Center() string { return s.Jurisdiction.Center }

// InventedAddress returns an address at the spot that no house has.
func (s Spot) InventedAddress() string { return s.Prefecture + s.City + s.Town + " 0-0（架空）" }

func (s Spot) town() string { return cmp.Or(s.Town, s.City) }

// Locations is where a scenario's relative places lie for one center.
type Locations struct {
	Center               string
	Inside               []Spot
	JustInside, JustOver Spot // zero if there is no border
}

// HasBorder reports whether the locations has the two spots at the border.
func (g Locations) HasBorder() bool { return g.JustOver != Spot{} }

// Spot returns a place for the call with this index.
func (g Locations) Spot(place scenario.Place, call int) Spot {
	switch place {
	case scenario.JustInside:
		return g.JustInside
	case scenario.JustOver:
		return g.JustOver
	default:
		return g.Inside[call%len(g.Inside)]
	}
}

// Streets returns the middle of the street map among the maps in dir, or the zero Point.
func Streets(ctx context.Context, dir string) orb.Point {
	datasets, _ := maps.List(ctx, dir) // Survey reports maps that cannot be read
	middle, _ := callmap.Middle(datasets)
	return middle
}

type surveyor struct {
	*rand.Rand
	locate func(orb.Point) Spot
	center string
}

// Survey picks spots at random in a center's area, near its towns, and near streets if that is in it.
func Survey(ctx context.Context, atlas *maps.Atlas, center string, streets orb.Point, random *rand.Rand) (g Locations, err error) {
	coverage, err := atlas.Coverage(ctx)
	index := slices.IndexFunc(coverage, func(c maps.Coverage) bool { return c.Center == center && len(c.Middles) > 0 })
	if index < 0 {
		return g, cmp.Or(err, ErrNoArea)
	}
	s := surveyor{random, func(at orb.Point) Spot {
		l, fault := atlas.Locate(ctx, at, 0)
		err = cmp.Or(err, fault)
		return Spot{words.WirePoint(at), l}
	}, center}
	if middles := coverage[index].Middles; s.locate(streets).Center() != center {
		streets = middles[random.IntN(len(middles))]
	}
	g = (Locations{Center: center, Inside: s.inside(streets)})
	if len(g.Inside) == 0 {
		return g, cmp.Or(err, ErrNoArea)
	}
	g.JustInside, g.JustOver = s.border(words.PointOf(g.Inside[0].Point))
	return g, err
}

func (s surveyor) toward(from orb.Point, bearing, metres float64) Spot {
	return s.locate(geo.PointAtBearingAndDistance(from, bearing, metres))
}

// inside looks farther and farther from the middle, and takes spots far from a town only for want of others.
func (s surveyor) inside(middle orb.Point) []Spot {
	var good, poor []Spot
	for reach := 600.0; reach < farthestBorder/2 && len(good) < insideSpots; reach *= 1.01 {
		spot := s.toward(middle, 360*s.Float64(), reach*s.Float64())
		at := words.PointOf(spot.Point)
		crowded := slices.ContainsFunc(good, func(other Spot) bool { return geo.Distance(at, words.PointOf(other.Point)) < margin })
		if spot.Center() != s.center || crowded {
			continue
		}
		atEdge := slices.ContainsFunc(
			[]float64{0, 60, 120, 180, 240, 300},
			func(bearing float64) bool { return s.toward(at, bearing, margin).Center() != s.center },
		)
		if atEdge || spot.Town == "" || spot.TownMetres > nearTown {
			poor = append(poor, spot)
		} else {
			good = append(good, spot)
		}
	}
	if len(good) == 0 {
		return poor[:min(len(poor), insideSpots)]
	}
	return good
}

// border takes the nearest crossing to a listed neighbour, or else to any municipality.
func (s surveyor) border(from orb.Point) (inside, over Spot) {
	best := 2.0 * farthestBorder
	for turn, first := 0.0, 360*s.Float64(); turn < 360; turn += 15 {
		bearing := first + turn
		near := 0.0
		far := 100.0
		ours := func(metres float64) bool { return s.toward(from, bearing, metres).Center() == s.center }
		for far < min(best, farthestBorder) && ours(far) {
			near, far = far, far*1.1+100
		}
		for far-near > 5 {
			if middle := (near + far) / 2; ours(middle) {
				near = middle
			} else {
				far = middle
			}
		}
		before := s.toward(from, bearing, near-stepInside)
		beyond := s.toward(from, bearing, far+stepBeyond)
		if beyond.Center() == "" {
			far += farthestBorder
		}
		if far < best && before.Center() == s.center && beyond.Center() != s.center && beyond.City != "" {
			best = far
			inside = before
			over = beyond
		}
	}
	return inside, over
}
