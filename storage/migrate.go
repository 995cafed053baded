package storage

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
)

// The schema version is the number of migrations applied. A released migration is never edited.
//
//go:embed migrations/*.sql
var migrationFiles embed.FS

func schemaVersion(ctx context.Context, db *sql.DB, files fs.FS) (version int, migrations []string, err error) {
	if migrations, err = fs.Glob(files, "migrations/*.sql"); err != nil {
		return 0, nil, err
	}
	if err := db.QueryRowContext(ctx, `PRAGMA user_version`).Scan(&version); err != nil {
		return 0, nil, err
	}
	if version < 0 || version > len(migrations) {
		return 0, nil, fmt.Errorf("schema version %d, above this program's %d: %w", version, len(migrations), ErrNewerSchema)
	}
	return version, migrations, nil
}

// migrate applies all missing migrations or none.
func migrate(ctx context.Context, db *sql.DB, files fs.FS) error {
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
				return fmt.Errorf("%s: %w", name, err)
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
