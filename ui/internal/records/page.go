// Package records is the tab for past calls: search, replay, statistics and upkeep.
package records

import (
	"strings"
	"time"

	"hinomi/internal/records/export"
	"hinomi/internal/records/stats"
	"hinomi/internal/terminal"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/toolkit/task"
	"hinomi/ui/internal/view"
)

type section int

const (
	searchSection section = iota
	statsSection
	upkeepSection
)

// Page is the tab.
type Page struct {
	Terminal *terminal.Terminal
	Wake     func()
	PINHint  string
	// ShowCall draws a call as it stood at a time. around may first cut what it needs off the chat's column.
	ShowCall func(r draw.Rect, call *session.Call, at time.Time, around func(column *draw.Rect))

	*draw.Pen
	words.Lang

	gate    gate
	shown   shown
	section section
	back    func() // leaves the one record that the page shows
}

// shown is all that goes when the operator does.
type shown struct {
	filter filterForm
	list   list
	record *record
	stats  task.Task[stats.Stats]
	upkeep upkeep
	saving task.Task[string]
	scroll draw.Scroll
}

type gate struct {
	editor.Form
	name, pin editor.Editor
	problem   string
	admitted  bool
	viewer    string // for whom the tab was opened
	checkedAt time.Time
}

// Open shows the tab with its figures up to date.
func (p *Page) Open() {
	p.gate.checkedAt = (time.Time{})
	if p.gate.admitted && p.shown.record == nil && p.Terminal.MayViewRecords() {
		p.refresh()
	}
}

// OpenOnly makes the page show one record, to anyone, and nothing else.
func (p *Page) OpenOnly(callID string, back func()) {
	p.back = back
	p.openRecord(callID)
}

// Paint draws the tab in r.
func (p *Page) Paint(pen *draw.Pen, r draw.Rect) {
	p.Pen, p.Lang = pen, words.Lang(p.Terminal.Config.Screen.Language)
	if p.back != nil {
		p.recordView(r, p.shown.record)
		return
	}
	p.admit()
	if !p.gate.admitted {
		p.signIn(r)
		return
	}
	if p.shown.record != nil {
		p.recordView(r, p.shown.record)
		return
	}
	p.Fill(r, view.Radius, p.Panel)
	r = r.Inset(12, 10)
	p.tabs(r.CutTop(view.RowHeight))
	r.CutTop(view.Gap)
	p.savedNotice(&r)
	switch p.section {
	case searchSection:
		p.filterRows(&r)
		p.results(r)
	case statsSection:
		p.filterRows(&r)
		p.charts(r)
	case upkeepSection:
		p.Flow(r, &p.shown.scroll, p.upkeepView)
	}
}

// admit asks once a second, as an operator may be added or removed by a command.
func (p *Page) admit() {
	g := &p.gate
	if p.Terminal.Operator().Name == g.viewer && time.Since(g.checkedAt) < time.Second {
		return
	}
	may := p.Terminal.MayViewRecords()
	if !may || p.Terminal.Operator().Name != g.viewer {
		p.shown, g.admitted = shown{}, false
	}
	g.viewer = p.Terminal.Operator().Name
	g.checkedAt = time.Now()
	if may && !g.admitted {
		g.admitted = true
		p.refresh()
	}
}

func (p *Page) signIn(r draw.Rect) {
	g := &p.gate
	g.name.Limit = 60
	g.pin.Limit = 12
	g.pin.Mask = editor.MaskAll
	p.Fill(r, view.Radius, p.Panel)
	r = r.Inset(max(20, (r.W-480)/2), max(12, (r.H-280)/2))
	p.Wrap(&r, draw.Bold(20, p.Ink), p.T("記録を見るには、サインインしてください", "Sign in to see the records"))
	p.Wrap(
		&r,
		draw.Plain(14, p.Muted),
		p.T("閲覧と出力は、名前とともに記録されます。通報への応答に、サインインは要りません。", "Each view and export is logged with your name. Answering a call needs no sign-in."),
	)
	r.CutTop(14)
	g.Cycle(p.Pen, &g.name, &g.pin)
	nameHint := ""
	if p.PINHint != "" {
		nameHint = p.T("デモでは空欄のまま", "In the demo, leave it empty")
	}
	g.Labelled(p.Pen, &r, 70, p.T("名前", "Name"), &g.name, nameHint)
	g.Labelled(p.Pen, &r, 70, "PIN", &g.pin, p.PINHint)
	row := r.CutTop(view.RowHeight+6).Inset(0, 3)
	row.CutLeft(70)
	p.Buttons(row, draw.Button{Label: p.T("サインイン", "Sign in"), Key: keys.Enter, Look: draw.Primary, Do: p.trySignIn})
	p.Wrap(&r, draw.Bold(14, p.Caution), g.problem)
}

