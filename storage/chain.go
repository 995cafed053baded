package storage

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	"encoding/binary"

	"hinomi/internal/base/sqlitefile"
	"hinomi/session"
)

const saltSize = 16

// link is a place in the chain.
type link struct {
	seq  int64
	hash []byte
}

// row is an entry of the journal as it is stored. An erased one has neither data nor salt.
type row struct {
	link
	at                     int64
	callID, kind, operator string
	data, salt, digest     []byte
}

const selectRows = `SELECT seq, hash, at, call_id, kind, operator, data, salt, digest FROM journal `

func scanRow(rows *sql.Rows) (r row, err error) {
	err = rows.Scan(&r.seq, &r.hash, &r.at, &r.callID, &r.kind, &r.operator, &r.data, &r.salt, &r.digest)
	return r, err
}

// dataDigest is salted, or an erased はい could be found again by guessing.
func (r *row) dataDigest() []byte {
	sum := sha256.New()
	sum.Write(r.salt)
	sum.Write(r.data)
	return sum.Sum(nil)
}

func (r *row) hashAfter(previous []byte) []byte {
	fields := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(make([]byte, 0, 256), uint64(r.seq)), uint64(r.at))
	for _, field := range []string{string(previous), r.callID, r.kind, r.operator, string(r.digest)} {
		fields = append(binary.BigEndian.AppendUint32(fields, uint32(len(field))), field...)
	}
	sum := sha256.Sum256(fields)
	return sum[:]
}

// seal puts the row in the chain. One that is copied keeps its salt and digest.
func (r *row) seal(previous []byte) {
	if r.salt == nil {
		r.salt = make([]byte, saltSize)
		_, _ = rand.Read(r.salt) // it never fails
		r.digest = r.dataDigest()
	}
	r.hash = r.hashAfter(previous)
}

type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// readHead goes past any row that was put behind the head, so that no tampering can stop a commit.
func readHead(ctx context.Context, from querier) (head link, err error) {
	err = from.QueryRowContext(ctx, `SELECT max(seq, (SELECT coalesce(max(seq), 0) FROM journal)), hash FROM head`).Scan(&head.seq, &head.hash)
	return head, err
}

func writeHead(ctx context.Context, tx *sql.Tx, head link) error {
	_, err := tx.ExecContext(ctx, `UPDATE head SET seq = ?, hash = coalesce(?, x'')`, head.seq, head.hash)
	return err
}

func appendEvents(ctx context.Context, tx *sql.Tx, events ...session.Event) (link, error) {
	rows := make([]row, len(events))
	for i, event := range events {
		rows[i] = row{at: event.At.UnixMilli(), callID: event.CallID, kind: event.Kind, operator: event.Operator, data: event.Data}
	}
	return appendRows(ctx, tx, rows)
}

// appendRows reads the head inside the transaction, as a command may write beside the terminal.
func appendRows(ctx context.Context, tx *sql.Tx, rows []row) (link, error) {
	head, err := readHead(ctx, tx)
	if err != nil || len(rows) == 0 {
		return head, err
	}
	insert, err := tx.PrepareContext(
		ctx,
		`INSERT INTO journal (seq, at, call_id, kind, operator, data, salt, digest, hash) VALUES (?, ?, ?, ?, ?, coalesce(?, x''), ?, ?, ?)`,
	)
	if err != nil {
		return head, err
	}
	defer insert.Close()
	for _, r := range rows {
		r.seq = head.seq + 1
		r.seal(head.hash)
		if _, err := insert.ExecContext(ctx, r.seq, r.at, r.callID, r.kind, r.operator, r.data, r.salt, r.digest, r.hash); err != nil {
			return head, err
		}
		head = r.link
	}
	return head, writeHead(ctx, tx, head)
}

// chainAndIndex completes migration 2 for the rows that were there before it.
func chainAndIndex(ctx context.Context, tx *sql.Tx) error {
	var head link
	for {
		rows, err := sqlitefile.Collect(scanRow)(tx.QueryContext(ctx, selectRows+`WHERE seq > ? ORDER BY seq LIMIT 200`, head.seq))
		if err != nil {
			return err
		}
		if len(rows) == 0 {
			break
		}
		for _, r := range rows {
			r.seal(head.hash)
			_, err := tx.ExecContext(ctx, `UPDATE journal SET salt = ?, digest = ?, hash = ? WHERE seq = ?`, r.salt, r.digest, r.hash, r.seq)
			if err != nil {
				return err
			}
			head = r.link
		}
	}
	ids, err := sqlitefile.Collect(scanText)(tx.QueryContext(ctx, `SELECT call_id FROM calls`))
	if err != nil {
		return err
	}
	for _, id := range ids {
		if call, _ := foldCall(ctx, tx, id); call != nil { // a damaged event costs only itself
			if err := indexCall(ctx, tx, call); err != nil {
				return err
			}
		}
	}
	return writeHead(ctx, tx, head)
}
