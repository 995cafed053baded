package panes

import (
	"cmp"
	"context"
	"strings"
	"sync/atomic"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/plot"
	"hinomi/internal/station"
	"hinomi/internal/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/draw"
	"hinomi/ui/internal/editor"
)

// candidate is a scene that has been picked and not yet confirmed, so that a stray click sends no crew astray.
type candidate struct {
	session.Scene
	address session.Scene // that a click near it makes exact, or zero
	looked  atomic.Pointer[lookedUp]
}

type lookedUp struct {
	scene session.Scene
	place session.Place
}

// propose gives scene the name of address if it lies near that, in the same municipality.
func (s *Screen) propose(scene, address session.Scene) {
	const withinTown = 500 // metres
	c, atlas := &candidate{Scene: scene, address: address}, s.Station.Maps.Atlas
	s.view.candidate = c
	locate := func(at wire.Point) session.Place {
		place, _ := station.Locate(context.Background(), atlas, session.Position{Point: at}) // the map shows its own faults
		return place
	}
	go func() {
		looked := lookedUp{scene, locate(scene.Point)}
		if scene.Name == "" && geo.Distance(words.PointOf(address.Point), words.PointOf(scene.Point)) < withinTown && locate(address.Point).City == looked.place.City {
			looked.scene.Name = address.Name
		}
		c.looked.Store(&looked)
		s.Wake()
	}()
}

// current has no place, and no inherited name, until the lookup is back.
func (c *candidate) current() lookedUp { return *cmp.Or(c.looked.Load(), &lookedUp{scene: c.Scene}) }

// asAddress returns a scene that is named by an address, and the zero Scene for a landmark or a bare point.
func asAddress(scene session.Scene) session.Scene {
	if scene.Rough || strings.ContainsAny(scene.Name, "0123456789丁") {
		return scene
	}
	return session.Scene{}
}

func (s *Screen) pick(at wire.Point) {
	if s.past {
		return
	}
	address := asAddress(s.call.Scene)
	if c := s.view.candidate; c != nil {
		address = c.address
	}
	s.propose(session.Scene{Point: at}, address)
}

func (s *Screen) dropCandidate() {
	s.view.candidate, s.view.chart = nil, mapView{large: s.view.chart.large}
}

func (s *Screen) setScene(scene session.Scene) {
	if s.report(s.desk.SetScene(s.selected, scene)) {
		s.dropCandidate()
		if s.view.panel.searching {
			s.closePanel()
		}
	}
}

// sceneTools stand across the top of the map.
func (s *Screen) sceneTools(row draw.Rect) {
	if s.past {
		return
	}
	s.Bind("Alt+Q", s.openSearch)
	buttons := []draw.Button{{Label: s.T("住所検索", "Search"), Key: "Alt+Q", Size: 12.5, Do: s.openSearch}}
	if c := s.view.candidate; c != nil {
		buttons = []draw.Button{
			{Label: s.T("ここを現場に確定", "Confirm as scene"), Key: "Alt+V", Look: draw.Primary, Size: 12.5, Do: func() { s.setScene(c.current().scene) }},
			{Label: s.T("やめる", "Cancel"), Key: "Alt+Z", Size: 12.5, Do: s.dropCandidate},
		}
		if row.W < 250 {
			buttons[0].Label, buttons[1].Label = s.T("確定", "OK"), "×"
		}
	} else if s.call.Scene != (session.Scene{}) {
		undo := draw.Button{Label: s.T("確定を解除", "Clear scene"), Key: "Alt+Z", Size: 12.5, Do: func() { s.setScene(session.Scene{}) }}
		buttons = append(buttons, s.twice(undo, s.T("もう一度で解除", "Again to clear")))
	}
	s.Buttons(row, buttons...)
}

func (s *Screen) candidateName(c *candidate) string {
	now := c.current()
	return words.Join(cmp.Or(now.scene.Name, s.Address(now.place), s.Coordinates(c.Point)), s.Verdict(now.place))
}

