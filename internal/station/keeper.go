package station

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"hinomi/internal/config"
	"hinomi/storage"
)

const (
	upkeepDelay    = time.Minute // after the start, which it must not slow
	upkeepInterval = 10 * time.Minute
	day            = 24 * time.Hour
)

// Keeper makes the daily backups and applies the retention period. It is safe for concurrent use.
type Keeper struct {
	journal  *storage.Journal
	settings config.Records // with its folders filled in
	busy     func() bool
	log      func(kind, subject string)

	working  sync.Mutex
	erasedAt time.Time
	status   atomic.Pointer[Upkeep]
}

// Upkeep is how the keeper's last tries went.
type Upkeep struct {
	BackupFault, EraseFault string
}

// Status returns how the last tries went.
func (k *Keeper) Status() Upkeep {
	if status := k.status.Load(); status != nil {
		return *status
	}
	return Upkeep{}
}

// Settings returns the keeper's, with the folders filled in.
func (k *Keeper) Settings() config.Records { return k.settings }

func (k *Keeper) run(ctx context.Context) {
	for wait := upkeepDelay; ; wait = upkeepInterval {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
			k.doWhatIsDue(ctx, time.Now())
		}
	}
}

// doWhatIsDue erases first, so that the day's backup is already without it.
func (k *Keeper) doWhatIsDue(ctx context.Context, now time.Time) {
	if k.settings.RetentionDays > 0 && now.Sub(k.erasedAt).Abs() >= day && !k.busy() {
		k.working.Lock()
		status := k.Status()
		switch _, err := ApplyRetention(ctx, k.journal, k.settings, now); {
		case err == nil:
			k.erasedAt, status.EraseFault = now, ""
		case !errors.Is(err, storage.ErrYielded):
			status.EraseFault = err.Error()
		}
		k.status.Store(&status)
		k.working.Unlock()
	}
	backups, _ := storage.Backups(k.settings.BackupDir) // if they cannot be listed, making one will say why
	for _, backup := range slices.Backward(backups) {
		if now.Sub(backup.At).Abs() < day {
			k.working.Lock()
			defer k.working.Unlock()
			if status := k.Status(); backup.Broken && status.BackupFault == "" { // from before a restart
				status.BackupFault = backup.Path + ": " + storage.ErrBroken.Error()
				k.status.Store(&status)
			}
			return
		}
	}
	if k.settings.DailyBackup {
		_, _ = k.Backup(ctx, now) // the status has the result
	}
}

// Backup makes one now.
func (k *Keeper) Backup(ctx context.Context, now time.Time) (storage.Backup, error) {
	k.working.Lock()
	defer k.working.Unlock()
	backup, err := BackUp(ctx, &k.journal.Reader, k.settings, now)
	status := k.Status()
	if status.BackupFault = ""; err != nil {
		status.BackupFault = err.Error()
	} else {
		k.log("backed-up", filepath.Base(backup.Path))
	}
	k.status.Store(&status)
	return backup, err
}

// BackUp makes a backup and, only if that verifies, deletes those that are too old.
func BackUp(ctx context.Context, reader *storage.Reader, settings config.Records, now time.Time) (storage.Backup, error) {
	backup, err := reader.Backup(ctx, settings.BackupDir, now)
	if err != nil {
		return backup, err
	}
	return backup, storage.Prune(settings.BackupDir, now, settings.BackupDays)
}

// ApplyRetention erases the calls whose period has passed, and the files that the window exported as long ago.
func ApplyRetention(ctx context.Context, journal *storage.Journal, settings config.Records, now time.Time) (int, error) {
	before := now.AddDate(0, 0, -settings.RetentionDays)
	count, err := journal.Erase(ctx, now, before)
	exports, _ := os.ReadDir(settings.ExportDir) // there may be none
	for _, entry := range exports {
		if info, _ := entry.Info(); info != nil && info.Mode().IsRegular() && exportName.MatchString(entry.Name()) && info.ModTime().Before(before) {
			err = errors.Join(err, os.Remove(filepath.Join(settings.ExportDir, entry.Name())))
		}
	}
	return count, err
}
