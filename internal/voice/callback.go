package voice

import (
	"fmt"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/base/telephone"
	"hinomi/session"
)

// callBack dials a caller as TR-1065's i.1.2 shows.
func (l *Line) callBack(call *session.Call) {
	d := &dialog{id: call.ID, askedAt: call.CallBack.AskedAt}
	domain, identity, isOpen := l.prepareToDial(d, call.Voice.Way)
	if !isOpen {
		return
	}
	callee := telephone.Global(call.Voice.Number)
	d.Target = fmt.Sprintf("sip:%s;npdi@%s;user=phone", callee, domain)
	d.Remote = fmt.Sprintf("<sip:%s@%s;user=phone>", callee, domain)
	l.dial(d, append(identity, "Priority", "psap-callback", "P-Early-Media", "supported"))
	l.playEarly(d)
}

// connectCallBack opens the call in which the caller has picked up, unless the desk has given up meanwhile.
func (l *Line) connectCallBack(d *dialog, response *sip.Response) {
	id, err := l.desk.VoiceCalledBack(d.id, d.CallID)
	if err != nil {
		return
	}
	d.stopSound()
	d.id, d.phase = id, talking
	d.stream.SetMode(modeOf(l.desk.Call(id).Voice))
	l.startSound(d)
	l.awaitVoice(d, silencePatience)
	l.takePlaces(d, response)
}
