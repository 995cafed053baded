package settings

import (
	"regexp"
	"slices"

	"hinomi/internal/config"
	"hinomi/internal/text/japan"
	"hinomi/internal/text/keys"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
)

// area is a center's municipalities, as they are picked from the list of Japan's.
type area struct {
	chosen  []string
	search  editor.Editor
	list    draw.List
	matches []string
}

func (a *area) reset(chosen []string) {
	a.chosen = slices.Clone(chosen)
	a.search.Limit = 2000
	a.search.OnChange = a.find
	a.search.Reset("")
	a.find()
}

func (a *area) find() {
	a.matches = japan.Find(a.search.Text())
	a.list.Choose(-1)
	if a.search.Text() != "" {
		a.list.Choose(0)
	}
}

func (a *area) toggle(name string) {
	if index := slices.Index(a.chosen, name); index >= 0 {
		a.reset(slices.Delete(a.chosen, index, index+1))
	} else {
		a.reset(append(a.chosen, name))
	}
}

var wholeName = regexp.MustCompile(`[都道府県市区町村郡]$|^[0-9０-９]{2,6}$`)

// names returns what has been chosen, and any whole names that are still in the field. The list may lack one that is new.
func (a *area) names() []string {
	names := slices.Clone(a.chosen)
	for _, typed := range splitNames(a.search.Text()) {
		if found := japan.Find(typed); len(found) == 1 {
			typed = found[0]
		}
		if wholeName.MatchString(typed) && !slices.Contains(names, typed) {
			names = append(names, typed)
		}
	}
	return names
}

// drawArea shows this many rows of the list.
func (p *Page) drawArea(rest *draw.Rect, a *area, f *editor.Form, rows int) {
	const rowHeight = 28
	width := p.labelWidth(rest)
	hint := p.T("名前の一部を漢字で入力して、一覧から選びます", "Type part of a name in kanji, and pick from the list")
	f.Labelled(p.Pen, rest, width, p.T("管轄の市区町村", "Municipalities"), &a.search, hint)
	if rows > 0 {
		box := rest.CutTop(float32(rows)*rowHeight + 6)
		box.CutLeft(width)
		rest.CutTop(6)
		p.Box(box, 6, p.Panel, p.Border, 1)
		p.List(box.Inset(3, 3), &a.list, len(a.matches), rowHeight, func(r draw.Rect, i int) {
			name := a.matches[i]
			p.OnNamedClick(r, name, func() { a.toggle(name) })
			if slices.Contains(a.chosen, name) {
				p.TextRight(r, draw.Bold(13, p.Good), p.T("✓ 選択済み", "✓ Chosen"))
			}
			p.Text(r, draw.Plain(14, p.Ink), name)
		})
		if len(a.matches) == 0 {
			p.TextCentre(box, draw.Plain(13, p.Muted), p.T("一覧にありません。正式な名前なら、Enter でそのまま加えます", "It is not listed. Enter adds a whole name as it is"))
		}
	}
	if f.Focus == &a.search {
		p.Bind(keys.Enter, func() {
			if a.list.Index >= 0 && a.list.Index < len(a.matches) {
				a.toggle(a.matches[a.list.Index])
			} else {
				a.reset(a.names())
			}
		})
	}
	p.drawChosen(rest, a)
}

func (p *Page) drawChosen(rest *draw.Rect, a *area) {
	var row draw.Rect
	label := p.T("選んだ市区町村", "Chosen")
	for _, name := range a.chosen {
		button := draw.Button{Label: name + "  ×", Size: 13, Do: func() { a.toggle(name) }}
		if p.ButtonWidth(button) > row.W {
			row = rest.CutTop(34).Inset(0, 2)
			p.Text(row.CutLeft(p.labelWidth(rest)), draw.Plain(13.5, p.Muted), label)
			label = ""
		}
		p.Button(row.CutLeft(min(row.W, p.ButtonWidth(button))), button)
		row.CutLeft(6)
	}
}

func (p *Page) openCenter() body {
	f := p.newForm(
		textField("center.name", p.T("消防の名前", "Center's name"), p.T("例：見本市消防局", "見本市消防局"), func(c *config.Config) *string { return &c.Center.Name }),
		textField("center.desk", p.T("卓の名前", "Desk"), p.T("例：1番卓", "Desk 1"), func(c *config.Config) *string { return &c.Center.Desk }),
	)
	ours := new(area)
	ours.reset(p.Terminal.Config.Center.Municipalities)
	flow := func(rest *draw.Rect) {
		p.guard(rest)
		p.cycle(f, &ours.search)
		for _, one := range f.fields {
			p.drawField(rest, f, one)
		}
		p.drawArea(rest, ours, &f.Form, 7)
		p.buttons(rest, p.saveButton())
		p.note(rest, p.T("管轄は、通報の場所が管内かどうかの判定と、地震・津波の地域に使います。都道府県や政令市を選ぶと、その全域になります。",
			"The area decides which calls and earthquake warnings are ours. A prefecture or a designated city covers all that is in it."))
	}
	save := func(then func()) {
		names := ours.names()
		changed := !slices.Equal(names, p.Terminal.Config.Center.Municipalities)
		saved := p.saveForm(f, func(c *config.Config) {
			if changed {
				c.Center.Municipalities = names
			}
		})
		if saved {
			ours.reset(names)
			then()
		}
	}
	return body{flow: flow, save: save}
}
