package formats

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/base/phrase"
)

// spread counts a file's points in squares of a tenth of a degree, to find those that lie far from the rest.
type spread struct {
	squares map[[2]int]*square
	total   int
}

type square struct {
	point orb.Point // the first in it
	first Position
	count int
}

func (s *spread) add(point orb.Point, at Position) {
	const mostSquares = 50_000
	key := [2]int{int(math.Floor(point[0] * 10)), int(math.Floor(point[1] * 10))}
	if s.squares == nil {
		s.squares = map[[2]int]*square{}
	}
	if s.squares[key] == nil {
		if len(s.squares) >= mostSquares {
			return
		}
		s.squares[key] = &square{point: point, first: at}
	}
	s.squares[key].count++
	s.total++
}

// quantile returns the measure below which a share of the points lie.
func (s *spread) quantile(share float64, measure func(orb.Point) float64) float64 {
	sorted := slices.SortedFunc(maps.Values(s.squares), func(a, b *square) int { return cmp.Compare(measure(a.point), measure(b.point)) })
	below := 0
	for _, each := range sorted {
		below += each.count
		if float64(below) >= share*float64(s.total) {
			return measure(each.point)
		}
	}
	return 0
}

// outliers warns of points that are over 30 km from the middle, and six times as far as two thirds of them. It returns nil if there are none.
func (s *spread) outliers() error {
	if s.total < 3 {
		return nil
	}
	middle := orb.Point{s.quantile(0.5, orb.Point.Lon), s.quantile(0.5, orb.Point.Lat)}
	distance := func(point orb.Point) float64 { return geo.DistanceHaversine(middle, point) }
	limit := max(30_000, 6*s.quantile(0.66, distance))
	var far square
	for _, each := range s.squares {
		if distance(each.point) <= limit {
			continue
		}
		far.count += each.count
		if far.first.Number == 0 || each.first.Number < far.first.Number {
			far.point, far.first = each.point, each.first
		}
	}
	if far.count == 0 {
		return nil
	}
	return far.first.Fault(phrase.Errorf("warning: this point is %.0f km from the rest, so check its coordinates; points far from the rest: %d",
		distance(far.point)/1000, far.count))
}
