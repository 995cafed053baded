package storage

import (
	"context"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/sqlitefile"
	"hinomi/session"
)

// MaxAnnotation is the most characters in one.
const MaxAnnotation = 2000

// ErrBadAnnotation refuses an annotation.
var ErrBadAnnotation = phrase.New("an annotation must have 1 to 2,000 characters")

// write adds to the journal from outside the terminal's own commits.
func (r *Reader) write(ctx context.Context, work func(*sql.Tx) error) error {
	if dir, _ := filepath.Abs(r.dir); strings.HasPrefix(filepath.Base(dir), damagedPrefix) {
		return phrase.New("a journal that was set aside as damaged is never written to")
	}
	db, err := sqlitefile.Open(r.path(), "mode=rw&"+writerOptions)
	if err != nil {
		return err
	}
	return errors.Join(transact(ctx, db, work), db.Close())
}

// Log journals something done outside any call. It works beside a running terminal.
func (r *Reader) Log(ctx context.Context, entry session.Entry) error {
	return r.write(ctx, func(tx *sql.Tx) error {
		_, err := appendEvents(ctx, tx, entry.Event())
		return err
	})
}

// Annotate adds a remark to a call, and changes nothing that was recorded. It works beside a running terminal.
func (r *Reader) Annotate(ctx context.Context, callID string, annotation session.Annotation) error {
	annotation.Text = strings.TrimSpace(annotation.Text)
	if length := utf8.RuneCountInString(annotation.Text); length == 0 || length > MaxAnnotation {
		return ErrBadAnnotation
	}
	if err := checkKept(ctx, r.records(ctx), callID); err != nil {
		return err
	}
	return r.write(ctx, func(tx *sql.Tx) error {
		fault := checkKept(ctx, tx, callID)
		isOwn := fault == nil
		if !isOwn && r.mirror.Load() == nil {
			return fault
		}
		if _, err := appendEvents(ctx, tx, annotation.Event(callID)); err != nil {
			return err
		}
		if !isOwn { // it is another desk's call, which the mirror indexes
			return nil
		}
		return indexAnnotation(ctx, tx, callID, annotation.Text)
	})
}

const annotatedKind = "annotated"

func indexAnnotation(ctx context.Context, tx *sql.Tx, callID, text string) error {
	const insert = `INSERT INTO words VALUES (?1, x'', ?2) ON CONFLICT DO UPDATE SET annotations = CAST(annotations || ?2 AS BLOB)`
	_, err := tx.ExecContext(ctx, insert, callID, []byte("\n"+searchable(text)))
	return err
}

// Entries returns the last things that were done outside any call, oldest first.
func (r *Reader) Entries(ctx context.Context, count int) ([]session.Entry, error) {
	events, err := sqlitefile.Collect(scanEvent)(r.db().QueryContext(ctx, selectEvents+`call_id = ''`+notFrames+` ORDER BY seq DESC LIMIT ?`, count))
	var entries []session.Entry
	for _, event := range slices.Backward(events) {
		entries = append(entries, entryOf(event.At, event.Kind, event.Operator, event.Data))
	}
	return entries, err
}

func entryOf(at time.Time, kind, operator string, data []byte) session.Entry {
	entry := session.Entry{At: at, Kind: kind, Operator: operator}
	if json.Unmarshal(data, &entry) != nil {
		entry.Subject = string(data)
	}
	return entry
}

// Head returns the hash of the journal's last entry, which vouches for all before it.
func (r *Reader) Head(ctx context.Context) (string, error) {
	head, err := readHead(ctx, r.db())
	return hex.EncodeToString(head.hash), err
}
