package panes

import (
	"time"

	"hinomi/client"
	"hinomi/internal/desk"
	"hinomi/session"
	"hinomi/ui/internal/draw"
)

type tab int

const (
	callsTab tab = iota
	recordsTab
	drillTab
	settingsTab
)

func (s *Screen) openRecords() {
	s.records.Station, s.records.Wake, s.records.PINHint, s.records.ShowCall, s.tab = s.Station, s.Wake, s.PINHint, s.showPast, recordsTab
	s.records.Open()
}

// showPast draws a record with the panes of a live call, on a screen of its own that offers no
// action. Its selection is no Call-ID, so nothing done there could reach a call on the desk.
func (s *Screen) showPast(r draw.Rect, call *session.Call, at time.Time, around func(column *draw.Rect)) {
	if id := "\x00record " + call.ID; s.archive == nil || s.archive.selected != id {
		s.archive = &Screen{
			Station: s.Station, Wake: s.Wake, InventedMap: s.InventedMap, past: true, selected: id,
			state: &desk.Snapshot{Link: client.Status{Up: true}}, view: callView{thumbnails: pictures{}},
		}
		s.archive.view.composer.closeRow()
	}
	a := s.archive
	a.Pen, a.Lang, a.desk, a.config, a.call, a.now = s.Pen, s.Lang, s.desk, s.config, call, at
	a.caller(a.cutCallerColumn(&r))
	around(&r)
	a.chatOrPhoto(r)
}
