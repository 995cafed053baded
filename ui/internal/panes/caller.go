package panes

import (
	"fmt"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/draw"
)

// caller is the right-hand column: the place, the findings and the person.
func (s *Screen) caller(r draw.Rect) {
	const leastPlace, leastProfile = 150, 96
	findings, width := s.call.Findings(), r.W-2*pad
	head := func(rest *draw.Rect) { s.findingsHead(rest, findings) }
	rows := func(rest *draw.Rect) { s.findingRows(rest, findings) }
	room := r.H - 2*gap
	headHeight := s.HeightOf(width, head)
	findingsHeight := min(headHeight+s.HeightOf(width, rows)+2*gap, max(room-leastPlace-leastProfile, headHeight+40))
	room -= findingsHeight
	profileHeight := min(s.HeightOf(width, s.profile)+2*gap, max(room*0.45, room-s.HeightOf(width, s.place)-2*gap))

	s.scrollingCard(r.CutBottom(profileHeight), &s.view.profile, s.profile)
	r.CutBottom(gap)
	card := s.card(r.CutBottom(findingsHeight))
	r.CutBottom(gap)
	head(&card)
	s.Flow(card, &s.view.findings, rows)
	s.scrollingCard(r, &s.view.place, s.place)
}

func (s *Screen) scrollingCard(r draw.Rect, scroll *draw.Scroll, content func(rest *draw.Rect)) {
	s.Fill(r, radius, s.Panel)
	s.Flow(r.Inset(2, gap-1), scroll, func(rest *draw.Rect) {
		inner := draw.Rect{X: rest.X + pad - 2, Y: rest.Y, W: rest.W - 2*pad + 4}
		content(&inner)
		rest.CutTop(inner.Y - rest.Y)
	})
}

func (s *Screen) heading(rest *draw.Rect, text string) {
	s.Text(rest.CutTop(24), draw.Bold(12.5, s.Muted), text)
}

func (s *Screen) place(rest *draw.Rect) {
	call := s.call
	places := words.Places(call)
	s.heading(rest, s.T("通報場所", "Where"))
	if len(places) == 0 {
		s.Wrap(rest, draw.Bold(22, s.Caution), s.T("▲ 位置情報なし", "▲ No location"))
		s.Wrap(rest, draw.Plain(15, s.Ink), s.T("最初に、いまいる場所を聞いてください。", "First ask where they are."))
		return
	}
	best := places[0]
	s.Wrap(rest, draw.Bold(22, s.Ink), s.Where(call))
	if best.Name == wire.HomeName {
		s.Wrap(rest, draw.Bold(16, s.Ink), call.Invitation.Caller.Person.Address)
	} else if fromHome := s.FromHome(call, best.Point); fromHome != "" {
		s.Wrap(rest, draw.Plain(15, s.Ink), fromHome)
	}
	if warning := s.NotAtHome(call); warning != "" {
		s.Wrap(rest, draw.Bold(14, s.Caution), warning)
	}
	if memo := words.Memo(call); memo != "" {
		rest.CutTop(4)
		s.Wrap(rest, draw.Bold(16, s.Ink), s.T("メモ：", "Memo: ")+memo)
	}
	rest.CutTop(gap)

	// The newest fix, then what the call began with, then the trail between them.
	live := len(call.Track)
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
		top, age := r.CutTop(21), s.Ago(place.At, s.now)
		if s.call.State() == session.Ended {
			age = words.Clock(place.At)
		}
		top.CutRight(s.TextRight(top, draw.Plain(13, s.Muted), age) + gap)
		s.Text(top, draw.Bold(14, s.Ink), s.Method(place.Location))
		s.Text(r.CutTop(19), draw.Plain(13, s.Ink), words.Join(s.PlaceName(place.Location), s.Coordinates(place.Point)))
		s.Paragraph(draw.Point{X: r.X, Y: r.Y}, memo, draw.Range{})
	}
}

func (s *Screen) profile(rest *draw.Rect) {
	s.heading(rest, s.T("登録情報", "Registered profile"))
	if words.Patient(s.call) == wire.ThirdParty {
		s.Wrap(rest, draw.Bold(13, s.Caution), s.T("▲ 通報者の情報です。傷病者の情報ではありません", "▲ This is the caller, not the patient"))
		rest.CutTop(3)
	}
	s.facts(rest, s.Profile(s.call, s.config.CenterName))
}

// facts draws a table of labels and values.
func (s *Screen) facts(rest *draw.Rect, facts []words.Fact) {
	label, indent := draw.Plain(12.5, s.Muted), float32(0)
	for _, fact := range facts {
		indent = max(indent, s.Width(label, fact.Label)+10)
	}
	for _, fact := range facts {
		row := *rest
		if row.W < 3*indent {
			s.Text(row.CutTop(19), label, fact.Label)
		} else {
			left := row.CutLeft(indent)
			s.Text(left.CutTop(19), label, fact.Label)
		}
		s.Wrap(&row, draw.Plain(13.5, s.Ink), fact.Value)
		if fact.Note != "" {
			s.Wrap(&row, draw.Plain(12, s.Muted), fact.Note)
		}
		rest.CutTop(row.Y - rest.Y + 3)
	}
}
