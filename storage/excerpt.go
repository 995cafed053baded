package storage

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"hinomi/session"
)

// Excerpt is a stretch of a journal, for the center's other desks. Its JSON is a released format.
type Excerpt struct {
	Previous []byte `json:"previous,omitempty"` // the hash of the entry before the first
	Rows     []Row  `json:"rows"`
}

// Row is an entry with its place in the chain. A frame and an erased entry have neither data nor salt.
type Row struct {
	Seq      int64  `json:"seq"`
	At       int64  `json:"at"` // in Unix milliseconds
	CallID   string `json:"call_id,omitempty"`
	Kind     string `json:"kind"`
	Operator string `json:"operator,omitempty"`
	Data     []byte `json:"data,omitempty"`
	Salt     []byte `json:"salt,omitempty"`
	Digest   []byte `json:"digest"`
	Hash     []byte `json:"hash"`
}

func (r Row) stored() row {
	return row{
		link:     link{r.Seq, r.Hash},
		at:       r.At,
		callID:   r.CallID,
		kind:     r.Kind,
		operator: r.Operator,
		data:     r.Data,
		salt:     r.Salt,
		digest:   r.Digest,
	}
}

// Erases returns the ID of the call whose erasure the row records, or "".
func (r Row) Erases() string {
	if r.Kind != erasedKind || r.CallID != "" {
		return ""
	}
	return entryOf(time.Time{}, "", "", r.Data).Subject
}

// Excerpt returns the entries after one, or as many of them as are handy. They span an hour at most, so
// that the calls in an excerpt reach the end of their retention period together.
func (r *Reader) Excerpt(ctx context.Context, after int64) (excerpt Excerpt, err error) {
	const mostRows, mostBytes = 500, 256 << 10
	const isFrame = `kind IN ('` + session.FrameIn + `', '` + session.FrameOut + `')`
	excerpt.Previous, err = r.HashAt(ctx, after)
	if err != nil {
		return excerpt, err
	}
	rows, err := r.db().QueryContext(
		ctx,
		`SELECT seq, hash, at, call_id, kind, operator, iif(`+isFrame+`, x'', data), iif(`+isFrame+`, NULL, salt), digest
		FROM journal WHERE seq > ? ORDER BY seq LIMIT ?`,
		after,
		mostRows,
	)
	if err != nil {
		return excerpt, err
	}
	defer rows.Close()
	for size := 0; size < mostBytes && rows.Next(); {
		next, err := scanRow(rows)
		if err != nil {
			return excerpt, err
		}
		if len(excerpt.Rows) > 0 && time.Duration(next.at-excerpt.Rows[0].At).Abs()*time.Millisecond > time.Hour {
			break
		}
		excerpt.Rows = append(
			excerpt.Rows,
			Row{next.seq, next.at, next.callID, next.kind, next.operator, next.data, next.salt, next.digest, next.hash},
		)
		size += len(next.data)
	}
	return excerpt, rows.Err()
}

// HashAt returns the hash of an entry, or nil if there is none with that number.
func (r *Reader) HashAt(ctx context.Context, seq int64) (hash []byte, err error) {
	err = r.db().QueryRowContext(ctx, `SELECT hash FROM journal WHERE seq = ?`, seq).Scan(&hash)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return hash, err
}