type search struct {
	query  editor.Editor
	list   draw.List
	shown  *found
	latest atomic.Pointer[found]
	cancel context.CancelFunc
}

type found struct {
	query   string
	matches []maps.Match
	err     error
}

func (s *Screen) openSearch() {
	f, atlas, near := &search{shown: new(found), cancel: func() {}}, s.Station.Maps.Atlas, s.searchOrigin()
	f.query.Limit, f.list.Index = 100, -1
	f.latest.Store(f.shown)
	f.query.OnChange = func() {
		f.cancel()
		ctx, cancel := context.WithCancel(context.Background())
		pending := &found{query: "\x00"} // equal to no query
		f.latest.Store(pending)
		f.cancel = cancel
		go func(query string) {
			matches, err := atlas.Search(ctx, query, near, 30)
			if f.latest.CompareAndSwap(pending, &found{query, matches, err}) {
				s.Wake()
			}
		}(f.query.Text())
	}
	f.list.OnChoose = func() {
		match := f.shown.matches[f.list.Index]
		scene := session.Scene{Point: words.WirePoint(match.Point), Name: match.Name, Rough: match.Rough}
		s.propose(scene, asAddress(scene))
		s.view.chart.moveTo(match.Point, plot.StreetZoom)
	}
	s.view.panel = panel{draw: func(rest *draw.Rect) { s.searchPanel(rest, f, near) }, searching: true}
}

func (s *Screen) searchOrigin() orb.Point {
	middle, _ := plot.Middle(s.Station.Maps.Survey().Datasets)
	return words.PointOf(cmp.Or(s.call.Position().Point, words.WirePoint(middle), s.call.Invitation.Caller.Person.Home))
}

func (s *Screen) searchPanel(rest *draw.Rect, f *search, near orb.Point) {
	if latest := f.latest.Load(); latest != f.shown && latest.query == f.query.Text() {
		f.shown, s.view.candidate = latest, nil
		if f.list.Choose(-1); len(latest.matches) > 0 {
			f.list.Choose(0)
			f.list.OnChoose()
			s.Wake() // the map is drawn before the panel
		}
	}
	s.Text(s.panelTitle(rest, s.T("現場を探す", "Find the scene")), draw.Plain(12.5, s.Muted), s.T("地図のクリックでも選べます", "Or click the map"))
	row := rest.CutTop(rowHeight)
	rest.CutTop(4)
	confirm := draw.Button{Label: s.T("現場に確定", "Confirm"), Key: "Ctrl+Enter", Look: draw.Primary, Size: 14}
	if c := s.view.candidate; c != nil && f.shown.query == f.query.Text() {
		confirm.Do = func() { s.setScene(c.current().scene) }
	}
	s.ButtonRight(&row, confirm)
	f.query.Draw(s.Pen, row, editor.Field{Size: 15, Focused: true, Placeholder: s.T("住所・かな・駅や施設の名前", "Address, kana, station or landmark")})
	area, matches := rest.CutTop(s.listHeight(5, 90)), f.shown.matches
	s.List(area, &f.list, len(matches), listRow, func(r draw.Rect, i int) {
		if s.call.Position() != (session.Position{}) {
			s.TextRight(r.CutRight(64), draw.Plain(12.5, s.Muted), words.Distance(geo.Distance(near, matches[i].Point)))
		}
		r.CutLeft(s.Text(r, draw.Bold(14.5, s.Ink), matches[i].Name) + gap)
		s.Text(r, draw.Plain(12.5, s.Muted), matches[i].Detail)
	})
	switch hint := draw.Plain(14, s.Muted); {
	case f.shown.err != nil:
		s.TextCentre(area, draw.Bold(14, s.Caution), "▲ "+f.shown.err.Error())
	case len(s.Station.Maps.Survey().Datasets) == 0:
		s.TextCentre(area, hint, s.T("住所のデータが未登録です", "No address data is installed"))
	case len(matches) == 0 && strings.TrimSpace(f.shown.query) != "":
		s.TextCentre(area, hint, s.T("見つかりません。町名だけで試してください", "Nothing found. Try the town's name alone"))
	}
}
