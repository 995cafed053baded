package status

import (
	"fmt"
	"slices"

	"hinomi/internal/text/words"
	"hinomi/session"
)

// WrongNumber says why calling a site back may not reach the caller, or returns the zero Alert.
func (r Reader) WrongNumber(call *session.Call) Alert {
	switch expiry := call.SiteExpiry(); {
	case expiry.IsZero():
	case !call.Voice.SupersededAt.IsZero():
		return Alert{r.T("呼び返すと別の人につながる恐れ", "A call-back may reach someone else"), fmt.Sprintf(r.T("%s に、同じ番号から次の通報がありました。建物の交換機は、最後の通報者につなぎます。",
			"The same number called again at %s. The building's exchange connects its last caller."), words.When(call.Voice.SupersededAt, r.Now))}
	case !r.Now.Before(expiry):
		return Alert{
			r.T("建物の呼び返し期限切れ", "The site's call-back has expired"),
			r.T("呼び返すと、通報者ではなく建物の代表などにつながります。", "A call-back reaches the building's own number, not the caller."),
		}
	}
	return Alert{}
}

func (r Reader) voiceAlerts(call *session.Call) (all []Alert) {
	v := call.Voice
	if agency := r.Agency(v.Agency); agency != "" {
		all = append(all, Alert{agency, r.T("消防あてではありません。用件を聞き、その機関に連絡してください。", "It is for another agency. Hear the caller out, and pass it on.")})
	}
	if wrong := r.WrongNumber(call); wrong.Short != "" {
		all = append(all, wrong)
	}
	if transfer := r.voiceTransfer(call); transfer.Short != "" {
		all = append(all, transfer)
	}
	if call.State() == session.Talking && slices.ContainsFunc(call.Findings(), isNoReply) {
		all = append(all, Alert{r.T("無言の通報", "A silent call"),
			r.T("切らずに周りの音を聞き、位置がわかれば出動を判断してください。", "Stay on the line and listen. If you have a place, decide on a dispatch.")})
	}
	if call.CallBack.Stage != "" {
		all = append(all, Alert{r.Dialling(call.CallBack), ""})
	}
	if v.UserInfo != "" {
		all = append(all, Alert{r.T("転送元の情報", "Passed on with it"), v.UserInfo})
	}
	if earlier := r.State.Earlier(call); len(earlier) > 0 && v.Returns == "" {
		again := Alert{r.T("同じ電話から再び", "This phone has called before"), r.T("以前の聴取を上に表示しています。", "The earlier call is shown above.")}
		if v.Site != (session.Site{}) {
			again = Alert{r.T("同じ建物から再び", "This building has called before"), r.T("別の人かもしれません。", "It may be someone else. ") + again.Advice}
		}
		all = append(all, again)
	}
	return all
}

func isNoReply(finding session.Finding) bool {
	return finding.Key == "reading" && finding.Value == "no_sound"
}

// voiceTransfer returns the zero Alert for a call that has had none, or has ended.
func (r Reader) voiceTransfer(call *session.Call) Alert {
	transfer := call.LastTransfer()
	name := r.Config.CenterName(transfer.To)
	alert := Alert{Short: r.Transfer(transfer, name)}
	switch {
	case transfer.Stage == "" || call.State() != session.Talking:
		return Alert{}
	case transfer.Waiting():
		alert.Advice = r.T("そのまま通報者と話してください。", "Keep talking to the caller.")
	case call.PassedOn():
		alert.Advice = r.T("通話はこの卓を通っています。どちらかが切るまで、Hinomi を終了しないでください。", "Their call goes through this desk. Do not quit Hinomi before it ends.")
	case call.Bridged():
		alert.Advice = r.T("三者で通話しています。引き継げたら、F12 を 2 回押して抜けます。", "The call is now three-way. Once they have taken over, leave with F12 twice.")
	case transfer.Stage == session.Done:
		alert = Alert{r.T("転送先は通話にいません", "The other center has left"), r.T("通報者はまだこちらにつながっています。", "The caller is still on our line.")}
	default:
		alert.Advice = fmt.Sprintf(r.T("通報者はこちらに残っています。%s（%s）には別の電話で伝えてください。", "The caller is still yours. Tell %s on another phone (%s)."),
			name, words.Phone(transfer.Tel))
	}
	return alert
}

func (r Reader) onHeadset(call *session.Call) string {
	if call.OnHeadset() {
		return r.T("☎ 通話中", "☎ Talking")
	}
	return r.T("☎ 音声", "☎ Voice")
}

// voiceStatus is the last line of a voice call's card, or "" where a text call's will do.
func (r Reader) voiceStatus(call *session.Call) string {
	switch v := call.Voice; {
	case v == nil, call.Unnoticed:
	case call.CallBack.Waiting():
		return r.T("呼び返し中…", "Calling back…")
	case call.PassedOn():
		return r.T("転送先が対応中", "With the other center")
	case call.State() == session.Talking && v.Held:
		return r.T("▲ 保留中", "▲ On hold")
	case call.State() == session.Talking && v.Muted:
		return r.T("▲ ミュート中", "▲ Muted")
	case call.State() == session.Ended && !v.SupersededAt.IsZero():
		return r.T("▲ 別の人の恐れ", "▲ New caller")
	}
	return ""
}
