package storage

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"

	"hinomi/internal/base/phrase"
)

// The schema version is the number of migrations applied. A released migration is never edited.
//
//go:embed migrations/*.sql
var migrationFiles embed.FS

func schemaVersion(ctx context.Context, db *sql.DB, files fs.FS) (version int, migrations []string, err error) {
	migrations, err = fs.Glob(files, "migrations/*.sql")
	if err != nil {
		return 0, nil, err
	}
	if err := db.QueryRowContext(ctx, `PRAGMA user_version`).Scan(&version); err != nil {
		return 0, nil, err
	}
	if version < 0 || version > len(migrations) {
		return 0, nil, phrase.Errorf("schema version %d, above this program's %d: %w", version, len(migrations), ErrNewerSchema)
	}
	return version, migrations, nil
}

// completion is the part of a migration that SQL cannot do.
type completion func(context.Context, *sql.Tx) error

// migrate applies all missing migrations or none. Their completions, by version, use today's
// queries, and so run after the last script.
func migrate(ctx context.Context, db *sql.DB, files fs.FS, completions map[int]completion) error {
	version, migrations, err := schemaVersion(ctx, db, files)
	if err != nil || version == len(migrations) {
		return err
	}
	return transact(ctx, db, func(tx *sql.Tx) error {
		for _, name := range migrations[version:] {
			script, err := fs.ReadFile(files, name)
			if err != nil {
				return err
			}
			if _, err := tx.ExecContext(ctx, string(script)); err != nil {
				return phrase.Errorf("%s: %w", name, err)
			}
		}
		for number := version + 1; number <= len(migrations); number++ {
			if complete := completions[number]; complete != nil {
				if err := complete(ctx, tx); err != nil {
					return err
				}
			}
		}
		_, err := tx.ExecContext(ctx, fmt.Sprintf(`PRAGMA user_version = %d`, len(migrations)))
		return err
	})
}

func transact(ctx context.Context, db *sql.DB, work func(*sql.Tx) error) error {
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	if err := work(tx); err != nil {
		// SQLite may have rolled back by itself; the first error is the one that names the cause.
		if undo := tx.Rollback(); undo != nil {
			return errors.Join(err, undo)
		}
		return err
	}
	return tx.Commit()
}
