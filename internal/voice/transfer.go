package voice

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/base/telephone"
	"hinomi/session"
	"hinomi/session/wire"
)

// A transfer dials the other center and joins its sound to the call's. REFER is not among TR-1065's methods, and would
// give the caller up before anyone has answered.

// followTransfer dials the center that the desk has just asked for.
func (l *Line) followTransfer(host *dialog, call *session.Call) {
	asked := call.LastTransfer()
	if asked.Stage != session.Requested || host.guest != nil && host.guest.askedAt.Equal(asked.AskedAt) {
		return
	}
	d := &dialog{id: host.id, host: host, askedAt: asked.AskedAt}
	host.guest = d
	domain, identity, isOpen := l.prepareToDial(d, call.Voice.Way)
	if !isOpen {
		return
	}
	center := fmt.Sprintf("sip:%s@%s;user=phone", telephone.Global(asked.Tel), domain)
	if call.Voice.Way.ByURN { // as TR-1065's 3.1 has an emergency call addressed
		d.Target = "urn:service:sos" + map[wire.Service]string{wire.Fire: ".fire", wire.Ambulance: ".ambulance"}[call.Kind()]
		d.Remote = "<" + center + ">"
		d.Routes = []string{"<" + center + ";lr>"}
	} else { // an exchange routes by the number, and To then says that it is an emergency
		d.Target = center
		d.Remote = fmt.Sprintf("<sip:119@%s>", domain)
	}
	l.dial(d, append(identity, "User-to-User", userToUser(call, asked.Memo)))
}

// userToUser has the caller's number, the position and as much of the memo as ISDN's 128 octets hold, in UTF-8 (RFC 7434).
func userToUser(call *session.Call, memo string) string {
	const longest, userSpecific = 128, "00"
	var imsi, position string
	if call.Voice.IMSI != "" {
		imsi = "IMSI " + call.Voice.IMSI
	}
	if at := call.Position(); at.Point != (wire.Point{}) {
		position = fmt.Sprintf("%.5f,%.5f", at.Latitude, at.Longitude)
		if at.Accuracy > 0 {
			position += fmt.Sprintf("±%.0fm", at.Accuracy)
		}
	}
	text := strings.Join(strings.Fields(cmp.Or(call.Voice.Number, imsi)+" "+position+" "+memo), " ")
	text = strings.ToValidUTF8(text[:min(len(text), longest)], "")
	return userSpecific + hex.EncodeToString([]byte(text)) + ";encoding=hex;purpose=isdn-uui;content=isdn-uui"
}

// followGuest hangs up on the other center once the desk no longer wants it in the call.
func (l *Line) followGuest(d *dialog, call *session.Call) {
	isWanted := call != nil && call.LastTransfer().AskedAt.Equal(d.askedAt) && (call.LastTransfer().Waiting() || call.Bridged())
	if !isWanted {
		l.hangUp(d, 0)
	}
}

// connectGuest joins the center that has answered, unless the desk has given up meanwhile.
func (l *Line) connectGuest(d *dialog) {
	if d.host.phase == talking && d.host.guest == d && l.desk.VoiceTransferMoved(d.id, session.Done, wire.StatusOf(sip.StatusOK)) == nil {
		d.phase = talking
		l.bridge(d)
	}
}

func (l *Line) bridge(d *dialog) {
	callers := d.host.stream
	callers.SetGuest(d.stream)
	d.stopSound = func() { callers.SetGuest(nil) }
	l.watchSound(d)
}
