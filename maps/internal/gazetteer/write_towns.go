package gazetteer

import (
	"context"
	"database/sql"
	"strings"

	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/planar"

	"hinomi/internal/base/sqlitefile"
	"hinomi/maps/internal/address"
	"hinomi/maps/internal/formats"
)

// derived is the dataset of the points that are made from numbered_towns.
const derived = 0

type townRow struct {
	id int64
	formats.Feature
}

// eachTown runs a query a page at a time, so that do may write and the memory stays small.
// The query gives the rows after the id in ?1, in the order of their ids.
func (w *Writer) eachTown(ctx context.Context, query string, do func(ctx context.Context, town townRow) error) error {
	scan := func(rows *sql.Rows) (t townRow, err error) {
		t.Kind = formats.Town
		err = rows.Scan(&t.id, &t.Code, &t.Pref, &t.City, &t.Name, &t.Kana, &t.Koaza, &t.Point[0], &t.Point[1])
		return t, err
	}
	for after := int64(-1 << 63); ; {
		page, err := sqlitefile.Collect(scan)(w.tx.QueryContext(ctx, query+` LIMIT 5000`, after))
		if len(page) == 0 {
			return err
		}
		for _, town := range page {
			if err := do(context.WithoutCancel(ctx), town); err != nil {
				return err
			}
			after = town.id
		}
	}
}

// addNumberedTowns makes a point of each town that has a position or houses, after any of those have changed.
func (w *Writer) addNumberedTowns(ctx context.Context) error {
	if w.houses.house == nil {
		return nil
	}
	_, err := w.tx.ExecContext(ctx, `DELETE FROM town_keys WHERE point IN (SELECT id FROM points WHERE dataset = 0);
		DELETE FROM point_index WHERE id IN (SELECT id FROM points WHERE dataset = 0);
		DELETE FROM points WHERE dataset = 0`)
	if err != nil {
		return err
	}
	const its = ` FROM houses WHERE town = numbered_towns.id AND number IS NOT NULL AND cell IS NOT NULL)`
	const query = `SELECT id, code, pref, city, name, kana, koaza,
		coalesce(lon, (SELECT avg(x) / 1e7` + its + `), coalesce(lat, (SELECT avg(y) / 1e7` + its + `)
		FROM numbered_towns WHERE id > ?1 AND name != '' AND (lon IS NOT NULL OR EXISTS (SELECT 1` + its + `) ORDER BY id`
	return w.eachTown(ctx, query, func(ctx context.Context, town townRow) error {
		town.TownID = town.id
		if err := w.addPoint(ctx, derived, town.Feature); err != nil {
			return err
		}
		if err := w.tx.QueryRowContext(ctx, `SELECT max(id) FROM points`).Scan(&town.id); err != nil {
			return err
		}
		return w.addKeys(ctx, town)
	})
}

// nameMunicipalities gives a town whose file did not say where it is the municipality around its point.
func (w *Writer) nameMunicipalities(ctx context.Context) error {
	const query = `SELECT id, code, pref, city, name, kana, koaza, lon, lat FROM points WHERE id > ?1 AND kind = 1 AND city = '' ORDER BY id`
	return w.eachTown(ctx, query, func(ctx context.Context, town townRow) error {
		around, err := sqlitefile.Collect(func(rows *sql.Rows) (a Area, err error) {
			err = rows.Scan(&a.Code, &a.Pref, &a.City, wkb.Scanner(&a.Polygon))
			return a, err
		})(w.tx.QueryContext(ctx, `SELECT code, pref, city, polygon FROM area_index CROSS JOIN areas USING (id)
			WHERE `+inBox+` AND NOT superseded ORDER BY coarseness`, town.Point[0], town.Point[0], town.Point[1], town.Point[1], formats.Boundary, formats.Boundary))
		for _, area := range around {
			if planar.PolygonContains(area.Polygon, town.Point) {
				town.Pref, town.City = area.Pref, area.City
				_, err = w.tx.ExecContext(ctx, `UPDATE points SET code = ?, pref = ?, city = ?, search = ? WHERE id = ?`,
					area.Code, area.Pref, area.City, searchText(town.Feature), town.id)
				break
			}
		}
		return err
	})
}

// keyTowns indexes the names of the towns that are new.
func (w *Writer) keyTowns(ctx context.Context) error {
	_, err := w.tx.ExecContext(ctx, `CREATE TEMP TABLE unkeyed (id INTEGER PRIMARY KEY);
		INSERT INTO unkeyed SELECT id FROM points WHERE kind = 1 EXCEPT SELECT point FROM town_keys`)
	if err == nil {
		err = w.eachTown(ctx, `SELECT id, code, pref, city, name, kana, koaza, lon, lat FROM unkeyed CROSS JOIN points USING (id)
			WHERE id > ?1 ORDER BY id`, w.addKeys)
	}
	return err
}

// addKeys lets a town be found by its name, with or without its 小字, and by its reading.
func (w *Writer) addKeys(ctx context.Context, town townRow) error {
	kana := address.Key(town.Kana)
	if strings.HasPrefix(town.Name, "大字") {
		kana = strings.TrimPrefix(kana, "おおあざ")
	}
	for _, key := range []string{address.Key(town.Name), address.Key(town.Name + town.Koaza), kana} {
		if key == "" || key == kana && key[0] <= '9' { // some readings are the 丁目 alone
			continue
		}
		if _, err := w.townKey.ExecContext(ctx, key, town.id, town.TownID); err != nil {
			return err
		}
	}
	return nil
}
