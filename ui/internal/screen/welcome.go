package screen

import (
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// Welcome is the screen of a terminal that has no Callee to connect to.
type Welcome struct {
	words.Lang
	ConfigPath string
	Problem    error // why the settings could not be used, if there are any
	StartDemo  func()

	scroll draw.Scroll
}

// Paint draws one frame.
func (w *Welcome) Paint(pen *draw.Pen) {
	r := pen.Bounds
	bar := r.CutTop(43)
	pen.Fill(bar, 0, pen.Bar)
	pen.Text(bar.Inset(15, 0), draw.Bold(16, pen.OnBar), "Hinomi")
	pen.TextRight(bar.Inset(15, 0), draw.Plain(14.5, pen.BarBad), w.T("× 未接続：通報は受信していません", "× Not connected: no calls are received"))
	content := func(rest *draw.Rect) { w.content(pen, rest) }
	width := min(760, r.W-80)
	r = r.Inset((r.W-width)/2, 0).Centred(min(pen.HeightOf(width, content), r.H-70))
	pen.Fill(r.Inset(-28, -22), view.Radius, pen.Panel)
	pen.Flow(r, &w.scroll, content)
}

func (w *Welcome) content(pen *draw.Pen, rest *draw.Rect) {
	body := draw.Plain(15, pen.Ink)
	pen.Wrap(rest, draw.Bold(26, pen.Ink), w.T("Hinomi は NET119 の通報受信端末です", "Hinomi is a NET119 receiving terminal"))
	pen.Wrap(rest, body, w.T("耳や言葉の不自由な人からの、文字による緊急通報を受けます。", "It takes emergency calls made by text, by people who cannot hear or speak."))
	if w.Problem != nil {
		rest.CutTop(12)
		pen.Wrap(
			rest,
			draw.Bold(16, pen.UrgentInk),
			w.T("▲ 起動できませんでした。次の問題を直してから、起動し直してください。", "▲ Hinomi could not start. Mend this, then start it again."),
		)
		pen.Wrap(rest, body, w.Problem.Error())
	}

	rest.CutTop(20)
	pen.Wrap(rest, draw.Bold(18, pen.Ink), w.T("まず試す", "Try it first"))
	pen.Wrap(
		rest,
		body,
		w.T("架空の通報者から着信します。設定は要りません。記録は本番とは別に保存します。", "An invented caller rings you. It needs no settings, and its records are kept apart."),
	)
	row := rest.CutTop(58).Inset(0, 7)
	demo := draw.Button{Label: w.T("デモを始める", "Start the demo"), Key: keys.Enter, Look: draw.Primary, Size: 18, Do: w.StartDemo}
	if w.Problem != nil { // a stray Enter must not hide that no calls are received
		demo.Key = keys.DemoAnyway
		demo.Look = draw.Normal
		demo.Size = 15
	}
	pen.Buttons(row, demo)

	rest.CutTop(14)
	pen.Wrap(rest, draw.Bold(18, pen.Ink), w.T("本番のサーバーにつなぐ", "Connect to your gateway"))
	pen.Wrap(rest, body, w.T("NET119 事業者から受け取った識別子と URL を次のファイルに書き、起動し直してください。",
		"Put the identifier and URL from your NET119 operator into this file, then start Hinomi again."))
	pen.Wrap(rest, draw.Bold(15, pen.Ink), w.ConfigPath)
	sample := pen.Set(body, "[center]\nid = \"mihon\"\n[callee]\nurl = \"wss://callee.example.jp/terminal?token=…\"", rest.W-24)
	box := rest.CutTop(sample.H+28).Inset(0, 6)
	pen.Fill(box, 5, pen.Theirs)
	pen.Paragraph(draw.Point{X: box.X + 12, Y: box.Y + 8}, sample, draw.Range{})
	pen.Wrap(rest, draw.Plain(13.5, pen.Muted), w.T("すべての項目は hinomi config example で表示できます。", "hinomi config example prints every setting."))
}
