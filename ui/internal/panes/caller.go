package panes

import (
	"hinomi/internal/words"
	"hinomi/session/wire"
	"hinomi/ui/internal/draw"
)

// caller is the right-hand column: the map, the place, the findings and the person. The map's
// height depends on nothing that arrives, so it never jumps.
func (s *Screen) caller(r draw.Rect) {
	const leastPlace, leastFindings, leastProfile = 64, 72, 72
	findings, width := s.call.Findings(), r.W-2*pad
	head := s.findingsHead
	rows := func(rest *draw.Rect) { s.findingRows(rest, findings) }
	mapHeight := min(r.H*0.44, max(r.H-400, r.H*0.38))
	if s.view.chart.large {
		mapHeight = max(mapHeight, r.H-250, r.H*0.6)
	}
	// Where there is no room for a card of its own, the profile scrolls with the place.
	ownCard := !s.view.chart.large && !s.short()
	room, headHeight := r.H-mapHeight-gap, s.HeightOf(width, head)+2*gap
	if ownCard {
		room -= leastProfile + gap
	}
	placeHeight := min(s.HeightOf(width, s.placeSummary)+2*gap, max(leastPlace, room-max(headHeight+20, leastFindings)))
	findingsHeight := min(headHeight+s.HeightOf(width, rows), room-placeHeight)

	s.chart(r.CutTop(mapHeight))
	s.Fill(draw.Rect{X: r.X, Y: r.Y, W: r.W, H: radius}, 0, s.Panel) // squares the corners that meet the map
	s.scrollingCard(r.CutTop(placeHeight), &s.view.place, func(rest *draw.Rect) {
		s.placeSummary(rest)
		rest.CutTop(gap / 2)
		if s.reportedPlaces(rest); !ownCard {
			s.profile(rest)
		}
	})
	if r.CutTop(gap); !ownCard {
		findingsHeight = r.H
	}
	card := s.card(r.CutTop(findingsHeight))
	s.Clip(card, func() {
		head(&card)
		s.Flow(card, &s.view.findings, rows)
	})
	if r.CutTop(gap); r.H > 0 {
		s.scrollingCard(r, &s.view.profile, s.profile)
	}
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

func (s *Screen) profile(rest *draw.Rect) {
	if s.call.Voice != nil {
		s.heading(rest, s.T("電話網からの情報", "From the network"))
	} else {
		s.heading(rest, s.T("登録情報", "Registered profile"))
	}
	if s.call.Voice == nil && words.Patient(s.call) == wire.ThirdParty {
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
