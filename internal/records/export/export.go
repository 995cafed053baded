// Package export writes records in the forms in which they are handed over. The window and the
// commands both come through here.
package export

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"hinomi/internal/records/incident"
	"hinomi/internal/records/report"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/storage"
)

// Format is a form of export.
type Format string

// The formats. PDF and Wire are of one call, JSON of one or many, and the others of many.
const (
	CSV        Format = "csv"
	JSON       Format = "json"
	Statistics Format = "stats"
	PDF        Format = "pdf"
	Wire       Format = "wire"
)

// Request says what to export: one call, or else those that the filter chooses.
type Request struct {
	Format Format
	CallID string
	Filter storage.Filter
}

// String describes the request for the log. It leaves out the words searched for, which may be a caller's name.
func (r Request) String() string {
	return words.Join(string(r.Format), cmp.Or(r.CallID, Describe(r.Filter)))
}

// Describe words a filter for the log, without the words searched for.
func Describe(filter storage.Filter) string {
	var from, until, searched string
	if !filter.From.IsZero() {
		from = "from " + filter.From.Format(time.DateOnly)
	}
	if !filter.Until.IsZero() {
		until = "to " + filter.Until.AddDate(0, 0, -1).Format(time.DateOnly)
	}
	if filter.Words != "" {
		searched = "by words"
	}
	return cmp.Or(words.Join(from, until, string(filter.Kind), string(filter.Outcome), string(filter.Class), filter.Operator, searched), "all")
}

// Exporter is safe for concurrent use.
type Exporter struct {
	report.Printer
	Reader *storage.Reader
	Atlas  *maps.Atlas
	Center string // its name, for the head of a report
}

// Write streams an export. If some calls are damaged it writes what can be read, and returns an error.
func (e Exporter) Write(ctx context.Context, to io.Writer, request Request) error {
	out := bufio.NewWriter(to)
	return errors.Join(e.write(ctx, out, request), out.Flush())
}

// write leaves errors in writing to the buffer, which keeps the first.
func (e Exporter) write(ctx context.Context, out *bufio.Writer, request Request) error {
	switch {
	case request.Format == CSV:
		return e.callsCSV(ctx, out, request.Filter)
	case request.Format == Statistics:
		return e.statisticsCSV(ctx, out, request.Filter)
	case request.Format == JSON && request.CallID == "":
		return e.callsJSON(ctx, out, request.Filter)
	}
	call, damage := e.Reader.Call(ctx, request.CallID)
	if call == nil {
		return damage
	}
	switch request.Format {
	case PDF:
		doubt := cmp.Or(e.Reader.VerifyCall(ctx, call.ID), damage)
		return incident.Report{Printer: e.Printer, Atlas: e.Atlas, Center: e.Center, MadeAt: time.Now(), Doubt: doubt}.Write(ctx, out, call)
	case Wire:
		events, err := e.Reader.Events(ctx, call.ID)
		_, _ = out.WriteString(e.WireLog(call, events))
		return err
	default:
		return errors.Join(damage, e.JSON(out, call))
	}
}

// each passes a nil call for one that is erased or cannot be read.
func (e Exporter) each(ctx context.Context, filter storage.Filter, do func(storage.Summary, *session.Call) error) (damage error) {
	for summary, err := range e.Reader.All(ctx, filter) {
		var call *session.Call
		if err == nil && !summary.Erased {
			var fault error
			call, fault = e.Reader.Call(ctx, summary.CallID)
			damage = cmp.Or(damage, fault)
			err = ctx.Err()
		}
		if err == nil {
			err = do(summary, call)
		}
		if err != nil {
			return err
		}
	}
	return damage
}

func (e Exporter) callsJSON(ctx context.Context, out *bufio.Writer, filter storage.Filter) error {
	_, _ = out.WriteString("[")
	separator, record := "\n", new(bytes.Buffer)
	err := e.each(ctx, filter, func(_ storage.Summary, call *session.Call) error {
		if call == nil {
			return nil
		}
		record.Reset()
		err := e.JSON(record, call)
		if err == nil {
			_, err = out.WriteString(separator + string(bytes.TrimSpace(record.Bytes())))
		}
		separator = ",\n"
		return err
	})
	_, _ = out.WriteString("\n]\n")
	return err
}

// Save writes an export to a new file, for its owner alone. It overwrites nothing, and keeps no file that is cut short.
func (e Exporter) Save(ctx context.Context, path string, request Request) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if err = errors.Join(e.Write(ctx, file, request), file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
