package status

import (
	"slices"

	"hinomi/internal/text/words"
	"hinomi/session"
)

// CrewCanGo reports whether a call waits only for the dispatcher to send a crew.
func CrewCanGo(call *session.Call) bool {
	return call.State() == session.Talking && words.NeedsCrew(call) && !call.ReadyAt().IsZero()
}

// CannotWait reports whether a call has a critical sign and no crew, whatever is still unconfirmed.
func CannotWait(call *session.Call) bool {
	urgency, _ := call.Urgency()
	return call.State() == session.Talking && words.NeedsCrew(call) && urgency == session.Critical
}

// DispatchFault returns why a dispatch has not reached some system, or "".
func DispatchFault(call *session.Call) string {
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

// Dispatch says whether a crew has been sent, or can be.
func (r Reader) Dispatch(call *session.Call) Text {
	switch last := len(call.Dispatches) - 1; {
	case last >= 0:
		return Text{"✓ " + r.DispatchName(last) + " " + words.Clock(call.Dispatches[last].At), Good}
	case CrewCanGo(call):
		return Text{r.T("▶ 出動できます　", "▶ A crew can go  ") + words.Elapsed(max(0, r.Now.Sub(call.ReadyAt()))), Urgent}
	case CannotWait(call):
		return Text{r.T("▶ すぐ出動を（場所は未確認）", "▶ Dispatch now (place unconfirmed)"), Urgent}
	case call.HandedOver():
		return Text{r.T("転送済みです。この卓からの出動指令はありません", "Transferred. This desk has dispatched no crew"), Quiet}
	case !words.NeedsCrew(call):
		return Text{r.T("実際の緊急通報ではないため、出動は要りません", "This is no real emergency, so it needs no crew"), Quiet}
	case call.State() == session.Ended:
		return Text{r.T("出動指令はありません", "No crew has been dispatched"), Quiet}
	}
	return Text{r.T("未出動。場所と種別を確認しています", "Not dispatched. The place or the kind is still to be confirmed"), Quiet}
}
