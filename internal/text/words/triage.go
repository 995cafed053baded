package words

import (
	"fmt"
	"time"

	"hinomi/session"
)

// Urgency names a level. None of the names says that a call is safe.
func (l Lang) Urgency(urgency session.Urgency) string {
	switch urgency {
	case session.Critical:
		return l.T("最優先", "CRITICAL")
	case session.Urgent:
		return l.T("緊急", "URGENT")
	case session.Unrated:
	}
	return l.T("未判定", "not rated")
}

// Reason words a danger sign in as few words as still make sense alone.
func (l Lang) Reason(sign session.Finding) string {
	if sign.Typed {
		return l.Say(sign.Label) + l.T("（入力）", " (typed)")
	}
	sign.Quote = ""
	if sign.Critical {
		return l.Value(sign)
	}
	return l.Finding(sign)
}

// DispatchName names a call's dispatch by its index.
func (l Lang) DispatchName(index int) string {
	if index == 0 {
		return l.T("出動指令", "Dispatched")
	}
	return l.T("続報", "Update")
}

// SinceRinging says how long after the first ring something happened.
func (l Lang) SinceRinging(call *session.Call, at time.Time) string {
	return fmt.Sprintf(l.T("着信から %s", "%s after the ring"), Elapsed(at.Sub(call.RangAt)))
}

// Receipts says whether a dispatch has reached each system that is to be told, or returns "" if there is none.
func (l Lang) Receipts(dispatch session.Dispatch) (text string) {
	for _, receipt := range dispatch.Receipts {
		format := l.T("%s に送信中…", "sending to the %s…")
		switch {
		case receipt.Delivery == session.Sent:
			format = l.T("✓ %s に到達", "✓ the %s has it")
		case receipt.Delivery == session.Failed:
			format = l.T("× %s に未達", "× the %s never got it")
		case receipt.Fault != "":
			format = l.T("▲ %s に再送中", "▲ trying the %s again")
		}
		text = Join(text, fmt.Sprintf(format, receipt.Receiver))
	}
	return text
}

// NeedsCrew reports whether a call is an emergency, or a drill of one, that has been neither dispatched nor transferred.
func NeedsCrew(call *session.Call) bool {
	exercise := call.Invitation.Test == 1 || call.Class() == session.Practice
	return !exercise && len(call.Dispatches) == 0 && !call.HandedOver()
}

func firstAidIsOurs(call *session.Call) bool { return call.FirstAidUnderWay() && !call.HandedOver() }

// EndingWarning says why a call should not be ended yet, or returns "".
func (l Lang) EndingWarning(call *session.Call) (warning string) {
	switch {
	case call.PassedOn():
		warning = l.T("通報者と転送先の通話も切れます。", "That also cuts the caller off from the other center.")
	case call.Transferring() && call.State() == session.Talking:
		warning = l.T("転送の結果が、まだわかりません。", "It is not known yet whether the transfer has been taken.")
	case NeedsCrew(call):
		warning = l.T("出動指令も転送もしていません。", "No crew has been dispatched, and the call has not been transferred.")
	}
	if firstAidIsOurs(call) {
		warning = Join(warning, l.T("通報者は応急手当の途中です。", "The caller is giving first aid."))
	}
	return warning
}

// EndedWithout is EndingWarning for a call that has ended all the same.
func (l Lang) EndedWithout(call *session.Call) string {
	if NeedsCrew(call) && call.Transferring() {
		return l.T("転送の結果がわからないまま終わりました", "It ended before the transfer had a result")
	}
	if NeedsCrew(call) {
		return l.T("出動指令も転送もないまま終わりました", "It ended with no dispatch and no transfer")
	}
	return l.T("応急手当の途中で終わりました", "It ended during first aid")
}

func (l Lang) autoAsk(line session.Line) string {
	if line.On {
		return l.T("自動質問を始めました", "Auto-ask is on")
	}
	stopped := l.T("自動質問を止めました", "Auto-ask has stopped")
	switch session.AskStop(line.Text) {
	case session.StoppedByDanger:
		return stopped + l.T("（緊急の兆候）", ": a danger sign")
	case session.StoppedByWords:
		return stopped + l.T("（通報者からのメッセージ）", ": the caller wrote")
	case session.StoppedByFirstAid:
		return stopped + l.T("（応急手当。Alt+1 で送ります）", ": first aid, which Alt+1 sends")
	case session.StoppedByTyping:
		return stopped + l.T("（入力を開始）", ": you began to type")
	case session.StoppedAtEnd:
		return stopped + l.T("（新しい質問は以上です）", ": no new question is left")
	case session.StoppedByKey:
	}
	return stopped
}
