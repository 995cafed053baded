package panes

import (
	"fmt"

	"hinomi/session"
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
			s.T("回線や会話が途絶えた間に切断されたかもしれません。メッセージを送ると確かめられます。",
				"The gateway may have ended the call during the gap. Send a message to find out.")}
	case session.NoWarning:
	}
	return alert{}
}

// attention says why an ended call waits for someone.
func (s *Screen) attention(call *session.Call) alert {
	reach := s.T("位置と登録情報を見て、出動や連絡が必要か判断してください。", "Look at the location and profile, and decide whether to dispatch or make contact.")
	switch last := call.Chat[len(call.Chat)-1]; {
	case last.IsMessage():
		return alert{s.T("終話後に受信", "Message after the end"), s.T("最後のメッセージを読んでください。", "Read the last message. ") + reach}
	case call.Outcome != session.Completed:
		return alert{s.Outcome(call.Outcome), reach}
	case firstFailed(call) != nil:
		return alert{s.T("未達の文あり", "Message not delivered"), s.T("通報者に届いていない可能性があります。", "The caller may not have it. ") + reach}
	}
	return alert{s.T("相手側から切断", "Ended by the far end"), reach}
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
	if from := call.Invitation.ReferredBy; from != "" {
		all = append(all, alert{fmt.Sprintf(s.T("%sからの転送", "Transferred by %s"), s.Config.CenterName(from)), call.Invitation.ReferMemo})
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
