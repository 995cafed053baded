package screen

import (
	"hinomi/internal/terminal"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// ShowWall makes the screen the board alone, for good.
func (s *Screen) ShowWall() {
	s.board.Wall = true
	s.board.Open()
}

// ShowsRoom reports whether another desk's call may be on the screen.
func (s *Screen) ShowsRoom() bool {
	return s.board.Wall || s.tab == boardTab || s.calls.call != nil && s.calls.call.Elsewhere.Did != ""
}

func (s *Screen) paintWall(f view.Frame) {
	r := f.Bounds
	bar := r.CutTop(43)
	f.Fill(bar, 0, f.Bar)
	bar = bar.Inset(15, 0)
	bar.CutRight(f.TextRight(bar, draw.Bold(17, f.OnBar), words.Clock(f.Now)) + 16)
	f.TextRight(bar, draw.Plain(14.5, f.BarBad), f.HubRemark())
	f.Text(bar, draw.Bold(16, f.OnBar), words.Join(f.Config.Center.Name, f.T("全卓の状況", "All desks")))
	r = r.Inset(view.Gap, view.Gap)
	f.Protect(r, func() { s.board.Paint(f, r) })
}

// paintOthers draws another desk's call, as it stands now.
func (d *deskView) paintOthers(r draw.Rect, call *session.Call, around func(column *draw.Rect)) {
	d.paintPast(r, call, d.frame.Now, around)
}

// paintTaken draws the chat of the desk that answered a call in place of this desk's own copy, which has none.
// It reports false if no other desk has answered.
func (d *deskView) paintTaken(r draw.Rect) bool {
	f, own := d.frame, d.call
	taken := f.Room.Answered(own).Call
	if taken == nil || own.Elsewhere.Did == "" {
		return false
	}
	if d.watched != own.Key() {
		d.watched = own.Key()
		d.terminal.Desk.Log(terminal.Watched, own.ID)
	}
	d.paintOthers(r, taken, func(column *draw.Rect) {
		head := func(rest *draw.Rect) { d.paintTakenHead(rest, own, taken) }
		card := f.Card(column.CutTop(f.HeightOf(column.W-2*view.Pad, head) + 2*view.Gap))
		column.CutTop(view.Gap)
		head(&card)
	})
	return true
}

// paintTakenHead offers no call-back while the other desk is still talking to the caller.
func (d *deskView) paintTakenHead(rest *draw.Rect, own, taken *session.Call) {
	f, do := d.frame, d.commands()
	row := rest.CutTop(32)
	fill := f.Faded
	if own.Unnoticed {
		fill = f.Urgent
	}
	f.Badge(&row, draw.Bold(14, f.OnFill), fill, f.Elsewhere(own.Elsewhere))
	f.Text(row, draw.Bold(18, f.Ink), words.Join(f.Kind(taken), f.Name(taken)))
	for _, alert := range f.Alerts(own) {
		f.Wrap(rest, draw.Bold(13.5, f.Caution), "▲ "+words.Join(alert.Short, alert.Advice))
	}
	var buttons []draw.Button
	if isInHand := taken.State() == session.Talking && own.Elsewhere.Did == session.AnsweredThere; !isInHand && f.MayCallBack(own) {
		buttons = append(
			buttons,
			draw.Button{Label: f.T("呼び返す", "Call back"), Key: keys.CallBack, Size: 14, Do: func() { f.Report(do.CallBack(own.ID)) }},
		)
	}
	if own.Unnoticed {
		seen := func() { f.Report(do.Acknowledge(own.ID)) }
		buttons = append(buttons, draw.Button{Label: f.T("確認しました", "Seen"), Key: keys.Acknowledge, Size: 14, Do: seen})
	}
	if len(buttons) > 0 {
		f.Buttons(rest.CutTop(view.RowHeight+4).Inset(0, 2), buttons...)
	}
}
