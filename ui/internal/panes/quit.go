package panes

import (
	"fmt"
	"time"

	"hinomi/session"
	"hinomi/ui/internal/draw"
)

// The question is taken back if nobody answers it.
const quitPatience = 20 * time.Second

type quitting struct {
	quit  func()
	until time.Time
}

// AskToQuit calls quit once the dispatcher has confirmed it. A demo or a joint drill has nothing to lose.
func (s *Screen) AskToQuit(quit func()) {
	if s.quitting = (quitting{quit, time.Now().Add(quitPatience)}); s.Station.Drill {
		quit()
	}
}

// quitQuestion stands above the calls and hides none. It returns what binds Esc, which must come last.
func (s *Screen) quitQuestion(rest *draw.Rect) (bindEsc func()) {
	if time.Now().After(s.quitting.until) {
		return func() {}
	}
	live, voices := 0, 0
	for _, call := range s.state.Calls {
		if call.State() != session.Ended && call.Voice != nil {
			voices++
		} else if call.State() != session.Ended {
			live++
		}
	}
	detail := s.T("終了している間、通報はこの端末に届きません。", "While it is closed, no call reaches this desk.")
	if live > 0 {
		detail = fmt.Sprintf(s.T("通報が %d 件、つながっています。15 秒後に切れます。", "Calls still connected: %d. They are cut off after 15 s. "), live) + detail
	}
	if voices > 0 {
		detail = fmt.Sprintf(s.T("音声の通報 %d 件が、ただちに切れます。", "Voice calls that are hung up at once: %d. "), voices) + detail
	}
	if s.state.JournalFault != "" {
		detail = s.T("保存できていない記録は失われます。", "What could not be saved is lost. ") + detail
	}
	stay := func() { s.quitting = quitting{} }
	r := rest.CutTop(72)
	s.Fill(r, 0, s.CautionFill)
	r = r.Inset(14, 8)
	row := r.Centred(40)
	s.ButtonRight(&row, draw.Button{Label: s.T("終了する", "Quit"), Key: "Ctrl+Q", Look: draw.Warning, Do: s.quitting.quit})
	s.ButtonRight(&row, draw.Button{Label: s.T("続ける", "Keep running"), Key: "Esc", Look: draw.Primary, Do: stay})
	r.W = row.W
	s.Text(r.CutTop(30), draw.Bold(20, s.Caution), s.T("▲ Hinomi を終了しますか？ 通報を受けられなくなります", "▲ Quit Hinomi? Calls will no longer be received"))
	s.Text(r, draw.Plain(14, s.Ink), detail)
	return func() { s.Bind("Esc", stay) }
}
