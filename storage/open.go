// Package storage keeps the journal of calls in SQLite.
package storage

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"

	"github.com/gofrs/flock"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/sqlitefile"
)

const (
	databaseName  = "journal.db"
	lockName      = "terminal.lock"
	writerOptions = "_synchronous=FULL&_foreign_keys=1&_txlock=immediate&_secure_delete=on"
)

// The errors of Open and OpenReader that a caller may want to tell apart.
var (
	ErrInUse       = phrase.New("another Hinomi terminal is using this data folder")
	ErrNoJournal   = phrase.New("no calls have been recorded in this data folder")
	ErrNewerSchema = phrase.New("the journal was written by a newer Hinomi and has been left untouched")
)

// Reader reads a journal, and adds remarks to it. It is safe for concurrent use, also beside a running terminal.
type Reader struct {
	dir     string
	reading atomic.Pointer[sql.DB] // replaced with a damaged journal
	mirror  atomic.Pointer[Mirror] // nil unless the desk has joined a hub
	scratch string                 // the folder of a migrated copy that is read in the journal's place, or ""
}

func (r *Reader) db() *sql.DB  { return r.reading.Load() }
func (r *Reader) path() string { return filepath.Join(r.dir, databaseName) }

func (r *Reader) connect() error {
	db, err := sqlitefile.Open(r.path(), "mode=ro")
	r.reading.Store(db)
	return err
}

// Journal is the one terminal of a data folder.
type Journal struct {
	Reader
	lock     *flock.Flock
	writing  atomic.Pointer[sql.DB]
	setAside atomic.Pointer[string]
	yield    atomic.Pointer[context.CancelCauseFunc] // of an erasure under way
	doubtful []attempt

	// Of a journal from OpenForCalls that is not open yet.
	reopen  func() (*Journal, error)
	opening chan opened // a try that has not come back
}

func (j *Journal) writer() *sql.DB { return j.writing.Load() }

func lockFolder(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, phrase.Errorf("cannot create the data folder: %w", err)
	}
	lock := flock.New(filepath.Join(dir, lockName), flock.SetPermissions(0o600))
	if locked, err := lock.TryLock(); err != nil {
		return nil, phrase.Errorf("cannot lock the data folder: %w", err)
	} else if !locked {
		return nil, phrase.Errorf("%s: %w", dir, ErrInUse)
	}
	return lock, nil
}

// InUse reports whether a terminal is running on a data folder.
func InUse(dir string) bool {
	lock := flock.New(filepath.Join(dir, lockName), flock.SetFlag(os.O_RDONLY))
	locked, err := lock.TryLock()
	_ = lock.Unlock()
	return err == nil && !locked
}

// Open locks dir and opens its journal, creating or migrating it. A damaged one is set aside. All that
// it creates is for the owner alone. The lock dies with the process, so a crash leaves nothing to clear.
func Open(ctx context.Context, dir string) (*Journal, error) { return openJournal(ctx, dir, true) }

// OpenIntact is Open for anything but taking calls: it fails on a damaged journal.
func OpenIntact(ctx context.Context, dir string) (*Journal, error) {
	return openJournal(ctx, dir, false)
}

func openJournal(ctx context.Context, dir string, replacing bool) (j *Journal, err error) {
	j = &Journal{Reader: Reader{dir: dir}}
	j.lock, err = lockFolder(dir)
	if err != nil {
		return nil, err
	}
	// A probe can fail for other reasons, as after a crash, which only a writer clears up.
	err = probe(ctx, dir)
	if !isDamage(err) && !errors.Is(err, ErrNewerSchema) {
		err = j.open(ctx)
	}
	if replacing && isDamage(err) {
		err = j.replace(ctx, err)
	}
	if err != nil {
		return nil, errors.Join(phrase.Errorf("%s: %w", j.path(), err), j.Close())
	}
	return j, nil
}

func (j *Journal) open(ctx context.Context) error {
	if err := makePrivate(j.path()); err != nil {
		return err
	}
	db, err := sqlitefile.Open(j.path(), "_journal_mode=WAL&"+writerOptions)
	if err != nil {
		return err
	}
	// With one connection, writers queue in order. With several they would poll SQLite's lock.
	db.SetMaxOpenConns(1)
	j.writing.Store(db)
	if err := migrate(ctx, db, migrationFiles, map[int]completion{2: chainAndIndex}); err != nil {
		return err
	}
	return j.connect()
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

// OpenReader opens the journal in dir without locking it. One of an older schema is migrated.
// If that is a backup, or cannot be written to, it stays as it is and a migrated copy is read.
func OpenReader(ctx context.Context, dir string) (*Reader, error) {
	r := &Reader{dir: dir}
	if _, err := os.Stat(r.path()); errors.Is(err, fs.ErrNotExist) {
		return nil, phrase.Errorf("%s: %w", dir, ErrNoJournal)
	} else if err != nil {
		return nil, err
	}
	if err := r.connect(); err != nil {
		return nil, err
	}
	version, migrations, err := schemaVersion(ctx, r.db(), migrationFiles)
	if err == nil && version == 0 {
		err = ErrNoJournal
	} else if err == nil && version < len(migrations) {
		if isBackupName(filepath.Base(dir)) || migrateFolder(ctx, dir) != nil {
			err = r.readMigratedCopy(ctx)
		}
	}
	if err != nil {
		return nil, errors.Join(phrase.Errorf("%s: %w", r.path(), err), r.Close())
	}
	return r, nil
}

func migrateFolder(ctx context.Context, dir string) error {
	journal, err := OpenIntact(ctx, dir)
	if err != nil {
		return err
	}
	return journal.Close()
}

func (r *Reader) readMigratedCopy(ctx context.Context) (err error) {
	r.scratch, err = os.MkdirTemp("", "hinomi-journal-")
	if err != nil {
		return err
	}
	path := filepath.Join(r.scratch, databaseName)
	if _, err := r.db().ExecContext(ctx, `VACUUM INTO ?`, path); err != nil {
		return err
	}
	if err := migrateFolder(ctx, r.scratch); err != nil {
		return err
	}
	copied, err := sqlitefile.Open(path, "mode=ro")
	if err != nil {
		return err
	}
	return r.reading.Swap(copied).Close()
}

func closeIfOpen(db *sql.DB) error {
	if db == nil {
		return nil
	}
	return db.Close()
}

// Close closes the database.
func (r *Reader) Close() error { return errors.Join(r.CloseMirror(), r.closeJournal()) }

func (r *Reader) closeJournal() error {
	err := closeIfOpen(r.db())
	if r.scratch != "" {
		err = errors.Join(err, os.RemoveAll(r.scratch))
	}
	return err
}

// closeFiles closes the writer last, so that it folds the log into the file.
func (j *Journal) closeFiles() error { return errors.Join(j.closeJournal(), closeIfOpen(j.writer())) }

// Close closes the database and unlocks the folder.
func (j *Journal) Close() error {
	err := errors.Join(j.CloseMirror(), j.closeFiles())
	if j.lock == nil {
		return err
	}
	return errors.Join(err, j.lock.Unlock())
}
