package settings

import (
	"fmt"
	"io"

	"hinomi/internal/config"
	"hinomi/internal/render/pdf"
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
	p.buttons(rest, draw.Button{Label: p.T("着信音を鳴らす", "Play the ringtone"), Key: "Alt+T", Do: p.Terminal.Desk.TestSound})
	if fault := p.Terminal.Desk.Snapshot().SoundFault; fault != "" {
		p.caution(rest, p.T("音が出ません：", "There is no sound: ")+p.Reword(fault))
	}
	if p.Terminal.Config.Quake.Folder != "" {
		p.quakeSwitches(rest)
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
	p.toggle(rest, p.T("変化した部分だけ描く", "Partial repaint"), "Alt+R", func(c *config.Config) *bool { return &c.Screen.PartialRepaint })
}

func (p *Page) keys(rest *draw.Rect) {
	lang := p.Lang
	p.Buttons(rest.CutTop(42).Inset(0, 4), draw.Button{Label: p.T("印刷用の PDF を作る", "Make a PDF to print"), Key: "Alt+P", Size: 14, Do: func() {
		p.saveInFolder("hinomi-keys.pdf", writing(func(out io.Writer) error { return pdf.KeyCard(out, lang) }))
	}})
	for _, key := range keys.Card(p.Lang, p.Terminal.Config.Quake.Folder != "", p.Terminal.Config.Voice.Listen != "") {
		row := rest.CutTop(27)
		p.Text(row.CutLeft(140), draw.Bold(14, p.Ink), key.Names())
		p.Text(row, draw.Plain(14, p.Ink), key.Action)
	}
}
