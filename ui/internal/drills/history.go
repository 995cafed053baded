package drills

import (
	"context"
	"slices"
	"strings"

	"hinomi/internal/drill/debrief"
	"hinomi/internal/drill/local"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/textfold"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/toolkit/task"
)

type history struct {
	draw.List
	editor.Form
	loading task.Task[[]*debrief.Debrief]
	trainee editor.Editor
	mayView bool
}

func (p *Page) loadHistory() {
	setup := p.setup()
	p.history.mayView = p.Terminal.Drill || p.Terminal.MayViewRecords()
	p.history.loading.Start(p.Wake, func(context.Context) ([]*debrief.Debrief, error) {
		dir, err := setup.Dir()
		if err != nil {
			return nil, err
		}
		return debrief.History(dir)
	})
}

func (p *Page) historyView(r draw.Rect) {
	h := &p.history
	loaded := h.loading.Done()
	if !h.mayView || loaded == nil {
		p.sections(&r)
		if !h.mayView {
			p.TextCentre(r, draw.Plain(16, p.Ink), p.T("履歴を見るには、サインインしてください（Alt+L）", "Sign in to see the history (Alt+L)"))
		}
		return
	}
	wanted := textfold.Loose(h.trainee.Text())
	shown := slices.DeleteFunc(
		slices.Clone(loaded.Value),
		func(d *debrief.Debrief) bool { return !strings.Contains(textfold.Loose(d.Trainee), wanted) },
	)
	open := func(i int) {
		p.printing.Stop()
		p.result = &result{Debrief: shown[i]}
	}
	if len(shown) == 0 {
		p.sections(&r)
	} else {
		h.Index = min(max(h.Index, 0), len(shown)-1)
		p.sections(&r, p.printButton(func(setup local.Setup) (string, error) { return setup.PrintHistory(shown) }),
			draw.Button{Label: p.T("講評を開く", "Open the debrief"), Key: keys.Enter, Size: 13, Do: func() { open(h.Index) }})
	}
	p.printed(&r)
	p.problem(&r, loaded.Err)
	h.Cycle(p.Pen, &h.trainee)
	h.trainee.Limit = 30
	h.Labelled(p.Pen, &r, 70, p.T("受講者", "Trainee"), &h.trainee, p.T("名前でしぼる", "Narrow by name"))
	if len(shown) == 0 {
		p.TextCentre(r, draw.Plain(16, p.Muted), p.T("該当する訓練はありません", "There is no such drill"))
		return
	}
	_, titles := p.Timed()
	header := r.CutTop(24).Inset(9, 0)
	header.CutRight(8)
	p.cells(
		header,
		draw.Bold(12.5, p.Muted),
		append([]string{p.T("日時", "When"), p.T("受講者", "Trainee"), p.T("シナリオ", "Scenario"), p.T("達成", "Met")}, titles...)...)
	p.List(r, &h.List, len(shown), 32, func(row draw.Rect, i int) {
		d := shown[i]
		p.OnClick(row, func() {
			h.Choose(i)
			open(i)
		})
		p.cells(row, draw.Plain(14, p.Ink), append([]string{p.When(d), p.Trainee(d), p.Say(d.Title), p.Score(d)}, p.Times(d)...)...)
	})
}

// cells leaves out the times where the row is narrow.
func (p *Page) cells(row draw.Rect, style draw.Style, texts ...string) {
	widths := []float32{155, 130, row.W - 830, 140, 85, 85, 100, 135}
	if row.W < 980 {
		widths = []float32{155, 110, row.W - 405, 140}
	}
	for i, cell := range row.Columns(widths...) {
		p.Text(cell, style, texts[i])
	}
}
