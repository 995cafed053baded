package storage

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/mattn/go-sqlite3"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/sqlitefile"
	"hinomi/session"
	"hinomi/session/wire"
)

const damagedPrefix = "damaged-"

var errEmptied = phrase.New("the file is empty")

// isDamage tells a broken file from a full disk, a lock or a missing permission, which a new file would not cure.
func isDamage(err error) bool {
	fault, fromSQLite := errors.AsType[sqlite3.Error](err)
	return errors.Is(err, errEmptied) || errors.Is(err, sql.ErrNoRows) ||
		fromSQLite && (fault.Code == sqlite3.ErrCorrupt || fault.Code == sqlite3.ErrNotADB ||
			strings.HasPrefix(fault.Error(), "no such ") || strings.HasPrefix(fault.Error(), "unsupported file format"))
}

// probe reads, without writing, what a start needs. A full check would make the start as slow as the journal is long.
func probe(ctx context.Context, dir string) error {
	r := &Reader{dir: dir}
	if file, err := os.Stat(r.path()); errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err == nil && file.Size() == 0 {
		return errEmptied // which SQLite would take for a new one
	}
	if err := r.connect(); err != nil {
		return err
	}
	defer r.Close()
	version, migrations, err := schemaVersion(ctx, r.db(), migrationFiles)
	if err != nil || version < len(migrations) {
		return err
	}
	if _, err := readHead(ctx, r.db()); err != nil {
		return err
	}
	_, err = r.Desk(ctx, time.Now())
	return err
}

// SetAside returns the folder to which a damaged journal has been moved since Open was called, or "".
func (j *Journal) SetAside() string {
	if folder := j.setAside.Load(); folder != nil {
		return *folder
	}
	return ""
}

// replace sets a damaged journal aside and starts a new one, with what can be read of the calls on the desk.
func (j *Journal) replace(ctx context.Context, cause error) error {
	now := time.Now()
	salvaged := salvage(ctx, j.dir, now)
	_ = j.closeFiles() // they are damaged
	folder, err := setAside(j.dir, damagedPrefix, now)
	if err != nil {
		return errors.Join(cause, err)
	}
	j.setAside.Store(&folder)
	if err := j.open(ctx); err != nil {
		return err
	}
	for _, call := range salvaged.Calls {
		for _, line := range call.Chat {
			if key := attachmentIn(&line); key != "" {
				_ = copyIfThere(folder, j.dir, attachmentName(key)) // the call matters more, and Verify reports the gap
			}
		}
	}
	salvaged.Events = append(
		salvaged.Events,
		session.Entry{At: now, Kind: "set-aside", Subject: filepath.Base(folder) + ": " + cause.Error()}.Event(),
	)
	j.doubtful = nil
	return j.commit(ctx, salvaged)
}

func salvage(ctx context.Context, dir string, now time.Time) (batch Batch) {
	r := &Reader{dir: dir}
	if r.connect() != nil {
		return batch
	}
	defer r.Close()
	const query = `SELECT call_id FROM calls WHERE ` + onTheDesk + ` ORDER BY rang_at`
	ids, _ := sqlitefile.Collect(scanText)(r.db().QueryContext(ctx, query, now.Add(-session.Linger).UnixMilli()))
	for _, id := range ids {
		events, _ := r.Events(ctx, id)
		if call, _ := session.Fold(events); call != nil {
			batch.Events, batch.Calls = append(batch.Events, events...), append(batch.Calls, call)
		}
	}
	return batch
}

// setAside moves the journal and its photos into a new folder, which it returns. With no journal it returns "".
func setAside(dir, prefix string, now time.Time) (string, error) {
	if _, err := os.Stat(filepath.Join(dir, databaseName)); errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	folder, err := os.MkdirTemp(dir, prefix+now.In(wire.JST()).Format(stampLayout)+"-")
	if err != nil {
		return "", err
	}
	return folder, moveJournal(dir, folder)
}

func moveJournal(from, to string) error {
	for _, name := range []string{databaseName + "-wal", databaseName + "-shm", databaseName} {
		if err := os.Rename(filepath.Join(from, name), filepath.Join(to, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	for _, folder := range []string{photosFolder, recordingsFolder} {
		files, _ := os.ReadDir(filepath.Join(from, folder)) // there may be none
		for _, file := range files {
			name := filepath.Join(folder, file.Name())
			if filepath.Ext(name) == tapeExtension { // its call goes on
				continue
			}
			if err := errors.Join(
				os.MkdirAll(filepath.Join(to, folder), 0o700),
				os.Rename(filepath.Join(from, name), filepath.Join(to, name)),
			); err != nil {
				return err
			}
		}
	}
	return nil
}
