package screen

import (
	"fmt"
	"time"

	"hinomi/internal/text/keys"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// The question is taken back if nobody answers it.
const quitPatience = 20 * time.Second

// quitQuestion stands above the calls, and hides none.
type quitQuestion struct {
	quit  func()
	until time.Time
}

func (q *quitQuestion) open() bool { return time.Now().Before(q.until) }
func (q *quitQuestion) stay()      { *q = quitQuestion{} }

func (q *quitQuestion) bindClose(f view.Frame) {
	if q.open() {
		f.Bind(keys.Close, q.stay)
	}
}

func (q *quitQuestion) paint(f view.Frame, rest *draw.Rect) {
	if !q.open() {
		return
	}
	live, voices := 0, 0
	for _, call := range f.State.Calls {
		if call.State() != session.Ended && call.Voice != nil {
			voices++
		} else if call.State() != session.Ended {
			live++
		}
	}
	detail := f.T("終了している間、通報はこの端末に届きません。", "While it is closed, no call reaches this desk.")
	if live > 0 {
		detail = fmt.Sprintf(f.T("通報が %d 件、つながっています。15 秒後に切れます。", "Calls still connected: %d. They are cut off after 15 s. "), live) + detail
	}
	if voices > 0 {
		detail = fmt.Sprintf(f.T("音声の通報 %d 件が、ただちに切れます。", "Voice calls that are hung up at once: %d. "), voices) + detail
	}
	if f.State.JournalFault != "" {
		detail = f.T("保存できていない記録は失われます。", "What could not be saved is lost. ") + detail
	}
	r := rest.CutTop(72)
	f.Fill(r, 0, f.CautionFill)
	r = r.Inset(14, 8)
	row := r.Centred(40)
	f.ButtonRight(&row, draw.Button{Label: f.T("終了する", "Quit"), Key: keys.Quit, Look: draw.Warning, Do: q.quit})
	f.ButtonRight(&row, draw.Button{Label: f.T("続ける", "Keep running"), Key: keys.Close, Look: draw.Primary, Do: q.stay})
	r.W = row.W
	f.Text(r.CutTop(30), draw.Bold(20, f.Caution), f.T("▲ Hinomi を終了しますか？ 通報を受けられなくなります", "▲ Quit Hinomi? Calls will no longer be received"))
	f.Text(r, draw.Plain(14, f.Ink), detail)
}
