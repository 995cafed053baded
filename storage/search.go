package storage

import (
	"context"
	"database/sql"
	"iter"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/sqlitefile"
	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

// Filter chooses calls. Its zero fields choose all.
type Filter struct {
	From, Until time.Time // of the ringing; Until is excluded
	Kind        wire.Service
	Outcome     session.Outcome
	Class       session.Class
	Operator    string // part of a name
	Words       string // all of which must occur
}

// Summary is a call as a list shows it and as statistics count it.
type Summary struct {
	CallID                        string
	RangAt, AnsweredAt, PlacedAt  time.Time
	Kind                          wire.Service
	Class                         session.Class
	Outcome                       session.Outcome
	TransferredOut, TransferredIn bool
	Operators                     []string
	Name, Address                 string
	Erased                        bool // its personal data is gone
	DispatchedAt                  time.Time
}

const maxWords = 20

// ErrTooManyWords refuses a search.
var ErrTooManyWords = phrase.New("a search takes at most 20 words")

// Search returns up to limit calls, newest first. after is the last of the page before, or zero.
func (r *Reader) Search(ctx context.Context, filter Filter, after Summary, limit int) ([]Summary, error) {
	query := `SELECT call_id, rang_at, answered_at, placed_at, kind, class, outcome, transferred_out, transferred_in, operators, name, address, erased, dispatched_at
		FROM calls INDEXED BY calls_by_start`
	words := strings.Fields(filter.Words)
	if len(words) > maxWords {
		return nil, ErrTooManyWords
	}
	if len(words) > 0 {
		query += ` CROSS JOIN words USING (call_id)`
	}
	query += ` WHERE true`
	var args []any
	where := func(applies bool, condition string, values ...any) {
		if applies {
			query = query + " AND " + condition
			args = append(args, values...)
		}
	}
	where(after.CallID != "", `(rang_at, call_id) < (?, ?)`, after.RangAt.UnixMilli(), after.CallID)
	where(!filter.From.IsZero(), `rang_at >= ?`, filter.From.UnixMilli())
	where(!filter.Until.IsZero() && after.CallID == "", `rang_at < ?`, filter.Until.UnixMilli())
	where(filter.Kind != "", `kind = ?`, filter.Kind)
	where(filter.Outcome != "", `outcome = ?`, filter.Outcome)
	where(filter.Class != "", `class = ?`, filter.Class)
	operator, _ := textfold.Glob(strings.Join(strings.Fields(filter.Operator), ""))
	where(operator != "**", `lower(replace(replace(operators, ' ', ''), '　', '')) GLOB lower(?)`, operator)
	for _, word := range words {
		folded := []byte(searchable(word))
		where(len(folded) == 0, `false`) // punctuation is not indexed
		pattern, varies := textfold.Glob(string(folded))
		where(varies, `(CAST(said AS TEXT) GLOB ? OR CAST(annotations AS TEXT) GLOB ?)`, pattern, pattern)
		where(!varies && len(folded) > 0, `(instr(said, ?) OR instr(annotations, ?))`, folded, folded)
	}
	query += ` ORDER BY rang_at DESC, call_id DESC LIMIT ?`
	return sqlitefile.Collect(scanSummary)(r.records(ctx).QueryContext(ctx, query, append(args, limit)...))
}

func scanSummary(rows *sql.Rows) (s Summary, err error) {
	var times [4]sql.NullInt64
	var operators string
	err = rows.Scan(
		&s.CallID,
		&times[0],
		&times[1],
		&times[2],
		&s.Kind,
		&s.Class,
		&s.Outcome,
		&s.TransferredOut,
		&s.TransferredIn,
		&operators,
		&s.Name,
		&s.Address,
		&s.Erased,
		&times[3],
	)
	for i, at := range []*time.Time{&s.RangAt, &s.AnsweredAt, &s.PlacedAt, &s.DispatchedAt} {
		if times[i].Valid {
			*at = time.UnixMilli(times[i].Int64)
		}
	}
	if operators != "" {
		s.Operators = strings.Split(operators, "\n")
	}
	return s, err
}

// All yields every call that filter chooses, newest first, a page at a time. It stops after an error.
func (r *Reader) All(ctx context.Context, filter Filter) iter.Seq2[Summary, error] {
	const pageSize = 500
	return func(yield func(Summary, error) bool) {
		for last := (Summary{}); ; {
			page, err := r.Search(ctx, filter, last, pageSize)
			if err != nil {
				yield(Summary{}, err)
				return
			}
			for _, last = range page {
				if !yield(last, nil) {
					return
				}
			}
			if len(page) < pageSize {
				return
			}
		}
	}
}
