package panes

import (
	"fmt"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/draw"
)

// alert is something about a call, short for its card and with what to do for its view.
type alert struct{ short, advice string }

func (s *Screen) warning(call *session.Call) alert {
	switch call.Warning(s.now) {
	case session.AckLate:
		return alert{s.T("応答が届いたか未確認", "Answer not confirmed"),
			s.T("応答を送り続けています。メッセージはそのまま送れます。", "The answer is being repeated. You can send messages meanwhile.")}
	case session.GoingSilent:
		return alert{s.T("25 分間やり取りなし", "Silent for 25 min"),
			s.T("30 分で自動的に切断されます。続けるにはメッセージを送ってください。", "The call is cut off at 30 minutes. Send a message to keep it.")}
	case session.PossiblyLost:
		return alert{s.T("切れている可能性あり", "Possibly lost"),
			s.T("回線や会話が途絶えた間に切断されたかもしれません。メッセージを送ると確かめられます。F5 で呼び返せます。",
				"The gateway may have ended the call during the gap. Send a message to find out, or call back with F5.")}
	case session.NoWarning:
	}
	return alert{}
}

// attention says why an ended call waits for someone.
func (s *Screen) attention(call *session.Call) alert {
	reach := s.T("位置と登録情報を見て、出動や連絡が必要か判断してください。", "Look at the location and profile, and decide whether to dispatch or make contact.")
	if call.Voice != nil {
		reach = s.T("出動や呼び返しが必要か判断してください。", "Decide whether to dispatch or call back.")
	}
	if s.NoCallBack(call.Voice) != "" {
		reach = s.T("聞き取れた内容で、出動を判断してください。", "Decide on a dispatch from what you have heard.")
	}
	switch last := call.Chat[len(call.Chat)-1]; {
	case dispatchGivenUp(call):
		return alert{s.T("指令の通知が未達", "Dispatch not delivered"), s.T("出動したかどうか、指令システムで確かめてください。", "Check in the dispatch system whether a crew was sent.")}
	case call.Outcome == session.Completed && len(call.Transfers) > 0 && (call.Transferring() || last.Kind == session.TransferLine && !call.HandedOver()):
		name := s.config.CenterName(call.CurrentTransfer().To)
		return alert{s.T("転送の結果が未確認", "Check transfer"),
			fmt.Sprintf(s.T("%sが引き継いだか、電話で確かめてください。", "Phone %s to find out whether they have the call. "), name) + reach}
	case last.IsMessage():
		return alert{s.T("終話後に受信", "Message after the end"), s.T("最後のメッセージを読んでください。", "Read the last message. ") + reach}
	case call.CallBack.Stage == session.Rejected && (last.Kind == session.CallBackLine || call.Voice != nil && call.CallBack.Status.Code != wire.Terminated):
		return alert{s.T("呼び返せません", "Call-back failed"), reach}
	case call.Outcome != session.Completed:
		return alert{s.Outcome(call.Outcome), reach}
	case firstFailed(call) != nil:
		return alert{s.T("未達の文あり", "Message not delivered"), s.T("通報者に届いていない可能性があります。", "The caller may not have it. ") + reach}
	}
	return alert{s.T("相手側から切断", "Far end hung up"), reach}
}

