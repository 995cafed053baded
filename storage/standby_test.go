package storage

import (
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"hinomi/session"
)

func TestAStartDoesNotWaitForAStalledDiskAndCatchesUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir, stall, began := t.TempDir(), make(chan struct{}), time.Now()
		j, err := openForCalls(t.Context(), dir, func() (*Journal, error) { <-stall; return Open(t.Context(), dir) })
		if err != nil || time.Since(began) != openPatience {
			t.Fatal(err, time.Since(began))
		}
		defer j.Close()
		if _, err := j.Desk(t.Context(), began); !errors.Is(err, errNotOpen) {
			t.Errorf("reading the desk: %v", err)
		}
		time.AfterFunc(time.Minute, func() { close(stall) })
		if err := j.Commit(t.Context(), Batch{Events: []session.Event{session.Entry{At: began, Kind: "late"}.Event()}}); err != nil {
			t.Fatal(err)
		}
		if entries, err := j.Entries(t.Context(), 5); len(entries) != 1 || !j.Writable() {
			t.Errorf("%v, %v", entries, err)
		}
		if _, err := OpenForCalls(t.Context(), dir); !errors.Is(err, ErrInUse) {
			t.Errorf("a second terminal: %v", err)
		}
	})
}
