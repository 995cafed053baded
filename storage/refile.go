package storage

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"hinomi/internal/base/sqlitefile"
	"hinomi/session"
)

// refiledKind is the entry that accounts for the rows which refile has emptied.
const refiledKind = "refiled"

// appendCalls is appendEvents for the events of calls. Before a call begins under a Call-ID that
// the journal already has, the earlier call is refiled, so that one record never holds two people.
func appendCalls(ctx context.Context, tx *sql.Tx, events []session.Event) (link, error) {
	written := 0
	for i, event := range events {
		if !event.Opens() {
			continue
		}
		start := i
		if i > written && events[i-1].Kind == session.FrameIn && events[i-1].CallID == event.CallID {
			start-- // the INVITE belongs to the new call
		}
		if _, err := appendEvents(ctx, tx, events[written:start]...); err != nil {
			return link{}, err
		}
		if err := refile(ctx, tx, event); err != nil {
			return link{}, err
		}
		written = start
	}
	return appendEvents(ctx, tx, events[written:]...)
}

// refile moves the call that has the Call-ID of opening, if there is one, to its session.RefiledID.
// Its rows are copied with their salts and digests, so that an entry that was changed still shows.
func refile(ctx context.Context, tx *sql.Tx, opening session.Event) error {
	var rangAt int64
	const query = `SELECT at FROM journal WHERE call_id = ? AND kind = ? ORDER BY seq DESC LIMIT 1`
	err := tx.QueryRowContext(ctx, query, opening.CallID, opening.Kind).Scan(&rangAt)
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	from := opening.CallID
	to := session.RefiledID(opening.CallID, time.UnixMilli(rangAt))
	rows, err := sqlitefile.Collect(scanRow)(tx.QueryContext(ctx, selectRows+`WHERE call_id = ? AND salt IS NOT NULL ORDER BY seq`, from))
	if err != nil {
		return err
	}
	for i := range rows {
		rows[i].callID = to
	}
	if _, err := appendRows(ctx, tx, rows); err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, emptyRows+`call_id = ?`, from); err != nil {
		return err
	}
	if _, err := appendEvents(ctx, tx, session.Entry{At: opening.At, Kind: refiledKind, Subject: from}.Event()); err != nil {
		return err
	}
	for _, table := range []string{"calls", "words", "drafts", "photos"} {
		if _, err := tx.ExecContext(ctx, `UPDATE OR REPLACE `+table+` SET call_id = ? WHERE call_id = ?`, to, from); err != nil {
			return err
		}
	}
	if call, _ := foldCall(ctx, tx, to); call != nil { // an erased call has only its row in the index
		return indexCall(ctx, tx, call)
	}
	return nil
}
