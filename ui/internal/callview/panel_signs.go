package callview

import (
	"fmt"
	"slices"

	"hinomi/internal/text/keys"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// signsPanel lists every danger sign. A typed one can be dismissed, and an answer corrected.
type signsPanel struct {
	panelBase
	onCorrect func(key string)
	list      draw.List
}

func newSignsPanel(base panelBase, onCorrect func(key string)) *signsPanel {
	p := &signsPanel{panelBase: base, onCorrect: onCorrect}
	_, reasons := p.call.Urgency()
	p.list.Choose(max(0, slices.IndexFunc(reasons, func(f session.Finding) bool { return f.Typed })))
	return p
}

func (p *signsPanel) paint(rest *draw.Rect) {
	_, reasons := p.call.Urgency()
	title := p.panelTitle(rest, fmt.Sprintf(p.T("緊急の兆候 %d 件", "Danger signs: %d"), len(reasons)))
	if len(reasons) == 0 {
		return
	}
	chosen := reasons[min(max(p.list.Index, 0), len(reasons)-1)]
	act := draw.Button{Label: p.T("この答えを修正", "Correct this answer"), Key: keys.Enter, Size: 13, Do: func() { p.onCorrect(chosen.Key) }}
	if chosen.Typed {
		act.Label = p.T("この兆候を取り消す", "Dismiss this sign")
		act.Key = keys.DismissSign // not Enter, which a slip would press
		act.Do = func() {
			if p.Report(p.do.DismissSign(p.call.ID, chosen.Key)) {
				p.close()
			}
		}
	}
	p.ButtonRight(&title, act)
	p.Text(title, draw.Plain(12.5, p.Muted), p.T("↑↓ で選択", "Choose with ↑ ↓"))
	height := listRow * float32(max(1, min(len(reasons), int((p.room-60)/listRow))))
	p.List(rest.CutTop(height), &p.list, len(reasons), listRow, func(r draw.Rect, i int) {
		if reasons[i].Critical {
			r.CutRight(p.TextRight(r, draw.Bold(12.5, p.UrgentInk), "▲ "+p.Urgency(session.Critical)) + view.Gap)
		}
		p.Text(r, draw.Plain(14.5, p.Ink), p.Finding(reasons[i]))
	})
}
