// Package upkeep makes the daily backups of the records, and erases those whose retention period has passed.
package upkeep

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
	"hinomi/internal/records/export"
	"hinomi/storage"
)

const (
	upkeepDelay    = time.Minute // after the start, which it must not slow
	upkeepInterval = 10 * time.Minute
	day            = 24 * time.Hour
)

// Schedule makes the daily backups and applies the retention period. It is safe for concurrent use.
type Schedule struct {
	journal  *storage.Journal
	settings config.Records // with its folders filled in
	busy     func() bool
	log      func(kind, subject string)

	working  sync.Mutex
	erasedAt time.Time
	status   atomic.Pointer[Status]
}

// Status is how the schedule's last tries went.
type Status struct {
	BackupFault, EraseFault string
}

// Status returns how the last tries went.
func (s *Schedule) Status() Status {
	if status := s.status.Load(); status != nil {
		return *status
	}
	return Status{}
}

// Settings returns the schedule's, with the folders filled in.
func (s *Schedule) Settings() config.Records { return s.settings }

// New returns a schedule for settings whose folders are filled in. Nothing is erased while busy says so, and log journals each backup.
func New(journal *storage.Journal, settings config.Records, busy func() bool, log func(kind, subject string)) *Schedule {
	return &Schedule{journal: journal, settings: settings, busy: busy, log: log}
}

// Run does what is due, until ctx ends.
func (s *Schedule) Run(ctx context.Context) {
	for wait := upkeepDelay; ; wait = upkeepInterval {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
			s.doWhatIsDue(ctx, time.Now())
		}
	}
}

// doWhatIsDue erases first, so that the day's backup is already without it.
func (s *Schedule) doWhatIsDue(ctx context.Context, now time.Time) {
	if s.settings.RetentionDays > 0 && now.Sub(s.erasedAt).Abs() >= day && !s.busy() {
		s.working.Lock()
		status := s.Status()
		switch _, err := ApplyRetention(ctx, s.journal, s.settings, now); {
		case err == nil:
			s.erasedAt, status.EraseFault = now, ""
		case !errors.Is(err, storage.ErrYielded):
			status.EraseFault = err.Error()
		}
		s.status.Store(&status)
		s.working.Unlock()
	}
	backups, _ := storage.Backups(s.settings.BackupDir) // if they cannot be listed, making one will say why
	for _, backup := range slices.Backward(backups) {
		if now.Sub(backup.At).Abs() < day {
			s.working.Lock()
			defer s.working.Unlock()
			if status := s.Status(); backup.Broken && status.BackupFault == "" { // from before a restart
				status.BackupFault = backup.Path + ": " + storage.ErrBroken.Error()
				s.status.Store(&status)
			}
			return
		}
	}
	if s.settings.DailyBackup {
		_, _ = s.Backup(ctx, now) // the status has the result
	}
}

// Backup makes one now.
func (s *Schedule) Backup(ctx context.Context, now time.Time) (storage.Backup, error) {
	s.working.Lock()
	defer s.working.Unlock()
	backup, err := BackUp(ctx, &s.journal.Reader, s.settings, now)
	status := s.Status()
	status.BackupFault = ""
	if err != nil {
		status.BackupFault = err.Error()
	} else {
		s.log("backed-up", filepath.Base(backup.Path))
	}
	s.status.Store(&status)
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
		if info, _ := entry.Info(); info != nil && info.Mode().IsRegular() && export.IsOwnFile(entry.Name()) && info.ModTime().Before(before) {
			err = errors.Join(err, os.Remove(filepath.Join(settings.ExportDir, entry.Name())))
		}
	}
	return count, err
}
