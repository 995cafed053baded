// Package welcome is the screen of a desk that has no Callee yet, or that could not start. It offers the set-up, the demo and a restore.
package welcome

import (
	"hinomi/internal/config"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// Screen is the screen's state. Its functions are called on Fyne's goroutine, except for Wake.
type Screen struct {
	Settings *config.Config // its language is changed here
	Problem  error          // why a start has failed, if one has
	Wake     func()
	SetUp    func()
	Demo     func()
	Restored func() // the files have changed, and a start may now succeed
	Retry    func()

	*draw.Pen
	words.Lang
	scroll    draw.Scroll
	restoring *restoring
}

// Paint draws one frame.
func (s *Screen) Paint(pen *draw.Pen) {
	s.Pen = pen
	s.Lang = words.Lang(s.Settings.Screen.Language)
	r := pen.Bounds
	bar := r.CutTop(43)
	s.Fill(bar, 0, s.Bar)
	s.Text(bar.Inset(15, 0), draw.Bold(16, s.OnBar), "Hinomi")
	s.TextRight(bar.Inset(15, 0), draw.Plain(14.5, s.BarBad), s.T("× 未接続：通報は受信していません", "× Not connected: no calls are received"))
	width := min(760, r.W-80)
	r = r.Inset((r.W-width)/2, 0)
	content := s.choices
	if s.restoring != nil {
		content = s.paintRestore
	}
	if s.restoring != nil && s.restoring.picker != nil {
		r = r.Centred(min(600, r.H-70))
		s.Fill(r.Inset(-28, -22), view.Radius, s.Panel)
		s.restoring.picker.Paint(pen, s.Lang, r)
		return
	}
	r = r.Centred(min(s.HeightOf(width, content), r.H-70))
	s.Fill(r.Inset(-28, -22), view.Radius, s.Panel)
	s.Flow(r, &s.scroll, content)
}

func (s *Screen) choices(rest *draw.Rect) {
	body := draw.Plain(15, s.Ink)
	s.Wrap(rest, draw.Bold(26, s.Ink), s.T("Hinomi は NET119 の通報受信端末です", "Hinomi is a NET119 receiving terminal"))
	s.Wrap(rest, body, s.T("耳や言葉の不自由な人からの、文字による緊急通報を受けます。", "It takes emergency calls made by text, by people who cannot hear or speak."))
	rest.CutTop(14)
	demo := draw.Button{Label: s.T("デモを始める", "Start the demo"), Key: keys.Enter, Do: s.Demo}
	if s.Problem != nil {
		s.Wrap(rest, draw.Bold(16, s.UrgentInk), s.T("▲ 起動できませんでした。次の問題を直してください。", "▲ Hinomi could not start. Mend this, and try again."))
		s.Wrap(rest, body, s.Why(s.Problem))
		s.Wrap(rest, draw.Plain(13.5, s.Muted), s.T("設定ファイル：", "Settings file: ")+s.Settings.Path)
		rest.CutTop(10)
		demo.Key = keys.DemoAnyway // a stray Enter must not hide that no calls are received
	}
	if s.Problem != nil && s.Retry != nil {
		s.choice(rest, draw.Button{Label: s.T("もう一度試す", "Try again"), Key: "F5", Look: draw.Primary, Do: s.Retry},
			s.T("設定ファイルを読み直して、起動します。", "Reads the settings file again, and starts."))
	}
	if s.SetUp != nil {
		s.choice(rest, draw.Button{Label: s.T("初期設定を始める", "Set this desk up"), Key: keys.SetUp, Look: draw.Primary, Do: s.SetUp},
			s.T("NET119 事業者から受け取った識別子と URL を用意してください。各手順は、とばして後から行えます。",
				"Have the identifier and the URL from your NET119 operator ready. Any step can be left for later."))
	}
	s.choice(rest, demo, s.T("架空の通報者から着信します。設定は要りません。記録は本番とは別に保存します。",
		"An invented caller rings you. It needs no settings, and its records are kept apart."))
	if s.Restored != nil {
		s.choice(rest, draw.Button{Label: s.T("バックアップから戻す", "Restore a backup"), Key: "Alt+R", Do: s.startRestore},
			s.T("故障した卓や、入れ替えたパソコンを、元どおりにします。", "For a desk that has failed, or a new machine."))
		s.choice(rest, draw.Button{Label: s.T("ほかの卓の設定を使う", "Use another desk's settings"), Key: "Alt+I", Do: s.startCopy},
			s.T("その卓の「設定」→「詳細」で書き出した ZIP ファイルを読み込みます。", "Takes the ZIP file that was exported there, under Settings, Advanced."))
	}
	other := s.T("en", "ja")
	row := rest.CutTop(view.RowHeight)
	s.ButtonRight(&row, draw.Button{Label: s.T("English", "日本語"), Key: keys.Language, Look: draw.Quiet, Size: 14, Do: func() {
		s.Settings.Screen.Language = other
	}})
}

func (s *Screen) choice(rest *draw.Rect, button draw.Button, explanation string) {
	const buttonWidth = 300
	text := s.Set(draw.Plain(14, s.Ink), explanation, rest.W-buttonWidth-18)
	row := rest.CutTop(max(48, text.H))
	rest.CutTop(14)
	button.Size = 16
	s.Button(row.CutLeft(buttonWidth).Centred(48), button)
	s.Paragraph(draw.Point{X: row.X + 18, Y: row.MidY() - text.H/2}, text, draw.Range{})
}

// Dropped takes a backup that has been dropped on the window.
func (s *Screen) Dropped(paths []string) {
	if s.Restored != nil && (s.restoring == nil || !s.restoring.work.Running()) {
		s.restoring = new(restoring)
		s.picked(paths)
	}
}
