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

// Batch is what one transaction writes.
type Batch struct {
	Events   []session.Event
	Calls    []*session.Call  // the calls that Events changed, as they are after them
	Drafts   map[string]Draft // by Call-ID; an empty one is removed
	LinkedAt time.Time        // when the link last worked, unless zero
}

// Commit writes all of batch durably, or nothing. After an error, commit the same events again,
// with any later ones behind them. Only one goroutine may call it.
func (j *Journal) Commit(ctx context.Context, batch Batch) error {
	err := transact(ctx, j.db, func(tx *sql.Tx) error {
		if err := j.appendEvents(ctx, tx, batch.Events); err != nil {
			return err
		}
		for _, call := range batch.Calls {
			if err := indexCall(ctx, tx, call); err != nil {
				return err
			}
		}
		for callID, draft := range batch.Drafts {
			if err := saveDraft(ctx, tx, callID, draft); err != nil {
				return err
			}
		}
		if batch.LinkedAt.IsZero() {
			return nil
		}
		_, err := tx.ExecContext(ctx, `REPLACE INTO heartbeat VALUES (1, ?)`, batch.LinkedAt.UnixMilli())
		return err
	})
	if err == nil {
		j.lastSeq += int64(len(batch.Events))
	}
	return err
}

// appendEvents numbers the rows itself: a commit that reported an error may still have reached
// the disk, and its repeat must not double them.
func (j *Journal) appendEvents(ctx context.Context, tx *sql.Tx, events []session.Event) error {
	insert, err := tx.PrepareContext(ctx, `REPLACE INTO journal (seq, at, call_id, kind, operator, data) VALUES (?, ?, ?, ?, ?, ?)`)
	if err != nil {
		return err
	}
	defer insert.Close()
	for i, event := range events {
		data := event.Data
		if data == nil {
			data = []byte{}
		}
		if _, err := insert.ExecContext(ctx, j.lastSeq+int64(i)+1, event.At.UnixMilli(), event.CallID, event.Kind, event.Operator, data); err != nil {
			return err
		}
	}
	return nil
}

func indexCall(ctx context.Context, tx *sql.Tx, call *session.Call) error {
	ended := sql.NullInt64{Int64: call.EndedAt.UnixMilli(), Valid: call.State() == session.Ended}
	_, err := tx.ExecContext(ctx, `REPLACE INTO calls (call_id, caller, rang_at, ended_at, unsettled) VALUES (?, ?, ?, ?, ?)`,
		call.ID, call.CallerKey(), call.RangAt.UnixMilli(), ended, !call.Settled())
	return err
}

func saveDraft(ctx context.Context, tx *sql.Tx, callID string, draft Draft) error {
	if draft.IsEmpty() {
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
