package storage

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

// Draft is a message that the dispatcher has not sent yet.
type Draft struct {
	Text     string      `json:"text"`
	Options  []string    `json:"options,omitempty"`
	Readings []wire.Span `json:"readings,omitempty"` // words that get ruby wherever they stand
}

// IsEmpty reports whether there is nothing to keep.
func (d Draft) IsEmpty() bool { return d.Text == "" && len(d.Options) == 0 && len(d.Readings) == 0 }

// Aside is what the dispatcher has begun to write for a call that is not meant for the caller.
type Aside struct {
	Note string `json:"note,omitempty"` // for the record, and not added yet
	Memo string `json:"memo,omitempty"` // for a transfer, once the dispatcher has changed it
}

// unsent is a row of the drafts table.
type unsent struct {
	Draft
	Aside
}

// Batch is what one transaction writes.
type Batch struct {
	Events   []session.Event
	Calls    []*session.Call  // the calls that Events changed, as they are after them
	Drafts   map[string]Draft // by Call-ID; an empty one is removed
	Asides   map[string]Aside // of the calls in Drafts
	LinkedAt time.Time        // when the link last worked, unless zero
}

// Commit writes all of batch durably, or nothing. After an error, commit the same events again,
// with any later ones behind them. Only one goroutine may call it.
func (j *Journal) Commit(ctx context.Context, batch Batch) error {
	if j.writer() == nil {
		if err := j.attach(); err != nil {
			return err
		}
	}
	if yield := j.yield.Load(); yield != nil {
		(*yield)(ErrYielded)
	}
	err := j.commit(ctx, batch)
	if isDamage(err) && j.SetAside() == "" {
		err = j.replace(ctx, err)
		if err == nil {
			err = j.commit(ctx, batch)
		}
	}
	return err
}

// attempt is a commit that reported an error. It may still have reached the disk, and its repeat must not double it.
type attempt struct {
	last   link
	events int
}

func (j *Journal) landed(ctx context.Context, tx *sql.Tx) (events int, err error) {
	for _, a := range j.doubtful {
		var there bool
		err := tx.QueryRowContext(ctx, `SELECT count(*) FROM journal WHERE seq = ? AND hash = ?`, a.last.seq, a.last.hash).Scan(&there)
		if err != nil {
			return 0, err
		}
		if there {
			events, j.doubtful = a.events, []attempt{a}
		}
	}
	if events == 0 {
		j.doubtful = nil
	}
	return events, nil
}

func (j *Journal) commit(ctx context.Context, batch Batch) error {
	err := transact(ctx, j.writer(), func(tx *sql.Tx) error {
		landed, err := j.landed(ctx, tx)
		if err != nil {
			return err
		}
		last, err := appendCalls(ctx, tx, batch.Events[min(landed, len(batch.Events)):])
		if err != nil {
			return err
		}
		j.doubtful = append(j.doubtful, attempt{last, len(batch.Events)})
		for _, call := range batch.Calls {
			if err := indexCall(ctx, tx, call); err != nil {
				return err
			}
		}
		for callID, draft := range batch.Drafts {
			if err := saveDraft(ctx, tx, callID, unsent{draft, batch.Asides[callID]}); err != nil {
				return err
			}
		}
		if batch.LinkedAt.IsZero() {
			return nil
		}
		_, err = tx.ExecContext(ctx, `REPLACE INTO heartbeat VALUES (1, ?)`, batch.LinkedAt.UnixMilli())
		return err
	})
	if err == nil {
		j.doubtful = nil
	}
	return err
}

func saveDraft(ctx context.Context, tx *sql.Tx, callID string, draft unsent) error {
	if draft.IsEmpty() && draft.Aside == (Aside{}) {
		_, err := tx.ExecContext(ctx, `DELETE FROM drafts WHERE call_id = ?`, callID)
		return err
	}
	encoded, err := json.Marshal(draft)
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `REPLACE INTO drafts VALUES (?, ?)`, callID, string(encoded))
	return err
}
