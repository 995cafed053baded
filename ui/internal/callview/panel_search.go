package callview

import (
	"cmp"
	"context"
	"strings"
	"sync/atomic"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/render/callmap"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/view"
)

// search finds the scene by an address or a name, and shows each match on the map.
type search struct {
	panelBase
	chart *mapPane
	near  orb.Point

	query   editor.Editor
	list    draw.List
	results *found
	latest  atomic.Pointer[found]
	cancel  context.CancelFunc
}

type found struct {
	query   string
	matches []maps.Match
	err     error
}

func newSearch(base panelBase, chart *mapPane) *search {
	p := &search{panelBase: base, chart: chart, results: new(found), cancel: func() {}}
	atlas, near := p.sources.Maps.Atlas, p.origin()
	p.near = near
	p.query.Limit, p.list.Index = 100, -1
	p.latest.Store(p.results)
	p.query.OnChange = func() {
		p.cancel()
		ctx, cancel := context.WithCancel(context.Background())
		pending := &found{query: "\x00"} // equal to no query
		p.latest.Store(pending)
		p.cancel = cancel
		wake := p.Wake
		go func(query string) {
			matches, err := atlas.Search(ctx, query, near, 30)
			if p.latest.CompareAndSwap(pending, &found{query, matches, err}) {
				wake()
			}
		}(p.query.Text())
	}
	p.list.OnChoose = func() {
		match := p.results.matches[p.list.Index]
		scene := session.Scene{Point: words.WirePoint(match.Point), Name: match.Name, Rough: match.Rough}
		p.chart.propose(scene, asAddress(scene))
		p.chart.setting.moveTo(match.Point, callmap.StreetZoom)
	}
	return p
}

func (p *search) origin() orb.Point {
	middle, _ := callmap.Middle(p.sources.Maps.Survey().Datasets)
	return words.PointOf(cmp.Or(p.call.Position().Point, words.WirePoint(middle), p.call.Invitation.Caller.Person.Home))
}

func (p *search) paint(rest *draw.Rect) {
	if latest := p.latest.Load(); latest != p.results && latest.query == p.query.Text() {
		p.results, p.chart.candidate = latest, nil
		p.list.Choose(-1)
		if len(latest.matches) > 0 {
			p.list.Choose(0)
			p.list.OnChoose()
			p.Wake() // the map is drawn before the panel
		}
	}
	p.Text(p.panelTitle(rest, p.T("現場を探す", "Find the scene")), draw.Plain(12.5, p.Muted), p.T("地図のクリックでも選べます", "Or click the map"))
	row := rest.CutTop(view.RowHeight)
	rest.CutTop(4)
	confirm := draw.Button{Label: p.T("現場に確定", "Confirm"), Key: keys.Send, Look: draw.Primary, Size: 14}
	if c := p.chart.candidate; c != nil && p.results.query == p.query.Text() {
		confirm.Do = func() { p.chart.setScene(c.current().scene) }
	}
	p.ButtonRight(&row, confirm)
	p.query.Draw(p.Pen, row, editor.Field{Size: 15, Focused: true, Placeholder: p.T("住所・かな・駅や施設の名前", "Address, kana, station or landmark")})
	area := rest.CutTop(p.listHeight(5, 90))
	matches := p.results.matches
	p.List(area, &p.list, len(matches), listRow, func(r draw.Rect, i int) {
		if p.call.Position() != (session.Position{}) {
			p.TextRight(r.CutRight(64), draw.Plain(12.5, p.Muted), words.Distance(geo.Distance(p.near, matches[i].Point)))
		}
		r.CutLeft(p.Text(r, draw.Bold(14.5, p.Ink), matches[i].Name) + view.Gap)
		p.Text(r, draw.Plain(12.5, p.Muted), words.Join(p.Matched(matches[i]), matches[i].Detail))
	})
	switch hint := draw.Plain(14, p.Muted); {
	case p.results.err != nil:
		p.TextCentre(area, draw.Bold(14, p.Caution), "▲ "+p.Why(p.results.err))
	case len(p.sources.Maps.Survey().Datasets) == 0:
		p.TextCentre(area, hint, p.T("住所のデータが未登録です", "No address data is installed"))
	case len(matches) == 0 && strings.TrimSpace(p.results.query) != "":
		p.TextCentre(area, hint, p.T("見つかりません。町名だけで試してください", "Nothing found. Try the town's name alone"))
	}
}
