package status

import (
	"fmt"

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
	case call.State() == session.Talking && v.Held:
		return r.T("▲ 保留中", "▲ On hold")
	case call.State() == session.Talking && v.Muted:
		return r.T("▲ ミュート中", "▲ Muted")
	case call.State() == session.Ended && !v.SupersededAt.IsZero():
		return r.T("▲ 別の人の恐れ", "▲ New caller")
	}
	return ""
}
