package settings

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"hinomi/internal/terminal/imports"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/ui/internal/files"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/task"
)

// mapsView is the section's state.
type mapsView struct {
	survey   *mapdata.Survey // for which the holdings are
	holdings task.Task[[]maps.Holding]
	removing int // the dataset whose removal has been asked for once
}

func (p *Page) openMaps() body {
	v := new(mapsView)
	importMaps := func(paths []string) { p.startImport(imports.Maps, paths) }
	flow := func(rest *draw.Rect) {
		p.guard(rest)
		row := rest.CutTop(44).Inset(0, 5)
		title := p.T("地図のファイルか、それを入れたフォルダ。ZIP は展開しなくて構いません", "A map file, or a folder of them. A ZIP need not be unpacked")
		add := draw.Button{Label: p.T("ファイルを登録する…", "Import files…"), Key: importKey, Look: draw.Primary, Size: 14}
		add.Do = p.managing(func() { p.pick(title, files.File|files.Folder, "", importMaps) })
		p.Button(row.CutLeft(p.ButtonWidth(add)), add)
		p.Text(row.Inset(12, 0), draw.Plain(13, p.Muted), p.T("この画面にドラッグしても登録できます。", "Or drop them on this page."))
		p.coverage(rest, v)
		p.installedMaps(rest, v)
	}
	return body{flow: flow, dropped: importMaps, close: v.holdings.Stop}
}

// need is a kind of data that a desk should have.
type need struct {
	name, use, source string
	has               func(maps.Holding) bool
}

func (p *Page) needs() []need {
	openData := p.T("市区町村のオープンデータか、名前と緯度・経度のある独自の表（CSV、Excel）", "Your municipality's open data, or your own table of names and coordinates")
	return []need{
		{
			p.T("市区町村の境界", "Boundaries"), p.T("管轄の判定", "Whose call it is"),
			p.T("国土数値情報の「行政区域」（nlftp.mlit.go.jp）。都道府県の ZIP をそのまま登録", "国土数値情報 行政区域 (nlftp.mlit.go.jp): the prefecture's ZIP as it is"),
			func(maps.Holding) bool { return true },
		},
		{
			p.T("道路地図", "Street map"), p.T("地図の背景", "The map itself"),
			p.T("extract.bbbike.org で範囲と「MB vector tiles openmaptiles」を選び、届いた ZIP を登録",
				"extract.bbbike.org: pick your area and MB vector tiles openmaptiles, and import its ZIP"),
			func(h maps.Holding) bool { return h.Streets >= 95 },
		},
		{
			p.T("町丁目", "Towns"), p.T("住所の表示と検索", "Addresses"),
			p.T("位置参照情報の「大字・町丁目レベル」（nlftp.mlit.go.jp/isj）の ZIP", "位置参照情報 大字・町丁目レベル (nlftp.mlit.go.jp/isj): its ZIP"),
			func(h maps.Holding) bool { return h.Towns },
		},
		{
			p.T("住居・地番", "Houses, lots"), p.T("番地までの住所", "Addresses to the house"),
			p.T("デジタル庁の「アドレス・ベース・レジストリ」。町字と、住居表示・地番の名前と位置（_pos）",
				"The Digital Agency's アドレス・ベース・レジストリ: 町字, and names and positions (_pos)"),
			func(h maps.Holding) bool { return h.Houses },
		},
		{
			p.T("駅・目標物", "Landmarks"), p.T("場所の確認", "Confirming the place"),
			p.T("国土数値情報の「鉄道」（nlftp.mlit.go.jp）か、独自の表", "国土数値情報 鉄道 (nlftp.mlit.go.jp), or your own table"),
			func(h maps.Holding) bool { return h.Landmarks },
		},
		{"AED", p.T("最寄りの AED", "The nearest AED"), openData, func(h maps.Holding) bool { return h.AEDs }},
		{p.T("消火栓・水槽", "Hydrants, tanks"), p.T("火災の水利", "Water for a fire"), openData, func(h maps.Holding) bool { return h.Water }},
	}
}

