package callview

import (
	"hinomi/internal/text/words"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/draw"
)

// profilePane shows what the gateway or the network says of the caller.
type profilePane struct {
	*shown
	scroll draw.Scroll
}

func (p *profilePane) paint(rest *draw.Rect) {
	if p.call.Voice != nil {
		p.heading(rest, p.T("電話網からの情報", "From the network"))
	} else {
		p.heading(rest, p.T("登録情報", "Registered profile"))
	}
	if p.call.Voice == nil && words.Patient(p.call) == wire.ThirdParty {
		p.Wrap(rest, draw.Bold(13, p.Caution), p.T("▲ 通報者の情報です。傷病者の情報ではありません", "▲ This is the caller, not the patient"))
		rest.CutTop(3)
	}
	p.facts(rest, p.Profile(p.call, p.Config.CenterName))
}

// facts draws a table of labels and values.
func (p *profilePane) facts(rest *draw.Rect, facts []words.Fact) {
	label := draw.Plain(12.5, p.Muted)
	indent := float32(0)
	for _, fact := range facts {
		indent = max(indent, p.Width(label, fact.Label)+10)
	}
	for _, fact := range facts {
		row := *rest
		if row.W < 3*indent {
			p.Text(row.CutTop(19), label, fact.Label)
		} else {
			left := row.CutLeft(indent)
			p.Text(left.CutTop(19), label, fact.Label)
		}
		p.Wrap(&row, draw.Plain(13.5, p.Ink), fact.Value)
		if fact.Note != "" {
			p.Wrap(&row, draw.Plain(12, p.Muted), fact.Note)
		}
		rest.CutTop(row.Y - rest.Y + 3)
	}
}
