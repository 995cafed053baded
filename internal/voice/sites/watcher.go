package sites

import (
	"context"
	"os"
	"sync/atomic"
	"time"

	"hinomi/session"
)

const pollInterval = 2 * time.Second

// Watcher follows the imported table, so that no call waits for the disk. It is safe for concurrent use.
type Watcher struct {
	DataDir string
	table   atomic.Pointer[Table]
}

// Find returns the zero Site for a number that is not listed.
func (w *Watcher) Find(number string) session.Site {
	if table := w.table.Load(); table != nil {
		return table.Find(number)
	}
	return session.Site{}
}

// Run reads the table whenever it changes, until ctx ends, and keeps the last good one. It closes
// loaded after the first reading, and reports "" or why the file cannot be read.
func (w *Watcher) Run(ctx context.Context, report func(fault string), loaded chan<- struct{}) {
	var last time.Time
	for first := true; ctx.Err() == nil; first = false {
		var changed time.Time
		if info, err := os.Stat(Path(w.DataDir)); err == nil {
			changed = info.ModTime()
		}
		if !changed.Equal(last) {
			fault := ""
			if table, err := Load(w.DataDir); err != nil {
				fault = err.Error()
			} else {
				w.table.Store(&table)
				last = changed
			}
			report(fault)
		}
		if first {
			close(loaded)
		}
		select {
		case <-ctx.Done():
		case <-time.After(pollInterval):
		}
	}
}
