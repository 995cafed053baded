package settings

import (
	"context"
	"slices"

	"hinomi/internal/config"
	"hinomi/internal/records/backup"
	"hinomi/ui/internal/files"
	"hinomi/ui/internal/toolkit/draw"
)

func (p *Page) openAdvanced() body {
	inData := p.T("空欄なら、データフォルダの中", "Empty for one in the data folder")
	calls := []*field{
		numberField("calls.max", p.T("同時に受ける件数", "Most calls at once"), func(c *config.Config) *int { return &c.Calls.Max }),
		listField("calls.refuse_languages", p.T("断る言語", "Languages to refuse"), p.T("2 文字のコード。ふつうは空欄", "Two-letter codes. Usually empty"),
			func(c *config.Config) *[]string { return &c.Calls.RefuseLanguages }),
		listField("callee.photo_hosts", p.T("写真を取るホスト", "Photo hosts"), p.T("構内のアドレスにあるとき", "If they have private addresses"),
			func(c *config.Config) *[]string { return &c.Callee.PhotoHosts }),
		textField("callee.via_host", p.T("Via のホスト名", "Host in Via"), p.T("空欄なら、パソコンの名前", "Empty for the computer's name"),
			func(c *config.Config) *string { return &c.Callee.ViaHost }),
		pathField("callee.credential_file", p.T("認証情報のファイル", "Credential file"), p.T("URL に {credential} があるとき", "For a URL with {credential}"),
			files.File, func(c *config.Config) *string { return &c.Callee.CredentialFile }),
	}
	online := []*field{
		textField("maps.online_url", p.T("タイルの URL", "Tiles' URL"),
			p.T("gsi（地理院タイル）か、{z}/{x}/{y} を含む URL", "gsi for 地理院タイル, or a URL with {z}/{x}/{y}"),
			func(c *config.Config) *string { return &c.Maps.OnlineURL }),
		textField("maps.credit", p.T("その出典", "Their credit"), "", func(c *config.Config) *string { return &c.Maps.Credit }),
		numberField("maps.max_zoom", p.T("最大のズーム（0 は自動）", "Last zoom (0 to tell)"), func(c *config.Config) *int { return &c.Maps.MaxZoom }),
		numberField("maps.cache_mb", p.T("保存する量（MB）", "Cache (MB)"), func(c *config.Config) *int { return &c.Maps.CacheMB }),
	}
	folders := []*field{
		pathField("maps.dir", p.T("地図", "Maps"), inData, files.Folder,
			func(c *config.Config) *string { return &c.Maps.Dir }),
		pathField("drills.scenarios_dir", p.T("訓練のシナリオ", "Scenarios"), inData, files.Folder,
			func(c *config.Config) *string { return &c.Drills.ScenariosDir }),
		pathField("records.export_dir", p.T("記録の出力先", "Exports"), inData, files.Folder,
			func(c *config.Config) *string { return &c.Records.ExportDir }),
		pathField("data_dir", p.T("データフォルダ", "Data folder"), p.T("空欄なら、標準の場所", "Empty for the usual place"), files.Folder,
			func(c *config.Config) *string { return &c.DataDir }),
	}
	f := p.newForm(slices.Concat(calls, online, folders)...)
	group := func(rest *draw.Rect, title string, fields []*field) {
		p.heading(rest, title)
		for _, one := range fields {
			p.drawField(rest, f, one)
		}
	}
	flow := func(rest *draw.Rect) {
		p.guard(rest)
		p.cycle(f)
		p.Buttons(rest.CutTop(42).Inset(0, 4), p.saveButton(),
			draw.Button{Label: p.T("次の卓のために設定を書き出す", "Export the settings for another desk"), Key: "Alt+E", Do: p.managing(p.exportSettings)})
		group(rest, p.T("通報と接続", "Calls and the link"), calls)
		p.toggle(rest, p.T("呼び返しの宛先の入替", "Swap in CALLBACK"), "Alt+B", func(c *config.Config) *bool { return &c.Callee.SwapCallBack })
		group(rest, p.T("オンライン地図", "Online tiles"), online)
		p.caution(rest, p.T("オンライン地図を使うと、通報者のいる場所が地図のサーバーに伝わります。URL が空欄なら通信しません。",
			"Online tiles tell their server where a caller is. With the URL empty, nothing is sent."))
		group(rest, p.T("フォルダ", "Folders"), folders)
		p.caution(rest, p.T("データフォルダの変更は、次の起動から有効です。記録、指令員、地図は移動しません。",
			"A new data folder is used from the next start. The records, the operators and the maps are not moved."))
		p.note(rest, p.T("設定ファイル：", "Settings file: ")+p.Terminal.Config.Path)
	}
	return body{flow: flow, save: p.saver(f)}
}

func (p *Page) exportSettings() {
	settings := p.Terminal.Config
	p.saveInFolder("hinomi-settings.zip", func(ctx context.Context, path string) error { return backup.ExportSettings(ctx, settings, path) })
}
