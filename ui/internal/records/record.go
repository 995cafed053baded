package records

import (
	"context"
	"strings"
	"time"

	"hinomi/internal/records/export"
	"hinomi/internal/terminal"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/storage"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/toolkit/task"
	"hinomi/ui/internal/view"
)

// record is the call that is open.
type record struct {
	callID  string
	loading task.Task[*replay]
	adding  task.Task[*replay]
	note    editor.Editor
	writing bool
	tooLong bool
	notes   draw.Scroll
	player  player
}

func (p *Page) openRecord(callID string) {
	p.Terminal.Desk.Log(terminal.Viewed, callID)
	reader, r := &p.Terminal.Journal.Reader, &record{callID: callID}
	r.note.Limit, r.note.OnFull, r.note.OnChange = storage.MaxAnnotation, func() { r.tooLong = true }, func() { r.tooLong = false }
	r.loading.Start(p.Wake, func(ctx context.Context) (*replay, error) { return loadReplay(ctx, reader, callID) })
	p.showRecord(r)
}

// showRecord drops word of the last export, which could pass for that of another caller's record.
func (p *Page) showRecord(r *record) {
	p.shown.record, p.shown.saving = r, task.Task[string]{}
}

func (p *Page) backButton() draw.Button {
	if p.back != nil {
		return draw.Button{Label: p.T("戻る", "Back"), Key: keys.Close, Size: 13, Do: p.back}
	}
	return draw.Button{Label: p.T("一覧へ", "Back"), Key: keys.Close, Size: 13, Do: func() { p.showRecord(nil) }}
}

func (p *Page) recordView(area draw.Rect, r *record) {
	if added := r.adding.Done(); added != nil && added.Err == nil {
		r.loading = r.adding
		r.adding = task.Task[*replay]{}
		r.writing = false
		r.note.Reset("")
		r.notes.Offset = 1e6
	}
	if done := r.loading.Done(); done == nil || done.Err != nil {
		p.Fill(area, view.Radius, p.Panel)
		area = area.Inset(12, 10)
		p.Buttons(area.CutTop(view.RowHeight), p.backButton())
		waiting(p, area.Inset(0, view.Gap), &r.loading)
		return
	}
	played := r.loading.Done().Value
	played.advance(time.Now(), p.Wake)
	p.ShowCall(area, played.call(), played.at, func(column *draw.Rect) {
		p.inCard(column, column.CutTop, func(rest *draw.Rect) {
			p.recordHead(rest, played)
			p.recording(rest, r, played.whole)
		})
		column.CutTop(view.Gap)
		p.inCard(column, column.CutBottom, func(rest *draw.Rect) {
			if !r.writing {
				p.timeline(rest, played, func() { r.writing = true })
			}
			p.annotations(rest, r, played.whole.Annotations)
		})
		column.CutBottom(view.Gap)
	})
}

// inCard draws content on a card of its own height, which cut takes off the column.
func (p *Page) inCard(column *draw.Rect, cut func(float32) draw.Rect, content func(rest *draw.Rect)) {
	card := cut(p.HeightOf(column.W-22, content) + 2*view.Gap)
	p.Fill(card, view.Radius, p.Panel)
	card = card.Inset(11, view.Gap)
	content(&card)
}

func (p *Page) recordHead(rest *draw.Rect, played *replay) {
	call := played.whole
	if band := p.Band(call); band != "" {
		strip := rest.CutTop(22)
		rest.CutTop(4)
		p.Stripes(strip, 0)
		p.TextCentre(strip, draw.Bold(14, p.OnStripe), band)
	}
	row := rest.CutTop(30)
	rest.CutTop(4)
	p.Badge(&row, draw.Bold(14, p.OnFill), p.Faded, p.T("記録", "Record"))
	row.CutRight(p.TextRight(row, draw.Plain(13.5, p.Muted), words.DateTime(call.RangAt)) + view.Gap)
	row.CutLeft(p.Text(row, draw.Bold(18, p.Ink), words.Join(p.Kind(call), p.Name(call))) + 12)
	if row.W > 60 { // the chat ends with it too
		p.Text(row, draw.Plain(14, p.Ink), p.Result(call.Outcome, call.AnsweredAt))
	}
	one := func(format export.Format) export.Request { return export.Request{Format: format, CallID: call.ID} }
	p.Buttons(rest.CutTop(30), p.backButton(), p.exportButton(p.T("記録票 PDF", "PDF report"), "Alt+1", one(export.PDF)),
		p.exportButton("JSON", "Alt+2", one(export.JSON)), p.exportButton(p.T("通信ログ", "Wire log"), "Alt+3", one(export.Wire)))
	if played.damage != nil {
		rest.CutTop(4)
		p.Wrap(rest, draw.Bold(13, p.Caution), p.Altered()+"\n"+textfold.OneLine(p.Why(played.damage), 140))
	}
	if p.shown.saving.Started() {
		rest.CutTop(6)
		p.savedNotice(rest)
		rest.CutTop(-view.Gap)
	}
}

func (p *Page) annotations(rest *draw.Rect, r *record, all []session.Annotation) {
	if len(all) > 0 {
		rest.CutTop(4)
		lines := func(rest *draw.Rect) {
			for _, annotation := range all {
				p.Wrap(rest, draw.Plain(13.5, p.Ink), p.T("追記  ", "Annotation  ")+p.Annotation(annotation))
			}
		}
		p.Flow(rest.CutTop(min(p.HeightOf(rest.W, lines), p.Bounds.H/9)), &r.notes, lines)
	}
	if !r.writing {
		return
	}
	row := rest.CutTop(view.RowHeight+4).Inset(0, 4)
	add := draw.Button{Label: p.T("追記する", "Add"), Key: keys.Enter, Look: draw.Primary, Size: 13}
	if strings.TrimSpace(r.note.Text()) != "" && !r.adding.Running() {
		add.Do = func() { p.annotate(r) }
		p.Bind(keys.Send, add.Do)
	}
	p.ButtonRight(&row, draw.Button{Label: p.T("やめる", "Cancel"), Key: keys.Close, Size: 13, Do: func() { r.writing = false }})
	p.ButtonRight(&row, add)
	p.Text(row, draw.Plain(12.5, p.Muted), p.T("元の記録は変わりません。追記は消せません", "The record stays as it is. This cannot be removed"))
	field := editor.Field{Size: 15, Focused: true}
	r.note.Draw(p.Pen, rest.CutTop(r.note.Height(p.Pen, rest.W, field, 3)), field)
	if r.tooLong {
		p.Wrap(rest, draw.Bold(13, p.Caution), p.T("▲ 2,000 文字までです。分けて追記してください", "▲ At most 2,000 characters; add it in parts"))
	}
	if added := r.adding.Done(); added != nil && added.Err != nil {
		p.Wrap(rest, draw.Bold(13, p.Caution), "▲ "+terminal.Explain(p.Lang, added.Err))
	}
}

func (p *Page) annotate(r *record) {
	reader := &p.Terminal.Journal.Reader
	annotation := session.Annotation{At: time.Now(), Operator: p.Terminal.Operator().Name, Text: r.note.Text()}
	r.adding.Start(p.Wake, func(ctx context.Context) (*replay, error) {
		if err := reader.Annotate(ctx, r.callID, annotation); err != nil {
			return nil, err
		}
		return loadReplay(ctx, reader, r.callID)
	})
}
