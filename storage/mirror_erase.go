package storage

import (
	"context"
	"database/sql"
	"time"

	"hinomi/internal/base/sqlitefile"
)

// erase follows a desk's erasure of a call. A desk at which it only rang cannot erase the record of the one that answered it.
func (a *applier) erase(ctx context.Context, localID string) error {
	own, err := a.find(ctx, `chain = ? AND local_id = ?`, a.chain, localID)
	if err != nil || own.id == 0 {
		return err
	}
	if _, err := a.settle(ctx); err != nil { // it may have been answered earlier in this excerpt
		return err
	}
	answerer, err := a.find(ctx, `call_id = ? AND answered ORDER BY copies.id = ? DESC`, own.callID, own.id)
	if err != nil {
		return err
	}
	if answerer.id == 0 || answerer.id == own.id {
		return a.eraseCall(ctx, own.callID)
	}
	return a.eraseCopy(ctx, own.id)
}

func (a *applier) eraseCopy(ctx context.Context, id int64) error {
	a.erased = true
	a.touched[id] = struct{}{}
	return a.exec(ctx, `DELETE FROM events WHERE copy = ?; UPDATE copies SET caller = '', erased = true WHERE id = ?`, id, id)
}

func (a *applier) eraseCall(ctx context.Context, callID string) error {
	copies, err := sqlitefile.Collect(scanCopy)(a.tx.QueryContext(ctx, selectCopies+`WHERE call_id = ? AND NOT erased`, callID))
	for _, c := range copies {
		if err == nil {
			err = a.eraseCopy(ctx, c.id)
		}
	}
	for _, statement := range []string{
		`DELETE FROM words WHERE call_id = ?`, `DELETE FROM photos WHERE call_id = ?`, `DELETE FROM annotations WHERE call_id = ?`, anonymise,
	} {
		if err == nil {
			err = a.exec(ctx, statement, callID)
		}
	}
	return err
}

// purge empties the log, which has stale copies of rows. If a reader is in the way, the next erasure does it.
func (m *Mirror) purge(ctx context.Context) {
	_, _ = m.writing.ExecContext(ctx, `PRAGMA wal_checkpoint(TRUNCATE)`)
}

// eraseBefore applies this desk's own retention period to all that it has of the center. A call that was never seen to end counts from its ring.
func (m *Mirror) eraseBefore(ctx context.Context, before time.Time) error {
	if err := m.CatchUp(ctx); err != nil {
		return err
	}
	defer m.purge(ctx)
	return transact(ctx, m.writing, func(tx *sql.Tx) error {
		a := applier{tx: tx, touched: map[int64]struct{}{}}
		ids, err := sqlitefile.Collect(scanText)(tx.QueryContext(ctx, `SELECT call_id FROM calls WHERE coalesce(ended_at, rang_at) < ? AND NOT erased
			AND NOT EXISTS (SELECT 1 FROM copies JOIN chains ON chains.id = chain WHERE copies.call_id = calls.call_id AND NOT copies.erased
				AND desk = ?2 AND epoch = (SELECT max(epoch) FROM chains WHERE desk = ?2))`, before.UnixMilli(), m.self))
		for _, id := range ids {
			if err == nil {
				err = a.eraseCall(ctx, id)
			}
		}
		return err
	})
}

// FollowErasures erases this desk's own copy of each call whose record another desk has erased. It returns how many it erased.
// It leaves any that is younger than the shortest retention period, so that no other desk can destroy a recent record.
func (j *Journal) FollowErasures(ctx context.Context, now time.Time) (int, error) {
	const shortestRetention = 29 * 24 * time.Hour
	m := j.mirror.Load()
	if m == nil || !j.Writable() {
		return 0, nil
	}
	erasedThere, err := sqlitefile.Collect(scanText)(m.reading.QueryContext(ctx, `SELECT local_id FROM copies INDEXED BY copies_erased
		WHERE erased AND NOT answered AND chain IN (SELECT id FROM chains WHERE desk = ? ORDER BY epoch DESC LIMIT 1)`, m.self))
	if err != nil || len(erasedThere) == 0 {
		return 0, err
	}
	wanted := make(map[string]bool, len(erasedThere))
	for _, id := range erasedThere {
		wanted[id] = true
	}
	return j.erase(ctx, now, now.Add(-shortestRetention), func(id string) bool { return wanted[id] }, false)
}
