package terminal

import (
	"context"

	"hinomi/internal/records/export"
)

// The kinds of entry that log who has seen the records.
const (
	Listed   = "records-listed"
	Viewed   = "record-viewed"
	Listened = "recording-played"
	Watched  = "call-viewed" // while it is another desk's
	Exported = "records-exported"
)

// Export logs an export, and returns the work of saving it into the exports folder, to be run on another goroutine.
func (t *Terminal) Export(request export.Request) func(context.Context) (path string, err error) {
	t.Desk.Log(Exported, request.String())
	exporter := export.New(t.Config, &t.Journal.Reader, t.Maps.Atlas)
	dir := t.Upkeep.Settings().ExportDir
	return func(ctx context.Context) (string, error) { return exporter.SaveIn(ctx, dir, request) }
}
