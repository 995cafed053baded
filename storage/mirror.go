package storage

import (
	"bytes"
	"context"
	"database/sql"
	_ "embed" // the mirror's schema
	"errors"
	"os"
	"path/filepath"
	"sync"
	"time"

	"hinomi/internal/base/sqlitefile"
	"hinomi/session"
)

//go:embed mirror.sql
var mirrorSchema string

const mirrorVersion = 1

// Mirror is a desk's copy of all the center's journals, its own among them. It is never the truth: it is written without
// waiting for the disk, and is made again from the hub if it is lost. It is safe for concurrent use.
type Mirror struct {
	own     *Reader
	self    string
	reading *sql.DB
	writing *sql.DB
	reach   sync.Mutex // of the desk's own entries
}

// Copy is a call as one desk has it.
type Copy struct {
	ID   int64 // of this copy
	Desk string
	Call *session.Call // nil once it has been erased. Its ID is the gateway's
}

// Bookmark is a place in the hub's stream. At tells it from the same number in a stream that has been made again.
type Bookmark struct {
	Seq uint64
	At  int64
}

// OpenMirror makes Search, Call, Events and Earlier cover the whole center, with each call counted once, until CloseMirror.
// The mirror is the file at path, and self is this desk's name in it.
func (r *Reader) OpenMirror(ctx context.Context, path, self string) (*Mirror, error) {
	m, err := r.openMirror(ctx, path, self)
	if isDamage(err) || errors.Is(err, ErrNewerSchema) {
		for _, suffix := range []string{"", "-wal", "-shm"} {
			_ = os.Remove(path + suffix) // opening it again will say if that has failed
		}
		m, err = r.openMirror(ctx, path, self)
	}
	if err != nil {
		return nil, err
	}
	r.mirror.Store(m)
	return m, nil
}

func (r *Reader) openMirror(ctx context.Context, path, self string) (m *Mirror, err error) {
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), makePrivate(path)); err != nil {
		return nil, err
	}
	m = &Mirror{own: r, self: self}
	m.writing, err = sqlitefile.Open(path, "_journal_mode=WAL&_synchronous=NORMAL&_txlock=immediate&_secure_delete=on")
	if err != nil {
		return nil, err
	}
	m.writing.SetMaxOpenConns(1)
	err = m.create(ctx)
	if err == nil {
		m.reading, err = sqlitefile.Open(path, "mode=ro")
	}
	if err != nil {
		return nil, errors.Join(err, m.writing.Close())
	}
	return m, nil
}

// create gives a new file its schema. One of another version is reported as ErrNewerSchema, and so is made again.
func (m *Mirror) create(ctx context.Context) error {
	var version int
	if err := m.writing.QueryRowContext(ctx, `PRAGMA application_id`).Scan(&version); err != nil {
		return err
	}
	applied, migrations, err := schemaVersion(ctx, m.writing, migrationFiles)
	switch {
	case err != nil, version == mirrorVersion && applied == len(migrations):
		return err
	case version != 0:
		return ErrNewerSchema
	}
	if err := migrate(ctx, m.writing, migrationFiles, nil); err != nil {
		return err
	}
	// Calls that were erased before the desk joined have no entries left to send, but still count in its statistics.
	if _, err := m.writing.ExecContext(ctx, `ATTACH ? AS own`, m.own.path()); err != nil {
		return err
	}
	_, err = m.writing.ExecContext(ctx, `BEGIN; INSERT OR IGNORE INTO main.calls SELECT * FROM own.calls WHERE erased; COMMIT; DETACH own`)
	if err != nil {
		return err
	}
	return transact(ctx, m.writing, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, mirrorSchema)
		return err
	})
}

// CloseMirror goes back to the desk's own journal.
func (r *Reader) CloseMirror() error {
	m := r.mirror.Swap(nil)
	if m == nil {
		return nil
	}
	return errors.Join(m.reading.Close(), m.writing.Close())
}

// records returns the database that has the calls: the mirror, once that has all of this desk's own, or else the journal.
func (r *Reader) records(ctx context.Context) *sql.DB {
	if m := r.mirror.Load(); m != nil && m.CatchUp(ctx) == nil {
		return m.reading
	}
	return r.db()
}

// CatchUp takes in the desk's own new entries. It needs no hub.
func (m *Mirror) CatchUp(ctx context.Context) error {
	m.reach.Lock()
	defer m.reach.Unlock()
	for {
		var epoch int
		var head link
		const latest = `SELECT epoch, seq, hash FROM chains WHERE desk = ? ORDER BY epoch DESC LIMIT 1`
		err := m.reading.QueryRowContext(ctx, latest, m.self).Scan(&epoch, &head.seq, &head.hash)
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		excerpt, err := m.own.Excerpt(ctx, head.seq)
		if err == nil && !bytes.Equal(excerpt.Previous, head.hash) {
			epoch++
			excerpt, err = m.own.Excerpt(ctx, 0)
		}
		if err != nil || len(excerpt.Rows) == 0 {
			return err
		}
		if _, err := m.Apply(ctx, m.self, epoch, excerpt, Bookmark{}); err != nil {
			return err
		}
	}
}

// Bookmark returns that of the last excerpt which came from the hub.
func (m *Mirror) Bookmark(ctx context.Context) (b Bookmark, err error) {
	err = m.reading.QueryRowContext(ctx, `SELECT seq, at FROM bookmark`).Scan(&b.Seq, &b.At)
	return b, err
}

// Recent returns the other desks' copies that are live or have ended since a time.
func (m *Mirror) Recent(ctx context.Context, since time.Time) ([]Copy, error) {
	found, err := sqlitefile.Collect(scanCopy)(m.reading.QueryContext(ctx,
		selectCopies+`WHERE (ended_at IS NULL OR ended_at > ?) AND NOT erased AND desk != ?`, since.UnixMilli(), m.self))
	copies := make([]Copy, len(found))
	for i, c := range found {
		copies[i] = Copy{ID: c.id, Desk: c.desk}
		if err == nil {
			copies[i].Call, err = c.fold(ctx, m.reading, c.wireID)
		}
	}
	return copies, err
}

// Break is a journal that has not followed from what the center had of it.
type Break struct {
	Desk string
	At   time.Time
}

// Breaks returns the latest of each desk that has one.
func (m *Mirror) Breaks(ctx context.Context) ([]Break, error) {
	return sqlitefile.Collect(func(rows *sql.Rows) (b Break, err error) {
		var at int64
		err = rows.Scan(&b.Desk, &at)
		b.At = time.UnixMilli(at)
		return b, err
	})(m.reading.QueryContext(ctx, `SELECT desk, max(broken_at) FROM chains WHERE broken_at IS NOT NULL GROUP BY desk`))
}

// ownID returns the ID in this desk's journal of a call whose record is this desk's, or "".
func (m *Mirror) ownID(ctx context.Context, callID string) (id string) {
	_ = m.reading.QueryRowContext(ctx, `SELECT local_id FROM shown JOIN copies ON copies.id = copy JOIN chains ON chains.id = chain
		WHERE shown.call_id = ?1 AND desk = ?2 AND epoch = (SELECT max(epoch) FROM chains WHERE desk = ?2)`, callID, m.self).Scan(&id)
	return id
}
