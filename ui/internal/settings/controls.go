package settings

import (
	"hinomi/internal/config"
	"hinomi/internal/terminal/operators"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

const indent = 190

// guard says, above settings that are the whole center's, if they cannot be changed now.
func (p *Page) guard(rest *draw.Rect) {
	if !p.mayManage {
		p.caution(rest, p.T("変更するには、管理者がサインインしてください（Alt+L）", "A supervisor must sign in to change these (Alt+L)"))
	}
}

func (p *Page) note(rest *draw.Rect, text string) {
	p.Wrap(rest, draw.Plain(13, p.Muted), text)
	rest.CutTop(8)
}

func (p *Page) caution(rest *draw.Rect, text string) {
	p.Wrap(rest, draw.Bold(13.5, p.Caution), "▲ "+text)
	rest.CutTop(8)
}

func (p *Page) heading(rest *draw.Rect, text string) {
	p.Text(rest.CutTop(32), draw.Bold(15, p.Ink), text)
}

func (p *Page) labelWidth(rest *draw.Rect) float32 { return min(indent, rest.W/3) }

func (p *Page) buttons(rest *draw.Rect, buttons ...draw.Button) {
	p.labelledButtons(rest, "", buttons...)
}

func (p *Page) labelledButtons(rest *draw.Rect, label string, buttons ...draw.Button) {
	row := rest.CutTop(view.RowHeight+8).Inset(0, 3)
	if rest.W >= 560 || label != "" {
		p.Text(row.CutLeft(p.labelWidth(rest)), draw.Plain(13.5, p.Muted), label)
	}
	for i := range buttons {
		buttons[i].Size = 14
	}
	p.Buttons(row, buttons...)
}

// managing returns an action that only a supervisor may take.
func (p *Page) managing(do func()) func() {
	return func() {
		if p.Terminal.MayManage() {
			do()
		} else {
			p.report(operators.ErrNeedsSupervisor, "")
		}
	}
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
	rest.CutTop(6)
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

func (p *Page) onOff() []option[bool] {
	return []option[bool]{{true, p.T("使う", "On")}, {false, p.T("使わない", "Off")}}
}

func (p *Page) toggle(rest *draw.Rect, label string, key draw.Key, field func(*config.Config) *bool) {
	setting(p, rest, label, key, field, p.onOff()...)
}
