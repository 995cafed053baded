package status

import (
	"fmt"
	"math"
	"slices"

	"hinomi/internal/hub"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
)

// Alert is something about a call: in short for the queue, and with what to do for the call's view.
type Alert struct{ Short, Advice string }

// Alerts returns all that a dispatcher must know about a call, the most pressing first.
func (r Reader) Alerts(call *session.Call) []Alert {
	var all []Alert
	if call.Unnoticed {
		all = append(all, r.attention(call))
	}
	if warning := r.warning(call); warning.Short != "" {
		all = append(all, warning)
	}
	if slices.ContainsFunc(r.Asks, func(asked hub.Transfer) bool { return asked.CallID == call.ID }) {
		all = append(all, Alert{r.T("転送の承認待ち", "Waiting for approval"),
			r.T("管理者が承認すると転送します。待てないときは、F3 で承認なしに転送できます。", "It goes out once a supervisor approves. If it cannot wait, F3 can do without.")})
	}
	if fault := DispatchFault(call); fault != "" && !call.Unnoticed {
		all = append(all, Alert{
			r.T("指令の通知が未達", "Dispatch not delivered"),
			words.Join(
				r.T("F4 で要約をコピーして、指令システムに直接入力してください。", "Copy the summary with F4, and enter it in the dispatch system yourself."),
				words.Aside(r.Reword(fault)),
			),
		})
	}
	if call.Voice != nil {
		all = append(all, r.voiceAlerts(call)...)
	} else {
		all = append(all, r.progressAlerts(call)...)
	}
	if from := call.Invitation.ReferredBy; from != "" {
		all = append(all, Alert{fmt.Sprintf(r.T("%sからの転送", "Transferred by %s"), r.Config.CenterName(from)), call.Invitation.ReferMemo})
	}
	for _, guess := range call.Guesses {
		all = append(all, Alert{r.T("電文の不備", "Faulty data"), r.Guess(guess)})
	}
	return all
}

func (r Reader) warning(call *session.Call) Alert {
	switch call.Warning(r.Now) {
	case session.AckLate:
		return Alert{r.T("応答が届いたか未確認", "Answer not confirmed"),
			r.T("応答を送り続けています。メッセージはそのまま送れます。", "The answer is being repeated. You can send messages meanwhile.")}
	case session.GoingSilent:
		return Alert{r.T("25 分間やり取りなし", "Silent for 25 min"),
			r.T("30 分で自動的に切断されます。続けるにはメッセージを送ってください。", "The call is cut off at 30 minutes. Send a message to keep it.")}
	case session.PossiblyLost:
		return Alert{r.T("切れている可能性あり", "Possibly lost"),
			r.T("回線や会話が途絶えた間に切断されたかもしれません。メッセージを送ると確かめられます。F5 で呼び返せます。",
				"The gateway may have ended the call during the gap. Send a message to find out, or call back with F5.")}
	case session.NoWarning:
	}
	return Alert{}
}

// attention says why an ended call waits for someone.
func (r Reader) attention(call *session.Call) Alert {
	reach := r.T("位置と登録情報を見て、出動や連絡が必要か判断してください。", "Look at the location and profile, and decide whether to dispatch or make contact.")
	if call.Voice != nil {
		reach = r.T("出動や呼び返しが必要か判断してください。", "Decide whether to dispatch or call back.")
	}
	if r.NoCallBack(call.Voice) != "" {
		reach = r.T("聞き取れた内容で、出動を判断してください。", "Decide on a dispatch from what you have heard.")
	}
	switch last := call.Chat[len(call.Chat)-1]; {
	case call.Elsewhere.Did == session.FellSilentThere && call.CallBack.Stage == "":
		return Alert{r.Elsewhere(call.Elsewhere),
			r.T("その卓を確かめてください。止まっていれば、会話を読み、F5 で呼び返してください。", "Look at that desk. If it has stopped, read the chat and call back with F5.")}
	case call.Elsewhere.Did == session.FellSilentThere && call.CallBack.Status.Code == wire.NotFound:
		return Alert{
			r.T("まだ呼び返せません", "No call-back yet"),
			r.T(
				"その卓の通報がまだ続いています。その卓を確かめ、止まっていれば 15 秒後にもう一度 F5 を押してください。",
				"That desk still has the call. If it has stopped, press F5 again in 15 s.",
			),
		}
	case dispatchGivenUp(call):
		return Alert{
			r.T("指令の通知が未達", "Dispatch not delivered"),
			r.T("出動したかどうか、指令システムで確かめてください。", "Check in the dispatch system whether a crew was sent."),
		}
	case call.Outcome == session.Completed && len(call.Transfers) > 0 && (call.Transferring() || last.Kind == session.TransferLine && !call.HandedOver()):
		name := r.Config.CenterName(call.CurrentTransfer().To)
		return Alert{r.T("転送の結果が未確認", "Check transfer"),
			fmt.Sprintf(r.T("%sが引き継いだか、電話で確かめてください。", "Phone %s to find out whether they have the call. "), name) + reach}
	case last.IsMessage():
		return Alert{r.T("終話後に受信", "Message after the end"), r.T("最後のメッセージを読んでください。", "Read the last message. ") + reach}
	case call.CallBack.Stage == session.Rejected && (last.Kind == session.CallBackLine || call.Voice != nil && call.CallBack.Status.Code != wire.Terminated):
		return Alert{r.T("呼び返せません", "Call-back failed"), reach}
	case call.Outcome != session.Completed:
		return Alert{r.Outcome(call.Outcome), reach}
	case FirstFailed(call) != nil:
		return Alert{r.T("未達の文あり", "Message not delivered"), r.T("通報者に届いていない可能性があります。", "The caller may not have it. ") + reach}
	}
	return Alert{r.T("相手側から切断", "Far end hung up"), reach}
}

