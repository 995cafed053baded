package settings

import (
	"slices"
	"strings"

	"hinomi/internal/config"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
)

type neighbours struct {
	editor.Form
	list                draw.List
	id, name, tel, area editor.Editor
}

func (p *Page) openNeighbours() func(rest *draw.Rect) {
	n := new(neighbours)
	n.id.Limit = 15
	n.name.Limit = 60
	n.tel.Limit = 30
	n.area.Limit = 2000
	n.list.OnChoose = func() { n.show(p.Terminal.Config.Neighbours[n.list.Index]) }
	n.startNew()
	return func(rest *draw.Rect) { p.neighbours(rest, n) }
}

func (n *neighbours) show(neighbour config.Neighbour) {
	n.id.Reset(neighbour.ID)
	n.name.Reset(neighbour.Name)
	n.tel.Reset(neighbour.Tel)
	n.area.Reset(strings.Join(neighbour.Municipalities, "、"))
}

func (n *neighbours) startNew() {
	n.list.Index, n.Focus = -1, &n.id
	n.show(config.Neighbour{})
}

func (p *Page) neighbours(rest *draw.Rect, n *neighbours) {
	all := p.Terminal.Config.Neighbours
	p.guard(rest)
	p.note(rest, p.T("転送先に選べる消防です。電話番号は、転送できなかったときに表示します。↑↓ で選ぶと編集できます。",
		"The centers offered for a transfer. The phone number is shown if one fails. Choose one with ↑ ↓ to edit it."))
	p.table(rest, &n.list, len(all), func(r draw.Rect, i int) {
		r.CutRight(p.TextRight(r, draw.Plain(13.5, p.Ink), words.Join(all[i].ID, words.Phone(all[i].Tel))) + 8)
		p.Text(r, draw.Bold(14.5, p.Ink), all[i].Name)
	})
	n.Cycle(p.Pen, &n.id, &n.name, &n.tel, &n.area)
	n.Labelled(p.Pen, rest, p.labelWidth(rest), p.T("識別子", "Identifier"), &n.id, "kakuu")
	n.Labelled(p.Pen, rest, p.labelWidth(rest), p.T("名前", "Name"), &n.name, "架空市消防本部")
	n.Labelled(p.Pen, rest, p.labelWidth(rest), p.T("電話番号", "Phone"), &n.tel, "03-0000-1119")
	n.Labelled(p.Pen, rest, p.labelWidth(rest), p.T("管轄の市区町村", "Municipalities"), &n.area, "架空県架空市、架空県試験町")

	chosen := ""
	if n.list.Index >= 0 {
		chosen = all[n.list.Index].ID
	}
	isChosen := func(neighbour config.Neighbour) bool { return chosen != "" && strings.EqualFold(neighbour.ID, chosen) }
	apply := func(change func(*config.Config)) func() {
		return func() {
			if p.change(change) {
				n.startNew()
			}
		}
	}
	p.editButtons(rest, chosen != "", n.startNew, apply(func(c *config.Config) {
		index := slices.IndexFunc(c.Neighbours, isChosen)
		if index < 0 {
			index = len(c.Neighbours)
			c.Neighbours = append(c.Neighbours, config.Neighbour{})
		}
		edited := &c.Neighbours[index]
		edited.ID = strings.TrimSpace(n.id.Text())
		edited.Name = strings.TrimSpace(n.name.Text())
		edited.Tel = strings.TrimSpace(n.tel.Text())
		edited.Municipalities = splitNames(n.area.Text())
	}), apply(func(c *config.Config) { c.Neighbours = slices.DeleteFunc(c.Neighbours, isChosen) }))
}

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
		p.buttons(rest, draw.Button{Label: p.T("追加", "Add"), Key: keys.Send, Look: draw.Primary, Size: 14, Do: save})
		return
	}
	p.buttons(rest,
		draw.Button{Label: p.T("保存", "Save"), Key: keys.Send, Look: draw.Primary, Size: 14, Do: save},
		draw.Button{Label: p.T("新規", "New"), Key: "Alt+N", Size: 14, Do: startNew},
		draw.Button{Label: p.T("削除", "Remove"), Key: "Alt+D", Size: 14, Do: remove})
}
