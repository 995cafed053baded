package gazetteer

import (
	"context"
	"database/sql"
	"strings"

	"hinomi/internal/base/sqlitefile"
	"hinomi/maps/internal/formats"
)

// houseWriter joins the names and the positions of houses, whichever come first.
type houseWriter struct {
	tx                 *sql.Tx
	house, town, first *sql.Stmt // nil until a house has changed
	lastTown           int64
}

// begin drops the indexes, as it is far quicker to build them once at the end.
func (h *houseWriter) begin(ctx context.Context) error {
	if h.house != nil {
		return nil
	}
	if _, err := h.tx.ExecContext(ctx, `DROP INDEX IF EXISTS houses_by_cell; DROP INDEX IF EXISTS houses_by_number`); err != nil {
		return err
	}
	keepOrSet := func(columns string) string {
		var sets []string
		for column := range strings.FieldsSeq(columns) {
			sets = append(sets, column+" = coalesce(excluded."+column+", "+column+")")
		}
		return " ON CONFLICT DO UPDATE SET " + strings.Join(sets, ", ")
	}
	return prepare(ctx, h.tx.PrepareContext, map[**sql.Stmt]string{
		&h.house: `INSERT INTO houses VALUES (?1, ?2, ?3, nullif(?4, ''), iif(?4 = '', NULL, ?8), nullif(?5, 0), nullif(?6, 0), nullif(?7, 0),
			iif(?5 = 0, NULL, ?8))` + keepOrSet("number named_by cell x y placed_by"),
		&h.town: `INSERT INTO numbered_towns VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, iif(?5 = '', NULL, ?10), nullif(?8, 0), nullif(?9, 0),
			iif(?8 = 0, NULL, ?10))` + keepOrSet("listed_by lon lat placed_by") + `,
			(pref, city, name, koaza, kana) = (iif(?5 = '', pref, ?3), iif(?5 = '', city, ?4), iif(?5 = '', name, ?5), iif(?5 = '', koaza, ?6), iif(?5 = '', kana, ?7))`,
		&h.first: `INSERT INTO numbered_towns (id, code, pref, city, name, koaza, kana) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)
			ON CONFLICT DO UPDATE SET (pref, city, name, koaza) = (?3, ?4, ?5, ?6) WHERE listed_by IS NULL`,
	})
}

func (h *houseWriter) add(ctx context.Context, dataset int64, f formats.Feature) error {
	if err := h.begin(ctx); err != nil {
		return err
	}
	if f.Kind == formats.NumberedTown {
		_, err := h.town.ExecContext(ctx, f.TownID, f.Code, f.Pref, f.City, f.Name, f.Koaza, f.Kana, f.Point[0], f.Point[1], dataset)
		return err
	}
	if f.Name != "" && f.TownID != h.lastTown {
		h.lastTown = f.TownID
		if _, err := h.first.ExecContext(ctx, f.TownID, f.Code, f.Pref, f.City, f.Name, f.Koaza, f.Kana); err != nil {
			return err
		}
	}
	var cell int64
	if f.HasPoint() {
		row, column := cellOf(f.Point)
		cell = row*cellsPerRow + column
	}
	_, err := h.house.ExecContext(ctx, f.TownID, int64(f.Kind), f.ID, f.Number, cell, fixed(f.Point[0]), fixed(f.Point[1]), dataset)
	return err
}

// remove takes out what a dataset gave, and keeps the half of a house that another gave.
func (h *houseWriter) remove(ctx context.Context, dataset int64) error {
	var gave bool
	err := h.tx.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM houses WHERE ?1 IN (named_by, placed_by))
		OR EXISTS (SELECT 1 FROM numbered_towns WHERE ?1 IN (listed_by, placed_by))`, dataset).Scan(&gave)
	if err != nil || !gave {
		return err
	}
	if err := h.begin(ctx); err != nil {
		return err
	}
	h.lastTown = 0
	for _, query := range []string{
		`UPDATE houses SET number = NULL, named_by = NULL WHERE named_by = ?`,
		`UPDATE houses SET cell = NULL, x = NULL, y = NULL, placed_by = NULL WHERE placed_by = ?`,
		`UPDATE numbered_towns SET kana = '', listed_by = NULL WHERE listed_by = ?`,
		`UPDATE numbered_towns SET lon = NULL, lat = NULL, placed_by = NULL WHERE placed_by = ?`,
	} {
		if _, err := h.tx.ExecContext(ctx, query, dataset); err != nil {
			return err
		}
	}
	_, err = h.tx.ExecContext(ctx, `DELETE FROM houses WHERE named_by IS NULL AND placed_by IS NULL;
		DELETE FROM numbered_towns WHERE listed_by IS NULL AND placed_by IS NULL
			AND NOT EXISTS (SELECT 1 FROM houses WHERE town = numbered_towns.id AND number IS NOT NULL)`)
	return err
}

func (h *houseWriter) index(ctx context.Context) error {
	_, err := h.tx.ExecContext(ctx, `
		CREATE INDEX IF NOT EXISTS houses_by_cell ON houses (cell, x, y, number) WHERE number IS NOT NULL AND cell IS NOT NULL;
		CREATE INDEX IF NOT EXISTS houses_by_number ON houses (town, number, x, y, cell) WHERE number IS NOT NULL AND cell IS NOT NULL`)
	return err
}

// Halves counts the houses of one dataset that still lack their other half.
type Halves struct {
	Dataset           int64
	Unplaced, Unnamed int
}

// Halves lists the datasets that have any.
func (w *Writer) Halves(ctx context.Context) ([]Halves, error) {
	const query = `SELECT coalesce(named_by, placed_by) AS dataset, count(number), count(cell) FROM houses
		WHERE number IS NULL OR cell IS NULL GROUP BY dataset`
	if w.houses.house == nil {
		return nil, nil
	}
	return sqlitefile.Collect(func(rows *sql.Rows) (h Halves, err error) {
		err = rows.Scan(&h.Dataset, &h.Unplaced, &h.Unnamed)
		return h, err
	})(w.tx.QueryContext(ctx, query))
}
