package words

import (
	"fmt"

	"hinomi/session"
)

// Elsewhere says what another desk has done about a call, or returns "".
func (l Lang) Elsewhere(elsewhere session.Elsewhere) string {
	var format string
	switch elsewhere.Did {
	case session.AnsweredThere:
		format = l.T("%sが応答", "Answered at %s")
	case session.AcknowledgedThere:
		format = l.T("%sが確認済み", "Seen at %s")
	case session.CalledBackThere:
		format = l.T("%sが呼び返し済み", "Called back from %s")
	case session.FellSilentThere:
		format = l.T("%sと連絡が取れません", "%s has fallen silent")
	default:
		return ""
	}
	return fmt.Sprintf(format, elsewhere.Desk)
}
