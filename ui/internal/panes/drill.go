package panes

import (
	"time"

	"hinomi/internal/station"
	"hinomi/internal/training"
	"hinomi/session"
	"hinomi/ui/internal/draw"
	"hinomi/ui/internal/records"
)

func (s *Screen) openDrills() {
	s.drills.Station, s.drills.Wake, s.drills.Panes, s.tab = s.Station, s.Wake, drillPanes{s}, drillTab
	s.drills.Open()
}

// Close ends any drill, and keeps its debrief.
func (s *Screen) Close() { s.drills.Close() }

// drillPanes draws a drill with the panes of real calls, on a screen that knows only the drill's station.
type drillPanes struct{ real *Screen }

func (p drillPanes) screen(st *station.Station, ownMap bool) *Screen {
	return &Screen{Station: st, Wake: p.real.Wake, InventedMap: !ownMap || p.real.InventedMap, PINHint: p.real.T("訓練では ", "in a drill: ") + station.InventedPIN}
}

func (p drillPanes) begin(d *training.Drill) *Screen {
	if p.real.drill == nil || p.real.drill.Station != d.Station {
		p.real.drill = p.screen(d.Station, d.OwnMap)
	}
	d.Station.Config.Screen = p.real.config.Screen
	p.real.drill.begin(p.real.Pen)
	return p.real.drill
}

func (p drillPanes) Desk(r draw.Rect, d *training.Drill) *session.Call {
	s := p.begin(d)
	if s.quakeBanners(&r); s.state.LinkFailed(s.now) {
		s.banner(&r, true, s.T("【訓練】回線が切れています。自動でつなぎ直しています。", "DRILL: the link is down. Redialling."), "", draw.Button{})
	}
	if r = s.besideQueue(r); s.call == nil {
		s.idle(r)
	} else {
		s.callView(r)
	}
	return s.call
}

func (p drillPanes) Call(r draw.Rect, d *training.Drill) {
	if s := p.begin(d); s.call != nil {
		s.callView(r)
	}
}

func (p drillPanes) Records(st *station.Station, ownMap bool) *records.Page {
	s := p.screen(st, ownMap)
	return &records.Page{Station: st, Wake: s.Wake, ShowCall: func(r draw.Rect, call *session.Call, at time.Time, around func(*draw.Rect)) {
		s.begin(p.real.Pen)
		s.showPast(r, call, at, around)
	}}
}
