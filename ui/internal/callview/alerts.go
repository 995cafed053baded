package callview

import (
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// alertsPane stands between the head and the chat, and takes no room when there is nothing to say.
type alertsPane struct {
	*shown
	scroll draw.Scroll
}

func (p *alertsPane) paint(rest *draw.Rect) {
	all := p.Alerts(p.call)
	if len(all) == 0 {
		return
	}
	list := func(rest *draw.Rect) {
		for _, a := range all {
			row := *rest
			title := draw.Bold(13.5, p.Caution)
			if width := p.Width(title, "▲ "+a.Short) + 10; width < row.W/2.5 {
				left := row.CutLeft(width)
				p.Text(left.CutTop(19), title, "▲ "+a.Short)
			} else {
				p.Text(row.CutTop(19), title, "▲ "+a.Short)
			}
			p.Wrap(&row, draw.Plain(13.5, p.Ink), a.Advice)
			rest.CutTop(row.Y - rest.Y)
		}
	}
	r := rest.CutTop(min(p.HeightOf(rest.W-2*view.Pad, list), rest.H/5) + 12)
	rest.CutTop(view.Gap)
	p.Fill(r, view.Radius, p.CautionFill)
	p.Flow(r.Inset(view.Pad, 6), &p.scroll, list)
}
