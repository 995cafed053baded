package callview

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// placePane stands under the map.
type placePane struct {
	*shown
	scroll draw.Scroll
}

// summary gives the address, any place that is proposed as the scene, whose area it is, and why it might be wrong.
func (p *placePane) summary(rest *draw.Rect, proposal string) {
	call, place := p.call, p.call.Place()
	line := func(style draw.Style, text string) {
		if text != "" {
			p.Wrap(rest, style, text)
		}
	}
	p.headline(rest, place)
	line(draw.Bold(14, p.AccentInk), proposal)
	line(draw.Plain(14, p.Ink), p.PinAddress(call))
	caution := draw.Bold(13, p.Caution)
	stated := p.Stated(call)
	if other := p.OtherCenter(place, p.Config.CenterName); other != "" {
		line(caution, "▲ "+other)
	}
	listed := call.Voice != nil && call.Voice.Site != session.Site{}
	if memo := words.Memo(call); listed && memo != "" {
		line(draw.Bold(14, p.Ink), p.T("番号の登録住所：", "Listed address: ")+memo)
	}
	if stated != "" {
		line(draw.Bold(14, p.Ink), p.T("申告：", "Stated: ")+stated)
	} else if call.Position() == (session.Position{}) && call.State() != session.Ended && !p.past && !listed {
		line(draw.Plain(14, p.Ink), p.T("最初に、いまいる場所を聞いてください。", "First ask where they are."))
	}
	if memo := words.Memo(call); memo != "" && !listed {
		line(draw.Bold(14, p.Ink), p.T("メモ：", "Memo: ")+memo)
	}
	for _, doubt := range append(p.Doubts(call, p.Now), p.SameIncident(call, slices.Concat(p.State.Calls, p.Room.Others()))) {
		line(caution, doubt)
	}
	if source := p.Source(call); source != "" {
		if call.Scene == (session.Scene{}) && !listed {
			source = words.Join(source, p.age(cmp.Or(call.BestFix().Time(), call.RangAt)))
		}
		line(draw.Plain(13, p.Muted), words.Join(source, p.Coordinates(call.Position().Point)))
	}
	line(draw.Plain(13, p.Ink), words.Join(p.NearestNumber(place), p.Landmark(place)))
	nearby := p.Needed(call)
	if len(nearby) == 0 {
		nearby = p.AED(place)
	}
	for _, facility := range nearby {
		line(draw.Plain(13, p.Ink), p.Facility(facility))
	}
}

func (p *placePane) headline(rest *draw.Rect, place session.Place) {
	row := *rest
	style := draw.Bold(18, p.Ink)
	text := p.Headline(p.call)
	if p.call.Position() == (session.Position{}) {
		style = draw.Bold(18, p.Caution)
		text = "▲ " + text
	} else if p.call.Scene != (session.Scene{}) {
		style = draw.Bold(18, p.AccentInk)
		text = p.T("現場：", "Scene: ") + text
	}
	if verdict := p.Verdict(place); verdict != "" {
		fill := p.GoodFill
		label := draw.Bold(13, p.OnFill)
		if place.Jurisdiction != session.Inside {
			fill, verdict = p.CautionBadge, "▲ "+verdict
		}
		width := p.Width(label, verdict) + 12
		var badge draw.Rect
		if row.W < 3*width {
			badge = row.CutTop(24)
		} else {
			badge = row.CutRight(width)
			badge.H, row.W = 26, row.W-4
		}
		p.Badge(&badge, label, fill, verdict)
	}
	p.Wrap(&row, style, text)
	rest.CutTop(row.Y - rest.Y)
}

func (p *placePane) age(at time.Time) string {
	if p.call.State() == session.Ended {
		return words.Clock(at)
	}
	return p.Ago(at, p.Now)
}

// reported lists the newest fix, then what the call began with, then the trail between them.
func (p *placePane) reported(rest *draw.Rect) {
	places := words.Places(p.call)
	live := len(p.call.Track)
	if fromHome := p.FromHome(p.call, p.call.Position().Point); fromHome != "" {
		p.Wrap(rest, draw.Plain(13, p.Ink), fromHome)
	}
	if live > 0 {
		p.placeRows(rest, p.T("最新の位置", "Latest fix"), places[:1])
	}
	p.placeRows(rest, p.T("通報時の位置", "When the call was made"), places[live:])
	if live > 1 {
		p.placeRows(rest, fmt.Sprintf(p.T("移動の履歴  %d", "Earlier fixes  %d"), live-1), places[1:live])
	}
}

func (p *placePane) placeRows(rest *draw.Rect, title string, places []words.Place) {
	if len(places) > 0 {
		p.heading(rest, title)
	}
	for _, place := range places {
		memo := p.Set(draw.Plain(13, p.Ink), place.Memo, rest.W-2*view.Gap)
		if place.Memo == "" {
			memo.H = 0
		}
		r := rest.CutTop(48 + memo.H)
		rest.CutTop(5)
		if !p.Visible(r) {
			continue
		}
		p.Fill(r, 5, p.Theirs)
		r = r.Inset(view.Gap, 4)
		top := r.CutTop(21)
		top.CutRight(p.TextRight(top, draw.Plain(13, p.Muted), p.age(place.At)) + view.Gap)
		p.Text(top, draw.Bold(14, p.Ink), p.Method(place.Location))
		p.Text(r.CutTop(19), draw.Plain(13, p.Ink), words.Join(p.PlaceName(place.Location), p.Coordinates(place.Point)))
		p.Paragraph(draw.Point{X: r.X, Y: r.Y}, memo, draw.Range{})
	}
}
