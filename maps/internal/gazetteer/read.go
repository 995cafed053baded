// Package gazetteer keeps imported boundaries, towns, houses and places in SQLite, indexed by position.
package gazetteer

import (
	"context"
	"database/sql"
	"errors"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/maptile"

	"hinomi/internal/base/lru"
	"hinomi/internal/base/phrase"
	"hinomi/internal/base/sqlitefile"
	"hinomi/maps/internal/formats"
)

const (
	cachedPolygonBytes = 12 << 20
	latestVersion      = 2
)

// Dataset is one imported file.
type Dataset struct {
	ID         int64
	Source     string
	ImportedAt int64
	Contents   string
	Credit     string

	// Tiles only.
	File             string
	Vector           bool
	MinZoom, MaxZoom maptile.Zoom
	Bound            orb.Bound
}

// Area is one polygon of a municipality or town. It must not be changed.
type Area struct {
	formats.Feature // without Point and Polygons
	Polygon         orb.Polygon
	Bound           orb.Bound
}

// Reader reads a gazetteer that no longer changes. It is safe for concurrent use.
type Reader struct {
	db                                     *sql.DB
	areasIn, area, nearest, all            *sql.Stmt
	housesNear, housesNumbered, townsKeyed *sql.Stmt // nil in a file of version 1
	sound                                  string    // the condition on areas that may be used
	areas                                  *lru.Cache[int64, *Area]
}

const (
	selectDatasets = `SELECT id, source, imported_at, contents, credit, file, vector, min_zoom, max_zoom, west, south, east, north FROM datasets ORDER BY id`
	pointColumns   = `kind, code, pref, city, name, kana, koaza, address, note, lon, lat`
	inBox          = `east >= ?1 AND west <= ?2 AND north >= ?3 AND south <= ?4 AND most_kind >= ?5 AND least_kind <= ?6`
	pointsInBox    = `SELECT ` + pointColumns + ` FROM point_index CROSS JOIN points USING (id) WHERE ` + inBox
	// Version 1 took a town's polygon for a municipality if its name ended in 町, even beside others that ended in 丁目.
	misreadTown = `kind = 5 AND code = '' AND pref = '' AND dataset IN (SELECT dataset FROM areas WHERE kind = 6 AND city = '')`
	byDistance  = ` ORDER BY (lon - ?7) * (lon - ?7) * ?9 + (lat - ?8) * (lat - ?8)`
)

func checkVersion(ctx context.Context, db *sql.DB) (version int, err error) {
	err = db.QueryRowContext(ctx, `PRAGMA user_version`).Scan(&version)
	if err == nil && version > latestVersion {
		err = phrase.Errorf("the maps were imported by a newer Hinomi (version %d)", version)
	}
	return version, err
}

