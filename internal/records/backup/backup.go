// Package backup saves all that a desk is, and brings it back on this machine or a new one.
//
// A backup is the journal's, from package storage, with the desk's own files beside it under desk/.
// It is a folder or, if the settings have a recovery key, one ZIP file encrypted with age.
package backup

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/session/wire"
	"hinomi/storage"
)

const (
	stampLayout     = "20060102-150405"
	encryptedSuffix = ".zip.age"
	brokenSuffix    = "-not-intact"
	stagingPrefix   = ".backup-"
	staleAfter      = 24 * time.Hour // what an interrupted backup has left is then deleted
)

func stamp(at time.Time) string { return at.In(wire.JST()).Format(stampLayout) }

// Make writes a backup into dir. One whose journal does not verify is kept, and returned with storage.ErrBroken.
// Only an encrypted one holds the credential.
func Make(ctx context.Context, reader *storage.Reader, settings config.Config, dir string, now time.Time) (storage.Backup, error) {
	if settings.Records.BackupRecipient != "" {
		return makeEncrypted(ctx, reader, settings, dir, now)
	}
	made, verdict := reader.Backup(ctx, dir, now)
	if made.Path == "" {
		return made, verdict
	}
	files, err := deskFiles(ctx, settings.WithoutSecrets(), settings.Records.BackupMaps)
	for _, f := range files { // the settings are last, so a backup that has them has the rest
		if err == nil {
			err = errors.Join(ctx.Err(), f.saveAs(filepath.Join(made.Path, f.name)))
		}
	}
	return made, errors.Join(verdict, err)
}

// makeEncrypted copies the journal within the data folder first, so that nothing unencrypted ever reaches dir.
func makeEncrypted(ctx context.Context, reader *storage.Reader, settings config.Config, dir string, now time.Time) (storage.Backup, error) {
	staging, err := newStaging(settings)
	if err != nil {
		return storage.Backup{}, err
	}
	defer os.RemoveAll(staging)
	made, verdict := reader.Backup(ctx, staging, now)
	if made.Path == "" {
		return made, verdict
	}
	files, err := filesUnder(made.Path, ".")
	if err != nil {
		return storage.Backup{}, err
	}
	whole, err := settings.WithSecrets()
	if err != nil { // the link's own alarm tells of that, and the records must be saved all the same
		whole = settings.WithoutSecrets()
	}
	own, deskFault := deskFiles(ctx, whole, settings.Records.BackupMaps)
	made.Path = filepath.Join(dir, filepath.Base(made.Path)+encryptedSuffix)
	err = create(made.Path, func(out io.Writer) error {
		return writeEncrypted(ctx, out, settings.Records.BackupRecipient, append(files, own...))
	})
	if err != nil {
		return storage.Backup{}, err
	}
	return made, errors.Join(verdict, deskFault)
}

// newStaging makes a folder to work in, and deletes any that a crash has left with callers' data in it.
func newStaging(settings config.Config) (string, error) {
	dataDir, err := settings.Data()
	if err == nil {
		err = os.MkdirAll(dataDir, 0o700)
	}
	if err != nil {
		return "", err
	}
	removeStale(dataDir, func(name string) bool { return strings.HasPrefix(name, stagingPrefix) })
	return os.MkdirTemp(dataDir, stagingPrefix)
}

func removeStale(dir string, isOurs func(name string) bool) {
	entries, _ := os.ReadDir(dir) // writing there will say what is wrong
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && isOurs(entry.Name()) && time.Since(info.ModTime()) > staleAfter {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}
}

// List returns the finished backups in dir, encrypted or not, oldest first.
func List(dir string) ([]storage.Backup, error) {
	all, err := storage.Backups(dir)
	entries, _ := os.ReadDir(dir) // it has just been read
	for _, entry := range entries {
		name, isEncrypted := strings.CutSuffix(entry.Name(), encryptedSuffix)
		name, isBroken := strings.CutSuffix(name, brokenSuffix)
		if at, err := time.ParseInLocation("hinomi-"+stampLayout, name, wire.JST()); err == nil && isEncrypted {
			all = append(all, storage.Backup{Path: filepath.Join(dir, entry.Name()), At: at, Broken: isBroken})
		}
	}
	slices.SortStableFunc(all, func(a, b storage.Backup) int { return a.At.Compare(b.At) })
	return all, err
}

