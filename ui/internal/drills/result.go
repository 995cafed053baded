package drills

import (
	"context"
	"fmt"

	"hinomi/internal/drill/debrief"
	"hinomi/internal/drill/local"
	"hinomi/internal/terminal"
	"hinomi/internal/text/keys"
	"hinomi/ui/internal/records"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/task"
	"hinomi/ui/internal/view"
)

// result is the debrief that is open.
type result struct {
	*debrief.Debrief
	fault  error // in saving it
	scroll draw.Scroll

	review   task.Task[*terminal.Terminal]
	release  context.CancelFunc
	wanted   string // the call to replay once the records are open
	replayed *records.Page
}

func (p *Page) closeResult() {
	if p.result != nil && p.result.release != nil {
		p.result.release()
	}
	p.result = nil
	p.printing.Stop()
}

func (p *Page) openReplay(r *result, callID string) {
	r.wanted = callID
	if r.review.Running() || r.review.Done() != nil && r.review.Done().Err == nil {
		return
	}
	ctx, release := context.WithCancel(context.Background())
	setup := p.setup()
	r.release = release
	r.review.Start(p.Wake, func(context.Context) (*terminal.Terminal, error) {
		st, err := setup.Review(ctx, r.Debrief)
		if err == nil {
			context.AfterFunc(ctx, func() { _ = st.Close() })
		}
		return st, err
	})
}

// replay reports whether it has drawn one.
func (p *Page) replay(area draw.Rect, r *result) bool {
	if opened := r.review.Done(); opened != nil && opened.Err == nil && r.wanted != "" {
		r.replayed = p.Panes.Records(opened.Value, r.OwnMap)
		r.replayed.OpenOnly(r.wanted, func() { r.replayed = nil })
		r.wanted = ""
	}
	if r.replayed != nil {
		r.replayed.Paint(p.Pen, area)
	}
	return r.replayed != nil
}

func (p *Page) debriefView(area draw.Rect, r *result) {
	row := area.CutTop(view.RowHeight)
	p.ButtonRight(&row, draw.Button{Label: p.T("閉じる", "Close"), Key: keys.Close, Size: 13, Do: p.closeResult})
	p.ButtonRight(&row, p.printButton(func(setup local.Setup) (string, error) { return setup.PrintDebrief(r.Debrief) }))
	p.Text(row, draw.Bold(22, p.Ink), p.T("講評：", "Debrief: ")+p.Say(r.Title))
	p.Text(area.CutTop(24), draw.Plain(13.5, p.Muted), p.About(r.Debrief))
	p.printed(&area)
	p.Bind("↓", func() { r.scroll.Offset += 80 })
	p.Bind("↑", func() { r.scroll.Offset -= 80 })
	p.Flow(area, &r.scroll, func(rest *draw.Rect) {
		rest.CutRight(10)
		p.problem(rest, r.fault)
		if r.review.Done() != nil {
			p.problem(rest, r.review.Done().Err)
		}
		p.figures(rest.CutTop(78).Inset(0, 6), r.Debrief)
		if lesson := p.Say(r.Lesson); lesson != "" {
			text := p.Set(draw.Plain(15, p.Ink), p.T("要点：", "The point: ")+lesson, rest.W-24)
			box := rest.CutTop(text.H+22).Inset(0, 4)
			p.Fill(box, 5, p.Ours)
			p.Paragraph(draw.Point{X: box.X + 12, Y: box.Y + 7}, text, draw.Range{})
		}
		replays := 0
		for _, caller := range r.Callers {
			p.caller(rest, r, caller, &replays)
		}
		rest.CutTop(view.Gap)
		p.Wrap(rest, draw.Plain(12.5, p.Muted), p.Caveat())
	})
}

func (p *Page) ink(verdict debrief.Verdict) draw.Color {
	switch verdict {
	case debrief.Met:
		return p.Good
	case debrief.Late, debrief.Missed:
		return p.Caution
	default:
		return p.Muted
	}
}

func (p *Page) figures(row draw.Rect, d *debrief.Debrief) {
	width := (row.W - 4*view.Gap) / 5
	tile := func(title, figure string, ink draw.Color) {
		box := row.CutLeft(width)
		row.CutLeft(view.Gap)
		p.Fill(box, 5, p.Theirs)
		box = box.Inset(12, 6)
		p.Text(box.CutTop(20), draw.Plain(13, p.Muted), title)
		p.Text(box, draw.Bold(min(24, width/9), ink), figure)
	}
	tile(p.T("達成", "Met"), p.Score(d), p.Ink)
	kinds, titles := p.Timed()
	for i, kind := range kinds {
		if len(d.Callers) > 1 {
			titles[i] += p.T("（最長）", " (longest)")
		}
		slowest := d.Slowest(kind)
		tile(titles[i], p.Took(slowest), p.ink(slowest.Verdict))
	}
}

func (p *Page) caller(rest *draw.Rect, r *result, caller debrief.Caller, replays *int) {
	rest.CutTop(view.Gap)
	row := rest.CutTop(30)
	var buttons []draw.Button
	for i, id := range caller.CallIDs {
		button := draw.Button{Label: p.T("再生", "Replay"), Size: 13, Do: func() { p.openReplay(r, id) }}
		if i > 0 {
			button.Label = fmt.Sprintf(p.T("%d 回目を再生", "Replay call %d"), i+1)
		}
		*replays++
		if *replays <= 9 {
			button.Key = keys.Numbered(*replays)
		}
		buttons = append(buttons, button)
	}
	row.CutLeft(p.Text(row, draw.Bold(16, p.Ink), caller.Name) + 14)
	p.Buttons(row, buttons...)
	rest.CutTop(4)
	for _, check := range caller.Checks {
		p.Fill(rest.CutTop(1), 0, p.Theirs)
		rest.CutTop(3)
		label, detail := *rest, *rest
		p.Text(
			label.CutLeft(92).Intersect(draw.Rect{X: rest.X, Y: rest.Y, W: 92, H: 21}),
			draw.Bold(14, p.ink(check.Verdict)),
			p.Verdict(check.Verdict),
		)
		label = label.CutLeft(label.W * 0.48)
		detail.CutLeft(label.Right() - rest.X + view.Gap)
		p.Wrap(&label, draw.Plain(14, p.Ink), p.Say(check.Label))
		p.Wrap(&detail, draw.Plain(14, p.Ink), p.Detail(check))
		rest.CutTop(max(label.Y, detail.Y) - rest.Y + 3)
	}
}
