package storage

import (
	"context"
	"errors"
	"syscall"
	"time"

	"hinomi/internal/base/phrase"
)

// A start waits this long for the disk, which still leaves time to reach a call inside the Callee's 15 s.
const openPatience = 8 * time.Second

var errNotOpen = phrase.New("the journal has not been opened yet, as the disk does not answer or cannot be written")

type opened struct {
	journal *Journal
	err     error
}

// OpenForCalls is Open for a terminal, which takes calls whatever the disk does. If the disk is
// full, read-only or stalled, it returns a journal that reads what it can, and whose every Commit
// tries the opening again.
func OpenForCalls(ctx context.Context, dir string) (*Journal, error) {
	return openForCalls(ctx, dir, func() (*Journal, error) { return Open(ctx, dir) })
}

func openForCalls(ctx context.Context, dir string, open func() (*Journal, error)) (*Journal, error) {
	standby, opening := &Journal{Reader: Reader{dir: dir}, reopen: open}, make(chan opened, 1)
	go func() {
		j, err := open()
		opening <- opened{j, err}
	}()
	select {
	case first := <-opening:
		if err := first.err; err == nil || errors.Is(err, ErrInUse) || errors.Is(err, ErrNewerSchema) || errors.Is(err, syscall.ENOTDIR) ||
			ctx.Err() != nil {
			return first.journal, err
		}
	case <-time.After(openPatience):
		standby.opening = opening
	}
	return standby, standby.connect()
}

// attach makes a journal from OpenForCalls a whole one.
func (j *Journal) attach() error {
	var next opened
	if j.opening != nil {
		next, j.opening = <-j.opening, nil
	} else {
		next.journal, next.err = j.reopen()
	}
	if next.err != nil {
		return next.err
	}
	j.lock = next.journal.lock
	j.setAside.Store(next.journal.setAside.Load())
	j.writing.Store(next.journal.writer())
	_ = j.reading.Swap(next.journal.db()).Close() // it has only been read
	return nil
}

// Desk is the Reader's, but does not wait for a disk that has stalled.
func (j *Journal) Desk(ctx context.Context, now time.Time) (Desk, error) {
	if j.writer() == nil && j.opening != nil {
		return Desk{}, errNotOpen
	}
	return j.Reader.Desk(ctx, now)
}

// Writable reports whether the journal has been opened for writing, which one from OpenForCalls may not have been yet.
func (j *Journal) Writable() bool { return j.writer() != nil }
