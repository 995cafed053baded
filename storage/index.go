package storage

import (
	"context"
	"database/sql"
	"slices"
	"strings"
	"time"

	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

func millis(at time.Time) sql.NullInt64 {
	return sql.NullInt64{Int64: at.UnixMilli(), Valid: !at.IsZero()}
}

// searchable evens out width, case and kana, and drops spaces and punctuation. A variant kanji takes its usual form.
func searchable(text string) string { return textfold.Loose(wire.WithoutRuby(text)) }

// nameOf returns what a list shows of the caller.
func nameOf(call *session.Call) string {
	if v := call.Voice; v != nil && v.Number == "" && v.IMSI != "" {
		return "IMSI " + v.IMSI
	} else if v != nil {
		return v.Number
	}
	return textfold.OneLine(call.Invitation.Caller.Person.Name, 100)
}

func addressOf(call *session.Call) string {
	if call.Scene.Name != "" {
		return call.Scene.Name
	}
	if v := call.Voice; v != nil && v.Site != (session.Site{}) {
		return strings.TrimSpace(v.Site.Address + " " + v.Site.Name())
	}
	if call.Voice != nil && call.Position() == (session.Position{}) {
		for _, finding := range call.Findings() {
			if finding.Key == "address" {
				return finding.Words.Japanese
			}
		}
	}
	return strings.TrimPrefix(call.Place().Address(), call.Place().Prefecture)
}

// indexCall brings the tables that are derived from the journal up to date with a call.
func indexCall(ctx context.Context, tx *sql.Tx, call *session.Call) error {
	_, err := tx.ExecContext(ctx, `REPLACE INTO calls (call_id, caller, rang_at, ended_at, unsettled, kind, class, outcome, answered_at, placed_at,
		transferred_out, transferred_in, operators, name, address, dispatched_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		call.ID, call.CallerKey(), call.RangAt.UnixMilli(), millis(call.EndedAt), !call.Settled(), call.Kind(), call.Class(), call.Outcome,
		millis(call.AnsweredAt), millis(call.PlacedAt()), call.HandedOver(), call.Invitation.ReferredBy != "",
		strings.Join(call.Operators(), "\n"), nameOf(call), addressOf(call), millis(call.DispatchedAt()))
	if err != nil {
		return err
	}
	size := 0
	for i := range call.Chat {
		line := &call.Chat[i]
		size += len(line.Text) + 100
		if attachmentIn(line) != "" {
			if _, err := tx.ExecContext(ctx, `INSERT OR IGNORE INTO photos VALUES (?, ?)`, attachmentIn(line), call.ID); err != nil {
				return err
			}
		}
	}
	// Folding a long chat at every message would slow its commits, so the rest waits for its end.
	const longChat = 16 << 10
	if size > longChat && call.State() != session.Ended {
		return nil
	}
	_, err = tx.ExecContext(ctx, `INSERT INTO words (call_id, said) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET said = ?2`, call.ID, wordsOf(call))
	return err
}

var kindWords = map[wire.Service]string{
	wire.Ambulance: "救急 EMS ambulance",
	wire.Fire:      "火災 fire",
	session.Rescue: "救助 rescue",
	wire.Returning: "呼び返し call-back",
}

func wordsOf(call *session.Call) []byte {
	person := call.Invitation.Caller.Person
	place := call.Place()
	parts := []string{
		call.ID, kindWords[call.Kind()], person.Name, person.Kana, person.Address, person.Tel, person.Fax, call.Invitation.ReferMemo,
		place.Address(), place.Reading, place.Landmark.Name,
	}
	if v := call.Voice; v != nil {
		parts = append(parts, "音声 voice", v.IMSI, v.IMEI, v.UserInfo)
	}
	for _, location := range call.Invitation.Locations {
		parts = append(parts, location.Name, location.Memo)
	}
	for i := range call.Chat {
		switch line := &call.Chat[i]; {
		case line.Kind == session.TextLine, line.Kind == session.NoteLine, line.Kind == session.SceneLine, line.Kind == session.PromptLine:
			parts = append(parts, line.Text, line.Gloss.Japanese)
		case line.Kind == session.CorrectedLine:
			parts = append(parts, line.Findings[0].Words.Japanese)
		case line.Transfer != nil:
			parts = append(parts, line.Transfer.Memo)
		}
	}
	for i, part := range parts {
		parts[i] = searchable(part)
	}
	return []byte(strings.Join(slices.Compact(slices.DeleteFunc(parts, func(part string) bool { return part == "" })), "\n"))
}
