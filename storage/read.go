package storage

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/sqlitefile"
	"hinomi/session"
)

// The reasons for which a Call-ID gives no call.
var (
	ErrNoCall = phrase.New("no such call in the journal")
	ErrErased = phrase.New("the call has been erased, as its retention period had passed")
)

const (
	selectEvents = `SELECT at, call_id, kind, operator, data FROM journal WHERE salt IS NOT NULL AND `
	notFrames    = ` AND kind NOT IN ('` + session.FrameIn + `', '` + session.FrameOut + `')`
	// Left to itself, the planner reads every call in order to merge the two.
	// The limits are those of the desk, so that a start after a flood is as quick as any.
	onTheDesk = `call_id IN (SELECT call_id FROM calls INDEXED BY calls_unsettled WHERE unsettled AND ended_at IS NULL
		UNION ALL SELECT * FROM (SELECT call_id FROM calls INDEXED BY calls_unsettled WHERE unsettled ORDER BY ended_at DESC LIMIT 1000)
		UNION ALL SELECT * FROM (SELECT call_id FROM calls INDEXED BY calls_by_end WHERE ended_at > ?1 AND NOT erased ORDER BY ended_at DESC LIMIT 200)
		UNION ALL SELECT * FROM (SELECT call_id FROM calls INDEXED BY calls_by_caller WHERE caller GLOB '` + session.SiteKeyPrefix + `*' AND ended_at > ?1 - ` + longestExpiry + `
			ORDER BY ended_at DESC LIMIT 200))`
	longestExpiry = "48 * 3600000" // of a site's call-back; the desk drops those whose own has passed
)

// Desk is what a restart brings back.
type Desk struct {
	Events   []session.Event
	Drafts   map[string]Draft // by Call-ID
	Asides   map[string]Aside // by Call-ID
	LinkedAt time.Time
}

// Desk returns the calls that are open, are waiting for someone, or ended within session.Linger of now.
func (r *Reader) Desk(ctx context.Context, now time.Time) (Desk, error) {
	since := now.Add(-session.Linger).UnixMilli()
	events, err := sqlitefile.Collect(scanEvent)(r.db().QueryContext(ctx, selectEvents+onTheDesk+notFrames+` ORDER BY seq`, since))
	if err != nil {
		return Desk{}, err
	}
	desk := Desk{Events: events, Drafts: map[string]Draft{}, Asides: map[string]Aside{}}
	drafts, err := sqlitefile.Collect(scanDraft)(r.db().QueryContext(ctx, `SELECT call_id, draft FROM drafts WHERE `+onTheDesk, since))
	if err != nil {
		return Desk{}, err
	}
	for _, row := range drafts {
		if !row.draft.IsEmpty() {
			desk.Drafts[row.callID] = row.draft.Draft
		}
		if row.draft.Aside != (Aside{}) {
			desk.Asides[row.callID] = row.draft.Aside
		}
	}
	var linkedAt int64
	err = r.db().QueryRowContext(ctx, `SELECT coalesce(max(linked_at), 0) FROM heartbeat`).Scan(&linkedAt)
	desk.LinkedAt = time.UnixMilli(linkedAt)
	return desk, err
}

// Call rebuilds one call. If some of its events are damaged it returns the rest, and an error.
func (r *Reader) Call(ctx context.Context, callID string) (*session.Call, error) {
	db := r.records(ctx)
	call, err := foldCall(ctx, db, callID)
	if call == nil && err == nil {
		err = cmp.Or(checkKept(ctx, db, callID), phrase.Errorf("%q: %w", callID, ErrNoCall))
	}
	return call, err
}

func foldCall(ctx context.Context, from querier, callID string) (*session.Call, error) {
	events, err := sqlitefile.Collect(scanEvent)(from.QueryContext(ctx, selectEvents+`call_id = ?`+notFrames+` ORDER BY seq`, callID))
	if err != nil {
		return nil, err
	}
	return session.Fold(events)
}

func checkKept(ctx context.Context, from querier, callID string) error {
	var erased bool
	err := from.QueryRowContext(ctx, `SELECT erased FROM calls WHERE call_id = ?`, callID).Scan(&erased)
	if errors.Is(err, sql.ErrNoRows) {
		return phrase.Errorf("%q: %w", callID, ErrNoCall)
	}
	if erased {
		return phrase.Errorf("%q: %w", callID, ErrErased)
	}
	return err
}

// Events returns all that the journal has under callID, frames included, oldest first. Another desk's call has no frames.
func (r *Reader) Events(ctx context.Context, callID string) ([]session.Event, error) {
	read := func(from *sql.DB, id string) ([]session.Event, error) {
		return sqlitefile.Collect(scanEvent)(from.QueryContext(ctx, selectEvents+`call_id = ? ORDER BY seq`, id))
	}
	db := r.records(ctx)
	events, err := read(db, callID)
	m := r.mirror.Load()
	if err != nil || m == nil || db != m.reading {
		return events, err
	}
	ownID := m.ownID(ctx, callID)
	if ownID == "" || len(events) == 0 {
		return events, nil
	}
	own, err := read(r.db(), ownID) // only the journal has the frames, and only the mirror has all the annotations
	own = slices.DeleteFunc(own, func(event session.Event) bool { return event.Kind == annotatedKind })
	for i := range own {
		own[i].CallID = callID
	}
	return append(own, slices.DeleteFunc(events, func(event session.Event) bool { return event.Kind != annotatedKind })...), err
}

// Earlier returns the last calls that the same caller made in the 24 hours before call, oldest first.
func (r *Reader) Earlier(ctx context.Context, call *session.Call) ([]*session.Call, error) {
	if call.CallerKey() == "" {
		return nil, nil
	}
	ids, err := sqlitefile.Collect(scanText)(r.records(ctx).QueryContext(ctx, `SELECT call_id FROM calls WHERE caller = ? AND rang_at BETWEEN ? AND ?
		ORDER BY rang_at DESC LIMIT 11`, call.CallerKey(), call.RangAt.Add(-24*time.Hour).UnixMilli(), call.RangAt.UnixMilli()))
	var calls []*session.Call
	for _, id := range slices.Backward(ids) {
		earlier, damage := r.Call(ctx, id)
		err = errors.Join(err, damage)
		if earlier != nil && id != call.ID {
			calls = append(calls, earlier)
		}
	}
	return calls, err
}

func scanText(rows *sql.Rows) (text string, err error) {
	err = rows.Scan(&text)
	return text, err
}

func scanEvent(rows *sql.Rows) (event session.Event, err error) {
	var at int64
	err = rows.Scan(&at, &event.CallID, &event.Kind, &event.Operator, &event.Data)
	event.At = time.UnixMilli(at)
	return event, err
}

type draftRow struct {
	callID string
	draft  unsent
}

// scanDraft shows a damaged draft as text rather than keep the terminal from starting.
func scanDraft(rows *sql.Rows) (row draftRow, err error) {
	var encoded string
	err = rows.Scan(&row.callID, &encoded)
	if err == nil && json.Unmarshal([]byte(encoded), &row.draft) != nil {
		row.draft = unsent{Draft: Draft{Text: encoded}}
	}
	return row, err
}
