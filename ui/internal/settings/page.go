// Package settings is the settings tab, and the set-up, which steps through some of its sections.
//
// Start with sections.go, which lists them. form.go has the fields, and importing.go takes in files.
package settings

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"sync/atomic"

	"hinomi/internal/config"
	"hinomi/internal/terminal"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/files"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/task"
)

const widest = 860

// Page is the tab's state.
type Page struct {
	Terminal  *terminal.Terminal
	Wake      func() // asks for a frame, from any goroutine
	PINHint   string // in the demo
	ShowCalls func() // the set-up is over

	*draw.Pen
	words.Lang
	section   Section
	body      body
	scroll    draw.Scroll
	mayManage bool
	result    *atomic.Pointer[result]
	picker    *files.Picker // while a file is being picked
	lastPick  string
	importing *importing        // from its start until its result has been closed
	slow      task.Task[func()] // returns what is then done on the window's goroutine
	setUp     *setUp            // nil unless the steps are shown
}

// body is a section that has been opened.
type body struct {
	flow     func(rest *draw.Rect) // draws content that scrolls
	whole    func(r draw.Rect)     // or content that takes the menu's place too
	save     func(then func())     // saves what has been typed, and calls then if that went through; may be nil
	dropped  func(paths []string)  // may be nil
	imported func()                // may be nil
	mustSave func() bool           // before the section is left; may be nil
	close    func()                // may be nil
}

// result is the reply to the last action.
type result struct {
	text    string
	problem bool
}

// Reopen shows the section that was shown last, with whatever a call has interrupted.
func (p *Page) Reopen() {
	p.mayManage = p.Terminal.MayManage()
	if p.body.flow == nil && p.body.whole == nil || p.section == Operators { // which may hold a PIN
		p.show(p.section)
	}
}

// leave does what leads away from the section, unless that would lose something. Among the steps it saves first.
func (p *Page) leave(do func()) func() {
	return func() {
		if p.body.save != nil && (p.setUp != nil || p.body.mustSave != nil && p.body.mustSave()) {
			p.body.save(do)
		} else {
			do()
		}
	}
}

// Open leaves any set-up, and shows a section afresh.
func (p *Page) Open(section Section) {
	p.leaveSetUp()
	p.show(section)
}

func (p *Page) show(section Section) {
	p.closeBody()
	p.Lang = words.Lang(p.Terminal.Config.Screen.Language)
	p.section = section
	p.scroll = draw.Scroll{}
	p.result = new(atomic.Pointer[result])
	p.mayManage = p.Terminal.MayManage()
	p.picker = nil
	p.body = p.describe(section).open()
}

func (p *Page) closeBody() {
	if p.body.close != nil {
		p.body.close()
	}
	p.body = body{}
}

// Close stops what is under way.
func (p *Page) Close() {
	p.closeBody()
	p.endImport()
}

// Follow finishes work that has been done in the background. Call it before each frame, whichever tab is shown.
func (p *Page) Follow() {
	if done := p.slow.Done(); done != nil {
		p.slow.Stop()
		if p.report(done.Err, "") {
			done.Value()
		}
	}
	p.followImport()
}

// slowly does work off the window's goroutine, and then what it returns on it.
func (p *Page) slowly(work func(context.Context) (func(), error)) {
	if !p.slow.Started() {
		p.report(nil, p.T("お待ちください…", "Please wait…"))
		p.slow.Start(p.Wake, work)
	}
}

// Dropped takes files that have been dropped on the window.
func (p *Page) Dropped(paths []string) {
	switch {
	case p.picker != nil:
		p.picker.OnPick(paths)
	case p.body.dropped != nil:
		p.body.dropped(paths)
	default:
		p.complain(p.T("ファイルは、「地図」「定型文・転送」「音声の通報」のページにドロップしてください", "Drop files on Maps, on Cards, transfer, or on Voice calls"))
	}
}

