package storage

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/sqlitefile"
	"hinomi/session"
)

const erasedKind = "erased"

// ErrYielded says that Erase stopped for a commit. Calling it again carries on.
var ErrYielded = phrase.New("the erasure gave way to a call or a reader of the journal, and must be run again")

// Erase removes for good what callers said and who and where they were, from the calls that ended
// before a time and wait for nobody. Times, kinds and outcomes stay. It returns how many it erased.
func (j *Journal) Erase(ctx context.Context, now, before time.Time) (count int, err error) {
	count, err = j.erase(ctx, now, before, func(string) bool { return true }, true)
	if m := j.mirror.Load(); m != nil && err == nil {
		err = m.eraseBefore(ctx, before)
	}
	return count, err
}

// erase is Erase for the calls that are wanted. With strays it takes the frames of no call too.
func (j *Journal) erase(ctx context.Context, now, before time.Time, wanted func(callID string) bool, strays bool) (count int, err error) {
	if !j.Writable() {
		return 0, errNotOpen
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	j.yield.Store(&cancel)
	defer func() {
		j.yield.Store(nil)
		if err != nil && errors.Is(context.Cause(ctx), ErrYielded) {
			err = ErrYielded
		}
	}()
	const query = `SELECT call_id FROM calls WHERE ended_at < ? AND NOT unsettled AND NOT erased`
	ids, err := sqlitefile.Collect(scanText)(j.db().QueryContext(ctx, query, before.UnixMilli()))
	if err != nil {
		return 0, err
	}
	for _, id := range slices.DeleteFunc(ids, func(id string) bool { return !wanted(id) }) {
		// The index is outside the chain, and is not to be believed on what cannot be undone.
		if call, _ := foldCall(ctx, j.db(), id); call != nil && (call.State() != session.Ended || !call.EndedAt.Before(before)) {
			continue
		}
		if ctx.Err() != nil {
			return count, ctx.Err()
		}
		whole := context.WithoutCancel(ctx) // a rollback would not bring its photos back
		if err := transact(whole, j.writer(), func(tx *sql.Tx) error { return j.eraseCall(whole, tx, now, id) }); err != nil {
			return count, err
		}
		count++
	}
	if strays {
		err = transact(ctx, j.writer(), func(tx *sql.Tx) error { return eraseStrays(ctx, tx, now, before) })
	}
	if err != nil {
		return count, err
	}
	return count, j.purge(ctx)
}

const (
	emptyRows    = `UPDATE journal SET data = x'', salt = NULL WHERE salt IS NOT NULL AND `
	anonymise    = `UPDATE calls SET caller = '', name = '', address = '', erased = true WHERE call_id = ?`
	markUnpurged = `UPDATE head SET unpurged = true`
)

func (j *Journal) eraseCall(ctx context.Context, tx *sql.Tx, now time.Time, callID string) error {
	const query = `SELECT sha256 FROM photos GROUP BY sha256 HAVING count(*) = 1 AND max(call_id) = ?`
	own, err := sqlitefile.Collect(scanText)(tx.QueryContext(ctx, query, callID))
	if err != nil {
		return err
	}
	for _, statement := range []string{
		emptyRows + `call_id = ?`, `DELETE FROM words WHERE call_id = ?`, `DELETE FROM drafts WHERE call_id = ?`, `DELETE FROM photos WHERE call_id = ?`,
		anonymise, markUnpurged,
	} {
		if _, err := tx.ExecContext(ctx, statement, callID); err != nil {
			return err
		}
	}
	if _, err := appendEvents(ctx, tx, session.Entry{At: now, Kind: erasedKind, Subject: callID}.Event()); err != nil {
		return err
	}
	// Files go before the commit: after it, nothing would say whose they were.
	for _, sum := range own {
		if err := os.Remove(filepath.Join(j.dir, attachmentName(sum))); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// eraseStrays takes the frames that belong to no call, as they too may hold a caller's words.
func eraseStrays(ctx context.Context, tx *sql.Tx, now, before time.Time) error {
	ids, err := sqlitefile.Collect(scanText)(tx.QueryContext(ctx, `SELECT DISTINCT call_id FROM journal INDEXED BY journal_by_call
		WHERE call_id NOT IN (SELECT call_id FROM calls WHERE NOT erased)`))
	if err != nil {
		return err
	}
	for _, id := range ids {
		result, err := tx.ExecContext(ctx, emptyRows+`call_id = ?1 AND at < ?2 AND NOT (?1 = ''`+notFrames+`)`, id, before.UnixMilli())
		if err != nil {
			return err
		}
		if emptied, _ := result.RowsAffected(); emptied == 0 { // this driver always knows
			continue
		}
		if _, err := appendEvents(ctx, tx, session.Entry{At: now, Kind: erasedKind, Subject: id}.Event()); err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, markUnpurged); err != nil {
			return err
		}
	}
	return nil
}

// purge rewrites the file and empties its log, as both keep stale copies of rows.
func (j *Journal) purge(ctx context.Context) error {
	var unpurged bool
	if err := j.db().QueryRowContext(ctx, `SELECT unpurged FROM head`).Scan(&unpurged); err != nil || !unpurged {
		return err
	}
	db, err := sqlitefile.Open(j.path(), "mode=rw&"+writerOptions)
	if err != nil {
		return err
	}
	defer db.Close()
	db.SetMaxOpenConns(1)
	// It must not hold the write lock while it waits for a reader.
	if _, err := db.ExecContext(ctx, `VACUUM; PRAGMA busy_timeout = 50`); err != nil {
		return err
	}
	var busy, logged, moved int
	if err := db.QueryRowContext(ctx, `PRAGMA wal_checkpoint(TRUNCATE)`).Scan(&busy, &logged, &moved); err != nil {
		return err
	} else if busy != 0 {
		return ErrYielded
	}
	_, err = j.writer().ExecContext(ctx, `UPDATE head SET unpurged = false`)
	return err
}
