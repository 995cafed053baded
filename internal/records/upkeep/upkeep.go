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
	"hinomi/internal/records/backup"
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
	settings atomic.Pointer[config.Config] // with the folders of its records filled in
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
func (s *Schedule) Settings() config.Records { return s.settings.Load().Records }

// Configure takes up new settings, from the next backup or erasure on.
func (s *Schedule) Configure(settings config.Config) {
	dataDir, _ := settings.Data() // the journal is open in it
	settings.Records = settings.RecordsIn(dataDir)
	s.settings.Store(&settings)
}

// New returns a schedule. Nothing is erased while busy says so, and log journals each backup.
func New(journal *storage.Journal, settings config.Config, busy func() bool, log func(kind, subject string)) *Schedule {
	s := &Schedule{journal: journal, busy: busy, log: log}
	s.Configure(settings)
	return s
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
	settings := s.Settings()
	if settings.RetentionDays > 0 && now.Sub(s.erasedAt).Abs() >= day && !s.busy() {
		s.working.Lock()
		status := s.Status()
		switch _, err := ApplyRetention(ctx, s.journal, settings, now); {
		case err == nil:
			s.erasedAt, status.EraseFault = now, ""
		case !errors.Is(err, storage.ErrYielded):
			status.EraseFault = err.Error()
		}
		s.status.Store(&status)
		s.working.Unlock()
	}
	if !s.busy() {
		s.working.Lock()
		_, _ = s.journal.FollowErasures(ctx, now) // it is tried again each time, and a failing disk has its own alarm
		s.working.Unlock()
	}
	backups, _ := backup.List(settings.BackupDir) // if they cannot be listed, making one will say why
	for _, made := range slices.Backward(backups) {
		if now.Sub(made.At).Abs() < day {
			s.working.Lock()
			defer s.working.Unlock()
			if status := s.Status(); made.Broken && status.BackupFault == "" { // from before a restart
				status.BackupFault = made.Path + ": " + storage.ErrBroken.Error()
				s.status.Store(&status)
			}
			return
		}
	}
	if settings.DailyBackup {
		_, _ = s.Backup(ctx, now) // the status has the result
	}
}

// Backup makes one now.
func (s *Schedule) Backup(ctx context.Context, now time.Time) (storage.Backup, error) {
	s.working.Lock()
	defer s.working.Unlock()
	made, err := BackUp(ctx, &s.journal.Reader, *s.settings.Load(), now)
	status := s.Status()
	status.BackupFault = ""
	if err != nil {
		status.BackupFault = err.Error()
	} else {
		s.log("backed-up", filepath.Base(made.Path))
	}
	s.status.Store(&status)
	return made, err
}

// BackUp makes a backup and, only if that verifies, deletes those that are too old. The settings must name their folder.
func BackUp(ctx context.Context, reader *storage.Reader, settings config.Config, now time.Time) (storage.Backup, error) {
	made, err := backup.Make(ctx, reader, settings, settings.Records.BackupDir, now)
	if err != nil {
		return made, err
	}
	return made, backup.Prune(settings.Records.BackupDir, now, settings.Records.BackupDays)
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
