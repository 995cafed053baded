package settings

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"hinomi/internal/config"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
)

func splitNames(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(",，、 　", r) })
}

func (p *Page) openMaps() func(rest *draw.Rect) {
	// The form edits strings, so the list passes through one.
	area := strings.Join(p.Terminal.Config.Center.Municipalities, "、")
	form := p.newTextForm(
		&textSetting{japanese: "管轄の市区町村", english: "Our municipalities", field: func(*config.Config) *string { return &area }},
		&textSetting{japanese: "オンライン地図", english: "Online tiles", field: func(c *config.Config) *string { return &c.Maps.OnlineURL }},
		&textSetting{japanese: "その出典", english: "Their credit", field: func(c *config.Config) *string { return &c.Maps.Credit }},
	)
	return func(rest *draw.Rect) {
		p.guard(rest)
		p.drawTextForm(rest, form)
		save := p.saveButton(form)
		save.Do = func() {
			names := splitNames(form.settings[0].Text())
			edits := p.edits(form)
			changed := !slices.Equal(names, p.Terminal.Config.Center.Municipalities)
			p.change(func(c *config.Config) {
				edits(c)
				if changed {
					c.Center.Municipalities = names
				}
			})
		}
		p.buttons(rest, save)
		p.note(rest, p.T("市区町村は、名前かコードを「、」で区切ります。オンライン地図には、{z}/{x}/{y} を含む URL か、gsi（地理院タイル）を入力します。",
			"Separate the municipalities' names or codes with commas. Online tiles are a URL with {z}/{x}/{y}, or gsi for 地理院タイル."))
		p.Wrap(rest, draw.Bold(13.5, p.Caution), p.T("▲ オンライン地図を使うと、通報者のいる場所が地図のサーバーに伝わります。空欄なら通信しません。",
			"▲ Online tiles tell their server where a caller is. With the field empty, nothing is sent."))
		rest.CutTop(10)
		p.installedMaps(rest)
	}
}

func (p *Page) installedMaps(rest *draw.Rect) {
	const most = 12
	survey := p.Terminal.Maps.Survey()
	p.Text(rest.CutTop(28), draw.Bold(15, p.Ink), fmt.Sprintf(p.T("登録済みのデータ  %d", "Installed data  %d"), len(survey.Datasets)))
	if survey.Fault != "" {
		p.Wrap(rest, draw.Bold(13.5, p.Caution), "▲ "+survey.Fault)
	}
	for _, dataset := range survey.Datasets[max(0, len(survey.Datasets)-most):] {
		p.Text(rest.CutTop(21), draw.Plain(13, p.Ink), words.Join(filepath.Base(dataset.Source), dataset.Contents))
	}
	rest.CutTop(6)
	p.note(rest, p.T("登録は hinomi maps import、一覧は hinomi maps list で行います。起動中でも数秒で反映されます。",
		"hinomi maps import adds data, and hinomi maps list shows all of it. A running desk takes it up within seconds."))
}