// coverage says, for each kind of data, which of our municipalities lack it and where it is published.
func (p *Page) coverage(rest *draw.Rect, v *mapsView) {
	survey := p.Terminal.Maps.Survey()
	if survey != v.survey {
		v.survey = survey
		v.holdings.Start(p.Wake, p.Terminal.Maps.Holdings)
	}
	p.heading(rest, p.T("管轄のデータ", "What there is for our area"))
	ours := p.Terminal.Config.Center.Municipalities
	if len(ours) == 0 {
		p.caution(rest, p.T("「消防・管轄」で市区町村を選ぶと、足りないデータがわかります。", "Choose your municipalities under Center, area, to see what is missing."))
	}
	if survey.Fault != "" {
		p.caution(rest, p.Reword(survey.Fault))
	}
	var holdings []maps.Holding
	if done := v.holdings.Done(); done != nil {
		holdings = done.Value
	}
	unbounded := mapdata.Unbounded(ours, holdings)
	for i, n := range p.needs() {
		var lacking []string
		for _, holding := range holdings {
			if !n.has(holding) {
				lacking = append(lacking, holding.Municipality)
			}
		}
		if i == 0 {
			lacking = unbounded
		}
		p.needRow(rest, n, p.verdict(v, i == 0, len(holdings), lacking))
	}
}

type verdict struct {
	text  string
	whole bool
}

func (p *Page) verdict(v *mapsView, ofBoundaries bool, known int, lacking []string) verdict {
	const named = 3
	switch {
	case v.holdings.Running():
		return verdict{text: "…", whole: true}
	case known == 0 && !ofBoundaries && len(v.survey.Datasets) > 0:
		return verdict{text: p.T("境界を登録するとわかります", "Known once there are boundaries")}
	case known == 0, len(lacking) == known && !ofBoundaries:
		return verdict{text: p.T("× ありません", "× Missing")}
	case len(lacking) == 0:
		return verdict{p.T("✓ あります", "✓ There"), true}
	}
	text := p.T("△ 不足：", "△ Missing for ") + strings.Join(lacking[:min(named, len(lacking))], p.T("、", ", "))
	if len(lacking) > named {
		text += fmt.Sprintf(p.T(" ほか %d", " and %d more"), len(lacking)-named)
	}
	return verdict{text: text}
}

func (p *Page) needRow(rest *draw.Rect, n need, found verdict) {
	ink := p.Caution
	if found.whole {
		ink = p.Good
	}
	row := rest.CutTop(24)
	p.Text(row.CutLeft(130), draw.Bold(14, p.Ink), n.name)
	p.Text(row.CutLeft(170), draw.Plain(13, p.Muted), n.use)
	p.Text(row, draw.Bold(13.5, ink), found.text)
	if !found.whole {
		source := p.Set(draw.Plain(12.5, p.Ink), p.T("入手先：", "From: ")+n.source, rest.W-130)
		p.Paragraph(draw.Point{X: rest.X + 130, Y: rest.CutTop(source.H + 2).Y}, source, draw.Range{})
	}
	p.Fill(rest.CutTop(1), 0, p.Border)
}

func (p *Page) installedMaps(rest *draw.Rect, v *mapsView) {
	const most = 100
	datasets := v.survey.Datasets
	rest.CutTop(8)
	p.heading(rest, fmt.Sprintf(p.T("登録済みのデータ  %d", "Installed data  %d"), len(datasets)))
	for _, dataset := range slices.Backward(datasets[max(0, len(datasets)-most):]) {
		row := rest.CutTop(28)
		remove := draw.Button{Label: p.T("削除", "Remove"), Look: draw.Quiet, Size: 12.5, Subject: dataset.Source}
		remove.Do = p.managing(func() { v.removing = dataset.ID })
		if v.removing == dataset.ID {
			remove.Label, remove.Look = p.T("もう一度押すと削除", "Again to remove it"), draw.Warning
			remove.Do = p.managing(func() { p.removeDataset(dataset) })
		}
		if !p.Terminal.Drill {
			p.ButtonRight(&row, remove)
		}
		p.Text(row, draw.Plain(13, p.Ink), words.Join(filepath.Base(dataset.Source), p.Reword(dataset.Contents)))
	}
}

func (p *Page) removeDataset(dataset maps.Dataset) {
	dir, _ := p.Terminal.Config.MapsDir() // the terminal has found its data folder
	p.slowly(func(ctx context.Context) (func(), error) {
		_, err := maps.Remove(ctx, dir, []string{strconv.Itoa(dataset.ID)})
		return func() {
			p.Terminal.Maps.Configure(&p.Terminal.Config)
			p.Terminal.Desk.Log("imported", words.Join("remove", filepath.Base(dataset.Source)))
			p.report(nil, p.T("削除しました", "Removed"))
		}, err
	})
}
