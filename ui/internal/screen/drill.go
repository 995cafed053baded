package screen

import (
	"time"

	"hinomi/internal/drill/local"
	"hinomi/internal/terminal"
	"hinomi/session"
	"hinomi/ui/internal/records"
	"hinomi/ui/internal/status"
	"hinomi/ui/internal/toolkit/draw"
)

// drillPanes draws a drill with the views of real calls, on a desk that knows only the drill's terminal.
type drillPanes struct{ screen *Screen }

func (p drillPanes) newDesk(t *terminal.Terminal, ownMap bool) *deskView {
	hint := p.screen.calls.frame.T("訓練では ", "in a drill: ") + local.InventedPIN
	return newDeskView(t, p.screen.wake, Demo{InventedMap: !ownMap || p.screen.demo.InventedMap, PINHint: hint})
}

func (p drillPanes) begin(drill *local.Drill) *deskView {
	s := p.screen
	if s.drill == nil || s.drill.terminal != drill.Terminal {
		s.drill = p.newDesk(drill.Terminal, drill.OwnMap)
	}
	drill.Terminal.Config.Screen = s.terminal.Config.Screen
	s.drill.begin(s.calls.frame.Pen)
	return s.drill
}

func (p drillPanes) Desk(r draw.Rect, drill *local.Drill) *session.Call {
	d := p.begin(drill)
	d.quakes.paint(d.frame, &r)
	if f := d.frame; f.State.LinkFailed(f.Now) {
		down := status.Banner{Urgent: true, Title: f.T("【訓練】回線が切れています。自動でつなぎ直しています。", "DRILL: the link is down. Redialling.")}
		paintBanner(f, &r, down, draw.Button{})
	}
	d.paintSelected(d.besideQueue(r, d.call))
	return d.call
}

func (p drillPanes) Call(r draw.Rect, drill *local.Drill) {
	if d := p.begin(drill); d.call != nil {
		d.paintSelected(r)
	}
}

func (p drillPanes) Records(t *terminal.Terminal, ownMap bool) *records.Page {
	d := p.newDesk(t, ownMap)
	show := func(r draw.Rect, call *session.Call, at time.Time, around func(*draw.Rect)) {
		d.begin(p.screen.calls.frame.Pen)
		d.paintPast(r, call, at, around)
	}
	return &records.Page{Terminal: t, Wake: p.screen.wake, ShowCall: show}
}
