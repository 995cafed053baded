package settings

import (
	"fmt"

	"hinomi/internal/config"
	"hinomi/internal/text/keys"
	"hinomi/ui/internal/toolkit/draw"
)

func percents(values ...int) (options []option[int]) {
	for _, value := range values {
		options = append(options, option[int]{value, fmt.Sprint(value, "%")})
	}
	return options
}

func (p *Page) sound(rest *draw.Rect) {
	setting(p, rest, p.T("音量", "Volume"), "Alt+V", func(c *config.Config) *int { return &c.Sound.Volume }, percents(20, 40, 60, 80, 100)...)
	p.buttons(rest, draw.Button{Label: p.T("着信音を鳴らす", "Play the ringtone"), Key: "Alt+T", Size: 14, Do: p.Terminal.Desk.TestSound})
	if fault := p.Terminal.Desk.Snapshot().SoundFault; fault != "" {
		p.Wrap(rest, draw.Bold(14, p.Caution), p.T("▲ 音が出ません：", "▲ There is no sound: ")+fault)
	}
	if p.Terminal.Config.Quake.Folder != "" {
		p.toggle(rest, p.T("地震・津波の音", "Earthquake sound"), "Alt+Q", func(c *config.Config) *bool { return &c.Quake.Sound })
		p.toggle(rest, p.T("地震・津波の表示", "Earthquake banner"), "Alt+B", func(c *config.Config) *bool { return &c.Quake.Banner })
	}
	p.note(rest, p.T("パソコンの既定の出力から鳴ります。スピーカーの消音は検知できないので、交代のたびに鳴らして確かめてください。",
		"It plays on the computer's default output. A muted speaker cannot be detected, so play it at each change of shift."))
}

func (p *Page) display(rest *draw.Rect) {
	setting(
		p,
		rest,
		p.T("文字の大きさ", "Text size"),
		"Alt+S",
		func(c *config.Config) *int { return &c.Screen.TextSize },
		percents(80, 100, 115, 130, 150)...)
	setting(p, rest, p.T("配色", "Theme"), "Alt+T", func(c *config.Config) *string { return &c.Screen.Theme },
		option[string]{"light", p.T("明るい", "Light")}, option[string]{"dark", p.T("暗い", "Dark")})
	setting(p, rest, "言語 Language", "Alt+G", func(c *config.Config) *string { return &c.Screen.Language },
		option[string]{"ja", "日本語"}, option[string]{"en", "English"})
}

func (p *Page) openCalls() func(rest *draw.Rect) {
	form := p.newTextForm(
		&textSetting{japanese: "あいさつの文", english: "Own greeting", field: func(c *config.Config) *string { return &c.Cards.GreetingText }},
		&textSetting{japanese: "定型文のファイル", english: "Cards file", field: func(c *config.Config) *string { return &c.Cards.File }},
		&textSetting{japanese: "兆候の語のファイル", english: "Signs file", field: func(c *config.Config) *string { return &c.Cards.SignsFile }},
		&textSetting{japanese: "読みのファイル", english: "Readings file", field: func(c *config.Config) *string { return &c.Furigana.ReadingsFile }},
	)
	return func(rest *draw.Rect) {
		st := p.Terminal
		p.guard(rest)
		p.toggle(rest, p.T("応答時のあいさつ", "Greeting"), "Alt+H", func(c *config.Config) *bool { return &c.Cards.Greeting })
		p.toggle(rest, p.T("応答後の自動質問", "Auto-ask"), "Alt+Q", func(c *config.Config) *bool { return &c.Cards.AutoAsk })
		p.toggle(rest, p.T("自動ふりがな", "Automatic ruby"), "Alt+R", func(c *config.Config) *bool { return &c.Furigana.Enabled })
		p.toggle(rest, p.T("転送の承認", "Approve transfers"), "Alt+A", func(c *config.Config) *bool { return &c.Transfer.Approval })
		p.drawTextForm(rest, form)
		p.buttons(rest, p.saveButton(form), draw.Button{Label: p.T("ファイルを読み直す", "Read the files again"), Key: "Alt+F", Size: 14, Do: func() {
			st.Triage.Load(&st.Config)
			p.report(nil, p.T("読み直しました", "Read again"))
		}})
		p.note(rest, p.T("空欄なら、組み込みのものを使います。定型文は hinomi cards export で書き出して編集できます。",
			"Leave a field empty for the built-in one. hinomi cards export writes the cards out for editing."))
		if st.Triage.Deck().ApprovedBy == "" {
			p.Wrap(rest, draw.Bold(13.5, p.Caution), p.T("▲ 使用中の定型文は、医師の承認を受けていません。メディカルコントロールの医師が確認・承認してください。",
				"▲ No doctor has approved the cards in use. They are a starting point for your medical director."))
		} else {
			p.note(rest, p.T("定型文の承認：", "Cards approved by ")+st.Triage.Deck().ApprovedBy)
		}
		for _, fault := range []error{st.Triage.Faults().Cards, st.Triage.Faults().Signs, st.Triage.Faults().Readings} {
			if fault != nil {
				p.Wrap(rest, draw.Plain(13.5, p.Caution), fault.Error())
			}
		}
	}
}

func (p *Page) keys(rest *draw.Rect) {
	for _, key := range keys.Card(p.Lang, p.Terminal.Config.Quake.Folder != "", p.Terminal.Config.Voice.Listen != "") {
		row := rest.CutTop(27)
		p.Text(row.CutLeft(140), draw.Bold(14, p.Ink), key.Names())
		p.Text(row, draw.Plain(14, p.Ink), key.Action)
	}
}
