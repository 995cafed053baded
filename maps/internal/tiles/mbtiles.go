package tiles

import (
	"context"
	"database/sql"
	"errors"

	"github.com/paulmach/orb/maptile"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/sqlitefile"
)

type mbTiles struct{ db *sql.DB }

func openMBTiles(path string) (Archive, error) {
	db, err := sqlitefile.Open(path, "mode=ro&immutable=1")
	if err != nil {
		return nil, err
	}
	return mbTiles{db}, nil
}

// flipped turns a row that counts from the north into one that counts from the south, and back.
func flipped(y uint32, z maptile.Zoom) uint32 { return 1<<z - 1 - y }

func (m mbTiles) Tile(ctx context.Context, tile maptile.Tile) ([]byte, error) {
	var raw []byte
	err := m.db.QueryRowContext(ctx, `SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?`,
		tile.Z, tile.X, flipped(tile.Y, tile.Z)).Scan(&raw)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return unpack(raw)
}

// Describe goes by the tiles themselves, as the metadata is often missing or wrong.
func (m mbTiles) Describe(ctx context.Context) (info Info, err error) {
	err = m.db.QueryRowContext(ctx, `SELECT count(*), coalesce(min(zoom_level), 0), coalesce(max(zoom_level), 0) FROM tiles`).
		Scan(&info.Count, &info.MinZoom, &info.MaxZoom)
	if err != nil {
		return info, phrase.Errorf("not a readable MBTiles file: %w", err)
	}
	if info.Count == 0 || info.MaxZoom > maxZoom {
		return info, phrase.New("it holds no tiles of zoom 0 to 24")
	}
	var west, east, south, north uint32
	const corners = `SELECT min(tile_column), max(tile_column), min(tile_row), max(tile_row) FROM tiles WHERE zoom_level = ?`
	err = m.db.QueryRowContext(ctx, corners, info.MaxZoom).Scan(&west, &east, &south, &north)
	if err != nil {
		return info, err
	}
	z := info.MaxZoom
	info.Bound = maptile.New(west, flipped(north, z), z).Bound().Union(maptile.New(east, flipped(south, z), z).Bound())
	var sample []byte
	if err := m.db.QueryRowContext(ctx, `SELECT tile_data FROM tiles ORDER BY zoom_level LIMIT 1`).Scan(&sample); err != nil {
		return info, err
	}
	if m.db.QueryRowContext(ctx, `SELECT value FROM metadata WHERE name = 'attribution'`).Scan(&info.Credit) == nil {
		info.Credit = plainCredit(info.Credit)
	}
	info.Sample, err = unpack(sample)
	return info, err
}

func (m mbTiles) Close() error { return m.db.Close() }
