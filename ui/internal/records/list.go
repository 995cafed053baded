package records

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/storage"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/task"
	"hinomi/ui/internal/view"
)

const pageSize = 100

type list struct {
	draw.List
	found task.Task[listing]
}

type listing struct {
	calls []storage.Summary
	more  bool
}

// loadPage reads the page that follows those before it.
func (p *Page) loadPage(before []storage.Summary) {
	reader, filter := &p.Terminal.Journal.Reader, p.shown.filter.applied
	p.shown.list.found.Start(p.Wake, func(ctx context.Context) (listing, error) {
		var last storage.Summary
		if len(before) > 0 {
			last = before[len(before)-1]
		}
		page, err := reader.Search(ctx, filter, last, pageSize+1)
		return listing{slices.Concat(before, page[:min(len(page), pageSize)]), len(page) > pageSize}, err
	})
}

func (p *Page) results(r draw.Rect) {
	l := &p.shown.list
	if waiting(p, r, &l.found) {
		return
	}
	found := l.found.Done().Value
	if len(found.calls) == 0 {
		p.TextCentre(r, draw.Plain(16, p.Muted), p.T("該当する通報はありません", "No call matches"))
		return
	}
	footer := r.CutBottom(view.RowHeight)
	r.CutBottom(6)
	open := draw.Button{Label: p.T("記録を開く", "Open the record"), Size: 14, Do: func() { p.openRecord(found.calls[max(0, l.Index)].CallID) }}
	if !p.shown.filter.edited {
		open.Key, open.Look = keys.Enter, draw.Primary
	}
	p.ButtonRight(&footer, open)
	count := fmt.Sprintf(p.T("%d 件", "%d found"), len(found.calls))
	if found.more {
		count = fmt.Sprintf(p.T("新しい順に %d 件", "The newest %d"), len(found.calls))
		p.ButtonRight(&footer, draw.Button{Label: p.T("続きを表示", "Show more"), Key: "PgDn", Size: 14, Do: func() {
			l.Choose(len(found.calls))
			p.loadPage(found.calls)
		}})
	}
	p.Text(footer, draw.Plain(13.5, p.Muted), count)

	header := r.CutTop(24).Inset(9, 0)
	header.CutRight(8)
	titles := []string{
		p.T("着信（日本時間）", "Rang (JST)"),
		p.T("区分", "Class"),
		p.T("種別", "Kind"),
		p.T("結果", "Outcome"),
		p.T("通報者", "Caller"),
		p.T("場所", "Address"),
		p.T("応答まで", "Waited"),
		p.T("指令員", "Operator"),
	}
	for i, cell := range columns(header) {
		p.Text(cell, draw.Bold(12.5, p.Muted), titles[i])
	}
	p.List(r, &l.List, len(found.calls), 32, func(row draw.Rect, i int) {
		p.OnClick(row, func() {
			l.Choose(i)
			p.openRecord(found.calls[i].CallID)
		})
		p.callRow(row, found.calls[i])
	})
}

// columns leaves out the last two where the row is narrow.
func columns(row draw.Rect) []draw.Rect {
	if row.W < 900 {
		return row.Columns(160, 68, 72, 84, 100, row.W-484)
	}
	return row.Columns(160, 72, 90, 118, 130, row.W-762, 76, 116)
}

func (p *Page) callRow(row draw.Rect, call storage.Summary) {
	cells := columns(row)
	plain := draw.Plain(14, p.Ink)
	p.Text(cells[0], draw.Plain(13.5, p.Ink), strings.TrimSuffix(words.DateTime(call.RangAt), call.RangAt.Format(":05")))
	if call.Class == session.Real {
		p.Text(cells[1], draw.Plain(13, p.Ink), p.Class(call.Class))
	} else {
		p.Stripes(cells[1].Centred(21), 0)
		p.TextCentre(cells[1], draw.Bold(12.5, p.OnStripe), p.Class(call.Class))
	}
	p.Text(cells[2], draw.Bold(14, p.Ink), p.Service(call.Kind))
	if outcome := p.Result(call.Outcome, call.AnsweredAt); call.Outcome == session.Completed || call.Outcome == session.Open {
		p.Text(cells[3], plain, outcome)
	} else {
		p.Text(cells[3], draw.Bold(13.5, p.Caution), "▲ "+outcome)
	}
	if call.Erased {
		p.Text(cells[4], draw.Plain(13.5, p.Muted), p.T("（消去済み）", "(erased)"))
	}
	p.Text(cells[4], draw.Bold(14, p.Ink), call.Name)
	p.Text(cells[5], plain, call.Address)
	if len(cells) > 6 {
		if !call.AnsweredAt.IsZero() {
			p.Text(cells[6], plain, words.Elapsed(call.AnsweredAt.Sub(call.RangAt)))
		}
		p.Text(cells[7], plain, strings.Join(call.Operators, p.T("、", ", ")))
	}
}
