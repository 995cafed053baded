package settings

import (
	"regexp"
	"slices"
	"strings"

	"hinomi/internal/config"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
)

type neighbourForm struct {
	editor.Form
	list          draw.List
	id, name, tel editor.Editor
	area          area
}

func (p *Page) openNeighbours() body {
	n := new(neighbourForm)
	n.id.Limit = 15
	n.name.Limit = 60
	n.tel.Limit = 30
	n.list.OnChoose = func() { n.show(p.Terminal.Config.Neighbours[n.list.Index]) }
	n.startNew()
	return body{
		flow: func(rest *draw.Rect) { p.neighbours(rest, n) },
		save: func(then func()) {
			if n.id.Text()+n.name.Text()+n.tel.Text() == "" || p.saveNeighbour(n) {
				then()
			}
		},
	}
}

func (n *neighbourForm) show(neighbour config.Neighbour) {
	n.id.Reset(neighbour.ID)
	n.name.Reset(neighbour.Name)
	n.tel.Reset(neighbour.Tel)
	n.area.reset(neighbour.Municipalities)
}

func (n *neighbourForm) startNew() {
	n.list.Index, n.Focus = -1, &n.id
	n.show(config.Neighbour{})
}

func (p *Page) neighbours(rest *draw.Rect, n *neighbourForm) {
	all := p.Terminal.Config.Neighbours
	p.guard(rest)
	p.note(rest, p.T("転送先に選べる消防です。電話番号は、転送できなかったときに表示します。↑↓ で選ぶと編集できます。",
		"The centers offered for a transfer. The phone number is shown if one fails. Choose one with ↑ ↓ to edit it."))
	p.table(rest, &n.list, len(all), func(r draw.Rect, i int) {
		r.CutRight(p.TextRight(r, draw.Plain(13.5, p.Ink), words.Join(all[i].ID, words.Phone(all[i].Tel))) + 8)
		p.Text(r, draw.Bold(14.5, p.Ink), all[i].Name)
	})
	n.Cycle(p.Pen, &n.id, &n.name, &n.tel, &n.area.search)
	n.Labelled(p.Pen, rest, p.labelWidth(rest), p.T("識別子", "Identifier"), &n.id, p.T("その消防の識別子（事業者に確認）", "That center's, from your NET119 operator"))
	n.Labelled(p.Pen, rest, p.labelWidth(rest), p.T("名前", "Name"), &n.name, p.T("例：", "")+"架空市消防本部")
	n.Labelled(p.Pen, rest, p.labelWidth(rest), p.T("電話番号", "Phone"), &n.tel, p.T("例：", "")+"03-0000-1119")
	rows := 0
	if n.Focus == &n.area.search {
		rows = 4
	}
	p.drawArea(rest, &n.area, &n.Form, rows)
	p.editButtons(rest, n.list.Index >= 0, n.startNew, func() { p.saveNeighbour(n) }, func() {
		isChosen := p.chosenNeighbour(n)
		if p.change(func(c *config.Config) { c.Neighbours = slices.DeleteFunc(c.Neighbours, isChosen) }) {
			n.startNew()
		}
	})
}

// chosenNeighbour goes by the identifier, as the file may list the neighbours otherwise by now.
func (p *Page) chosenNeighbour(n *neighbourForm) func(config.Neighbour) bool {
	chosen := ""
	if n.list.Index >= 0 {
		chosen = p.Terminal.Config.Neighbours[n.list.Index].ID
	}
	return func(neighbour config.Neighbour) bool { return chosen != "" && strings.EqualFold(neighbour.ID, chosen) }
}

func (p *Page) saveNeighbour(n *neighbourForm) bool {
	isChosen := p.chosenNeighbour(n)
	edited := config.Neighbour{
		ID:             strings.TrimSpace(n.id.Text()),
		Name:           strings.TrimSpace(n.name.Text()),
		Tel:            strings.TrimSpace(n.tel.Text()),
		Municipalities: n.area.names(),
	}
	saved := p.change(func(c *config.Config) {
		if index := slices.IndexFunc(c.Neighbours, isChosen); index >= 0 {
			c.Neighbours[index] = edited
		} else {
			c.Neighbours = append(c.Neighbours, edited)
		}
	})
	if saved {
		n.startNew()
	} else {
		p.complain(neighbourKey.ReplaceAllString(p.result.Load().text, p.T("識別子：", "Identifier: ")))
	}
	return saved
}

var neighbourKey = regexp.MustCompile(`neighbours\.\d+\.id: `)

// table is a list in a frame.
func (p *Page) table(rest *draw.Rect, list *draw.List, count int, row func(r draw.Rect, index int)) {
	r := rest.CutTop(float32(min(max(count, 2), 5))*32 + 6)
	rest.CutTop(12)
	p.Box(r, 6, p.Panel, p.Border, 1)
	p.List(r.Inset(3, 3), list, count, 32, row)
	if count == 0 {
		p.TextCentre(r, draw.Plain(14, p.Muted), p.T("まだ登録がありません", "None yet"))
	}
}

// editButtons adds a row to a table or, when one is chosen, saves or removes it.
func (p *Page) editButtons(rest *draw.Rect, chosen bool, startNew, save, remove func()) {
	if !chosen {
		p.buttons(rest, draw.Button{Label: p.T("追加", "Add"), Key: keys.Send, Look: draw.Primary, Do: save})
		return
	}
	p.buttons(rest,
		draw.Button{Label: p.T("保存", "Save"), Key: keys.Send, Look: draw.Primary, Do: save},
		draw.Button{Label: p.T("新規", "New"), Key: "Alt+N", Do: startNew},
		draw.Button{Label: p.T("削除", "Remove"), Key: "Alt+D", Do: remove})
}
