// Package settings is the settings tab.
package settings

import (
	"errors"
	"sync/atomic"

	"hinomi/internal/config"
	"hinomi/internal/terminal"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

const (
	indent = 190
)

// Page is the tab's state.
type Page struct {
	Terminal *terminal.Terminal
	Wake     func() // asks for a frame, from any goroutine
	PINHint  string // in the demo

	*draw.Pen
	words.Lang
	index     int
	section   func(rest *draw.Rect)
	scroll    draw.Scroll
	mayManage bool
	result    *atomic.Pointer[result]
}

// result is the reply to the last action.
type result struct {
	text    string
	problem bool
}

type section struct {
	title string
	open  func() func(rest *draw.Rect)
}

// Operators is the index of the section in which one signs in.
const Operators = 5

func (p *Page) sections() []section {
	plain := func(content func(*draw.Rect)) func() func(*draw.Rect) {
		return func() func(*draw.Rect) { return content }
	}
	return []section{
		{p.T("接続", "Connection"), p.openConnection},
		{p.T("隣接消防", "Neighbours"), p.openNeighbours},
		{p.T("定型文・転送", "Cards, transfer"), p.openCalls},
		{p.T("音", "Sound"), plain(p.sound)},
		{p.T("表示", "Display"), plain(p.display)},
		{p.T("指令員", "Operators"), p.openOperators},
		{p.T("地図・管轄", "Maps, area"), p.openMaps},
		{p.T("キー一覧", "Keys"), plain(p.keys)},
	}
}

// Open shows a section afresh. A negative index is the one shown last.
func (p *Page) Open(index int) {
	if index >= 0 {
		p.index = index
	}
	p.scroll, p.result, p.mayManage = draw.Scroll{}, new(atomic.Pointer[result]), p.Terminal.MayManage()
	p.section = p.sections()[p.index].open()
}

// Paint draws the tab in r.
func (p *Page) Paint(pen *draw.Pen, r draw.Rect) {
	p.Pen, p.Lang = pen, words.Lang(p.Terminal.Config.Screen.Language)
	p.Fill(r, 7, p.Panel)
	r = r.Inset(12, 10)
	menu := r.CutLeft(min(200, r.W/4))
	for i, part := range p.sections() {
		button := draw.Button{Label: part.title, Key: keys.Numbered(i + 1), Size: 14, Do: func() { p.Open(i) }}
		if i == p.index {
			button.Look = draw.Primary
		}
		p.Button(menu.CutTop(44).Inset(0, 3), button)
	}
	r.CutLeft(22)
	r.W = min(r.W, 820)
	p.Text(r.CutTop(44), draw.Bold(20, p.Ink), p.sections()[p.index].title)
	content := func(rest *draw.Rect) {
		rest.CutRight(12)
		p.section(rest)
	}
	var reply draw.Paragraph
	if shown := p.result.Load(); shown != nil && shown.problem {
		reply = p.Set(draw.Bold(15, p.Caution), "▲ "+shown.text, r.W)
	} else if shown != nil {
		reply = p.Set(draw.Bold(15, p.Good), "✓ "+shown.text, r.W)
	}
	p.Flow(r.CutTop(min(p.HeightOf(r.W, content), r.H-reply.H-6)), &p.scroll, content)
	if reply.Block != nil {
		p.Paragraph(draw.Point{X: r.X, Y: r.Y + 6}, reply, draw.Range{})
	}
}

// report shows how an action went, and returns whether it went through.
func (p *Page) report(err error, done string) bool {
	p.mayManage = p.Terminal.MayManage()
	switch {
	case err == nil:
		p.result.Store(&result{text: done})
	case errors.Is(err, terminal.ErrNotSaved):
		p.result.Store(&result{words.Join(p.T("変更は有効ですが、ファイルに保存できませんでした。", ""), err.Error()), true})
		return true
	case errors.Is(err, terminal.ErrCallsOpen):
		p.result.Store(&result{p.T("通報への対応が終わってから行ってください", "Do this when no call is open"), true})
	case errors.Is(err, terminal.ErrDrillLink):
		p.result.Store(&result{p.T("デモや訓練の接続には、ここでは切り替えられません", "A connection to or from a demo or drill cannot be changed here"), true})
	default:
		p.result.Store(&result{terminal.Explain(p.Lang, err), true})
	}
	return err == nil
}

func (p *Page) change(change func(*config.Config)) bool {
	err := p.Terminal.Change(change)
	p.Lang = words.Lang(p.Terminal.Config.Screen.Language)
	if p.Terminal.Drill {
		return p.report(err, p.T("変更しました（デモと訓練では保存されません）", "Changed (a demo or drill saves no settings)"))
	}
	return p.report(err, p.T("保存しました", "Saved"))
}

// guard says, above settings that are the whole center's, if they cannot be changed now.
func (p *Page) guard(rest *draw.Rect) {
	if !p.mayManage {
		p.Wrap(rest, draw.Bold(13.5, p.Caution), p.T("▲ 変更するには、管理者がサインインしてください（Alt+L）", "▲ A supervisor must sign in to change these (Alt+L)"))
		rest.CutTop(8)
	}
}

func (p *Page) note(rest *draw.Rect, text string) {
	p.Wrap(rest, draw.Plain(13, p.Muted), text)
	rest.CutTop(10)
}

func (p *Page) labelWidth(rest *draw.Rect) float32 { return min(indent, rest.W/3) }

func (p *Page) buttons(rest *draw.Rect, buttons ...draw.Button) {
	row := rest.CutTop(view.RowHeight+12).Inset(0, 5)
	if rest.W >= 560 {
		row.CutLeft(p.labelWidth(rest))
	}
	p.Buttons(row, buttons...)
}

type option[T comparable] struct {
	value T
	label string
}

// choose draws one button for each option. key moves on to the next.
func choose[T comparable](p *Page, rest *draw.Rect, label string, key draw.Key, current T, options []option[T], set func(T)) {
	stacked := rest.W < 560
	if stacked {
		p.Text(rest.CutTop(22), draw.Plain(13.5, p.Muted), label)
	}
	row := rest.CutTop(view.RowHeight)
	rest.CutTop(10)
	if !stacked {
		p.Text(row.CutLeft(p.labelWidth(rest)), draw.Plain(13.5, p.Muted), label)
	}
	p.KeyCap(row.CutRight(54), key, p.Muted)
	row.CutRight(8)
	p.Bind(key, func() { set(options[0].value) })
	var buttons []draw.Button
	for i, o := range options {
		button := draw.Button{Label: o.label, Size: 14, Do: func() { set(o.value) }}
		if o.value == current {
			button.Label, button.Look = "✓ "+o.label, draw.Primary
			p.Bind(key, func() { set(options[(i+1)%len(options)].value) })
		}
		buttons = append(buttons, button)
	}
	p.Buttons(row, buttons...)
}

// setting is choose for one field of the settings.
func setting[T comparable](p *Page, rest *draw.Rect, label string, key draw.Key, field func(*config.Config) *T, options ...option[T]) {
	choose(p, rest, label, key, *field(&p.Terminal.Config), options, func(value T) {
		p.change(func(c *config.Config) { *field(c) = value })
	})
}

func (p *Page) toggle(rest *draw.Rect, label string, key draw.Key, field func(*config.Config) *bool) {
	setting(p, rest, label, key, field, option[bool]{true, p.T("使う", "On")}, option[bool]{false, p.T("使わない", "Off")})
}
