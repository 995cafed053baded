package gazetteer

import (
	"context"
	"database/sql"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/base/sqlitefile"
	"hinomi/maps/internal/formats"
)

// Houses are indexed by the square of a grid that they stand in, which is far quicker to build than an R-tree.
const (
	unitsPerDegree = 10_000_000
	cellSide       = 5000 // in those units: about 50 m
	cellsPerRow    = 1_000_000
)

func fixed(degrees float64) int64 { return int64(math.Round(degrees * unitsPerDegree)) }

func cellOf(p orb.Point) (row, column int64) {
	return fixed(p[1]+90) / cellSide, fixed(p[0]+180) / cellSide
}

const selectHousesNear = `
	WITH RECURSIVE rows (start) AS (SELECT ?1 UNION ALL SELECT start + 1000000 FROM rows WHERE start < ?2),
	near AS (SELECT town, kind, number, x, y FROM rows CROSS JOIN houses ON cell BETWEEN start + ?3 AND start + ?4 AND number IS NOT NULL
		ORDER BY (x - ?5) * (x - ?5) * ?7 + (y - ?6) * (y - ?6) LIMIT ?8)
	SELECT kind, code, pref, city, name, kana, koaza, number, x / 1e7, y / 1e7 FROM near CROSS JOIN numbered_towns ON id = town`

// HousesIn returns up to limit houses, lots and blocks in and around b, those nearest its middle first.
func (r *Reader) HousesIn(ctx context.Context, b orb.Bound, limit int) ([]formats.Feature, error) {
	const widest = 0.1 // degrees; a bound at a pole or the date line goes round the world
	if r.housesNear == nil || b.Max[0]-b.Min[0] > widest || b.Max[1]-b.Min[1] > widest {
		return nil, nil
	}
	south, west := cellOf(b.Min)
	north, east := cellOf(b.Max)
	at := b.Center()
	return sqlitefile.Collect(func(rows *sql.Rows) (f formats.Feature, err error) {
		err = rows.Scan(&f.Kind, &f.Code, &f.Pref, &f.City, &f.Name, &f.Kana, &f.Koaza, &f.Number, &f.Point[0], &f.Point[1])
		return f, err
	})(r.housesNear.QueryContext(ctx, south*cellsPerRow, north*cellsPerRow, west, east, fixed(at[0]), fixed(at[1]), squash(at), limit))
}

// NearestHouses returns the few nearest houses, lots and blocks within reach metres, the nearest first.
func (r *Reader) NearestHouses(ctx context.Context, at orb.Point, reach float64) ([]formats.Feature, error) {
	const few, firstReach = 8, 40
	for radius := min(firstReach, reach); ; radius = reach {
		houses, err := r.HousesIn(ctx, geo.NewBoundAroundPoint(at, radius), few)
		for len(houses) > 0 && geo.DistanceHaversine(at, houses[len(houses)-1].Point) > radius {
			houses = houses[:len(houses)-1]
		}
		if len(houses) > 0 || err != nil || radius >= reach {
			return houses, err
		}
	}
}

// HasHouses reports whether any house, lot or block of a municipality can be found.
func (r *Reader) HasHouses(ctx context.Context, m formats.Feature) (has bool, err error) {
	if r.housesNear == nil {
		return false, nil
	}
	err = r.db.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM numbered_towns t CROSS JOIN houses ON houses.town = t.id
		WHERE (t.code = ?1 AND ?1 != '' OR t.city = ?2 AND t.pref IN (?3, '')) AND number IS NOT NULL AND cell IS NOT NULL)`,
		m.Code, m.City, m.Pref).Scan(&has)
	return has, err
}
