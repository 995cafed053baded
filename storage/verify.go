package storage

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/sqlitefile"
	"hinomi/session"
	"hinomi/session/wire"
)

// ErrBroken is in the error of a journal that does not verify.
var ErrBroken = phrase.New("the journal is not intact")

// Verified is what a check of an intact journal covered.
type Verified struct {
	Entries, Erased, Photos int
	Recordings              int
	Head                    string
}

func broken(format string, args ...any) error {
	return phrase.Errorf("%w: %s", ErrBroken, fmt.Sprintf(format, args...))
}

func (r *row) String() string {
	return fmt.Sprintf("entry %d (%q of call %q, %s JST)", r.seq, r.kind, r.callID, time.UnixMilli(r.at).In(wire.JST()).Format(time.DateTime))
}

// Verify checks the chain, the photos and the recordings, and names the first entry that was changed or removed.
// A head that was noted earlier, if one is given, must be in the chain.
func (r *Reader) Verify(ctx context.Context, noted string) (Verified, error) {
	noted = strings.ToLower(strings.TrimSpace(noted))
	if hash, err := hex.DecodeString(noted); noted != "" && (err != nil || len(hash) != sha256.Size) {
		return Verified{}, phrase.New("a head is 64 hexadecimal digits, and this is not a whole one")
	}
	tx, err := r.db().BeginTx(ctx, nil) // one snapshot, while a terminal writes on
	if err != nil {
		return Verified{}, err
	}
	defer func() { _ = tx.Rollback() }()
	v := verifier{noted: noted, unexplained: map[string]int64{}, photos: map[string]string{}}
	for _, check := range []func(context.Context, *sql.Tx) error{v.walk, v.checkEnd, checkIndex} {
		if err := check(ctx, tx); err != nil {
			return Verified{}, err
		}
	}
	for _, sum := range slices.Sorted(maps.Keys(v.photos)) {
		what := "a photo"
		hash, isRecording := strings.CutSuffix(sum, recordingExtension)
		if isRecording {
			what, v.Recordings = "the recording", v.Recordings+1
		}
		if err := checkFile(filepath.Join(r.dir, attachmentName(sum)), hash); err != nil {
			return Verified{}, broken("%s of call %q: %v", what, v.photos[sum], err)
		}
	}
	v.Photos, v.Head = len(v.photos)-v.Recordings, hex.EncodeToString(v.last.hash)
	return v.Verified, nil
}

// VerifyCall is the part of Verify that is quick enough for every view of a record. It finds an
// entry of the call that was changed, and not one that was removed.
func (r *Reader) VerifyCall(ctx context.Context, callID string) error {
	rows, err := sqlitefile.Collect(scanRow)(r.db().QueryContext(ctx, selectRows+`WHERE seq IN
		(SELECT seq FROM journal WHERE call_id = ?1 UNION SELECT seq - 1 FROM journal WHERE call_id = ?1) ORDER BY seq`, callID))
	var previous []byte
	for _, entry := range rows {
		if entry.callID == callID && !entry.follows(previous) {
			return broken("%s was changed, or follows one that was", &entry)
		}
		previous = entry.hash
	}
	return err
}

func (r *row) erased() bool { return r.salt == nil && len(r.data) == 0 }

func (r *row) follows(previous []byte) bool {
	return bytes.Equal(r.hash, r.hashAfter(previous)) && (r.erased() || len(r.salt) == saltSize && bytes.Equal(r.digest, r.dataDigest()))
}

type verifier struct {
	Verified
	last        link
	noted       string           // emptied once it is found
	unexplained map[string]int64 // by call, the first erased entry that no erasure accounts for yet
	photos      map[string]string
}

func (v *verifier) walk(ctx context.Context, tx *sql.Tx) error {
	rows, err := tx.QueryContext(ctx, selectRows+`ORDER BY seq`)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		r, err := scanRow(rows)
		if err == nil {
			err = v.check(&r)
		}
		if err != nil {
			return err
		}
	}
	if isDamage(rows.Err()) {
		return broken("the file is damaged after entry %d: %v", v.last.seq, rows.Err())
	}
	return rows.Err()
}

func (v *verifier) check(r *row) error {
	switch {
	case r.seq > v.last.seq+1:
		return broken("entry %d was removed; the next is %s", v.last.seq+1, r)
	case !r.follows(v.last.hash):
		return broken("%s was changed or put in", r)
	case r.erased():
		v.Erased++
		if v.unexplained[r.callID] == 0 {
			v.unexplained[r.callID] = r.seq
		}
	case (r.kind == erasedKind || r.kind == refiledKind) && r.callID == "":
		delete(v.unexplained, entryOf(time.Time{}, "", "", r.data).Subject)
	default:
		event := session.Event{Kind: r.kind, Data: r.data}
		if key := cmp.Or(session.PhotoIn(event).SHA256, recordingKey(session.RecordingIn(event))); key != "" {
			v.photos[key] = r.callID
		}
	}
	v.last = r.link
	if v.noted != "" && v.noted == hex.EncodeToString(r.hash) {
		v.noted = ""
	}
	v.Entries++
	return nil
}

func (v *verifier) checkEnd(ctx context.Context, tx *sql.Tx) error {
	var head link
	err := tx.QueryRowContext(ctx, `SELECT seq, hash FROM head`).Scan(&head.seq, &head.hash)
	switch {
	case len(v.unexplained) > 0:
		return broken("entry %d was emptied, and no erasure is recorded", slices.Min(slices.Collect(maps.Values(v.unexplained))))
	case errors.Is(err, sql.ErrNoRows):
		return broken("the record of its end was removed")
	case err != nil:
		return err
	case head.seq > v.last.seq:
		return broken("entry %d was removed, with all after it up to %d", v.last.seq+1, head.seq)
	case head.seq < v.last.seq || !bytes.Equal(head.hash, v.last.hash):
		return broken("entry %d was changed or put in", min(head.seq+1, v.last.seq))
	case v.noted != "":
		return broken("the noted head is not in it, so it was rewritten, cut short, or restored from an earlier backup")
	}
	return nil
}

// checkIndex finds a call that has been hidden from the lists.
func checkIndex(ctx context.Context, tx *sql.Tx) error {
	hidden, err := sqlitefile.Collect(scanText)(tx.QueryContext(ctx, `SELECT call_id FROM journal WHERE kind = 'invited' AND salt IS NOT NULL
		AND call_id NOT IN (SELECT call_id FROM calls WHERE NOT erased) LIMIT 1`))
	if len(hidden) > 0 {
		return broken("call %q was removed from the list of calls", hidden[0])
	}
	return err
}

func checkFile(path, want string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, file); err != nil {
		return err
	}
	if hex.EncodeToString(sum.Sum(nil)) != want {
		return phrase.New(path + " was changed")
	}
	return nil
}
