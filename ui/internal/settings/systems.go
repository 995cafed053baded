package settings

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/terminal/imports"
	"hinomi/internal/terminal/notify"
	"hinomi/ui/internal/files"
	"hinomi/ui/internal/toolkit/draw"
)

// The sections in this file join the desk to other systems: receivers of notices, an earthquake receiver and a telephone exchange.

func (p *Page) openNotices() body {
	webhook := textField("notify.webhook", "Webhook", "https://…", func(c *config.Config) *string { return &c.Notify.Webhook })
	webhook.Mask = maskCallee
	f := p.newForm(
		textField("notify.syslog", "Syslog", "tcp://log.example.jp:514", func(c *config.Config) *string { return &c.Notify.Syslog }),
		webhook,
		commandField("notify.command", p.T("実行するコマンド", "Command"),
			p.T(`プログラムと引数。空白を含むものは " で囲みます`, `A program and its arguments, with " round any that has a space`),
			func(c *config.Config) *[]string { return &c.Notify.Command }),
	)
	flow := func(rest *draw.Rect) {
		p.guard(rest)
		p.note(rest, p.T("着信や出動指令を、指令システムや表示灯に知らせます。空欄のものには送りません。",
			"These tell your dispatch system or a signal tower of calls. An empty one is not used."))
		p.drawForm(rest, f)
		test := func() { p.Terminal.Notifier.Test(time.Now()) }
		p.buttons(rest, p.saveButton(), draw.Button{Label: p.T("試験送信", "Send a test"), Key: "Alt+T", Do: test})
		p.events(rest)
		p.toggle(rest, p.T("氏名・住所・位置を含める", "With personal data"), "Alt+P", func(c *config.Config) *bool { return &c.Notify.PersonalData })
		for _, status := range p.Terminal.Notifier.Statuses() {
			p.note(rest, status.Name+fmt.Sprintf(p.T("：送信済み %d、送信待ち %d", ": sent %d, waiting %d"), status.Sent, status.Waiting))
			if status.Fault != "" {
				p.caution(rest, p.Reword(status.Fault))
			}
		}
	}
	return body{flow: flow, save: p.saver(f)}
}

func (p *Page) events(rest *draw.Rect) {
	var buttons []draw.Button
	for i, event := range []option[string]{
		{notify.Ring, p.T("着信", "Ring")}, {notify.Answer, p.T("応答", "Answer")}, {notify.End, p.T("終了", "End")},
		{notify.Dispatch, p.T("出動指令", "Dispatch")}, {notify.LinkDown, p.T("回線の切断", "Link down")}, {notify.LinkUp, p.T("回線の復旧", "Link up")},
	} {
		events := slices.Clone(p.Terminal.Config.Notify.Events)
		button := draw.Button{Label: event.label, Key: draw.Key(fmt.Sprint("Ctrl+Shift+", i+1))}
		if index := slices.Index(events, event.value); index >= 0 {
			button.Label, button.Look = "✓ "+event.label, draw.Primary
			events = slices.Delete(events, index, index+1)
		} else {
			events = append(events, event.value)
		}
		button.Do = func() { p.change(func(c *config.Config) { c.Notify.Events = events }) }
		buttons = append(buttons, button)
	}
	p.labelledButtons(rest, p.T("知らせる出来事", "Events"), buttons[:3]...)
	p.labelledButtons(rest, " ", buttons[3:]...)
}

