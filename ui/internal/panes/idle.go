package panes

import "hinomi/ui/internal/draw"

// idle is what a dispatcher sees on nearly every day, so it teaches the three keys of a call.
func (s *Screen) idle(r draw.Rect) {
	r = s.card(r)
	r = r.Inset(max(0, (r.W-560)/2), max(0, (r.H-330)/2))
	title, lead := s.T("通報を待っています", "Waiting for calls"),
		s.T("通報が入ると音が鳴り、左に赤く表示されます。", "A call rings, and shows in red on the left.")
	if s.state.LinkFailed(s.now) {
		title, lead = s.T("いまは通報を受けられません", "Calls cannot be received now"),
			s.T("回線が戻ると、自動で受付を再開します。", "They come in again as soon as the link is back.")
	}
	s.TextCentre(r.CutTop(48), draw.Bold(26, s.Ink), title)
	s.TextCentre(r.CutTop(30), draw.Plain(16, s.Muted), lead)
	r.CutTop(24)
	for _, step := range s.Steps() {
		row := r.CutTop(46)
		left := row.CutLeft(row.W * 0.34)
		key := left.CutRight(128).Centred(32)
		s.Box(key, 6, s.Theirs, s.Border, 1)
		s.TextCentre(key, draw.Bold(16, s.Ink), step.Keys)
		s.Text(row.Inset(16, 0), draw.Plain(17, s.Ink), step.Action)
	}
}
