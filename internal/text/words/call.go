package words

import (
	"fmt"
	"strings"
	"time"

	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

// Service names the kind of call.
func (l Lang) Service(service wire.Service) string {
	switch service {
	case wire.Ambulance:
		return l.T("救急", "EMS")
	case wire.Fire:
		return l.T("火災", "Fire")
	case wire.Returning:
		return l.T("呼び返し", "Call-back")
	case session.Rescue:
		return l.T("救助", "Rescue")
	case wire.Other, session.OtherKind:
	}
	return l.T("その他", "Other")
}

// Rescuee says who needs help.
func (l Lang) Rescuee(rescuee wire.Rescuee) string {
	switch rescuee {
	case wire.Self:
		return l.T("本人通報", "for themselves")
	case wire.ThirdParty:
		return l.T("第三者通報", "for someone else")
	case wire.UnknownRescuee:
		return l.T("本人か第三者か不明", "patient not stated")
	}
	return ""
}

// Band returns the words for a call that is not a real emergency, or "".
func (l Lang) Band(call *session.Call) string {
	var marks []string
	if call.Drill {
		marks = append(marks, l.T("訓練", "DRILL"))
	}
	if call.Invitation.Test == 1 {
		marks = append(marks, l.T("試験通報", "TEST CALL"))
	}
	if call.Invitation.Mode == wire.Training {
		marks = append(marks, l.T("練習通報", "PRACTICE CALL"))
	}
	return strings.Join(marks, l.T("・", " / "))
}

// Result is Outcome that tells a ringing call from an answered one.
func (l Lang) Result(outcome session.Outcome, answeredAt time.Time) string {
	if outcome == session.Open && answeredAt.IsZero() {
		return l.T("呼び出し中", "Ringing")
	}
	return l.Outcome(outcome)
}

// Class names what a call counts as.
func (l Lang) Class(class session.Class) string {
	switch class {
	case session.Real:
		return l.T("実通報", "Real")
	case session.Test:
		return l.T("試験通報", "Test")
	case session.Practice:
		return l.T("練習通報", "Practice")
	case session.Drill:
		return l.T("訓練", "Drill")
	}
	return string(class)
}

// Annotation words a remark that was added to a record, with when and by whom.
func (l Lang) Annotation(annotation session.Annotation) string {
	return Join(DateTime(annotation.At), annotation.Operator) + l.T("：", ": ") + annotation.Text
}

// Outcome says how a call ended.
func (l Lang) Outcome(outcome session.Outcome) string {
	switch outcome {
	case session.Open:
		return l.T("対応中", "Open")
	case session.Completed:
		return l.T("終話", "Ended")
	case session.Missed:
		return l.T("不在着信", "Missed")
	case session.Declined:
		return l.T("応答を拒否", "Declined")
	case session.Busy:
		return l.T("同時通報の上限で拒否", "Refused: too many calls")
	case session.Refused:
		return l.T("対応外の言語で拒否", "Refused: language")
	case session.Lost:
		return l.T("通報が切れました", "Lost")
	}
	return string(outcome)
}

// Presence says whether the caller can see the chat.
func (l Lang) Presence(presence string) string {
	switch presence {
	case wire.Online:
		return l.T("画面を表示中", "Screen is open")
	case wire.Offline:
		return l.T("画面を見ていません", "Not looking")
	}
	return l.T("画面の状態は未通知", "Presence not reported")
}

// Delivery says what became of a message of ours.
func (l Lang) Delivery(line session.Line) string {
	switch {
	case line.Delivery == session.Sending:
		return l.T("送信中…", "Sending…")
	case line.Delivery == session.Sent:
		return l.T("✓ 送信済み", "✓ Sent")
	case line.Delivery == session.Failed && line.Refusal.Code == 0:
		return l.T("× 届いたか確認できないまま終話", "× Not confirmed when the call ended")
	case line.Delivery == session.Failed:
		return fmt.Sprintf(l.T("× 送信失敗（%d）", "× Failed (%d)"), line.Refusal.Code)
	}
	return ""
}

// Notice words a line that is not a message, with who did it. centerName gives a center's name from its identifier.
func (l Lang) Notice(line session.Line, centerName func(id string) string) string {
	if line.Operator != "" {
		return l.notice(line, centerName) + "  [" + line.Operator + "]"
	}
	return l.notice(line, centerName)
}

func (l Lang) notice(line session.Line, centerName func(id string) string) string {
	switch line.Kind {
	case session.AnsweredLine:
		return l.T("応答しました", "Answered")
	case session.MovedLine:
		return fmt.Sprintf(l.T("位置が更新されました（%s）", "Location updated (%s)"), l.Method(line.Fix))
	case session.PresenceLine:
		if line.Text == wire.Offline {
			return l.T("通報者が画面を離れました", "The caller left the screen")
		}
		return l.T("通報者が画面に戻りました", "The caller is back on the screen")
	case session.LateCancelLine:
		return l.T("応答の後に取り消しが届きました（別の卓が先に応答した可能性があります）",
			"A cancellation came after we answered (another desk may have answered first)")
	case session.UnreadableLine:
		return fmt.Sprintf(l.T("読めないメッセージが届きました。もう一度送るよう頼んでください（%s）",
			"A message could not be read. Ask the caller to send it again (%s)"), line.Text)
	case session.ResumedLine:
		return l.T("通報がつながり直しました", "The call is connected again")
	case session.TransferLine:
		text := l.Transfer(*line.Transfer, centerName(line.Transfer.To))
		if line.Transfer.Stage == session.Requested {
			text = Join(text, l.Approval(line.Transfer.Referral))
		}
		return text
	case session.CallBackLine:
		return l.CallBack(*line.CallBack)
	case session.CorrectedLine:
		return l.T("聴取内容を修正  ", "Finding set  ") + l.Finding(line.Findings[0])
	case session.ElsewhereLine:
		return l.Elsewhere(line.Elsewhere)
	case session.AdviceLine:
		return l.T("管理者から（通報者には見えません）：", "From a supervisor, unseen by the caller: ") + line.Text
	case session.NoteLine:
		return l.T("メモ：", "Note: ") + line.Text
	case session.LanguageLine:
		return fmt.Sprintf(l.T("定型文の言語を%sにしました", "Cards now go out in %s"), l.Language(line.Text))
	case session.SceneLine:
		if line.Fix.Point == (wire.Point{}) {
			return l.T("現場の確定を解除しました", "The confirmed scene was cleared")
		}
		return Join(l.T("現場を確定しました", "Scene confirmed"), line.Text, l.Coordinates(line.Fix.Point))
	case session.JurisdictionLine:
		return Join(l.T("管轄の判定が変わりました", "The jurisdiction has changed"), l.Jurisdiction(*line.Place, centerName))
	case session.AnnouncementLine:
		return l.Say(line.Gloss)
	case session.DispatchLine:
		if line.On {
			return l.T("続報を記録しました", "Update recorded")
		}
		return l.T("出動指令を記録しました", "Dispatch recorded")
	case session.DismissedLine:
		return l.T("入力された兆候を取り消しました：", "Typed sign dismissed: ") + l.Say(line.Gloss)
	case session.AutoAskLine:
		return l.autoAsk(line)
	case session.HungUpLine:
		return l.T("終話しました", "Ended by the dispatcher")
	case session.EndedLine:
		if session.Outcome(line.Text) == session.Completed {
			return l.T("相手側から切断されました", "Ended from the other side")
		}
		return l.Outcome(session.Outcome(line.Text))
	default:
	}
	return l.voiceNotice(line)
}

// Guess says what we had to do without.
func (l Lang) Guess(guess wire.Guess) string {
	fault := fmt.Sprintf(l.T("%s がありません", "%s is missing"), guess.Field)
	if guess.Value != "" {
		fault = fmt.Sprintf(l.T("%s を読めません（%s）", "%s is unreadable (%s)"), guess.Field, guess.Value)
	}
	var taken string
	switch guess.Field {
	case "Message-ID":
		return fmt.Sprintf(l.T("Message-ID %s が別の文に再使用されました。両方を表示しています", "Message-ID %s was used again for other words; both are shown"), guess.Value)
	case wire.MendedField:
		return l.T("電文が壊れていたため、読める部分を読みました。場所と内容を通報者に確かめてください",
			"A frame was broken, and what could be read is shown. Check the place and the facts with the caller")
	case "UTF-8":
		return l.T("UTF-8 でない文字があり、\ufffd に置き換えました", "Bytes that are not UTF-8 are shown as \ufffd")
	case "Request-URI":
		return fmt.Sprintf(l.T("119 番あてではないため、つなぎませんでした（%s）", "It was not connected, as it was not dialled to 119 (%s)"), guess.Value)
	case "Geolocation":
		return fmt.Sprintf(l.T("位置情報を読めません。場所を聞いてください（%s）", "Its location cannot be read, so ask for the place (%s)"), guess.Value)
	case "Recording":
		return l.T("異常終了のため、録音だけが残っています。記録の画面で聞いてください", "A crash has left only its recording. Listen to it in the records tab")
	case "SDP", "Require":
		return fmt.Sprintf(
			l.T("対応していない方式のため、つなげませんでした（%s）", "It could not be connected, as it needs what we lack (%s)"),
			guess.Field+": "+guess.Value,
		)
	case "Call-Test", "Call-Mode":
		taken = l.T("実際の通報として扱います", "treated as a real call")
	case "Call-ID":
		if guess.Value != "" {
			return l.T("通話中の別の通報と同じ Call-ID のため、受けられませんでした", "It could not be taken, as another open call has its Call-ID")
		}
		return fault
	case "Request-Service":
		taken = l.T("「その他」として扱います", "treated as Other")
	case "Language":
		taken = l.T("日本語として扱います", "treated as Japanese")
	case "Secure-Call":
		taken = l.T("暗号化ありとして扱います", "treated as secure")
	case "date":
		taken = l.T("通知の時刻を測位時刻とします", "the notice's time is used")
	default:
		return fault
	}
	return fault + l.T("。", "; ") + taken
}

// Speaker names who wrote a message. centerName gives a center's name from its identifier.
func (l Lang) Speaker(line session.Line, centerName func(id string) string) string {
	if line.Center == "" {
		return l.T("通報者", "Caller")
	}
	return Join(centerName(line.Center), line.Operator)
}

// Gloss returns what a card, or a tap on one, says in the dispatcher's language, or "" if the
// line is in that already.
func (l Lang) Gloss(line session.Line) string {
	gloss := l.Say(line.Gloss)
	if line.Card != nil {
		gloss = l.Say(line.Card.Words)
	}
	if gloss == "" || textfold.Bare(gloss) == textfold.Bare(wire.WithoutRuby(line.Text)) {
		return ""
	}
	return gloss
}