func (p *Page) openEarthquakes() body {
	derived := p.T("空欄なら、管轄の市区町村から決めます", "Empty to take them from our municipalities")
	f := p.newForm(
		pathField("quake.folder", p.T("電文のフォルダ", "Telegrams' folder"), p.T("空欄なら使いません", "Empty for off"), files.Folder,
			func(c *config.Config) *string { return &c.Quake.Folder }),
		listField("quake.regions", p.T("地震の地域", "Regions"), derived, func(c *config.Config) *[]string { return &c.Quake.Regions }),
		listField("quake.coasts", p.T("津波予報区", "Coasts"), derived, func(c *config.Config) *[]string { return &c.Quake.Coasts }),
		numberField("quake.silent_minutes", p.T("無通信の警告（分）", "Warn of silence (min)"), func(c *config.Config) *int { return &c.Quake.SilentMinutes }),
	)
	flow := func(rest *draw.Rect) {
		p.guard(rest)
		p.note(rest, p.T("受信機が気象庁の XML 電文を書き込むフォルダを見張り、管内の警報を表示します。無通信の警告は、0 なら出しません。",
			"Hinomi watches the folder into which your receiver writes the Agency's XML. With 0 minutes it never warns of silence."))
		p.drawForm(rest, f)
		p.buttons(rest, p.saveButton())
		p.quakeSwitches(rest)
		if p.Terminal.Config.Quake.Folder != "" {
			watched := p.Terminal.Config.QuakeRegions()
			p.note(rest, p.T("対象の地域：", "Watched: ")+strings.Join(slices.Concat(watched.Land, watched.Coasts), p.T("、", ", ")))
		}
		for _, unknown := range p.Terminal.UnknownRegions {
			p.caution(rest, unknown.Explain(p.Lang))
		}
	}
	return body{flow: flow, save: p.saver(f)}
}

func (p *Page) quakeSwitches(rest *draw.Rect) {
	p.toggle(rest, p.T("地震・津波の音", "Earthquake sound"), "Alt+Q", func(c *config.Config) *bool { return &c.Quake.Sound })
	p.toggle(rest, p.T("地震・津波の表示", "Earthquake banner"), "Alt+B", func(c *config.Config) *bool { return &c.Quake.Banner })
}

func (p *Page) openVoice() body {
	device := p.T("名前の一部。空欄なら既定のデバイス", "Part of its name. Empty for the default")
	f := p.newForm(
		textField("voice.listen", p.T("待ち受けるアドレス", "Listen at"), p.T("空欄なら使いません。例：", "Empty for off. Or ")+"192.0.2.234:5060",
			func(c *config.Config) *string { return &c.Voice.Listen }),
		listField("voice.allow", p.T("通信事業者のアドレス", "Carriers' addresses"), p.T("例：", "")+"192.0.2.123, 198.51.100.0/28",
			func(c *config.Config) *[]string { return &c.Voice.Allow }),
		textField("voice.number", p.T("この消防の電話番号", "Our number"), p.T("呼び返しで通知します", "Shown in a call-back"),
			func(c *config.Config) *string { return &c.Voice.Number }),
		textField("voice.carrier", p.T("呼び返しの送り先", "Carrier for call-backs"), p.T("空欄なら、通報の送り元", "Empty for where the call came from"),
			func(c *config.Config) *string { return &c.Voice.Carrier }),
		textField("voice.earpiece", p.T("受話のデバイス", "Earpiece"), device, func(c *config.Config) *string { return &c.Voice.Earpiece }),
		textField("voice.microphone", p.T("マイク", "Microphone"), device, func(c *config.Config) *string { return &c.Voice.Microphone }),
		numberField("voice.max_calls", p.T("同時に受ける件数", "Most calls at once"), func(c *config.Config) *int { return &c.Voice.MaxCalls }),
		numberField("voice.rtp_port", p.T("音声の最初のポート", "First port for sound"), func(c *config.Config) *int { return &c.Voice.RTPPort }),
	)
	importBuildings := func(paths []string) { p.startImport(imports.Buildings, paths) }
	flow := func(rest *draw.Rect) {
		p.guard(rest)
		p.note(rest, p.T("SIP で届く音声の 119 番通報を受けます。音声の通報に対応している間は変更できません。",
			"Voice 119 calls come by SIP. These settings cannot be changed during one."))
		p.drawForm(rest, f)
		p.buttons(rest, p.saveButton())
		title := p.T("建物の番号の表（CSV か Excel）", "A table of buildings' numbers (CSV or Excel)")
		p.labelledButtons(rest, p.T("大きな建物の番号", "Buildings' numbers"), draw.Button{
			Label: p.T("表を登録する…", "Import a table…"), Key: importKey,
			Do: p.managing(func() { p.pick(title, files.File, "", importBuildings) }),
		})
	}
	return body{flow: flow, save: p.saver(f), dropped: importBuildings}
}