// Prune is storage.Prune for both kinds of backup together.
func Prune(dir string, now time.Time, days int) error {
	if err := storage.Prune(dir, now, days); err != nil {
		return err
	}
	removeStale(dir, func(name string) bool { return strings.HasSuffix(name, encryptedSuffix+partialSuffix) })
	all, err := List(dir)
	for _, old := range all[:max(0, len(all)-1)] {
		if !old.At.After(now.AddDate(0, 0, -days)) {
			err = errors.Join(err, os.RemoveAll(old.Path))
		}
	}
	return err
}

// ExportSettings writes a ZIP file from which another desk of the center is set up. It has no secret, no record and no maps.
func ExportSettings(ctx context.Context, settings config.Config, path string) error {
	shared := settings.WithoutSecrets()
	shared.Center.Desk = ""
	shared.Callee.ViaHost = ""
	shared.Records.BackupDir = "" // each desk needs its own
	if port := strings.LastIndex(shared.Voice.Listen, ":"); port >= 0 {
		shared.Voice.Listen = shared.Voice.Listen[port:]
	}
	files, err := deskFiles(ctx, shared, false)
	if err != nil {
		return err
	}
	return create(path, func(out io.Writer) error { return writeZip(ctx, out, files) })
}

// Restore is a request to bring back a backup, or exported settings. The terminal must be stopped.
type Restore struct {
	Path        string
	RecoveryKey string
	Force       bool // even if the journal does not verify
	Desk        bool // the settings and their files too, and not only the journal
}

// Restored says what a restore has done.
type Restored struct {
	Journal, Desk bool
	Replaced      string // the folder to which the journal that was there has been moved
}

// Into restores to the places that the present settings name. Nothing there is changed unless the backup can be read whole.
func (r Restore) Into(ctx context.Context, present config.Config, now time.Time) (done Restored, err error) {
	staging, err := newStaging(present)
	if err != nil {
		return done, err
	}
	defer os.RemoveAll(staging)
	unpacked := filepath.Join(staging, strings.TrimSuffix(filepath.Base(r.Path), encryptedSuffix)) // the log names the backup by it
	journal, err := r.unpack(ctx, unpacked)
	if err != nil {
		return done, err
	}
	done.Desk = r.Desk && exists(filepath.Join(unpacked, settingsName))
	if done.Desk {
		if _, err := config.Load(filepath.Join(unpacked, settingsName)); err != nil {
			return Restored{}, err
		}
	}
	done.Journal = !done.Desk || exists(filepath.Join(journal, "journal.db"))
	dataDir, _ := present.Data() // newStaging has found it
	if done.Journal {
		done.Replaced, err = storage.Restore(ctx, dataDir, journal, now, r.Force)
	} else if storage.InUse(dataDir) {
		err = storage.ErrInUse
	}
	if err == nil && done.Desk {
		err = installDesk(unpacked, present, now)
	}
	return done, err
}

// unpack puts at least the desk's files into dir, and returns the folder that has the journal.
func (r Restore) unpack(ctx context.Context, dir string) (journal string, err error) {
	info, err := os.Stat(r.Path)
	if err != nil {
		return "", phrase.Errorf("not a backup: %w", err)
	}
	if !info.IsDir() {
		return dir, unpackFile(ctx, r.Path, r.RecoveryKey, dir)
	}
	if inside, _ := List(r.Path); len(inside) > 0 {
		return "", phrase.New("that folder holds backups; name one, such as " + inside[len(inside)-1].Path)
	}
	if r.Desk && exists(filepath.Join(r.Path, settingsName)) {
		err = copyAll(ctx, os.DirFS(r.Path), "desk", dir)
	}
	return r.Path, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}
