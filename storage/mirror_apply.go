package storage

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"time"

	"hinomi/internal/base/sqlitefile"
	"hinomi/session"
)

// copyRow is a row of the table of copies.
type copyRow struct {
	id                   int64
	desk, wireID, callID string
	rangAt               int64
	answered, erased     bool
}

const selectCopies = `SELECT copies.id, desk, wire_id, call_id, rang_at, answered, erased FROM copies JOIN chains ON chains.id = chain `

func scanCopy(rows *sql.Rows) (c copyRow, err error) {
	err = rows.Scan(&c.id, &c.desk, &c.wireID, &c.callID, &c.rangAt, &c.answered, &c.erased)
	return c, err
}

// fold rebuilds the copy under an ID. An event that cannot be read, as from a newer desk, costs only itself.
func (c copyRow) fold(ctx context.Context, from querier, id string) (*session.Call, error) {
	const query = `SELECT at, ?, kind, operator, data FROM events WHERE copy = ? ORDER BY seq`
	events, err := sqlitefile.Collect(scanEvent)(from.QueryContext(ctx, query, id, c.id))
	call, _ := session.Fold(events)
	return call, err
}

// Apply adds an excerpt of a desk's journal, but for the entries that it has already, and returns the copies that have changed.
// A bookmark that is not zero is saved with it.
func (m *Mirror) Apply(ctx context.Context, desk string, epoch int, excerpt Excerpt, bookmark Bookmark) (changed []Copy, err error) {
	a := applier{touched: map[int64]struct{}{}}
	err = transact(ctx, m.writing, func(tx *sql.Tx) error {
		a.tx = tx
		if err := a.takeAll(ctx, desk, epoch, excerpt); err != nil {
			return err
		}
		changed, err = a.settle(ctx)
		if err != nil || bookmark == (Bookmark{}) {
			return err
		}
		return a.exec(ctx, `UPDATE bookmark SET seq = ?, at = ?`, bookmark.Seq, bookmark.At)
	})
	if err == nil && a.erased {
		m.purge(ctx)
	}
	return changed, err
}

// applier is one transaction on the mirror.
type applier struct {
	tx      *sql.Tx
	chain   int64
	touched map[int64]struct{} // by copy
	erased  bool
}

func (a *applier) exec(ctx context.Context, query string, args ...any) error {
	_, err := a.tx.ExecContext(ctx, query, args...)
	return err
}

// find returns the first copy that meets a condition, or one with the ID 0.
func (a *applier) find(ctx context.Context, condition string, args ...any) (copyRow, error) {
	found, err := sqlitefile.Collect(scanCopy)(a.tx.QueryContext(ctx, selectCopies+`WHERE `+condition+` LIMIT 1`, args...))
	if len(found) == 0 {
		return copyRow{}, err
	}
	return found[0], err
}

// takeAll keeps entries that do not follow from the last too, as they may be a call, but marks their chain.
// A gap is no break: the hub has erased what was in it.
func (a *applier) takeAll(ctx context.Context, desk string, epoch int, excerpt Excerpt) error {
	var head link
	const open = `INSERT INTO chains (desk, epoch, broken_at) VALUES (?1, ?2, iif(?2 > 0, ?3, NULL))
		ON CONFLICT DO UPDATE SET desk = desk RETURNING id, seq, hash`
	now := time.Now().UnixMilli()
	if err := a.tx.QueryRowContext(ctx, open, desk, epoch, now).Scan(&a.chain, &head.seq, &head.hash); err != nil {
		return err
	}
	intact := true
	previous := excerpt.Previous
	for _, sent := range excerpt.Rows {
		r := sent.stored()
		if r.seq == head.seq+1 {
			previous = head.hash
		}
		if r.seq > head.seq {
			intact = intact && r.follows(previous)
			head = r.link
			if err := a.take(ctx, sent); err != nil {
				return err
			}
		}
		previous = r.hash
	}
	const save = `UPDATE chains SET seq = ?, hash = ?, broken_at = iif(?, broken_at, ?) WHERE id = ?`
	return a.exec(ctx, save, head.seq, head.hash, intact, now, a.chain)
}

func (a *applier) take(ctx context.Context, r Row) error {
	event := session.Event{At: time.UnixMilli(r.At), CallID: r.CallID, Kind: r.Kind, Operator: r.Operator, Data: r.Data}
	switch {
	case r.Erases() != "":
		return a.erase(ctx, r.Erases())
	case r.CallID == "" || len(r.Data) == 0:
		return nil
	case event.Opens():
		if err := a.open(ctx, event); err != nil {
			return err
		}
	}
	own, err := a.find(ctx, `chain = ? AND local_id = ?`, a.chain, r.CallID)
	switch {
	case err != nil || own.erased:
		return err
	case r.Kind == annotatedKind:
		return a.annotate(ctx, cmp.Or(own.callID, r.CallID), event)
	case own.id == 0: // its beginning has been erased
		return nil
	}
	a.touched[own.id] = struct{}{}
	return a.exec(ctx, `INSERT INTO events (copy, at, kind, operator, data) VALUES (?, ?, ?, ?, ?)`, own.id, r.At, r.Kind, r.Operator, r.Data)
}

func (a *applier) annotate(ctx context.Context, callID string, event session.Event) error {
	var annotation session.Annotation
	_ = json.Unmarshal(event.Data, &annotation) // one that is damaged cannot be searched, and its record says so
	const insert = `INSERT OR IGNORE INTO annotations VALUES (?, ?, ?, ?)`
	return errors.Join(
		a.exec(ctx, insert, callID, event.At.UnixMilli(), event.Operator, event.Data),
		indexAnnotation(ctx, a.tx, callID, annotation.Text),
	)
}

