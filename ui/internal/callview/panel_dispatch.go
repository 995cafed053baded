package callview

import (
	"fmt"
	"strings"

	"hinomi/internal/text/keys"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// dispatchPanel shows the very text that is handed over. It follows the call while it is open.
type dispatchPanel struct {
	panelBase
	scroll draw.Scroll
}

func (p *dispatchPanel) paint(rest *draw.Rect) {
	summary := p.Summary(p.call, p.State.Earlier(p.call)...)
	title := p.T("出動指令の内容", "What is handed over")
	action := p.T("出動指令", "Dispatch")
	if len(p.call.Dispatches) > 0 {
		title = p.T("続報の内容", "The update")
		action = p.T("続報を送る", "Update")
	}
	row := p.panelTitle(rest, title)
	if p.call.ReadyAt().IsZero() && len(p.call.Dispatches) == 0 {
		p.Text(row, draw.Bold(13, p.Caution), p.T("▲ 場所か種別が未確認です", "▲ The place or the kind is unconfirmed"))
	}
	lines := func(rest *draw.Rect) {
		for line := range strings.Lines(summary) {
			p.Wrap(rest, draw.Plain(13.5, p.Ink), strings.TrimSuffix(line, "\n"))
		}
	}
	p.Flow(rest.CutTop(min(p.HeightOf(rest.W, lines), max(40, p.room-60))), &p.scroll, lines)
	rest.CutTop(6)
	row = rest.CutTop(view.RowHeight)
	p.ButtonRight(&row, draw.Button{Label: action, Key: keys.Send, Look: draw.Urgent, Do: func() {
		if p.Report(p.do.Dispatch(p.call.ID, summary)) {
			p.copy(summary)
			p.close()
			p.showLatest()
		}
	}})
	p.Text(row, draw.Plain(12.5, p.Muted), p.dispatchEffect())
}

// dispatchEffect says what a dispatch does at this desk, so that nobody takes a copy for a crew on its way.
func (p *dispatchPanel) dispatchEffect() string {
	receivers := strings.Join(p.sources.Receivers, p.T("・", " and "))
	switch {
	case receivers == "":
		return p.T("押すとコピーされます。指令システムに貼り付けてください", "This will copy it, for you to paste")
	case !p.Config.Notify.PersonalData:
		return fmt.Sprintf(p.T("%s には内容が届きません。コピーを貼り付けてください", "The %s gets no details. Paste the copy"), receivers)
	}
	return fmt.Sprintf(p.T("押すとコピーされ、%s に通知します", "This will copy it and tell the %s"), receivers)
}
