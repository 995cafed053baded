package gazetteer

import (
	"context"
	"database/sql"
	_ "embed" // the schema
	"errors"

	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/planar"

	"hinomi/internal/base/sqlitefile"
	"hinomi/maps/internal/formats"
)

//go:embed schema.sql
var schema string

//go:embed upgrade2.sql
var upgrade2 string

// Writer changes a file that nobody reads yet. If anything fails, throw the file away.
type Writer struct {
	db                                 *sql.DB
	tx                                 *sql.Tx
	point, pointIndex, area, areaIndex *sql.Stmt
	townKey                            *sql.Stmt
	houses                             houseWriter
	removed                            bool
}

// Edit opens the gazetteer at path, or creates it. It brings an older one up to date.
func Edit(ctx context.Context, path string) (*Writer, error) {
	db, err := sqlitefile.Open(path, "_journal_mode=OFF&_synchronous=FULL&_cache_size=-32768")
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	w := &Writer{db: db}
	if err := w.begin(ctx); err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}

func (w *Writer) begin(ctx context.Context) error {
	version, err := checkVersion(ctx, w.db)
	if err != nil {
		return err
	}
	if version == 0 {
		if _, err := w.db.ExecContext(ctx, schema); err != nil {
			return err
		}
	}
	if version < latestVersion {
		mend := `UPDATE area_index SET least_kind = 6, most_kind = 6 WHERE id IN (SELECT id FROM areas WHERE ` + misreadTown + `);
			UPDATE areas SET kind = 6, name = city, city = '' WHERE ` + misreadTown
		if _, err := w.db.ExecContext(ctx, upgrade2+mend); err != nil {
			return err
		}
	}
	w.tx, err = w.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	w.houses.tx = w.tx
	return prepare(ctx, w.tx.PrepareContext, map[**sql.Stmt]string{
		&w.point:      `INSERT INTO points VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		&w.pointIndex: `INSERT INTO point_index VALUES (last_insert_rowid(), ?1, ?1, ?2, ?2, ?3, ?3)`,
		&w.townKey:    `INSERT OR IGNORE INTO town_keys VALUES (?, ?, ?)`,
		&w.area:       `INSERT INTO areas VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, 0, 0, ?)`,
		&w.areaIndex:  `INSERT INTO area_index VALUES (last_insert_rowid(), ?1, ?2, ?3, ?4, ?5, ?5)`,
	})
}

func prepare(ctx context.Context, with func(context.Context, string) (*sql.Stmt, error), queries map[**sql.Stmt]string) (err error) {
	for statement, query := range queries {
		*statement, err = with(ctx, query) //nolint:sqlclosecheck // they close with their database
		if err != nil {
			return err
		}
	}
	return nil
}

// Datasets lists what the file holds so far.
func (w *Writer) Datasets(ctx context.Context) ([]Dataset, error) {
	return sqlitefile.Collect(scanDataset)(w.tx.QueryContext(ctx, selectDatasets))
}

// Save adds a dataset, or with an ID updates it, and returns its ID.
func (w *Writer) Save(ctx context.Context, d Dataset) (int64, error) {
	result, err := w.tx.ExecContext(ctx, `REPLACE INTO datasets VALUES (nullif(?, 0), ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		d.ID, d.Source, d.ImportedAt, d.Contents, d.Credit, d.File, d.Vector, d.MinZoom, d.MaxZoom,
		d.Bound.Min[0], d.Bound.Min[1], d.Bound.Max[0], d.Bound.Max[1])
	if err != nil {
		return 0, err
	}
	return result.LastInsertId()
}

// Remove removes a dataset with all its features.
func (w *Writer) Remove(ctx context.Context, dataset int64) error {
	w.removed = true
	if err := w.houses.remove(ctx, dataset); err != nil {
		return err
	}
	for _, query := range []string{
		`DELETE FROM town_keys WHERE point IN (SELECT id FROM points WHERE dataset = ?)`,
		`DELETE FROM point_index WHERE id IN (SELECT id FROM points WHERE dataset = ?)`, `DELETE FROM points WHERE dataset = ?`,
		`DELETE FROM area_index WHERE id IN (SELECT id FROM areas WHERE dataset = ?)`, `DELETE FROM areas WHERE dataset = ?`,
		`DELETE FROM datasets WHERE id = ?`,
	} {
		if _, err := w.tx.ExecContext(ctx, query, dataset); err != nil {
			return err
		}
	}
	return nil
}

// Add adds a feature to a dataset. A town's area is a point too, so that it can be searched for.
func (w *Writer) Add(ctx context.Context, dataset int64, f formats.Feature) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx) // or the driver would start a goroutine for each row
	if f.TownID != 0 {
		return w.houses.add(ctx, dataset, f)
	}
	for _, polygon := range f.Polygons {
		encoded, err := wkb.Marshal(polygon)
		if err != nil {
			return err
		}
		_, err = w.area.ExecContext(ctx, dataset, f.Kind, f.Code, f.Pref, f.City, f.Name, f.Kana, len(polygon[0]), planar.Length(polygon[0]), encoded)
		if err != nil {
			return err
		}
		bound := polygon.Bound()
		if _, err := w.areaIndex.ExecContext(ctx, bound.Min[0], bound.Max[0], bound.Min[1], bound.Max[1], f.Kind); err != nil {
			return err
		}
	}
	if f.Kind == formats.Boundary {
		return nil
	}
	if f.Kind == formats.TownArea {
		f.Kind = formats.Town
	}
	return w.addPoint(ctx, dataset, f)
}

func (w *Writer) addPoint(ctx context.Context, dataset int64, f formats.Feature) error {
	_, err := w.point.ExecContext(ctx,
		dataset, f.Kind, f.Code, f.Pref, f.City, f.Name, f.Kana, f.Koaza, f.Address, f.Note, f.Point[0], f.Point[1], searchText(f))
	if err == nil {
		_, err = w.pointIndex.ExecContext(ctx, f.Point[0], f.Point[1], f.Kind)
	}
	return err
}

// Commit ranks the boundaries against each other, indexes the towns and the houses, and finishes the file.
func (w *Writer) Commit(ctx context.Context) error {
	_, err := w.tx.ExecContext(ctx, `
		UPDATE areas SET coarseness = mean FROM (SELECT dataset AS of, sum(length) / sum(edges) AS mean FROM areas GROUP BY dataset)
			WHERE dataset = of AND coarseness != mean;
		CREATE TEMP TABLE finest (key TEXT PRIMARY KEY, coarseness REAL);
		INSERT INTO finest SELECT code, min(coarseness) FROM areas WHERE name = '' AND code != '' GROUP BY code;
		REPLACE INTO finest SELECT pref || city, min(coarseness) FROM areas WHERE name = '' AND pref != '' GROUP BY pref || city;
		UPDATE areas SET superseded = EXISTS (SELECT 1 FROM finest WHERE key IN (code, pref || city) AND 2 * finest.coarseness < areas.coarseness)
			WHERE name = '';
		DROP TABLE finest`)
	for _, step := range []func(context.Context) error{w.houses.index, w.addNumberedTowns, w.nameMunicipalities, w.keyTowns} {
		if err == nil {
			err = step(ctx)
		}
	}
	if err == nil {
		err = w.tx.Commit()
	}
	if err == nil && w.removed {
		_, err = w.db.ExecContext(ctx, `VACUUM`)
	}
	return err
}

// Close gives up anything that has not been committed.
func (w *Writer) Close() error {
	if w.tx != nil {
		_ = w.tx.Rollback() // it has usually been committed
	}
	return w.db.Close()
}
