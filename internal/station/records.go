package station

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/export"
	"hinomi/internal/report"
	"hinomi/internal/words"
	"hinomi/maps"
	"hinomi/session/wire"
	"hinomi/storage"
)

// The kinds of entry that log who has seen the records.
const (
	Listed   = "records-listed"
	Viewed   = "record-viewed"
	Listened = "recording-played"
	Exported = "records-exported"
)

// MayViewRecords reports whether past records may be seen now: by anyone until there are
// operators, and by one who is signed in from then on. A roster that cannot be read may hold some.
func (s *Station) MayViewRecords() bool {
	operators, err := s.operators()
	return s.operator.Name != "" || err == nil && len(operators) == 0
}

// NewExporter returns an exporter that no later change to settings disturbs.
func NewExporter(settings config.Config, reader *storage.Reader, atlas *maps.Atlas) export.Exporter {
	return export.Exporter{
		Printer: report.Printer{Lang: words.Lang(settings.Screen.Language), CenterName: settings.CenterName, PhotoPath: reader.PhotoPath, RecordingPath: reader.RecordingPath},
		Reader:  reader, Atlas: atlas, Center: words.Join(settings.CenterName(settings.Center.ID), settings.Center.Desk),
	}
}

var (
	exportName = regexp.MustCompile(`^hinomi-[a-z]+-\d{8}-\d{6}[\w.-]*\.(csv|json|pdf|txt)$`)
	notInName  = regexp.MustCompile(`[^\w.-]`)
)

// Export logs an export, and returns the work of saving it into the exports folder, to be run on another goroutine.
func (s *Station) Export(request export.Request) func(context.Context) (path string, err error) {
	s.Desk.Log(Exported, request.String())
	exporter, dir := NewExporter(s.Config, &s.Journal.Reader, s.Maps.Atlas), s.Keeper.settings.ExportDir
	name := map[export.Format][2]string{
		export.CSV: {"calls", "csv"}, export.JSON: {"full", "json"}, export.Statistics: {"stats", "csv"}, export.PDF: {"report", "pdf"}, export.Wire: {"wire", "txt"},
	}[request.Format]
	return func(ctx context.Context) (path string, err error) {
		stem := filepath.Join(dir, "hinomi-"+name[0]+time.Now().In(wire.JST()).Format("-20060102-150405"))
		if id := notInName.ReplaceAllString(request.CallID, ""); id != "" {
			stem += "_" + id[:min(len(id), 60)]
		}
		for count, suffix := 2, ""; ; count, suffix = count+1, fmt.Sprint("-", count) {
			path = stem + suffix + "." + name[1]
			if err = exporter.Save(ctx, path, request); !errors.Is(err, fs.ErrExist) || count > 100 {
				return path, err
			}
		}
	}
}