// progressAlerts says how a transfer or a call-back stands, and what to do next.
func (s *Screen) progressAlerts(call *session.Call) (all []alert) {
	if transfer := call.CurrentTransfer(); transfer.Stage != "" && call.State() == session.Talking {
		name := s.config.CenterName(transfer.To)
		phone := fmt.Sprintf(s.T("%sに電話で伝えてください（電話番号は未登録）。", "Phone %s (no number is listed). "), name)
		if tel := s.config.Neighbour(transfer.To).Tel; tel != "" {
			phone = fmt.Sprintf(s.T("%s（電話 %s）に電話で伝えてください。", "Phone %s on %s. "), name, words.Phone(tel))
		}
		advice := s.T("そのまま会話を続けてください。", "Carry on with the chat.")
		switch keep := s.T("通報はこちらに残っています。会話を続けてください。", "The call is still yours: keep the chat going."); {
		case transfer.Stage == session.Done:
			advice = s.T("三者で会話しています。引き継げたら終話してください。通報者との会話は転送先に残ります。",
				"The chat is now three-way. End your call once they have taken over; theirs goes on.")
		case transfer.Stage == session.Unclear:
			advice = s.T("複数の転送が重なっています。転送先の発言を待つか、電話で確かめてください。", "Several transfers overlap. Wait for a center to write, or phone them. ") + keep
		case transfer.Stage == session.Rejected:
			advice = phone + keep
		case transfer.Overdue(s.now):
			advice = fmt.Sprintf(s.T("%s たっても応答がありません。", "No answer after %s. "), words.Elapsed(s.now.Sub(transfer.AskedAt))) + phone + keep
		}
		all = append(all, alert{s.Transfer(transfer, name), advice})
	}
	if progress := call.CallBack; progress.Stage != "" {
		advice := s.T("通報者がメールのリンクを開くと、「呼び返し」の通報が鳴ります。", "When the caller opens its link, a call marked Call-back rings.")
		if progress.Waiting() {
			advice = s.T("ゲートウェイの返事を待っています。", "Waiting for the gateway.")
		} else if progress.Stage == session.Rejected {
			advice = s.T("登録情報の FAX、メール、緊急連絡先を使ってください。", "Use the fax, mail or next of kin in the profile.")
		}
		all = append(all, alert{s.CallBack(progress), advice})
	}
	if earlier := s.state.Earlier(call); len(earlier) > 0 || call.Invitation.Service == wire.Returning {
		returning := alert{s.T("同じ通報者から再び", "Has called before"), s.T("以前の会話を上に表示しています。", "The earlier chat is shown above.")}
		if call.Invitation.Service == wire.Returning {
			returning.short = s.T("呼び返しへの応答", "Returning our call-back")
		}
		if len(earlier) == 0 {
			returning.advice = s.T("以前の通報は、この端末の記録にありません。", "The earlier call is not in this desk's records.")
		}
		all = append(all, returning)
	}
	return all
}

// alerts stands between the head and the chat, and takes no room when there is nothing to say.
func (s *Screen) alerts(rest *draw.Rect) {
	call := s.call
	var all []alert
	if call.Unnoticed {
		all = append(all, s.attention(call))
	}
	if warning := s.warning(call); warning.short != "" {
		all = append(all, warning)
	}
	if fault := dispatchFault(call); fault != "" && !call.Unnoticed {
		all = append(all, alert{s.T("指令の通知が未達", "Dispatch not delivered"),
			words.Join(s.T("F4 で要約をコピーして、指令システムに直接入力してください。", "Copy the summary with F4, and enter it in the dispatch system yourself."), aside(fault))})
	}
	if call.Voice != nil {
		all = append(all, s.voiceAlerts(call)...)
	} else {
		all = append(all, s.progressAlerts(call)...)
	}
	if from := call.Invitation.ReferredBy; from != "" {
		all = append(all, alert{fmt.Sprintf(s.T("%sからの転送", "Transferred by %s"), s.config.CenterName(from)), call.Invitation.ReferMemo})
	}
	for _, guess := range call.Guesses {
		all = append(all, alert{s.T("電文の不備", "Faulty data"), s.Guess(guess)})
	}
	if len(all) == 0 {
		return
	}
	list := func(rest *draw.Rect) {
		for _, a := range all {
			row := *rest
			title := draw.Bold(13.5, s.Caution)
			if width := s.Width(title, "▲ "+a.short) + 10; width < row.W/2.5 {
				left := row.CutLeft(width)
				s.Text(left.CutTop(19), title, "▲ "+a.short)
			} else {
				s.Text(row.CutTop(19), title, "▲ "+a.short)
			}
			s.Wrap(&row, draw.Plain(13.5, s.Ink), a.advice)
			rest.CutTop(row.Y - rest.Y)
		}
	}
	r := rest.CutTop(min(s.HeightOf(rest.W-2*pad, list), rest.H/5) + 12)
	rest.CutTop(gap)
	s.Fill(r, radius, s.CautionFill)
	s.Flow(r.Inset(pad, 6), &s.view.alerts, list)
}
