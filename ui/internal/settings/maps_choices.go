package settings

import (
	"strings"

	"hinomi/maps"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
)

// mapChoices says how to read map files that cannot be made out.
type mapChoices struct {
	editor.Form
	credit, crs, columns editor.Editor
	kind                 string
	skipFaulty           bool
}

func newMapChoices() *mapChoices {
	c := new(mapChoices)
	c.credit.Limit = 200
	c.crs.Limit = 40
	c.columns.Limit = 500
	return c
}

func (c *mapChoices) options() maps.ImportOptions {
	options := maps.ImportOptions{
		Credit:     strings.TrimSpace(c.credit.Text()),
		CRS:        strings.TrimSpace(c.crs.Text()),
		Kind:       c.kind,
		SkipFaulty: c.skipFaulty,
	}
	for _, column := range strings.FieldsFunc(c.columns.Text(), func(r rune) bool { return strings.ContainsRune(",，、", r) }) {
		role, heading, _ := strings.Cut(strings.Replace(column, "＝", "=", 1), "=")
		options.Columns = append(options.Columns, maps.Column{Role: strings.TrimSpace(role), Heading: strings.TrimSpace(heading)})
	}
	return options
}

func (p *Page) drawMapChoices(rest *draw.Rect, c *mapChoices) {
	width := p.labelWidth(rest)
	c.Cycle(p.Pen, &c.credit, &c.crs, &c.columns)
	c.Labelled(p.Pen, rest, width, p.T("地図に示す出典", "Credit on the map"), &c.credit, p.T("例：国土数値情報", "国土数値情報"))
	c.Labelled(p.Pen, rest, width, p.T("座標系", "Coordinate system"), &c.crs, p.T("空欄なら自動。例：", "Empty to tell. Or ")+"zone9, tokyo, EPSG:6677")
	c.Labelled(p.Pen, rest, width, p.T("列", "Columns"), &c.columns, p.T("空欄なら自動。例：", "Empty to tell. Or ")+"name=施設, lat=緯度, lon=経度")
	faulty := []option[bool]{{false, p.T("あれば中止する", "Stop the import")}, {true, p.T("飛ばす", "Skip them")}}
	choose(p, rest, p.T("読めないファイル", "Faulty files"), "Alt+F", c.skipFaulty, faulty, func(skip bool) { c.skipFaulty = skip })
	kinds := []option[string]{{"", p.T("自動", "Tell from each file")}}
	for _, kind := range maps.Kinds() {
		kinds = append(kinds, option[string]{kind, p.Reword(kind)})
	}
	label := p.T("種類（Alt+K）", "Kind (Alt+K)")
	var row []draw.Button
	for i, kind := range kinds {
		button := draw.Button{Label: kind.label, Do: func() { c.kind = kind.value }}
		if kind.value == c.kind {
			button.Label, button.Look = "✓ "+kind.label, draw.Primary
			p.Bind("Alt+K", func() { c.kind = kinds[(i+1)%len(kinds)].value })
		}
		row = append(row, button)
		if len(row) == 4 || i == len(kinds)-1 {
			p.labelledButtons(rest, label, row...)
			row, label = nil, ""
		}
	}
}