// Open opens the gazetteer at path.
func Open(ctx context.Context, path string) (*Reader, error) {
	db, err := sqlitefile.Open(path, "mode=ro&immutable=1")
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(4)
	db.SetMaxIdleConns(4)
	r := &Reader{db: db, areas: lru.New[int64, *Area](cachedPolygonBytes)}
	version, err := checkVersion(ctx, db)
	r.sound = "NOT superseded"
	if version == 1 {
		r.sound += " AND NOT (" + misreadTown + ")"
	} else if err == nil {
		err = prepare(ctx, db.PrepareContext, map[**sql.Stmt]string{
			&r.housesNear: selectHousesNear, &r.housesNumbered: selectHousesNumbered, &r.townsKeyed: selectTownsKeyed,
		})
	}
	if err == nil {
		err = prepare(ctx, db.PrepareContext, map[**sql.Stmt]string{
			&r.areasIn: `SELECT id FROM area_index CROSS JOIN areas USING (id) WHERE ` + inBox + ` AND ` + r.sound + ` ORDER BY coarseness, id`,
			&r.area:    `SELECT kind, code, pref, city, name, kana, polygon FROM areas WHERE id = ?`,
			&r.nearest: pointsInBox + ` AND (?10 = '' AND ?11 = '' OR code = ?10 AND code != '' OR city = ?11)` + byDistance + ` LIMIT 1`,
			&r.all:     pointsInBox + byDistance + ` LIMIT ?10`,
		})
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return r, nil
}

// Close closes the file.
func (r *Reader) Close() error { return r.db.Close() }

// Datasets lists what has been imported.
func (r *Reader) Datasets(ctx context.Context) ([]Dataset, error) {
	return sqlitefile.Collect(scanDataset)(r.db.QueryContext(ctx, selectDatasets))
}

func scanDataset(rows *sql.Rows) (d Dataset, err error) {
	err = rows.Scan(&d.ID, &d.Source, &d.ImportedAt, &d.Contents, &d.Credit, &d.File, &d.Vector, &d.MinZoom, &d.MaxZoom,
		&d.Bound.Min[0], &d.Bound.Min[1], &d.Bound.Max[0], &d.Bound.Max[1])
	return d, err
}

func scanPoint(rows *sql.Rows) (f formats.Feature, err error) {
	err = rows.Scan(&f.Kind, &f.Code, &f.Pref, &f.City, &f.Name, &f.Kana, &f.Koaza, &f.Address, &f.Note, &f.Point[0], &f.Point[1])
	return f, err
}

func scanID(rows *sql.Rows) (id int64, err error) {
	err = rows.Scan(&id)
	return id, err
}

// Areas returns those of a kind that may reach into b, the most detailed first.
func (r *Reader) Areas(ctx context.Context, kind formats.Kind, b orb.Bound) ([]*Area, error) {
	ids, err := sqlitefile.Collect(scanID)(r.areasIn.QueryContext(ctx, b.Min[0], b.Max[0], b.Min[1], b.Max[1], kind, kind))
	areas := make([]*Area, len(ids))
	for i, id := range ids {
		areas[i], _ = r.areas.Get(id)
		if areas[i] != nil {
			continue
		}
		a, encoded := new(Area), []byte(nil)
		if err := r.area.QueryRowContext(ctx, id).Scan(&a.Kind, &a.Code, &a.Pref, &a.City, &a.Name, &a.Kana, &encoded); err != nil {
			return nil, err
		}
		if err := wkb.Scanner(&a.Polygon).Scan(encoded); err != nil {
			return nil, err
		}
		areas[i], a.Bound = a, a.Polygon.Bound()
		r.areas.Put(id, a, len(encoded))
	}
	return areas, err
}

// Municipalities lists those that have a boundary.
func (r *Reader) Municipalities(ctx context.Context) ([]formats.Feature, error) {
	return sqlitefile.Collect(func(rows *sql.Rows) (f formats.Feature, err error) {
		err = rows.Scan(&f.Code, &f.Pref, &f.City, &f.Point[0], &f.Point[1])
		return f, err
	})(r.db.QueryContext(ctx, `SELECT code, pref, city, avg(west + east) / 2, avg(south + north) / 2
		FROM areas JOIN area_index USING (id) WHERE kind = ? AND `+r.sound+` GROUP BY code, pref, city`, formats.Boundary))
}

// Boundary returns the polygons of one of the Municipalities.
func (r *Reader) Boundary(ctx context.Context, m formats.Feature) (orb.MultiPolygon, error) {
	return sqlitefile.Collect(func(rows *sql.Rows) (polygon orb.Polygon, err error) {
		err = rows.Scan(wkb.Scanner(&polygon))
		return polygon, err
	})(r.db.QueryContext(ctx, `SELECT polygon FROM areas WHERE (kind, code, pref, city) = (?, ?, ?, ?) AND `+r.sound,
		formats.Boundary, m.Code, m.Pref, m.City))
}

// squash is what a difference in longitude, squared, counts beside one in latitude.
func squash(at orb.Point) float64 { return math.Pow(math.Cos(at[1]*math.Pi/180), 2) }

// Query asks for points whose kind is from Least to Most.
type Query struct {
	Least, Most formats.Kind
	Code, City  string // if either is set, the municipality
}

// Nearest returns the nearest point within reach metres. It widens its search step by step, so
// that a city costs no more than a village.
func (r *Reader) Nearest(ctx context.Context, q Query, at orb.Point, reach float64) (f formats.Feature, found bool, err error) {
	for radius := min(400, reach); ; radius = min(radius*3, reach) {
		b := geo.NewBoundAroundPoint(at, radius)
		points, err := sqlitefile.Collect(scanPoint)(r.nearest.QueryContext(ctx,
			b.Min[0], b.Max[0], b.Min[1], b.Max[1], q.Least, q.Most, at[0], at[1], squash(at), q.Code, q.City))
		if len(points) > 0 && geo.DistanceHaversine(at, points[0].Point) <= radius {
			return points[0], true, nil
		}
		if err != nil || radius >= reach {
			return f, false, err
		}
	}
}

// Points returns up to limit points in b, those nearest its middle first.
func (r *Reader) Points(ctx context.Context, q Query, b orb.Bound, limit int) ([]formats.Feature, error) {
	at := b.Center()
	return sqlitefile.Collect(scanPoint)(r.all.QueryContext(ctx,
		b.Min[0], b.Max[0], b.Min[1], b.Max[1], q.Least, q.Most, at[0], at[1], squash(at), limit))
}
