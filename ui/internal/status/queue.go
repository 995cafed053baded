package status

import (
	"fmt"
	"slices"

	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
)

// Section is a part of the queue. Their order is that of the constants.
type Section struct {
	Title string
	Calls []*session.Call
}

// The indexes of the sections.
const (
	Ringing = iota
	Open
	NeedsAttention
	Ended
)

// Sections sorts the desk's calls into the queue.
func (r Reader) Sections() []Section {
	all := []Section{
		Ringing:        {Title: r.T("呼び出し中", "Ringing")},
		Open:           {Title: r.T("対応中", "Open")},
		NeedsAttention: {Title: r.T("要確認", "Needs attention")},
		Ended:          {Title: r.T("終話（呼び返しできます）", "Ended (can be called back)")},
	}
	for _, call := range r.State.Calls {
		section := &all[sectionOf(call)]
		section.Calls = append(section.Calls, call)
	}
	ended := &all[Ended]
	if slices.ContainsFunc(ended.Calls, func(call *session.Call) bool { return r.NoCallBack(call.Voice) != "" }) {
		ended.Title = r.T("終話", "Ended")
	}
	if slices.ContainsFunc(ended.Calls, func(call *session.Call) bool { return call.Elsewhere.Did == session.AnsweredThere }) {
		ended.Title = r.T("終話・ほかの卓が応答", "Ended, or at another desk")
	}
	slices.SortStableFunc(ended.Calls, func(a, b *session.Call) int { return b.EndedAt.Compare(a.EndedAt) })
	return all
}

func sectionOf(call *session.Call) int {
	switch {
	case call.State() == session.Ringing:
		return Ringing
	case call.State() == session.Talking:
		return Open
	case call.Unnoticed:
		return NeedsAttention
	}
	return Ended
}

// Row is what the queue says of one call.
type Row struct {
	Red          bool // a real emergency is ringing
	Kind, Name   string
	Clock        string // how long it has lasted, or when it ended
	Headset      string // empty for a text call
	Urgency      Text   // empty unless HasUrgency
	ShortUrgency string // for a row in which Urgency does not fit
	Unread       string
	Status       Text
	Where        string
}

// Row works out a call's row. It is only worth doing for a row that is in view.
func (r Reader) Row(call *session.Call) Row {
	row := Row{
		Red:    call.State() == session.Ringing && call.Invitation.Test == 0 && call.Invitation.Mode != wire.Training,
		Kind:   r.Kind(call),
		Name:   r.Name(call),
		Clock:  words.Elapsed(r.Now.Sub(call.RangAt)),
		Status: r.rowStatus(call),
		Where:  r.Where(call),
	}
	if call.State() == session.Ended {
		row.Clock = words.When(call.EndedAt, r.Now)
	}
	if call.Voice != nil {
		row.Headset = r.onHeadset(call)
	}
	if call.Unread > 0 && call.State() == session.Talking {
		row.Unread = fmt.Sprintf(r.T("未読 %d", "%d new"), call.Unread)
	}
	if HasUrgency(call) {
		row.Urgency, row.ShortUrgency = r.rowUrgency(call)
	}
	return row
}

// HasUrgency reports whether a call's row shows its urgency. One that has said nothing yet does not, nor one that is over and done with.
func HasUrgency(call *session.Call) bool {
	return call.State() == session.Talking || call.Unnoticed && !call.AnsweredAt.IsZero()
}

func (r Reader) rowUrgency(call *session.Call) (whole Text, short string) {
	urgency, reasons := call.Urgency()
	if len(reasons) == 0 {
		unrated := r.T("緊急度 ", "Urgency: ") + r.Urgency(urgency)
		return Text{unrated, Quiet}, unrated
	}
	level := "▲ " + r.Urgency(urgency) + " "
	whole = Text{level + r.Reason(reasons[0]), Urgent}
	if reasons[0].Typed { // the call's own strip says that it was typed
		return whole, level + r.Say(reasons[0].Label)
	}
	return whole, whole.Words
}

// rowStatus is the one thing that the queue has room to say of a call.
func (r Reader) rowStatus(call *session.Call) Text {
	switch {
	case call.State() == session.Ringing && call.Voice != nil && call.Voice.Agency != "":
		return Text{r.T("▲ 他機関あて", "▲ Other agency"), Caution}
	case call.State() == session.Ringing:
	case call.Elsewhere.Did == session.FellSilentThere && call.Unnoticed && call.CallBack.Stage == "":
		return Text{r.T("▲ 卓が不通", "▲ Desk silent"), Urgent}
	case call.Elsewhere.Did != "" && call.Elsewhere.Did != session.FellSilentThere && !call.Unnoticed && call.CallBack.Stage == "":
		return Text{r.Elsewhere(call.Elsewhere), Good}
	case r.voiceStatus(call) != "":
		return Text{r.voiceStatus(call), Caution}
	case call.Unnoticed:
		return Text{"▲ " + r.attention(call).Short, Urgent}
	case DispatchFault(call) != "":
		return Text{r.T("▲ 指令の通知が未達", "▲ Dispatch not delivered"), Caution}
	case call.CallBack.Stage == session.Done && call.Voice == nil:
		return Text{r.T("✓ メール送信済み", "✓ Mail sent"), Good}
	case call.State() == session.Ended:
		return Text{r.TimeToCallBack(call), Quiet}
	case call.Warning(r.Now) != session.NoWarning:
		return Text{"▲ " + r.warning(call).Short, Caution}
	case FirstFailed(call) != nil:
		return Text{r.T("▲ 送信に失敗した文あり", "▲ A message failed"), Caution}
	case call.CurrentTransfer().Stage != "":
		return Text{r.TransferInShort(call.CurrentTransfer()), Caution}
	case r.notOurs(call) != "":
		return Text{r.notOurs(call), Caution}
	case CrewCanGo(call):
		return Text{r.T("▶ 出動できます", "▶ A crew can go"), Urgent}
	}
	return Text{r.Where(call), Quiet}
}

// notOurs marks a call that may be another center's, or returns "".
func (r Reader) notOurs(call *session.Call) string {
	place := call.Place()
	switch place.Jurisdiction {
	case session.Outside:
		return words.Join("▲ "+r.Verdict(place), r.Config.CenterName(place.Center))
	case session.NearBorder:
		return "▲ " + r.Verdict(place)
	case session.Inside:
	}
	return ""
}

// AboutPlace is the last line of the row of the call that has waited longest, or "".
func (r Reader) AboutPlace(call *session.Call) string {
	if v := call.Voice; v != nil && v.Agency != "" {
		return "▲ " + r.Agency(v.Agency)
	} else if v != nil && !v.CanCallBack() {
		return r.T("▲ 呼び返しできません", "▲ Cannot be called back")
	}
	return words.Join(r.notOurs(call), words.Memo(call))
}