// Paint draws the tab in r.
func (p *Page) Paint(pen *draw.Pen, r draw.Rect) {
	p.Pen = pen
	p.Lang = words.Lang(p.Terminal.Config.Screen.Language)
	p.Fill(r, 7, p.Panel)
	r = r.Inset(12, 10)
	if p.body.whole != nil {
		p.bindMenu()
		p.body.whole(r)
		return
	}
	menu := r.CutLeft(min(216, r.W/4))
	r.CutLeft(22)
	r.W = min(r.W, widest)
	busy := p.picker != nil || p.showsImport()
	if p.setUp != nil {
		p.steps(menu, &r, busy)
	} else {
		p.menu(menu)
	}
	p.Text(r.CutTop(40), draw.Bold(20, p.Ink), p.describe(p.section).title)
	switch {
	case p.picker != nil:
		p.picker.Paint(pen, p.Lang, r)
	case p.showsImport():
		p.paintImport(r)
	default:
		p.flowWithReply(r, p.body.flow)
	}
}

func (p *Page) flowWithReply(r draw.Rect, flow func(rest *draw.Rect)) {
	content := func(rest *draw.Rect) {
		rest.CutRight(12)
		flow(rest)
	}
	var reply draw.Paragraph
	if shown := p.result.Load(); shown != nil && shown.problem {
		reply = p.Set(draw.Bold(15, p.Caution), "▲ "+shown.text, r.W)
	} else if shown != nil && strings.HasSuffix(shown.text, "…") {
		reply = p.Set(draw.Bold(15, p.Muted), shown.text, r.W)
	} else if shown != nil && shown.text != "" {
		reply = p.Set(draw.Bold(15, p.Good), "✓ "+shown.text, r.W)
	}
	p.Bind(keys.PageDown, func() { p.scroll.Offset += r.H / 2 })
	p.Bind(keys.PageUp, func() { p.scroll.Offset -= r.H / 2 })
	p.Flow(r.CutTop(min(p.HeightOf(r.W, content), max(r.H/2, r.H-reply.H-6))), &p.scroll, content)
	if reply.Block != nil {
		p.Clip(r, func() { p.Paragraph(draw.Point{X: r.X, Y: r.Y + 4}, reply, draw.Range{}) })
	}
}

// report shows how an action went, and returns whether it went through.
func (p *Page) report(err error, done string) bool {
	p.mayManage = p.Terminal.MayManage()
	switch {
	case err == nil:
		p.result.Store(&result{text: done})
	case errors.Is(err, terminal.ErrCallsOpen):
		p.complain(p.T("通報への対応が終わってから行ってください", "Do this when no call is open"))
	case errors.Is(err, terminal.ErrDrillLink):
		p.complain(p.T("デモや訓練の接続には、ここでは切り替えられません", "A connection to or from a demo or drill cannot be changed here"))
	default:
		p.complain(terminal.Explain(p.Lang, err))
	}
	return err == nil || errors.Is(err, terminal.ErrNotSaved)
}

func (p *Page) complain(text string) { p.result.Store(&result{text, true}) }

func (p *Page) change(change func(*config.Config)) bool {
	err := p.Terminal.Change(change)
	p.Lang = words.Lang(p.Terminal.Config.Screen.Language)
	if p.Terminal.Drill {
		return p.report(err, p.T("変更しました（デモと訓練では保存されません）", "Changed (a demo or drill saves no settings)"))
	}
	return p.report(err, p.T("保存しました", "Saved"))
}

// pick has a file or a folder chosen, starting near a path, or where the last one was.
func (p *Page) pick(title string, wanted files.Wanted, near string, picked func(paths []string)) {
	p.picker = &files.Picker{Title: title, Wanted: wanted, Wake: p.Wake}
	p.picker.OnCancel = func() { p.picker = nil }
	p.picker.OnPick = func(paths []string) {
		p.picker = nil
		p.lastPick = paths[0]
		picked(paths)
	}
	p.picker.Open(cmp.Or(near, p.lastPick))
}
