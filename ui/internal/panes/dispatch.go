package panes

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/ui/internal/draw"
)

const dispatchRowHeight = 38

// crewCanGo reports whether a call waits only for the dispatcher to send a crew.
func crewCanGo(call *session.Call) bool {
	return call.State() == session.Talking && words.NeedsCrew(call) && !call.ReadyAt().IsZero()
}

// cannotWait reports whether a call has a critical sign and no crew, whatever is still unconfirmed.
func cannotWait(call *session.Call) bool {
	urgency, _ := call.Urgency()
	return call.State() == session.Talking && words.NeedsCrew(call) && urgency == session.Critical
}

// dispatchFault returns why a dispatch has not reached some system, or "".
func dispatchFault(call *session.Call) string {
	for _, dispatch := range call.Dispatches {
		for _, receipt := range dispatch.Receipts {
			if receipt.Fault != "" {
				return receipt.Receiver + ": " + receipt.Fault
			}
		}
	}
	return ""
}

func dispatchGivenUp(call *session.Call) bool {
	return slices.ContainsFunc(call.Dispatches, func(d session.Dispatch) bool {
		return slices.ContainsFunc(d.Receipts, func(r session.Receipt) bool { return r.Delivery == session.Failed })
	})
}

func (s *Screen) dispatchButton() draw.Button {
	button := draw.Button{Label: s.T("出動指令", "Dispatch"), Key: "Ctrl+D", Size: 14, Do: s.openDispatch}
	news, critical := s.call.NewsSinceDispatch()
	switch talking := s.call.State() == session.Talking; {
	case crewCanGo(s.call), cannotWait(s.call):
		button.Look = draw.Urgent
	case critical && talking:
		button.Label, button.Look = s.T("悪化を続報", "Worse: update"), draw.Urgent
	case news && talking:
		button.Label, button.Look = s.T("続報あり", "New findings"), draw.Primary
	case len(s.call.Dispatches) > 0:
		button.Label = s.T("続報", "Update")
	}
	return button
}

func (s *Screen) dispatchRow(rest *draw.Rect) {
	r := rest.CutTop(dispatchRowHeight)
	s.Fill(r, radius, s.Panel)
	r = r.Inset(pad, 4)
	s.ButtonRight(&r, s.dispatchButton())
	style, status := s.dispatchStatus(s.call)
	r.CutLeft(s.Text(r, style, status) + 12)
	if count := len(s.call.Dispatches); count > 0 {
		style = draw.Plain(13, s.Ink)
		if dispatchFault(s.call) != "" {
			style = draw.Bold(13, s.Caution)
		}
		s.Text(r, style, s.Receipts(s.call.Dispatches[count-1]))
	}
}

func (s *Screen) dispatchStatus(call *session.Call) (draw.Style, string) {
	muted := draw.Plain(13.5, s.Muted)
	switch last := len(call.Dispatches) - 1; {
	case last >= 0:
		return draw.Bold(14.5, s.Good), "✓ " + s.DispatchName(last) + " " + words.Clock(call.Dispatches[last].At)
	case crewCanGo(call):
		return draw.Bold(16, s.UrgentInk), s.T("▶ 出動できます　", "▶ A crew can go  ") + words.Elapsed(max(0, s.now.Sub(call.ReadyAt())))
	case cannotWait(call):
		return draw.Bold(15, s.UrgentInk), s.T("▶ すぐ出動を（場所は未確認）", "▶ Dispatch now (place unconfirmed)")
	case call.HandedOver():
		return muted, s.T("転送済みです。この卓からの出動指令はありません", "Transferred. This desk has dispatched no crew")
	case !words.NeedsCrew(call):
		return muted, s.T("実際の緊急通報ではないため、出動は要りません", "This is no real emergency, so it needs no crew")
	case call.State() == session.Ended:
		return muted, s.T("出動指令はありません", "No crew has been dispatched")
	}
	return muted, s.T("未出動。場所と種別を確認しています", "Not dispatched. The place or the kind is still to be confirmed")
}

func (s *Screen) openDispatch() {
	s.armed = armed{}
	scroll := new(draw.Scroll)
	s.view.panel = panel{draw: func(rest *draw.Rect) { s.dispatchPanel(rest, scroll) }}
}

// dispatchPanel shows the very text that is handed over. It follows the call while it is open.
func (s *Screen) dispatchPanel(rest *draw.Rect, scroll *draw.Scroll) {
	summary := s.Summary(s.call, s.state.Earlier(s.call)...)
	title, action := s.T("出動指令の内容", "What is handed over"), s.T("出動指令", "Dispatch")
	if len(s.call.Dispatches) > 0 {
		title, action = s.T("続報の内容", "The update"), s.T("続報を送る", "Update")
	}
	row := s.panelTitle(rest, title)
	if s.call.ReadyAt().IsZero() && len(s.call.Dispatches) == 0 {
		s.Text(row, draw.Bold(13, s.Caution), s.T("▲ 場所か種別が未確認です", "▲ The place or the kind is unconfirmed"))
	}
	lines := func(rest *draw.Rect) {
		for line := range strings.Lines(summary) {
			s.Wrap(rest, draw.Plain(13.5, s.Ink), strings.TrimSuffix(line, "\n"))
		}
	}
	s.Flow(rest.CutTop(min(s.HeightOf(rest.W, lines), max(40, s.view.room-60))), scroll, lines)
	rest.CutTop(6)
	row = rest.CutTop(rowHeight)
	s.ButtonRight(&row, draw.Button{Label: action, Key: "Ctrl+Enter", Look: draw.Urgent, Do: func() {
		if s.report(s.Station.Dispatch(s.selected, summary)) {
			s.copy(summary)
			s.closePanel()
			s.view.chat.toEnd()
		}
	}})
	s.Text(row, draw.Plain(12.5, s.Muted), s.dispatchEffect())
}

// dispatchEffect says what a dispatch does at this desk, so that nobody takes a copy for a crew on its way.
func (s *Screen) dispatchEffect() string {
	receivers := strings.Join(s.Station.Notifier.DispatchReceivers(), s.T("・", " and "))
	switch {
	case receivers == "":
		return s.T("押すとコピーされます。指令システムに貼り付けてください", "This will copy it, for you to paste")
	case !s.config.Notify.PersonalData:
		return fmt.Sprintf(s.T("%s には内容が届きません。コピーを貼り付けてください", "The %s gets no details. Paste the copy"), receivers)
	}
	return fmt.Sprintf(s.T("押すとコピーされ、%s に通知します", "This will copy it and tell the %s"), receivers)
}
