package words

import (
	"fmt"
	"strings"

	"hinomi/session"
	"hinomi/session/wire"
)

// Transfer says how far a transfer to the named center has come.
func (l Lang) Transfer(transfer session.Transfer, center string) string {
	format := l.T("%sへの転送を依頼しました", "Transfer to %s requested")
	switch code := transfer.Status.Code; {
	case transfer.Stage == session.Requested:
	case transfer.Stage == session.Accepted:
		format = l.T("%sへの転送が受け付けられました", "Transfer to %s accepted by the gateway")
	case transfer.Stage == session.Alerting:
		format = l.T("%sを呼び出し中", "Ringing %s")
	case transfer.Stage == session.Done:
		format = l.T("%sが応答しました", "%s has answered")
	case transfer.Stage == session.Unclear && code/100 == 2:
		format = l.T("転送先のどれかが応答しました（%sかどうかは不明）", "One of the centers has answered; it may not be %s")
	case transfer.Stage == session.Unclear:
		format = l.T("転送先のどれかが受けられません（%sかどうかは不明）", "One of the centers cannot take it; it may not be %s")
	case code == 0:
		format = l.T("%sへの転送に返事がありません", "No response to the transfer to %s")
	case code == wire.NotAllowed:
		format = l.T("%sへの転送は許可されません（405）", "Transfer to %s is not allowed (405)")
	case code == wire.BusyHere:
		format = l.T("%sは話し中です（486）", "%s is busy (486)")
	case code == wire.Terminated && transfer.Tel != "":
		format = l.T("%sへの転送をやめました", "The transfer to %s was stopped")
	case transfer.Tel != "" && (code == 480 || code == 408):
		format = l.T("%sは応答しませんでした", "%s did not answer")
	case code == wire.Terminated:
		format = l.T("%sは応答しませんでした（487）", "%s did not answer (487)")
	default:
		return fmt.Sprintf(l.T("%sへ転送できません（%d）", "Transfer to %s failed (%d)"), center, code)
	}
	return fmt.Sprintf(format, center)
}

// TransferInShort is Transfer for a row of the queue.
func (l Lang) TransferInShort(transfer session.Transfer) string {
	switch transfer.Stage {
	case session.Done:
		return l.T("転送先が応答", "Transferred")
	case session.Rejected:
		return l.T("▲ 転送できず", "▲ Transfer failed")
	case session.Unclear:
		return l.T("▲ 転送は不明", "▲ Check transfer")
	default:
		return l.T("転送中", "Transferring")
	}
}

// Approval says on whose word a transfer was sent, or "" if none was needed.
func (l Lang) Approval(referral session.Referral) string {
	switch {
	case referral.Overridden:
		return l.T("緊急のため承認なし", "emergency override, no approval")
	case referral.ApprovedBy != "":
		return l.T("承認：", "approved by ") + referral.ApprovedBy
	}
	return ""
}

// CallBack says what has come of a call-back.
func (l Lang) CallBack(progress session.Progress) string {
	switch code := progress.Status.Code; {
	case progress.Waiting():
		return l.T("呼び返しを依頼しています", "Asking for a call-back")
	case progress.Stage == session.Done:
		return l.T("呼び返しのメールを送りました", "The call-back mail has been sent")
	case code == 0:
		return l.T("呼び返しに返事がありません", "No response to the call-back")
	case code == wire.NotFound:
		return l.T("呼び返せません（期限切れか、該当する通報なし）", "No call-back: too late, or the gateway does not know the call")
	default:
		return fmt.Sprintf(l.T("呼び返せません（%d）", "The call-back was refused (%d)"), code)
	}
}

// PhotoFault says why a photo has been given up, and what to do.
func (l Lang) PhotoFault(fault string) string {
	kind, detail, _ := strings.Cut(fault, ": ")
	switch kind {
	case session.PhotoForbidden:
		return l.T("写真の場所が許可されていないため、取得しません。様子は文字で聞いてください",
			"The photo is at an address that we may not fetch from. Ask for a description")
	case session.PhotoTooLarge:
		return l.T("写真が 50 MB を超えています。送り直すよう頼んでください", "The photo is over 50 MB. Ask for another")
	}
	return Join(l.T("写真を取得できませんでした。送り直すよう頼んでください", "The photo could not be fetched. Ask for it again"), Aside(l.Reword(detail)))
}
