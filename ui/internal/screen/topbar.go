package screen

import (
	"cmp"
	"slices"

	"hinomi/internal/hub/member"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// topBar holds the center's name, the tabs, the state of the link, the operator and the clock.
type topBar struct {
	view.Frame
	operator    string
	demo, drill bool
	current     tab
	onTab       func(tab)
	onSignIn    func()
}

func (b topBar) paint(r draw.Rect) {
	b.Fill(r, 0, b.Bar)
	r = r.Inset(15, 0)
	r.CutRight(b.TextRight(r, draw.Bold(17, b.OnBar), words.Clock(b.Now)) + 16)
	operator := cmp.Or(b.operator, b.T("サインイン", "Sign in"))
	b.barItem(r.CutRight(min(b.barItemWidth(operator, keys.SignIn), r.W/4)), operator, keys.SignIn, false, b.onSignIn)
	r.CutRight(10)
	status := b.T("● 接続中", "● Connected")
	ink := b.BarGood
	switch {
	case b.State.LinkFailed(b.Now), b.State.Unlinked:
		status = b.T("× 未接続", "× Not connected")
		ink = b.BarBad
	case !b.State.Link.Up:
		status = b.T("○ 接続しています…", "○ Connecting…")
		ink = b.BarMuted
	case b.demo:
		status = b.T("● デモに接続中", "● Demo only")
		ink = b.Stripe
	case b.drill:
		status = b.T("● 訓練に接続中", "● Drill only")
		ink = b.Stripe
	case b.State.Link.Standby:
		status = b.T("● 接続中（予備のサーバー）", "● Connected (standby server)")
	}
	r.CutRight(b.TextRight(r, draw.Plain(14.5, ink), status) + 16)
	if remark := b.HubRemark(); remark != "" {
		r.CutRight(b.TextRight(r, draw.Plain(13, b.BarMuted), remark) + 16)
	}

	center := b.Config.Center
	tabs := []struct {
		label string
		key   draw.Key
	}{
		callsTab:    {b.T("受付", "Calls"), keys.CallsTab},
		recordsTab:  {b.T("記録", "Records"), keys.RecordsTab},
		drillTab:    {b.T("訓練", "Drills"), keys.DrillsTab},
		settingsTab: {b.T("設定", "Settings"), keys.SettingsTab},
		boardTab:    {b.T("全卓", "Desks") + b.asksWaiting(), keys.BoardTab},
	}
	if b.Room == nil {
		tabs = tabs[:boardTab]
	}
	room := r.W - 20
	for _, t := range tabs {
		room -= b.barItemWidth(t.label, t.key)
	}
	name := words.Join(cmp.Or(center.Name, center.ID), center.Desk)
	width := b.Text(draw.Rect{X: r.X, Y: r.Y, W: max(0, room), H: r.H}, draw.Bold(16, b.OnBar), name)
	r.CutLeft(width + 20)
	for i, t := range tabs {
		key := t.key
		open := func() { b.onTab(tab(i)) }
		if room < 0 { // as with large text on a small display
			b.Bind(key, open)
			key = ""
		}
		b.barItem(r.CutLeft(b.barItemWidth(t.label, key)), t.label, key, b.current == tab(i), open)
	}
}

func (b topBar) barItemWidth(label string, key draw.Key) float32 {
	return b.Width(draw.Bold(14.5, b.OnBar), label) + b.Width(draw.Plain(11, b.BarMuted), string(key)) + 32
}

func (b topBar) barItem(r draw.Rect, label string, key draw.Key, current bool, do func()) {
	b.OnClick(r, do)
	b.Bind(key, do)
	style := draw.Plain(14.5, b.BarMuted)
	if current {
		style = draw.Bold(14.5, b.OnBar)
		b.Fill(draw.Rect{X: r.X + 4, Y: r.Bottom() - 3, W: r.W - 8, H: 3}, 0, b.OnBar)
	}
	r = r.Inset(12, 0)
	r.CutRight(b.TextRight(r, draw.Plain(11, b.BarMuted), string(key)) + 6)
	b.Text(r, style, label)
}

// asksWaiting marks the board's tab while another desk waits for a supervisor.
func (b topBar) asksWaiting() string {
	isAsking := func(desk member.DeskState) bool {
		return desk.ID != b.Room.Self && desk.Presence == member.Present && len(desk.Asks) > 0
	}
	if b.Room != nil && slices.ContainsFunc(b.Room.Desks, isAsking) {
		return b.T(" ▲承認待ち", " ▲ to approve")
	}
	return ""
}
