package words

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

// The Japanese networks, by MCC and MNC.
var networks = map[string]string{
	"44010": "NTT docomo", "44011": "Rakuten Mobile", "44000": "SoftBank", "44020": "SoftBank", "44021": "SoftBank", "44003": "IIJ",
	"44050": "KDDI", "44051": "KDDI", "44052": "KDDI", "44053": "KDDI", "44054": "KDDI",
	"44091": "JPN-ROAM D", "44092": "JPN-ROAM K", "44093": "JPN-ROAM S", "44094": "JPN-ROAM R",
}

// Network names a mobile network by its MCC and MNC, or returns those.
func (l Lang) Network(code string) string { return cmp.Or(networks[code], code) }

// HomeCarrier names who issued a SIM, or returns "" without an IMSI.
func (l Lang) HomeCarrier(imsi string) string {
	switch code := imsi[:min(len(imsi), 5)]; {
	case code == "" || networks[code] != "":
		return networks[code]
	case strings.HasPrefix(code, "440") || strings.HasPrefix(code, "441"):
		return fmt.Sprintf(l.T("国内の事業者（%s）", "A Japanese carrier (%s)"), code)
	default:
		return fmt.Sprintf(l.T("海外の事業者（国コード %.3s）", "A foreign carrier (MCC %.3s)"), code)
	}
}

// Agency says for whom a call was meant, or returns "" for one of ours.
func (l Lang) Agency(agency string) string {
	switch agency {
	case "":
		return ""
	case "marine":
		return l.T("海上保安庁（118）あての通報", "Meant for the coast guard (118)")
	}
	return l.T("警察（110）あての通報", "Meant for the police (110)")
}

// NoCallBack says why a caller cannot be called back, or returns "".
func (l Lang) NoCallBack(v *session.Voice) string {
	switch {
	case v == nil || v.CanCallBack():
		return ""
	case v.IMSI != "" || v.IMEI != "":
		return l.T("呼び返しできません（緊急ローミング）", "Cannot be called back (emergency roaming)")
	}
	return l.T("呼び返しできません（番号なし）", "Cannot be called back (no number)")
}

func (l Lang) voiceProfile(call *session.Call) []Fact {
	v := call.Voice
	var doubt, category, cell, expiry string
	if v.Unasserted {
		doubt = l.T("事業者が確認した番号ではありません", "The carrier does not vouch for this number")
	}
	switch v.Category {
	case "payphone":
		category = l.T("公衆電話", "Payphone")
	case "ordinary":
	default:
		category = v.Category
	}
	cell = v.Cell.ID
	if v.Cell.Area != "" {
		cell = fmt.Sprintf("%s  TAC %s", v.Cell.ID, v.Cell.Area)
	}
	if at := call.SiteExpiry(); !at.IsZero() {
		expiry = fmt.Sprintf(l.T("%s まで（通報から %d 分）", "Until %s (%d min from the call)"), DateTime(at), v.Site.Expiry)
	}
	return slices.DeleteFunc([]Fact{
		{Label: l.T("音声通報", "Voice call"), Value: Join(Phone(v.Number), category, l.NoCallBack(v)), Note: doubt},
		{Label: l.T("あて先", "Dialled"), Value: l.Agency(v.Agency)},
		{Label: l.T("建物", "Building"), Value: Join(v.Site.Name(), v.Site.Address)},
		{Label: l.T("呼び返し", "Call-back"), Value: expiry},
		{Label: l.T("契約事業者", "Home carrier"), Value: l.HomeCarrier(v.IMSI)},
		{Label: "IMSI", Value: v.IMSI},
		{Label: "IMEI", Value: v.IMEI},
		{Label: l.T("接続網", "Network"), Value: Join(l.Network(v.Cell.Network), v.Cell.Access)},
		{Label: l.T("セル", "Cell"), Value: cell},
		{Label: l.T("転送元の情報", "Passed on"), Value: v.UserInfo},
	}, func(fact Fact) bool { return fact.Value == "" })
}

func (l Lang) voiceSummary(v *session.Voice) string {
	var imsi string
	if v.IMSI != "" {
		imsi = "IMSI " + v.IMSI
	}
	return Join(l.NoCallBack(v), l.Agency(v.Agency), l.HomeCarrier(v.IMSI), imsi, v.UserInfo)
}

// Dialling says what has come of calling a voice caller back.
func (l Lang) Dialling(progress session.Progress) string {
	switch code := progress.Status.Code; {
	case progress.Stage == session.Requested:
		return l.T("呼び返しを発信しています", "Dialling the caller")
	case progress.Stage == session.Alerting:
		return l.T("通報者を呼び出し中", "The caller's phone is ringing")
	case progress.Stage == session.Done:
		return l.T("呼び返しがつながりました", "The caller picked up")
	case code == wire.Terminated:
		return l.T("呼び返しをやめました", "The call-back was cancelled")
	case code == wire.BusyHere:
		return l.T("呼び返し：話し中です", "Call-back: the line is busy")
	case code == 480:
		return l.T("呼び返し：応答がないか、圏外です", "Call-back: no answer, or out of reach")
	case code == 0, code == 408:
		return l.T("呼び返し：電話網から返事がありません", "Call-back: the network does not respond")
	default:
		return fmt.Sprintf(l.T("呼び返せません（%s）", "The call-back failed (%s)"), progress.Status)
	}
}

func (l Lang) voiceNotice(line session.Line) string {
	either := func(on, off string) string {
		if line.On {
			return on
		}
		return off
	}
	switch line.Kind {
	case session.PromptLine:
		if answer := l.Say(line.Gloss); answer != "" {
			return l.Say(line.Card.Words) + " → " + answer
		}
		return l.Say(line.Card.Words)
	case session.HoldLine:
		return either(l.T("保留にしました", "Put on hold"), l.T("保留を解除しました", "Taken off hold"))
	case session.UnbridgedLine:
		return either(l.T("転送先を通話から外しました", "The other center was taken off the line"), l.T("転送先が電話を切りました", "The other center has hung up"))
	case session.MuteLine:
		return either(l.T("ミュートにしました", "Muted"), l.T("ミュートを解除しました", "Unmuted"))
	case session.DialLine:
		return l.Dialling(*line.CallBack)
	case session.InheritedLine:
		return l.T("前の通報の聴取内容を引き継ぎました", "The findings of the earlier call have been carried over")
	case session.CaptionLine:
		return fmt.Sprintf(l.T("通報者の声：「%s」", "The caller says: “%s”"), line.Text)
	case session.RecordingLine:
		return l.Recording(*line.Recording)
	default:
		return ""
	}
}

// Recording says whether there is one, and how long it is.
func (l Lang) Recording(recording session.Recording) string {
	length := Elapsed(time.Duration(recording.Seconds) * time.Second)
	switch {
	case recording.SHA256 == "":
		return fmt.Sprintf(l.T("録音を保存できませんでした（%s）", "The recording could not be saved (%s)"), l.Reword(recording.Fault))
	case recording.Fault != "":
		return fmt.Sprintf(l.T("録音 %s は、一部が欠けています（%s）", "The recording of %s is not whole (%s)"), length, l.Reword(recording.Fault))
	}
	return fmt.Sprintf(l.T("録音を保存しました（%s）", "Recording saved (%s)"), length)
}
