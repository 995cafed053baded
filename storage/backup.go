package storage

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
	"hinomi/internal/base/sqlitefile"
	"hinomi/session"
	"hinomi/session/wire"
)

const (
	stampLayout   = "20060102-150405"
	backupLayout  = "hinomi-" + stampLayout
	partialSuffix = ".partial"
	brokenSuffix  = "-not-intact"
	operatorsName = "operators.json"
)

// Backup is a folder with a copy of the journal, its photos and the operators.
type Backup struct {
	Path   string
	At     time.Time
	Broken bool // it did not verify when it was made
}

func isBackupName(name string) bool {
	_, err := time.Parse(backupLayout, strings.TrimSuffix(name, brokenSuffix))
	return err == nil
}

// Backups lists the finished backups in dir, oldest first.
func Backups(dir string) (all []Backup, err error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		name, isBroken := strings.CutSuffix(entry.Name(), brokenSuffix)
		if at, err := time.ParseInLocation(backupLayout, name, wire.JST()); err == nil && entry.IsDir() {
			all = append(all, Backup{filepath.Join(dir, entry.Name()), at, isBroken})
		}
	}
	return all, err
}

// Backup writes a new backup into dir, beside a running terminal, and verifies it. A copy that does
// not verify is kept under a name that says so, and returned with an ErrBroken.
func (r *Reader) Backup(ctx context.Context, dir string, now time.Time) (Backup, error) {
	backup := Backup{Path: filepath.Join(dir, now.In(wire.JST()).Format(backupLayout)), At: now}
	if _, err := os.Stat(backup.Path); err == nil {
		return Backup{}, phrase.New("a backup was made less than a second ago")
	}
	partial := backup.Path + partialSuffix
	if err := errors.Join(os.MkdirAll(dir, 0o700), os.Mkdir(partial, 0o700)); err != nil {
		return Backup{}, err
	}
	defer os.RemoveAll(partial)
	target := filepath.Join(partial, databaseName)
	if err := makePrivate(target); err != nil {
		return Backup{}, err
	}
	if _, err := r.db().ExecContext(ctx, `VACUUM INTO ?`, target); err != nil {
		return Backup{}, err
	}
	copied, err := OpenReader(ctx, partial)
	if err != nil {
		return Backup{}, err
	}
	err = errors.Join(syncFile(target), copied.copyAttachments(ctx, r.dir, partial), copyIfThere(r.dir, partial, operatorsName))
	_, verdict := copied.Verify(ctx, "")
	backup.Broken = verdict != nil
	if backup.Broken {
		backup.Path += brokenSuffix
	}
	err = errors.Join(err, ctx.Err(), copied.Close())
	if err == nil {
		err = os.Rename(partial, backup.Path)
	}
	if err != nil {
		return Backup{}, err
	}
	return backup, verdict
}

// copyAttachments copies the photos and recordings that r's calls have. Verify reports any that is missing.
func (r *Reader) copyAttachments(ctx context.Context, from, to string) error {
	sums, err := sqlitefile.Collect(scanText)(r.db().QueryContext(ctx, `SELECT DISTINCT sha256 FROM photos`))
	for _, sum := range sums {
		if err = errors.Join(ctx.Err(), copyIfThere(from, to, attachmentName(sum))); err != nil {
			break
		}
	}
	return err
}

func copyIfThere(from, to, name string) error {
	source, err := os.Open(filepath.Join(from, name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer source.Close()
	if err := os.MkdirAll(filepath.Dir(filepath.Join(to, name)), 0o700); err != nil {
		return err
	}
	target, err := os.OpenFile(filepath.Join(to, name), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Sync(), target.Close())
}

func syncFile(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// Prune deletes the backups in dir that are older than days, but never the newest, and what an
// interrupted one left. It goes by age, so that many backups in one day push out no older one.
func Prune(dir string, now time.Time, days int) error {
	all, err := Backups(dir)
	if err != nil || len(all) == 0 {
		return err
	}
	old := slices.DeleteFunc(all[:len(all)-1], func(b Backup) bool { return b.At.After(now.AddDate(0, 0, -days)) })
	entries, _ := os.ReadDir(dir) // it has just been read
	for _, entry := range entries {
		if at, err := time.ParseInLocation(backupLayout+partialSuffix, entry.Name(), wire.JST()); err == nil && now.Sub(at) > 24*time.Hour {
			old = append(old, Backup{Path: filepath.Join(dir, entry.Name())})
		}
	}
	for _, backup := range old {
		err = errors.Join(err, os.RemoveAll(backup.Path))
	}
	return err
}

// Restore makes a backup the journal of dir, whose terminal must be stopped. The journal that was
// there is moved, with its photos, to the folder that it returns. Without force, a backup that does not verify is refused.
func Restore(ctx context.Context, dir, backup string, now time.Time, force bool) (replaced string, err error) {
	source, err := OpenReader(ctx, backup)
	if err != nil {
		return "", phrase.Errorf("not a backup: %w", err)
	}
	defer source.Close()
	subject := filepath.Base(backup)
	if _, err := source.Verify(ctx, ""); force && errors.Is(err, ErrBroken) {
		subject += ", by force: " + err.Error()
	} else if err != nil {
		return "", err
	}
	lock, err := lockFolder(dir)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	staging, err := os.MkdirTemp(dir, ".restoring-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(staging)
	staged := &Reader{dir: staging}
	if err := makePrivate(staged.path()); err != nil {
		return "", err
	}
	if _, err := source.db().ExecContext(ctx, `VACUUM INTO ?`, staged.path()); err != nil {
		return "", err
	}
	err = errors.Join(source.copyAttachments(ctx, backup, staging), staged.Log(ctx, session.Entry{At: now, Kind: "restored", Subject: subject}))
	if _, missing := os.Stat(filepath.Join(dir, operatorsName)); errors.Is(missing, fs.ErrNotExist) && err == nil {
		err = copyIfThere(backup, dir, operatorsName) // present ones stay, or a removed operator would return
	}
	if err = errors.Join(err, syncFile(staged.path())); err != nil {
		return "", err
	}
	replaced, err = setAside(dir, "replaced-", now)
	if err != nil {
		return "", err
	}
	return replaced, moveJournal(staging, dir)
}
