package callview

import (
	"fmt"

	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/ui/internal/status"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

const dispatchRowHeight = 38

// triageStrip stands under the head. It says how urgent the call is, and whether a crew has been sent.
type triageStrip struct {
	*shown
	onSigns, onDispatch func()
}

func (p *triageStrip) paint(rest *draw.Rect) {
	if p.call.State() == session.Ringing {
		return
	}
	if !p.call.AnsweredAt.IsZero() {
		p.urgencyRow(rest)
	}
	if warning := p.EndingWarning(p.call); warning != "" && p.Armed(keys.End) && p.call.State() == session.Talking {
		p.endingWarning(rest, warning)
	} else {
		p.dispatchRow(rest)
	}
	rest.CutTop(view.Gap)
}

// urgencyRow shows as many danger signs as fit a few lines, the gravest first, and counts the rest.
func (p *triageStrip) urgencyRow(rest *draw.Rect) {
	urgency, reasons := p.call.Urgency()
	if len(reasons) == 0 {
		if !p.Short() {
			row := rest.CutTop(24)
			p.Text(row.Inset(view.Pad, 0), draw.Plain(13, p.Muted),
				p.T("緊急度：未判定。緊急の兆候はまだ出ていません（安全とは限りません）", "Urgency: not rated. No danger sign so far, which does not mean safe"))
		}
		return
	}
	maxLines := 3
	if p.Short() {
		maxLines = 1
	}
	level := "▲ " + p.Urgency(urgency)
	style := draw.Bold(14, p.OnFill)
	list := draw.Button{Label: p.T("一覧", "List"), Key: keys.Signs, Look: draw.OnUrgent, Size: 12.5, Do: p.onSigns}
	levelWidth := p.Width(draw.Bold(16, p.OnFill), level) + 12
	width := rest.W - 2*view.Pad - levelWidth - p.ButtonWidth(list) - view.Gap
	text := p.Set(style, p.Dangers(reasons), width)
	for shown := min(len(reasons)-1, 12); len(text.Lines) > maxLines && shown >= 0; shown-- {
		more := fmt.Sprintf(p.T("　ほか %d 件", "  and %d more"), len(reasons)-shown)
		if shown == 0 {
			more = fmt.Sprintf(p.T("緊急の兆候 %d 件", "Danger signs: %d"), len(reasons))
		}
		text = p.Set(style, p.Dangers(reasons[:shown])+more, width)
	}
	r := rest.CutTop(max(32, text.H+8))
	rest.CutTop(4)
	p.Fill(r, view.Radius, p.Urgent)
	r = r.Inset(view.Pad, 0)
	p.Text(r.CutLeft(levelWidth), draw.Bold(16, p.OnFill), level)
	p.Button(r.CutRight(p.ButtonWidth(list)).Centred(26), list)
	p.Paragraph(draw.Point{X: r.X, Y: r.Centred(text.H).Y}, text, draw.Range{})
}

// endingWarning takes the dispatch row's place between the two presses of F12.
func (p *triageStrip) endingWarning(rest *draw.Rect, warning string) {
	button := p.dispatchButton()
	advice := p.T("それでも終えるなら、もう一度 F12。", "To end it all the same, press F12 again.")
	text := p.Set(draw.Bold(14.5, p.Caution), "▲ "+words.Join(warning, advice), rest.W-2*view.Pad-p.ButtonWidth(button)-view.Gap)
	r := rest.CutTop(max(dispatchRowHeight, text.H+8))
	p.Fill(r, view.Radius, p.CautionFill)
	r = r.Inset(view.Pad, 0)
	p.Button(r.CutRight(p.ButtonWidth(button)).Centred(30), button)
	p.Paragraph(draw.Point{X: r.X, Y: r.Centred(text.H).Y}, text, draw.Range{})
}

func (p *triageStrip) dispatchButton() draw.Button {
	button := draw.Button{Label: p.T("出動指令", "Dispatch"), Key: keys.Dispatch, Size: 14, Do: p.onDispatch}
	news, critical := p.call.NewsSinceDispatch()
	switch talking := p.call.State() == session.Talking; {
	case status.CrewCanGo(p.call), status.CannotWait(p.call):
		button.Look = draw.Urgent
	case critical && talking:
		button.Label = p.T("悪化を続報", "Worse: update")
		button.Look = draw.Urgent
	case news && talking:
		button.Label = p.T("続報あり", "New findings")
		button.Look = draw.Primary
	case len(p.call.Dispatches) > 0:
		button.Label = p.T("続報", "Update")
	}
	return button
}

func (p *triageStrip) dispatchRow(rest *draw.Rect) {
	r := rest.CutTop(dispatchRowHeight)
	p.Fill(r, view.Radius, p.Panel)
	r = r.Inset(view.Pad, 4)
	p.ButtonRight(&r, p.dispatchButton())
	sent := p.Dispatch(p.call)
	size := map[status.Tone]float32{status.Quiet: 13.5, status.Good: 14.5, status.Urgent: 16}[sent.Tone]
	r.CutLeft(p.Text(r, p.Toned(sent.Tone, size), sent.Words) + 12)
	if count := len(p.call.Dispatches); count > 0 {
		style := draw.Plain(13, p.Ink)
		if status.DispatchFault(p.call) != "" {
			style = draw.Bold(13, p.Caution)
		}
		p.Text(r, style, p.Receipts(p.call.Dispatches[count-1]))
	}
}
