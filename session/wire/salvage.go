package wire

import (
	"cmp"
	"strings"
)

// MendedField is the Field of the Guess on a frame that Salvage has read.
const MendedField = "JSON"

// Salvage reads what it can of a frame that Parse has refused. An INVITE is read however little
// of it is left, and may lack its Call-ID. Any other frame is read only if it is whole, because
// half a message can mean the opposite.
func Salvage(raw []byte) (frame Frame, found bool) {
	var g guesses
	tooLarge := len(raw) > MaxFrame
	tag, fields, cutShort := mend(asText(raw[:min(len(raw), MaxFrame)], &g))
	if tag != Response && tag != Ping && fields.get("Status").empty() && isInvite(fields) {
		frame = readHeader(Request, fields, &g)
		frame.CSeq = CSeq{cmp.Or(frame.CSeq.Number, 1), Invite}
		frame.Invitation = readInvitation(fields, &g)
		frame.Guesses = append([]Guess{{Field: MendedField}}, g...)
		return frame, true
	}
	frame = readHeader(tag, fields, &g)
	if cutShort || tooLarge || frame.readRest(fields, &g) != nil {
		return frame, false
	}
	frame.Guesses = append([]Guess{{Field: MendedField}}, g...)
	return frame, true
}

// isInvite goes by CSeq, and where that cannot be read, by fields that only an INVITE has.
func isInvite(fields object) bool {
	cseq := fields.get("CSeq").word()
	if read, ok := parseCSeq(cseq); ok {
		return read.Method == Invite
	}
	return strings.Contains(cseq, "invite") || !fields.get("Caller", "Locations", "Request-Service", "Call-Mode").empty()
}
