package tiles

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/paulmach/orb/maptile"

	"hinomi/internal/base/sqlitefile"
	"hinomi/internal/base/textfile"
)

var tilePath = regexp.MustCompile(`(?i)^(\d{1,2})/(\d{1,8})/(\d{1,8})(?:\.vector)?\.(?:png|jpe?g|webp|pbf|mvt)(?:\.gz)?$`)

func tileOf(path string) (tile maptile.Tile, ok bool) {
	parts := tilePath.FindStringSubmatch(path)
	if parts == nil {
		return tile, false
	}
	var numbers [3]int
	for i := range numbers {
		numbers[i], _ = strconv.Atoi(parts[i+1]) // the pattern has only digits
	}
	tile = maptile.New(uint32(numbers[1]), uint32(numbers[2]), maptile.Zoom(numbers[0]))
	return tile, tile.Z <= maxZoom && tile.Valid()
}

// IsFolder reports whether dir holds tiles as z/x/y files.
func IsFolder(dir string) bool {
	columns, _ := fs.Glob(os.DirFS(dir), "[0-9]*/[0-9]*")
	for _, column := range columns {
		files, _ := os.ReadDir(filepath.Join(dir, column))
		for _, file := range files {
			if _, ok := tileOf(column + "/" + file.Name()); ok {
				return true
			}
		}
	}
	return false
}

// PackFolder writes a z/x/y folder to a new MBTiles file, and calls progress after each tile.
func PackFolder(ctx context.Context, dir, target string, progress func()) (err error) {
	db, err := sqlitefile.Open(target, "_journal_mode=OFF&_synchronous=FULL")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	if err := pack(ctx, tx, dir, progress); err != nil {
		_ = tx.Rollback() // the caller throws the file away
		return err
	}
	return tx.Commit()
}

func pack(ctx context.Context, tx *sql.Tx, dir string, progress func()) error {
	var metadata struct{ Attribution, Scheme string }
	if text, err := textfile.Read(filepath.Join(dir, "metadata.json"), maxTile); err == nil {
		_ = json.Unmarshal([]byte(text), &metadata) // it is optional
	}
	_, err := tx.ExecContext(ctx, `CREATE TABLE metadata (name TEXT, value TEXT);
		CREATE TABLE tiles (zoom_level INT, tile_column INT, tile_row INT, tile_data BLOB, PRIMARY KEY (zoom_level, tile_column, tile_row));
		INSERT INTO metadata VALUES ('attribution', ?)`, metadata.Attribution)
	if err != nil {
		return err
	}
	return fs.WalkDir(os.DirFS(dir), ".", func(path string, _ fs.DirEntry, err error) error {
		tile, ok := tileOf(path)
		if err != nil || !ok {
			return err
		}
		content, err := textfile.ReadBytes(filepath.Join(dir, path), maxTile)
		if err != nil {
			return err
		}
		if metadata.Scheme != "tms" {
			tile.Y = flipped(tile.Y, tile.Z)
		}
		progress()
		_, err = tx.ExecContext(ctx, `REPLACE INTO tiles VALUES (?, ?, ?, ?)`, tile.Z, tile.X, tile.Y, content)
		return err
	})
}