// open begins a copy. A call that its desk has refiled comes again from its first entry, under the new ID.
func (a *applier) open(ctx context.Context, event session.Event) error {
	wireID := session.WireID(event.CallID)
	rangAt := event.At.UnixMilli()
	again, err := a.find(ctx, `chain = ? AND wire_id = ? AND rang_at = ?`, a.chain, wireID, rangAt)
	if err != nil {
		return err
	}
	if again.id != 0 {
		return a.exec(ctx, `UPDATE copies SET local_id = ?2 WHERE id = ?1; DELETE FROM events WHERE copy = ?`, again.id, event.CallID, again.id)
	}
	call, _ := session.Fold([]session.Event{event})
	if call == nil {
		return nil
	}
	const giveWay = `UPDATE copies SET local_id = local_id || '#' || rang_at WHERE chain = ? AND local_id = ?`
	if err := a.exec(ctx, giveWay, a.chain, event.CallID); err != nil {
		return err
	}
	twin, err := a.find(ctx, `wire_id = ?1 AND (caller = ?2 OR erased) AND abs(rang_at - ?3) < ?4
		AND call_id NOT IN (SELECT call_id FROM copies WHERE wire_id = ?1 AND chain = ?5) ORDER BY abs(rang_at - ?3)`,
		wireID, call.CallerKey(), rangAt, session.SameRing.Milliseconds(), a.chain)
	if err == nil && twin.id == 0 {
		twin.callID, err = a.name(ctx, wireID, event.At)
	}
	if err != nil {
		return err
	}
	return a.exec(ctx, `INSERT INTO copies (chain, local_id, wire_id, call_id, caller, rang_at, erased)
		SELECT ?1, ?2, ?3, ?4, iif(gone, '', ?5), ?6, gone FROM (SELECT ?7 AND count(*) AS gone FROM calls WHERE call_id = ?4 AND erased)`,
		a.chain, event.CallID, wireID, twin.callID, call.CallerKey(), rangAt, twin.id != 0)
}

// name returns the center's ID for a new call. As in a journal, the latest call under a Call-ID keeps that.
func (a *applier) name(ctx context.Context, wireID string, rangAt time.Time) (string, error) {
	holder, err := a.find(ctx, `call_id = ? ORDER BY rang_at`, wireID)
	if err != nil || holder.id == 0 {
		return wireID, err
	}
	if rangAt.UnixMilli() < holder.rangAt {
		return session.RefiledID(wireID, rangAt), nil
	}
	refiled := session.RefiledID(wireID, time.UnixMilli(holder.rangAt))
	for _, table := range []string{"calls", "words", "photos", "shown", "copies", "annotations"} {
		if err := a.exec(ctx, `UPDATE OR REPLACE `+table+` SET call_id = ? WHERE call_id = ?`, refiled, wireID); err != nil {
			return "", err
		}
	}
	return wireID, nil
}

// settle ranks the copies that have changed, and makes the best of each call its record.
func (a *applier) settle(ctx context.Context) (changed []Copy, err error) {
	for _, id := range slices.Sorted(maps.Keys(a.touched)) {
		c, err := a.find(ctx, `copies.id = ?`, id)
		if err != nil {
			return nil, err
		}
		call, err := c.fold(ctx, a.tx, c.wireID)
		if err == nil && call != nil {
			err = a.rank(ctx, c, call)
		}
		if err != nil {
			return nil, err
		}
		changed = append(changed, Copy{c.id, c.desk, call})
	}
	return changed, nil
}

func (a *applier) rank(ctx context.Context, c copyRow, call *session.Call) error {
	const save = `UPDATE copies SET rank = ?, answered = ?, ended_at = ? WHERE id = ?`
	if err := a.exec(ctx, save, rankOf(call), !call.AnsweredAt.IsZero(), millis(call.EndedAt), c.id); err != nil {
		return err
	}
	best, err := a.find(ctx, `call_id = ? AND NOT erased ORDER BY rank DESC, rang_at, desk, epoch`, c.callID)
	if err != nil {
		return err
	}
	result, err := a.tx.ExecContext(ctx, `INSERT INTO shown VALUES (?1, ?2) ON CONFLICT DO UPDATE SET copy = ?2 WHERE copy != ?2`, c.callID, best.id)
	if err != nil {
		return err
	}
	if switched, _ := result.RowsAffected(); best.id != c.id && switched == 0 { // this driver always knows
		return nil
	}
	if best.id != c.id || call.ID != c.callID {
		call, err = best.fold(ctx, a.tx, c.callID)
	}
	if err != nil || call == nil {
		return err
	}
	return indexCall(ctx, a.tx, call)
}

// rankOf is highest for the copy that tells most of what became of a call. Of two desks that answered at once, that is the one which the gateway kept.
func rankOf(call *session.Call) int {
	const answered, confirmed = 10, 1_000_000
	switch {
	case !call.AnsweredAt.IsZero():
		rank := answered
		if call.Confirmed {
			rank += confirmed
		}
		for i := range call.Chat {
			if call.Chat[i].IsMessage() && call.Chat[i].Delivery != session.Failed {
				rank++
			}
		}
		return rank
	case call.State() == session.Ringing: // a desk that has died leaves its copy ringing for good
		return 0
	case call.Outcome != session.Missed:
		return 1
	case call.CallBack.Stage != "":
		return 4
	case !call.Unnoticed && call.Elsewhere == (session.Elsewhere{}):
		return 3
	}
	return 2
}
