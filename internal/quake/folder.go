package quake

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
)

// A file that has not changed for this long, and still cannot be read, is not being written.
const writingTime = 10 * time.Second

// Folder is where a receiver writes telegrams. It is read by looking, which works on a network share too.
type Folder struct {
	Path  string
	files map[string]*file
	heard time.Time
}

type file struct {
	size              int64
	modified, changed time.Time // by its own clock, and by ours
	settled           bool
}

// HeardAt returns when the receiver last wrote any file, as far as Scan has seen. For an empty folder it is the first look.
func (f *Folder) HeardAt() time.Time { return f.heard }

// Scan returns the telegrams that are new or changed, oldest first, and the files that it has given up.
func (f *Folder) Scan(now time.Time) (telegrams []Telegram, unreadable []error, err error) {
	entries, err := os.ReadDir(f.Path)
	if err != nil {
		return nil, nil, err
	}
	present := make(map[string]*file, len(entries))
	for _, entry := range entries {
		path := filepath.Join(f.Path, entry.Name())
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() || strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		known := f.files[path]
		if known == nil || known.size != info.Size() || !known.modified.Equal(info.ModTime()) {
			// At the first look, an old archive is not read through.
			known = &file{info.Size(), info.ModTime(), now, f.files == nil && now.Sub(info.ModTime()) > nankaiShown}
			f.hear(now, info.ModTime())
		}
		present[path] = known
		if known.settled {
			continue
		}
		telegram, err := ReadFile(path)
		known.settled = true
		switch {
		case err == nil:
			telegrams = append(telegrams, telegram)
		case errors.Is(err, ErrOtherKind), errors.Is(err, fs.ErrNotExist):
		case now.Sub(known.changed) < writingTime:
			known.settled = false
		case strings.EqualFold(filepath.Ext(path), ".xml"): // a receiver may keep its own files there too
			unreadable = append(unreadable, phrase.Errorf("%s: %w", entry.Name(), err))
		}
	}
	f.files = present
	if f.heard.IsZero() {
		f.heard = now
	}
	slices.SortStableFunc(telegrams, func(a, b Telegram) int { return a.IssuedAt.Compare(b.IssuedAt) })
	return telegrams, unreadable, nil
}

// hear notes a new or changed file. Only at the first look is its own time believed, as a share's clock may be wrong.
func (f *Folder) hear(now, modified time.Time) {
	if f.files != nil || modified.After(now) {
		modified = now
	}
	if modified.After(f.heard) {
		f.heard = modified
	}
}

// ReadFile reads one telegram.
func ReadFile(path string) (Telegram, error) {
	raw, err := textfile.ReadBytes(path, MaxFile)
	if err != nil {
		return Telegram{}, err
	}
	return Parse(raw)
}