func (p *Page) trySignIn() {
	g := &p.gate
	g.Focus = &g.pin
	if g.pin.Text() == "" {
		return
	}
	name := strings.TrimSpace(g.name.Text())
	if operators, _ := p.Terminal.Roster.List(); name == "" && len(operators) == 1 { // SignIn reports a roster that cannot be read
		name = operators[0].Name
	}
	err := p.Terminal.SignIn(name, g.pin.Text())
	g.pin.Reset("")
	if err != nil {
		g.problem = "▲ " + terminal.Explain(p.Lang, err)
		return
	}
	p.gate = gate{}
}

func (p *Page) tabs(row draw.Rect) {
	var buttons []draw.Button
	for i, title := range []string{p.T("検索", "Search"), p.T("統計", "Statistics"), p.T("保全・連携", "Upkeep")} {
		button := draw.Button{Label: title, Key: keys.Numbered(i + 1), Size: 14, Do: func() {
			p.section = section(i)
			p.shown.scroll = draw.Scroll{}
			p.refresh()
		}}
		if section(i) == p.section {
			button.Look = draw.Primary
		}
		buttons = append(buttons, button)
	}
	filter := p.shown.filter.applied
	switch p.section {
	case searchSection:
		p.ButtonRight(&row, p.exportButton("JSON", "Alt+J", export.Request{Format: export.JSON, Filter: filter}))
		p.ButtonRight(&row, p.exportButton("CSV", "Alt+C", export.Request{Format: export.CSV, Filter: filter}))
	case statsSection:
		filter.Class = ""
		p.ButtonRight(&row, p.exportButton("CSV", "Alt+C", export.Request{Format: export.Statistics, Filter: filter}))
	case upkeepSection:
	}
	p.Buttons(row, buttons...)
}

func (p *Page) exportButton(label string, key draw.Key, request export.Request) draw.Button {
	button := draw.Button{Label: label, Key: key, Size: 13}
	if request.CallID == "" {
		button.Label = p.T(label+" を保存", "Save "+label)
	}
	if !p.shown.saving.Running() && (request.CallID != "" || p.shown.filter.problem == "") {
		button.Do = func() { p.shown.saving.Start(p.Wake, p.Terminal.Export(request)) }
	}
	return button
}

// savedNotice says where the last export went.
func (p *Page) savedNotice(rest *draw.Rect) {
	saving := &p.shown.saving
	if !saving.Started() {
		return
	}
	inner := *rest
	buttons := inner.CutTop(28)
	switch done := saving.Done(); {
	case done == nil:
		p.ButtonRight(&buttons, draw.Button{Label: p.T("中止", "Stop"), Key: "Alt+X", Size: 12.5, Do: saving.Stop})
		p.Text(buttons, draw.Bold(13.5, p.Muted), p.T("保存しています…", "Saving…"))
	case done.Err != nil:
		p.ButtonRight(&buttons, draw.Button{Label: p.T("閉じる", "Close"), Key: "Alt+X", Size: 12.5, Do: saving.Stop})
		p.Text(buttons, draw.Bold(13.5, p.Caution), p.T("▲ 保存できませんでした", "▲ It could not be saved"))
		p.Wrap(&inner, draw.Plain(12.5, p.Ink), p.Why(done.Err))
	default:
		p.ButtonRight(&buttons, draw.Button{Label: p.T("閉じる", "Close"), Key: "Alt+X", Size: 12.5, Do: saving.Stop})
		p.ButtonRight(&buttons, draw.Button{Label: p.T("開く", "Open"), Key: "Alt+V", Size: 12.5, Do: func() { task.OpenFile(done.Value) }})
		p.Text(buttons, draw.Bold(13.5, p.Good), p.T("✓ 保存しました（個人情報を含みます）", "✓ Saved; it holds personal data"))
		p.Wrap(&inner, draw.Plain(12.5, p.Ink), done.Value)
	}
	rest.CutTop(inner.Y - rest.Y + view.Gap)
}

// waiting says that work is under way or has failed, and reports whether it is so.
func waiting[T any](p *Page, r draw.Rect, work *task.Task[T]) bool {
	done := work.Done()
	if work.Running() {
		p.TextCentre(r, draw.Plain(15, p.Muted), p.T("読み込んでいます…", "Reading…"))
	} else if done != nil && done.Err != nil {
		p.Wrap(&r, draw.Bold(14, p.Caution), "▲ "+terminal.Explain(p.Lang, done.Err))
	}
	return done == nil || done.Err != nil
}
