package storage

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"hinomi/session"
)

const (
	recordingsFolder   = "recordings"
	recordingExtension = ".wav"
	tapeExtension      = ".part"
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
	if err := os.Rename(tape.Name(), j.RecordingPath(session.Recording{SHA256: sha})); err != nil {
		return "", err
	}
	return sha, nil
}
