package storage

import (
	"crypto/sha256"
	"encoding/hex"
	"path/filepath"

	"hinomi/internal/base/atomicfile"
	"hinomi/session"
)

// PhotoPath returns the file that holds a photo. Photos are files, named by their hash, as a
// large row would hold up the commits of a live call.
func (r *Reader) PhotoPath(photo session.Photo) string {
	return filepath.Join(r.dir, attachmentName(photo.SHA256))
}

const photosFolder = "photos"

// attachmentName takes a key of the photos table: a photo's hash, or a recording's with its extension.
func attachmentName(key string) string {
	if filepath.Ext(key) == recordingExtension {
		return filepath.Join(recordingsFolder, filepath.Base(key))
	}
	return filepath.Join(photosFolder, filepath.Base(key)+".jpg")
}

// attachmentIn returns the key of the file that a line names, or "".
func attachmentIn(line *session.Line) string {
	if line.Recording != nil {
		return recordingKey(*line.Recording)
	}
	return line.Photo.SHA256
}

// KeepPhoto stores a photo durably, as it is. Any goroutine may call it.
func (j *Journal) KeepPhoto(content []byte) (session.Photo, error) {
	sum := sha256.Sum256(content)
	photo := session.Photo{SHA256: hex.EncodeToString(sum[:]), Size: int64(len(content))}
	return photo, atomicfile.Write(j.PhotoPath(photo), content)
}
