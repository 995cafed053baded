package storage

import (
	"crypto/sha256"
	"encoding/hex"
	"path/filepath"

	"hinomi/internal/atomicfile"
	"hinomi/session"
)

// PhotoPath returns the file that holds a photo. Photos are files, named by their hash, as a
// large row would hold up the commits of a live call.
func (r *Reader) PhotoPath(photo session.Photo) string {
	return filepath.Join(r.dir, photoName(photo.SHA256))
}

const photosFolder = "photos"

func photoName(sum string) string { return filepath.Join(photosFolder, filepath.Base(sum)+".jpg") }

// KeepPhoto stores a photo durably, as it is. Any goroutine may call it.
func (j *Journal) KeepPhoto(content []byte) (session.Photo, error) {
	sum := sha256.Sum256(content)
	photo := session.Photo{SHA256: hex.EncodeToString(sum[:]), Size: int64(len(content))}
	return photo, atomicfile.Write(j.PhotoPath(photo), content)
}
