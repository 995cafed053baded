package formats

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"hinomi/internal/base/phrase"
)

// The reasons for which a row's geometry cannot be used.
var (
	errNoPosition = phrase.New("no coordinates")
	errBadNumber  = phrase.New("coordinates that are not numbers")
	errSwapped    = phrase.New("latitude and longitude are swapped")
	errProjected  = phrase.New("projected coordinates, or others that are not degrees")
	errGeometry   = phrase.New("a geometry that cannot be used")
)

// place gives the feature its point, and its polygons if it has any. The geometry is in degrees.
func (f *Feature) place(geometry orb.Geometry) error {
	f.Polygons = polygonsOf(geometry)
	if f.Polygons != nil {
		geometry = f.Polygons
	} else if geometry.Dimensions() != 0 && geometry.Dimensions() != 1 || geometry.Bound().IsEmpty() {
		return errGeometry
	}
	if err := checkDegrees(geometry.Bound()); err != nil {
		return err
	}
	f.Point, _ = planar.CentroidArea(geometry)
	if !geometry.Bound().Contains(f.Point) { // a shape without area or length
		f.Point = geometry.Bound().Center()
	}
	return nil
}

func checkDegrees(bound orb.Bound) error {
	lon := max(math.Abs(bound.Min[0]), math.Abs(bound.Max[0]))
	lat := max(math.Abs(bound.Min[1]), math.Abs(bound.Max[1]))
	switch {
	case lon == 0 || lat == 0:
		return errNoPosition
	case lat > 90 && lat <= 180 && lon <= 90:
		return errSwapped
	case !(lat <= 90 && lon <= 180):
		return errProjected
	}
	return nil
}

func polygonsOf(geometry orb.Geometry) (polygons orb.MultiPolygon) {
	switch g := geometry.(type) {
	case orb.Polygon:
		var rings orb.Polygon
		for i, ring := range g {
			if len(ring) >= 3 {
				if !ring.Closed() {
					ring = append(ring, ring[0])
				}
				rings = append(rings, ring)
			} else if i == 0 {
				return nil
			}
		}
		if len(rings) > 0 {
			return orb.MultiPolygon{rings}
		}
	case orb.MultiPolygon:
		for _, polygon := range g {
			polygons = append(polygons, polygonsOf(polygon)...)
		}
	case orb.Collection:
		for _, part := range g {
			polygons = append(polygons, polygonsOf(part)...)
		}
	}
	return polygons
}
