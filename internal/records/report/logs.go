package report

import (
	"fmt"
	"strings"
	"time"

	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
)

func stamp(at time.Time) string { return at.In(wire.JST()).Format("2006-01-02T15:04:05.000-0700") }

// WireLog returns a call's frames, one a line.
func (p Printer) WireLog(call *session.Call, events []session.Event) string {
	var text strings.Builder
	text.WriteString(textfold.Inert(words.Join("# Call-ID", call.ID, p.band(call))) + "\n# " +
		p.T("時刻は端末の時計による日本時間。IN は受信、OUT は回線に渡した電文", "Times are JST by this desk's clock. IN was received; OUT was handed to the link") + "\n")
	for _, event := range events {
		if direction := map[string]string{session.FrameIn: "IN ", session.FrameOut: "OUT"}[event.Kind]; direction != "" {
			text.WriteString(stamp(event.At) + "  " + direction + "  " + textfold.Inert(string(event.Data)) + "\n")
		}
	}
	return text.String()
}

// Entries returns what was done outside calls, one a line.
func Entries(entries []session.Entry) string {
	var text strings.Builder
	for _, entry := range entries {
		fmt.Fprintf(&text, "%s  %-17s %s\n", words.DateTime(entry.At), entry.Kind, textfold.Inert(words.Join(entry.Operator, entry.Subject)))
	}
	return text.String()
}

// Journal returns a call's entries as they are stored, one a line.
func Journal(events []session.Event) string {
	var text strings.Builder
	for _, event := range events {
		fmt.Fprintf(&text, "%s  %-12s %s\n", stamp(event.At), event.Kind, textfold.Inert(words.Join(event.Operator, string(event.Data))))
	}
	return text.String()
}
