package export

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/records/report"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session/wire"
	"hinomi/storage"
)

// New returns an exporter that no later change to settings disturbs.
func New(settings config.Config, reader *storage.Reader, atlas *maps.Atlas) Exporter {
	return Exporter{
		Printer: report.Printer{
			Lang:          words.Lang(settings.Screen.Language),
			CenterName:    settings.CenterName,
			PhotoPath:     reader.PhotoPath,
			RecordingPath: reader.RecordingPath,
		},
		Reader: reader,
		Atlas:  atlas,
		Center: settings.CenterName(settings.Center.ID),
	}
}

var (
	exportName = regexp.MustCompile(`^hinomi-[a-z]+-\d{8}-\d{6}[\w.-]*\.(csv|json|pdf|txt)$`)
	notInName  = regexp.MustCompile(`[^\w.-]`)
)

// IsOwnFile reports whether a file has a name that SaveIn gives.
func IsOwnFile(name string) bool { return exportName.MatchString(name) }

// SaveIn saves an export in a folder, under a new name that says what it is and when it was made.
func (e Exporter) SaveIn(ctx context.Context, dir string, request Request) (path string, err error) {
	name := map[Format]struct{ word, extension string }{
		CSV: {"calls", "csv"}, JSON: {"full", "json"}, Statistics: {"stats", "csv"}, PDF: {"report", "pdf"}, Wire: {"wire", "txt"},
	}[request.Format]
	stem := filepath.Join(dir, "hinomi-"+name.word+time.Now().In(wire.JST()).Format("-20060102-150405"))
	if id := notInName.ReplaceAllString(request.CallID, ""); id != "" {
		stem += "_" + id[:min(len(id), 60)]
	}
	for count, suffix := 2, ""; ; count, suffix = count+1, fmt.Sprint("-", count) {
		path = stem + suffix + "." + name.extension
		err = e.Save(ctx, path, request)
		if !errors.Is(err, fs.ErrExist) || count > 100 {
			return path, err
		}
	}
}
