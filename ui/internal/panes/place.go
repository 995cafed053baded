package panes

import (
	"cmp"
	"fmt"
	"time"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/ui/internal/draw"
)

// placeSummary stands under the map: the address, whose it is, and why it might be wrong.
func (s *Screen) placeSummary(rest *draw.Rect) {
	call, place := s.call, s.call.Place()
	line := func(style draw.Style, text string) {
		if text != "" {
			s.Wrap(rest, style, text)
		}
	}
	if c := s.view.candidate; c != nil {
		line(draw.Bold(14, s.AccentInk), s.T("候補（未確定）：", "Picked, not confirmed: ")+s.candidateName(c))
	}
	s.headline(rest, place)
	line(draw.Plain(14, s.Ink), s.PinAddress(call))
	caution, stated := draw.Bold(13, s.Caution), s.Stated(call)
	if other := s.OtherCenter(place, s.config.CenterName); other != "" {
		line(caution, "▲ "+other)
	}
	listed := call.Voice != nil && call.Voice.Site != session.Site{}
	if memo := words.Memo(call); listed && memo != "" {
		line(draw.Bold(14, s.Ink), s.T("番号の登録住所：", "Listed address: ")+memo)
	}
	if stated != "" {
		line(draw.Bold(14, s.Ink), s.T("申告：", "Stated: ")+stated)
	} else if call.Position() == (session.Position{}) && call.State() != session.Ended && !s.past && !listed {
		line(draw.Plain(14, s.Ink), s.T("最初に、いまいる場所を聞いてください。", "First ask where they are."))
	}
	if memo := words.Memo(call); memo != "" && !listed {
		line(draw.Bold(14, s.Ink), s.T("メモ：", "Memo: ")+memo)
	}
	for _, doubt := range append(s.Doubts(call, s.now), s.SameIncident(call, s.state.Calls)) {
		line(caution, doubt)
	}
	if source := s.Source(call); source != "" {
		if call.Scene == (session.Scene{}) && !listed {
			source = words.Join(source, s.age(cmp.Or(call.BestFix().Time(), call.RangAt)))
		}
		line(draw.Plain(13, s.Muted), words.Join(source, s.Coordinates(call.Position().Point)))
	}
	line(draw.Plain(13, s.Ink), s.Landmark(place))
	line(draw.Plain(13, s.Ink), s.AED(place))
}

func (s *Screen) headline(rest *draw.Rect, place session.Place) {
	row, style, text := *rest, draw.Bold(18, s.Ink), s.Headline(s.call)
	if s.call.Position() == (session.Position{}) {
		style, text = draw.Bold(18, s.Caution), "▲ "+text
	} else if s.call.Scene != (session.Scene{}) {
		style, text = draw.Bold(18, s.AccentInk), s.T("現場：", "Scene: ")+text
	}
	if verdict := s.Verdict(place); verdict != "" {
		fill, label := s.GoodFill, draw.Bold(13, s.OnFill)
		if place.Jurisdiction != session.Inside {
			fill, verdict = s.CautionBadge, "▲ "+verdict
		}
		width := s.Width(label, verdict) + 12
		var badge draw.Rect
		if row.W < 3*width {
			badge = row.CutTop(24)
		} else {
			badge = row.CutRight(width)
			badge.H, row.W = 26, row.W-4
		}
		s.Badge(&badge, label, fill, verdict)
	}
	s.Wrap(&row, style, text)
	rest.CutTop(row.Y - rest.Y)
}

func (s *Screen) age(at time.Time) string {
	if s.call.State() == session.Ended {
		return words.Clock(at)
	}
	return s.Ago(at, s.now)
}

// reportedPlaces lists the newest fix, then what the call began with, then the trail between them.
func (s *Screen) reportedPlaces(rest *draw.Rect) {
	places, live := words.Places(s.call), len(s.call.Track)
	if fromHome := s.FromHome(s.call, s.call.Position().Point); fromHome != "" {
		s.Wrap(rest, draw.Plain(13, s.Ink), fromHome)
	}
	if live > 0 {
		s.placeRows(rest, s.T("最新の位置", "Latest fix"), places[:1])
	}
	s.placeRows(rest, s.T("通報時の位置", "When the call was made"), places[live:])
	if live > 1 {
		s.placeRows(rest, fmt.Sprintf(s.T("移動の履歴  %d", "Earlier fixes  %d"), live-1), places[1:live])
	}
}

func (s *Screen) placeRows(rest *draw.Rect, title string, places []words.Place) {
	if len(places) > 0 {
		s.heading(rest, title)
	}
	for _, place := range places {
		memo := s.Set(draw.Plain(13, s.Ink), place.Memo, rest.W-2*gap)
		if place.Memo == "" {
			memo.H = 0
		}
		r := rest.CutTop(48 + memo.H)
		rest.CutTop(5)
		if !s.Visible(r) {
			continue
		}
		s.Fill(r, 5, s.Theirs)
		r = r.Inset(gap, 4)
		top := r.CutTop(21)
		top.CutRight(s.TextRight(top, draw.Plain(13, s.Muted), s.age(place.At)) + gap)
		s.Text(top, draw.Bold(14, s.Ink), s.Method(place.Location))
		s.Text(r.CutTop(19), draw.Plain(13, s.Ink), words.Join(s.PlaceName(place.Location), s.Coordinates(place.Point)))
		s.Paragraph(draw.Point{X: r.X, Y: r.Y}, memo, draw.Range{})
	}
}
