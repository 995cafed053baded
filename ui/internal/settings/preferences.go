package settings

import (
	"fmt"

	"hinomi/internal/config"
	"hinomi/ui/internal/draw"
)

func percents(values ...int) (options []option[int]) {
	for _, value := range values {
		options = append(options, option[int]{value, fmt.Sprint(value, "%")})
	}
	return options
}

func (p *Page) sound(rest *draw.Rect) {
	setting(p, rest, p.T("音量", "Volume"), "Alt+V", func(c *config.Config) *int { return &c.Sound.Volume }, percents(20, 40, 60, 80, 100)...)
	p.buttons(rest, draw.Button{Label: p.T("着信音を鳴らす", "Play the ringtone"), Key: "Alt+T", Size: 14, Do: p.Station.Desk.TestSound})
	if fault := p.Station.Desk.Snapshot().SoundFault; fault != "" {
		p.Wrap(rest, draw.Bold(14, p.Caution), p.T("▲ 音が出ません：", "▲ There is no sound: ")+fault)
	}
	p.note(rest, p.T("パソコンの既定の出力から鳴ります。スピーカーの消音は検知できないので、交代のたびに鳴らして確かめてください。",
		"It plays on the computer's default output. A muted speaker cannot be detected, so play it at each change of shift."))
}

func (p *Page) display(rest *draw.Rect) {
	setting(p, rest, p.T("文字の大きさ", "Text size"), "Alt+S", func(c *config.Config) *int { return &c.Screen.TextSize }, percents(80, 100, 115, 130, 150)...)
	setting(p, rest, p.T("配色", "Theme"), "Alt+T", func(c *config.Config) *string { return &c.Screen.Theme },
		option[string]{"light", p.T("明るい", "Light")}, option[string]{"dark", p.T("暗い", "Dark")})
	setting(p, rest, "言語 Language", "Alt+G", func(c *config.Config) *string { return &c.Screen.Language },
		option[string]{"ja", "日本語"}, option[string]{"en", "English"})
}

func (p *Page) openCalls() func(rest *draw.Rect) {
	form := p.newTextForm(
		&textSetting{japanese: "あいさつの文", english: "Own greeting", field: func(c *config.Config) *string { return &c.Cards.GreetingText }},
		&textSetting{japanese: "定型文のファイル", english: "Cards file", field: func(c *config.Config) *string { return &c.Cards.File }},
		&textSetting{japanese: "読みのファイル", english: "Readings file", field: func(c *config.Config) *string { return &c.Furigana.ReadingsFile }},
	)
	return func(rest *draw.Rect) {
		st := p.Station
		p.guard(rest)
		p.toggle(rest, p.T("応答時のあいさつ", "Greeting"), "Alt+H", func(c *config.Config) *bool { return &c.Cards.Greeting })
		p.toggle(rest, p.T("自動ふりがな", "Automatic ruby"), "Alt+R", func(c *config.Config) *bool { return &c.Furigana.Enabled })
		p.toggle(rest, p.T("転送の承認", "Approve transfers"), "Alt+A", func(c *config.Config) *bool { return &c.Transfer.Approval })
		p.drawTextForm(rest, form)
		p.buttons(rest, p.saveButton(form), draw.Button{Label: p.T("ファイルを読み直す", "Read the files again"), Key: "Alt+F", Size: 14, Do: func() {
			st.ReloadFiles()
			p.report(nil, p.T("読み直しました", "Read again"))
		}})
		p.note(rest, p.T("空欄なら、組み込みのものを使います。定型文は hinomi cards export で書き出して編集できます。",
			"Leave a field empty for the built-in one. hinomi cards export writes the cards out for editing."))
		if st.Deck.ApprovedBy == "" {
			p.Wrap(rest, draw.Bold(13.5, p.Caution), p.T("▲ 使用中の定型文は、医師の承認を受けていません。メディカルコントロールの医師が確認・承認してください。",
				"▲ No doctor has approved the cards in use. They are a starting point for your medical director."))
		} else {
			p.note(rest, p.T("定型文の承認：", "Cards approved by ")+st.Deck.ApprovedBy)
		}
		for _, fault := range []error{st.CardsFault, st.ReadingsFault} {
			if fault != nil {
				p.Wrap(rest, draw.Plain(13.5, p.Caution), fault.Error())
			}
		}
	}
}

func (p *Page) keys(rest *draw.Rect) {
	for _, key := range [][3]string{
		{"F1", "いちばん長く待っている通報に応答する", "Answer the call that has waited longest"},
		{"Alt+1 2 3", "おすすめの定型文を送る（Alt+1 は次の質問）", "Send a suggested card; Alt+1 is the next question"},
		{"Ctrl+Enter", "入力した文を送る", "Send what you have typed"},
		{"F2", "定型文を探す", "Find a card"},
		{"F3", "ほかの消防へ転送する", "Transfer to another center"},
		{"F4", "要約をコピーする", "Copy the summary"},
		{"F5", "終わった通報を呼び返す", "Call back an ended call"},
		{"F12 F12", "終話する", "End the call"},
		{"Alt+↑ ↓", "前・次の通報を表示する", "Show the previous or next call"},
		{"Alt+O", "選択肢を付ける", "Add options"},
		{"Alt+R", "ふりがなを直す", "Correct a reading"},
		{"Alt+G", "定型文の言語を変える", "Switch the cards' language"},
		{"Alt+F", "聴取内容を修正する", "Correct a finding"},
		{"Alt+N", "メモを書く", "Add a note"},
		{"Alt+Q", "住所や目印で現場を探す", "Find the scene by address or landmark"},
		{"Alt+V", "地図で選んだ場所を現場に確定する", "Confirm the place picked on the map as the scene"},
		{"Alt+Z", "選んだ場所をやめる（確定の解除は 2 回）", "Drop the picked place; twice clears a confirmed scene"},
		{"Alt+I U", "地図を拡大・縮小する", "Zoom the map in or out"},
		{"Alt+J K", "通報者に追従する・位置をすべて表示する", "Follow the caller, or fit all locations"},
		{"Alt+B", "地図を大きくする・戻す", "Make the map larger, or back"},
		{"Alt+P", "最後の写真を開く", "Open the last photo"},
		{"Alt+S", "失敗した文を再送する", "Send a failed message again"},
		{"Alt+C", "会話をコピーする", "Copy the chat"},
		{"Alt+D", "終話した通報の下書きをコピーする", "Copy the unsent draft of an ended call"},
		{"Alt+A", "要確認の通報を確認済みにする", "Acknowledge a call that needs attention"},
		{"Alt+X Alt+X", "呼び出し中の通報を拒否する", "Decline a ringing call"},
		{"Alt+M", "警報音を 5 分止める", "Hush an alarm for 5 minutes"},
		{"Ctrl+1 2 3 0", "受付・記録・訓練・設定のタブ", "The calls, records, drills and settings tabs"},
		{"Ctrl+T P E", "訓練の状況付与・一時停止・終了", "In a drill: inject, pause, end"},
		{"Alt+L", "サインイン・サインアウト", "Sign in or out"},
		{"Esc", "開いている欄を閉じる", "Close what is open"},
	} {
		row := rest.CutTop(27)
		p.Text(row.CutLeft(140), draw.Bold(14, p.Ink), key[0])
		p.Text(row, draw.Plain(14, p.Ink), p.T(key[1], key[2]))
	}
}
