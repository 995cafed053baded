package storage

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"hinomi/internal/base/atomicfile"
	"hinomi/session"
)

const (
	recordingsFolder   = "recordings"
	recordingExtension = ".wav"
	tapeExtension      = ".part"
	// A receipt stands beside a tape that has been stored, and holds its hash until the journal does.
	receiptExtension = ".kept"
)

func recordingKey(recording session.Recording) string {
	if recording.SHA256 == "" {
		return ""
	}
	return recording.SHA256 + recordingExtension
}

// RecordingPath returns the file that holds a recording.
func (r *Reader) RecordingPath(recording session.Recording) string {
	return filepath.Join(r.dir, attachmentName(recordingKey(recording)))
}

// TapePath returns the file into which a call is recorded while it lasts.
func (j *Journal) TapePath(callID string) string {
	return filepath.Join(j.dir, recordingsFolder, fmt.Sprintf("%.16x%s", sha256.Sum256([]byte(callID)), tapeExtension))
}

// KeepRecording stores a call's finished tape durably, and returns its hash. Any goroutine may call it.
func (j *Journal) KeepRecording(callID string) (sha string, err error) {
	tape, err := os.OpenFile(j.TapePath(callID), os.O_RDWR, 0)
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	_, err = io.Copy(sum, tape)
	if err = errors.Join(err, tape.Sync(), tape.Close()); err != nil {
		return "", err
	}
	sha = hex.EncodeToString(sum.Sum(nil))
	j.sweepReceipts(context.Background())
	_ = atomicfile.Write(tape.Name()+receiptExtension, []byte(sha)) // a full disk must not cost the recording
	if err := os.Rename(tape.Name(), j.RecordingPath(session.Recording{SHA256: sha})); err != nil {
		return "", err
	}
	return sha, nil
}

// RecoverTapes is for the start, before any call is recorded. A recording that a crash has left without its record becomes
// its call's tape again. A tape that belongs to none of callIDs is given a new ID, and those IDs are returned.
func (j *Journal) RecoverTapes(ctx context.Context, callIDs []string) (strays []string, err error) {
	for _, receipt := range j.sweepReceipts(ctx) {
		sha, _ := os.ReadFile(receipt) // without it there is nothing to rename
		fault := os.Rename(j.RecordingPath(session.Recording{SHA256: string(sha)}), strings.TrimSuffix(receipt, receiptExtension))
		if fault == nil || errors.Is(fault, fs.ErrNotExist) {
			fault = os.Remove(receipt)
		}
		err = errors.Join(err, fault)
	}
	for _, tape := range j.amongRecordings(tapeExtension) {
		if slices.ContainsFunc(callIDs, func(id string) bool { return j.TapePath(id) == tape }) {
			continue
		}
		id := "recovered-" + strings.ToLower(rand.Text()[:10])
		fault := os.Rename(tape, j.TapePath(id))
		if fault == nil {
			strays = append(strays, id)
		}
		err = errors.Join(err, fault)
	}
	return strays, err
}

// sweepReceipts removes those whose recording is in the journal, and returns the others. In any doubt it leaves one alone.
func (j *Journal) sweepReceipts(ctx context.Context) (open []string) {
	for _, receipt := range j.amongRecordings(receiptExtension) {
		var isKept bool
		sha, err := os.ReadFile(receipt)
		if err == nil {
			err = j.db().QueryRowContext(ctx, `SELECT count(*) > 0 FROM photos WHERE sha256 = ?`, string(sha)+recordingExtension).Scan(&isKept)
		}
		if err == nil && isKept {
			_ = os.Remove(receipt) // the next sweep tries again
		} else if err == nil {
			open = append(open, receipt)
		}
	}
	return open
}

func (j *Journal) amongRecordings(extension string) (paths []string) {
	entries, _ := os.ReadDir(filepath.Join(j.dir, recordingsFolder)) // there is none before the first voice call
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), extension) {
			paths = append(paths, filepath.Join(j.dir, recordingsFolder, entry.Name()))
		}
	}
	return paths
}
