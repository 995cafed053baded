package rules

import (
	"slices"
	"time"
)

const (
	// 5.9 asks for 5 s between two fixes, and the network may bring them a little closer.
	leastFixGap = 4 * time.Second
	// A frame is not missed if the log ends before this has passed.
	answerTime = 5 * time.Second
)

var (
	fixGaps    = Must("5.9", "位置の通知は 5 秒以上あける", "Two fixes are at least 5 s apart")
	answered   = Must("6.2", "端末のリクエストに最終応答を返す", "A terminal's request gets a final response")
	noEarlyBye = Must("7.2", "応答の前に BYE を送らない", "No BYE comes before the call is answered")
	cancels    = Must("7.3", "CANCEL の CSeq の番号は INVITE と同じである", "A CANCEL has its INVITE's number")
	ackNumbers = Must("7.4", "ACK の CSeq の番号は INVITE と同じである", "An ACK has its INVITE's number")
	acks       = Must("7.4", "INVITE への 200 に ACK を送る", "A 200 to an INVITE gets its ACK")
	contents   = Must("7.5", "MESSAGE は文字か、https の写真の URL である", "A MESSAGE is text, or a photo's https URL")
	accepts    = Must("7.7", "受理した REFER には 202 を返す", "A REFER is accepted with 202")
	notices    = Must("7.8", "NOTIFY の Content-Type と Body", "A NOTIFY has a defined Content-Type and Body")
	oneCallID  = Must("8.1", "ダイアログの中では同じ Call-ID を使う", "A dialog keeps its Call-ID")
	fixes      = Must("10.7", "通報中の位置のプロパティ", "A live location has its properties")

	isPhotoType = oneOf("text/vnd.net119.uri.image", "message/vnd.net119.uri.image") // by 7.5 and by 5.11
	isPhotoURL  = matching(`https://\S+`)
)

// OfGateway tallies all that a gateway has sent in the log of one call.
func OfGateway(call []Frame, t *Tally) {
	j := newJudge(t)
	var invite, answer, lastFix Frame
	for i, f := range call {
		if f.ByTerminal {
			j.hear(f)
			if answer.Number == 0 && f.Answers(invite) && f.Code() == 200 {
				answer = f
				j.await(acks, call[i:], func(later Frame) bool { return later.IsRequest("ACK", "CANCEL", "BYE") })
			} else if f.IsRequest() && len(j.asked[f.transaction()]) == 1 {
				j.await(answered, call[i:], func(later Frame) bool { return later.Answers(f) && later.Code() >= 200 })
			}
			continue
		}
		j.frame(f, "INVITE", "ACK", "CANCEL", "BYE", "MESSAGE", "NOTIFY")
		if f.IsRequest() && !f.IsRequest("INVITE") && invite.Number > 0 {
			j.inDialog(f, invite, answer)
		}
		switch {
		case f.IsRequest("INVITE"):
			invite = f
			j.invite(f)
		case f.IsRequest("MESSAGE"):
			j.gatewaysMessage(f)
		case f.IsRequest("NOTIFY"):
			lastFix = j.notify(f, lastFix)
		case f.method() == "REFER" && f.Code()/100 == 2:
			j.Note(accepts, f.Code() == 202, f)
		}
	}
}

// await judges whether the first frame of a log gets what it calls for from the gateway.
func (j judge) await(rule Rule, log []Frame, wanted func(Frame) bool) {
	came := slices.ContainsFunc(log[1:], func(f Frame) bool { return !f.ByTerminal && wanted(f) })
	if came || log[len(log)-1].At.Sub(log[0].At) >= answerTime {
		j.Note(rule, came, log[0])
	}
}

func (j judge) inDialog(f, invite, answer Frame) {
	j.Note(oneCallID, f.Text("Call-ID") == invite.Text("Call-ID"), f)
	switch f.method() {
	case "ACK":
		j.Note(ackNumbers, f.Sequence() == invite.Sequence(), f)
	case "CANCEL":
		j.Note(cancels, f.Sequence() == invite.Sequence(), f)
	case "BYE":
		j.Note(noEarlyBye, answer.Number > 0, f)
	}
}

func (j judge) gatewaysMessage(f Frame) {
	if isPhotoType(f.fields["Content-Type"]) {
		j.field(contents, f, f.fields, "Body", isPhotoURL)
		return
	}
	j.properties(contents, f, f.fields, property{"Content-Type", oneOf("text/plain")}, property{"Body", is[string]})
}

// notify returns the last fix so far.
func (j judge) notify(f, lastFix Frame) Frame {
	switch f.Text("Content-Type") {
	case "message/vnd.net119.presence":
		j.field(notices, f, f.fields, "Body", oneOf("online", "offline"))
	case "message/vnd.net119.refer":
		j.field(notices, f, f.fields, "Body", isStatus)
	case "message/vnd.net119.location":
		fix := f.fields["Body"].object()
		j.properties(fixes, f, fix, point...)
		j.properties(fixes, f, fix, property{"provider", oneOf("gps", "network")}, property{"accuracy", is[float64]}, property{"date", isDate})
		if lastFix.Number > 0 && !sameContent(f, lastFix) {
			j.Note(fixGaps, apart(lastFix, f) >= leastFixGap, lastFix, f)
		}
		return f
	default:
		j.noteField(notices, "Content-Type", false, f)
	}
	return lastFix
}

// apart goes by the frames' own dates too, as those that have waited out a cut link arrive together.
func apart(first, second Frame) time.Duration {
	written := func(f Frame) time.Time {
		at, _ := time.Parse(dateLayout, f.Text("Date"))
		return at
	}
	return max(second.At.Sub(first.At), written(second).Sub(written(first)).Abs())
}