// progressAlerts says how a transfer or a call-back stands, and what to do next.
func (r Reader) progressAlerts(call *session.Call) (all []Alert) {
	if transfer := call.CurrentTransfer(); transfer.Stage != "" && call.State() == session.Talking {
		name := r.Config.CenterName(transfer.To)
		phone := fmt.Sprintf(r.T("%sに電話で伝えてください（電話番号は未登録）。", "Phone %s (no number is listed). "), name)
		if tel := r.Config.Neighbour(transfer.To).Tel; tel != "" {
			phone = fmt.Sprintf(r.T("%s（電話 %s）に電話で伝えてください。", "Phone %s on %s. "), name, words.Phone(tel))
		}
		advice := r.T("そのまま会話を続けてください。", "Carry on with the chat.")
		switch keep := r.T("通報はこちらに残っています。会話を続けてください。", "The call is still yours: keep the chat going."); {
		case transfer.Stage == session.Done:
			advice = r.T("三者で会話しています。引き継げたら終話してください。通報者との会話は転送先に残ります。",
				"The chat is now three-way. End your call once they have taken over; theirs goes on.")
		case transfer.Stage == session.Unclear:
			advice = r.T("複数の転送が重なっています。転送先の発言を待つか、電話で確かめてください。", "Several transfers overlap. Wait for a center to write, or phone them. ") + keep
		case transfer.Stage == session.Rejected:
			advice = phone + keep
		case transfer.Overdue(r.Now):
			advice = fmt.Sprintf(r.T("%s たっても応答がありません。", "No answer after %s. "), words.Elapsed(r.Now.Sub(transfer.AskedAt))) + phone + keep
		}
		all = append(all, Alert{r.Transfer(transfer, name), advice})
	}
	if progress := call.CallBack; progress.Stage != "" {
		advice := r.T("通報者がメールのリンクを開くと、「呼び返し」の通報が鳴ります。", "When the caller opens its link, a call marked Call-back rings.")
		if progress.Waiting() {
			advice = r.T("ゲートウェイの返事を待っています。", "Waiting for the gateway.")
		} else if progress.Stage == session.Rejected {
			advice = r.T("登録情報の FAX、メール、緊急連絡先を使ってください。", "Use the fax, mail or next of kin in the profile.")
		}
		all = append(all, Alert{r.CallBack(progress), advice})
	}
	if earlier := r.State.Earlier(call); len(earlier) > 0 || call.Invitation.Service == wire.Returning {
		returning := Alert{r.T("同じ通報者から再び", "Has called before"), r.T("以前の会話を上に表示しています。", "The earlier chat is shown above.")}
		if call.Invitation.Service == wire.Returning {
			returning.Short = r.T("呼び返しへの応答", "Returning our call-back")
		}
		if len(earlier) == 0 {
			returning.Advice = r.T("以前の通報は、この端末の記録にありません。", "The earlier call is not in this desk's records.")
		}
		all = append(all, returning)
	}
	return all
}

// FirstFailed returns the first message of ours that has failed, or nil.
func FirstFailed(call *session.Call) *session.Line {
	if index := slices.IndexFunc(call.Chat, func(line session.Line) bool { return line.Delivery == session.Failed }); index >= 0 {
		return &call.Chat[index]
	}
	return nil
}

// TimeToCallBack says for how much longer a call can be called back.
func (r Reader) TimeToCallBack(call *session.Call) string {
	switch left, expiry := call.CallBackLeft(r.Now), call.SiteExpiry(); {
	case r.NoCallBack(call.Voice) != "":
		return r.T("できません", "not possible")
	case expiry.After(r.Now):
		return fmt.Sprintf(r.T("%s まで", "until %s"), words.When(expiry, r.Now))
	case left > 0 && expiry.IsZero():
		return fmt.Sprintf(r.T("あと %.0f 分", "%.0f min left"), math.Ceil(left.Minutes()))
	}
	return r.T("期限切れ", "too late")
}

// MayCallBack reports whether a call can be called back now.
func (r Reader) MayCallBack(call *session.Call) bool {
	return call.CallBackLeft(r.Now) > 0 && !call.CallBack.Waiting()
}
