// Package storage keeps the journal of calls in SQLite.
package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"hinomi/internal/sqlitefile"
)

const (
	databaseName = "journal.db"
	lockName     = "terminal.lock"
)

// The errors of Open and OpenReader that a caller may want to tell apart.
var (
	ErrInUse       = errors.New("another Hinomi terminal is using this data folder")
	ErrNoJournal   = errors.New("no calls have been recorded in this data folder")
	ErrNewerSchema = errors.New("the journal was written by a newer Hinomi and has been left untouched")
)

// Reader reads a journal. It is safe for concurrent use, also beside a running terminal.
type Reader struct {
	db  *sql.DB
	dir string
}

// Journal is the one writer of a data folder.
type Journal struct {
	Reader
	lock    *flock.Flock
	lastSeq int64
}

// Open locks dir and opens its journal, creating or migrating it. All that it creates is for the
// owner alone. The lock dies with the process, so a crash leaves nothing to clear.
func Open(ctx context.Context, dir string) (*Journal, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("cannot create the data folder: %w", err)
	}
	journal := &Journal{Reader: Reader{dir: dir}, lock: flock.New(filepath.Join(dir, lockName), flock.SetPermissions(0o600))}
	if locked, err := journal.lock.TryLock(); err != nil {
		return nil, fmt.Errorf("cannot lock the data folder: %w", err)
	} else if !locked {
		return nil, fmt.Errorf("%s: %w", dir, ErrInUse)
	}
	path := filepath.Join(dir, databaseName)
	if err := journal.open(ctx, path); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), journal.Close())
	}
	return journal, nil
}

func (j *Journal) open(ctx context.Context, path string) (err error) {
	if err := makePrivate(path); err != nil {
		return err
	}
	if j.db, err = sqlitefile.Open(path, "_journal_mode=WAL&_synchronous=FULL&_foreign_keys=1&_txlock=immediate"); err != nil {
		return err
	}
	if err := migrate(ctx, j.db, migrationFiles); err != nil {
		return err
	}
	return j.db.QueryRowContext(ctx, `SELECT coalesce(max(seq), 0) FROM journal`).Scan(&j.lastSeq)
}

// makePrivate creates the database file itself, as SQLite gives its side files the same mode.
func makePrivate(path string) error {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	for _, suffix := range []string{"", "-wal", "-shm"} {
		if err := os.Chmod(path+suffix, 0o600); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// OpenReader opens the journal in dir without locking or changing it.
func OpenReader(ctx context.Context, dir string) (*Reader, error) {
	path := filepath.Join(dir, databaseName)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w", dir, ErrNoJournal)
	} else if err != nil {
		return nil, err
	}
	db, err := sqlitefile.Open(path, "mode=ro")
	if err != nil {
		return nil, err
	}
	version, _, err := schemaVersion(ctx, db, migrationFiles)
	if err == nil && version == 0 {
		err = ErrNoJournal
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), db.Close())
	}
	return &Reader{db, dir}, nil
}

// Close closes the database.
func (r *Reader) Close() error {
	if r.db == nil {
		return nil
	}
	return r.db.Close()
}

// Close closes the database and unlocks the folder.
func (j *Journal) Close() error { return errors.Join(j.Reader.Close(), j.lock.Unlock()) }
