package acceptance

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/width"

	"hinomi/internal/gateway/rules"
	"hinomi/session/wire"
)

const (
	// Three 180s are due in this time after the first, 3 s apart, and each may be a second off.
	ringingWatch        = 10 * time.Second
	ringGap, ringLeeway = 3 * time.Second, time.Second
	// The specification sets no interval for repeats. SIP's longest is 4 s.
	repeatWatch = 8 * time.Second
	// A frame that is sent this soon after one of ours may have crossed it.
	crossing   = time.Second
	redialTime = 15 * time.Second // 4.4.2
)

func steps() []func(*series) {
	return []func(*series){chat, cancelled, declined, cutLink, transferOut, transferIn, insecure}
}

// chat is a whole call, with all that a caller can send.
func chat(s *series) {
	c := s.newCall(1)
	c.ask(Wait, "通報が鳴ります。指示があるまで応答しないでください。", "A call will ring. Do not answer until you are told to.")
	c.expectRinging(rings)
	c.watchRinging()
	answer := c.awaitAnswer()
	if answer.Number == 0 {
		return
	}
	c.holdBackAck(answer)
	c.expect(takesPresence, c.notify(wire.Content{Type: wire.Presence, Body: wire.Online}), wire.OK)
	fix := wire.Location{Provider: wire.GPS, Point: wire.Point{Latitude: c.At.Latitude + 0.0003, Longitude: c.At.Longitude}, Accuracy: 10}
	c.expect(takesFixes, c.notify(wire.Content{Type: wire.LiveLocation, Fix: fix.TakenAt(time.Now())}), wire.OK)
	c.expect(takesPhotos, c.send(c.message(wire.Photo, c.PhotoURL)), wire.OK)
	c.sendOddities()
	number := someNumber()
	message := c.say("受入試験です。番号は " + number + " です。")
	c.expect(takesMessages, message, wire.OK)
	c.expect(takesRepeats, c.line.send(message.Raw), wire.OK)
	c.expectNumber(showsMessages, number)
	asked := c.ask(AskWithOptions, "選択肢のある質問を送ってください。できなければ、何か文を送ってください。", "Send a question with options. If you cannot, send any message.")
	question := c.request(asked, "MESSAGE", nil)
	c.note(offersOptions, question.Has("Options"), question)
	c.hangUp()
}

// watchRinging judges nothing if the call is answered too early to tell.
func (c *call) watchRinging() {
	early := c.response(c.invite, ringingWatch)
	ringing := c.heard(c.invite, func(f rules.Frame) bool { return f.Answers(c.invite) && f.Code() == wire.Ringing })
	if early.Number > 0 && early.At.Sub(c.invite.At) < ringGap+ringLeeway {
		return
	}
	steady := len(ringing) > 1
	for i := 1; i < len(ringing); i++ {
		steady = steady && (ringing[i].At.Sub(ringing[i-1].At)-ringGap).Abs() <= ringLeeway
	}
	lasts := steady && (early.Number > 0 || time.Since(ringing[len(ringing)-1].At) <= ringGap+ringLeeway)
	c.note(repeats180, lasts, append(ringing, c.invite)...)
}

func (c *call) holdBackAck(answer rules.Frame) {
	c.ask(Wait, "そのまま 10 秒ほどお待ちください。", "Wait for about 10 s.")
	isAnswer := func(f rules.Frame) bool { return f.Answers(c.invite) && f.Code() == wire.OK }
	second := c.next(answer, repeatWatch, isAnswer)
	third := second
	if second.Number > 0 {
		third = c.next(second, repeatWatch, isAnswer)
	}
	c.note(repeats200, third.Number > 0, answer, second, third)
	c.expectSilence(stopsAtAck, c.send(c.frame(1, wire.Ack)), isAnswer)
	late := c.heard(answer, func(f rules.Frame) bool { return f.Answers(c.invite) && f.Code() < wire.OK })
	c.note(stops180, len(late) == 0, append(late, answer)...)
}

// expectSilence judges a rule by whether the terminal stops sending something after a frame of ours.
func (c *call) expectSilence(rule rules.Rule, after rules.Frame, fits func(rules.Frame) bool) {
	more := c.next(after, repeatWatch, func(f rules.Frame) bool { return fits(f) && f.At.Sub(after.At) > crossing })
	c.note(rule, more.Number == 0, after, more)
}

// sendOddities sends what a terminal must ignore or refuse, and outlast.
func (c *call) sendOddities() {
	frame := withExtension(c.message(wire.Text, "この文には未定義のフィールドが付いています。").Encode())
	unknown := bytes.Replace(frame, []byte(`{"CSeq"`), []byte(`{"X-Acceptance":{"list":[1,"two"]},"CSeq"`), 1)
	c.expect(ignoresUnknown, c.line.send(unknown), wire.OK)
	c.expect(unknownMethods, c.send(c.nextFrame("OPTIONS")), wire.NotImplemented)
	c.expect(badRequests, c.send(c.nextFrame(wire.Message)), wire.BadRequest) // it has no Body
}

func someNumber() string { return fmt.Sprint(100 + rand.N(900)) }

// expectNumber shows on the wire that the terminal has put a message before the person.
func (c *call) expectNumber(rule rules.Rule, number string) {
	asked := c.ask(TypeNumber, "チャットにある 3 けたの番号を、返信してください。", "Send back the three-digit number that the chat shows.")
	reply := c.request(asked, "MESSAGE", func(f rules.Frame) bool { return strings.Contains(width.Fold.String(f.Text("Body")), number) })
	c.note(rule, reply.Number > 0, reply)
}

// cancelled is two calls at once, which both give up.
func cancelled(s *series) {
	first, second := s.newCall(2), s.newCall(3)
	first.ask(Wait, "この通報と次の通報は、鳴ったあと取り消されます。応答しないでください。", "This call and the next will ring and be cancelled. Do not answer.")
	first.invitation.Locations = []wire.Location{}
	first.expectRinging(noPlace)
	response := second.ring()
	s.note(secondCall, slices.Contains([]int{wire.Ringing, wire.BusyHere}, response.Code()), second.invite, response)
	s.pause(ringGap)
	first.cancel()
	if response.Code() < wire.OK {
		second.cancel()
	}
	first.expectSilence(stops180, s.latest(), func(f rules.Frame) bool { return f.Answers(first.invite) && f.Code() < wire.OK })
	first.expectNoBye()
}

func (c *call) cancel() {
	cancel := c.send(c.frame(1, wire.Cancel))
	accepted, final := c.response(cancel, responseTime), c.response(c.invite, responseTime)
	if final.Code() == wire.OK { // the person has answered after all (7.3)
		c.send(c.frame(1, wire.Ack))
		c.bye()
		return
	}
	c.note(cancels, accepted.Code() == wire.OK && final.Code() == wire.Terminated, cancel, accepted, final)
}

func (c *call) expectNoBye() {
	byes := c.heard(c.invite, func(f rules.Frame) bool { return c.holds(f, "BYE") })
	if final := c.response(c.invite, 0); final.Code() != wire.OK {
		c.note(noEarlyBye, len(byes) == 0, append(byes, final)...)
	}
}

// declined is a call in another language, and then one that the person turns away.
func declined(s *series) {
	foreign := s.newCall(4)
	foreign.ask(Wait, "外国語の通報が、すぐに取り消されます。応答しないでください。", "A call in another language will be cancelled at once. Do not answer.")
	foreign.invitation.Language = "vi"
	response := foreign.ring()
	s.note(languages, slices.Contains([]int{wire.Ringing, wire.NotAcceptable}, response.Code()), foreign.invite, response)
	if response.Code() < wire.OK {
		foreign.cancel()
	}
	c := s.newCall(5)
	c.expectRinging(rings)
	c.ask(Decline, "通報を選び、応答せずに拒否してください。", "Select the call and decline it, without answering.")
	final := c.response(c.invite, c.Patience)
	c.noteLateness(final)
	s.note(declines, final.Code() == wire.Terminated, c.invite, final)
	switch {
	case final.Code() == wire.OK:
		c.send(c.frame(1, wire.Ack))
		c.bye()
	case final.Number == 0:
		c.cancel()
	}
	s.pause(crossing)
	c.expectNoBye()
}

// cutLink is a call that outlasts a late CANCEL and a cut, and that the gateway ends.
func cutLink(s *series) {
	c := s.newCall(6)
	c.expectRinging(rings)
	if !c.answer() {
		return
	}
	c.ask(Wait, "回線が切れて戻り、そのあと通報が終わります。そのままお待ちください。", "The link will be cut, and then the call will end. Just wait.")
	c.pause(ringGap) // to read it
	cancel := c.send(c.frame(1, wire.Cancel))
	c.response(cancel, crossing)
	message := c.say("応答のあとに CANCEL を送りました。")
	response := c.response(message, responseTime)
	undone := c.heard(cancel, func(f rules.Frame) bool { return f.Answers(c.invite) && f.Code() > wire.OK || c.holds(f, "BYE") })
	c.note(lateCancel, response.Code() == wire.OK && len(undone) == 0, append(undone, cancel, message, response)...)
	if c.note(redials, s.cut(redialTime)) {
		c.expect(callOutlastsCut, c.say("回線が戻りました。"), wire.OK)
		c.expect(takesBye, c.bye(), wire.OK)
		return
	}
	c.ask(Wait, "端末をつなぎ直してください。", "Connect the terminal again.")
	s.awaitLink(s.Patience)
	c.bye()
}

// cut drops the link, and reports whether the terminal is back in time.
func (s *series) cut(within time.Duration) bool {
	s.cuts++
	s.line.change(s.line.drop)
	return s.awaitLink(within)
}

func (s *series) awaitLink(within time.Duration) bool {
	ctx, cancel := context.WithTimeout(s.ctx, within)
	defer cancel()
	return s.line.await(ctx, func(now state) bool { return now.up })
}

// transferOut is a call that goes to a neighbour, ends on a 481, and is called back.
func transferOut(s *series) {
	c := s.newCall(7)
	c.expectRinging(rings)
	if !c.answer() {
		return
	}
	if c.askFor(
		transfers,
		"REFER",
		Transfer,
		"申し送りを付けて、どこかの消防に転送してください。実際には呼び出されません。",
		"Transfer the call to any center, with a memo. None is really rung.",
	) {
		c.expect(takesProgress, c.notify(wire.Content{Type: wire.ReferStatus, Status: wire.StatusOf(wire.Ringing)}), wire.OK)
		c.askFor(chatsInTransfer, "MESSAGE", Write, "転送先を呼び出している間に、何か文を送ってください。", "While the other center rings, send any message.")
		c.expect(takesProgress, c.notify(wire.Content{Type: wire.ReferStatus, Status: wire.StatusOf(wire.OK)}), wire.OK)
	}
	c.hangUpInto481()
	asked := c.ask(CallBack, "いま終わった通報を呼び返してください。", "Call back the call that has just ended.")
	request := s.next(asked, s.Patience, func(f rules.Frame) bool { return f.IsRequest("CALLBACK") })
	c.noteLateness(request)
	s.note(callsBack, c.holds(request, "CALLBACK") && request.Sequence() == 1, request)
	again := s.newCall(7)
	again.invitation.Service = wire.Returning
	again.expectRinging(ringsReturning)
	if again.answer() {
		again.expect(takesBye, again.bye(), wire.OK)
	}
}

func (c *call) hangUpInto481() {
	isBye := func(f rules.Frame) bool { return c.holds(f, "BYE") }
	c.line.change(func() {
		c.line.reply = func(request rules.Frame) []byte {
			if isBye(request) {
				return respond(request, wire.NoSuchCall)
			}
			return accept(request)
		}
	})
	before := c.latest()
	c.hangUp()
	if byes := c.heard(before, isBye); len(byes) > 0 {
		c.ask(Wait, "そのまま 10 秒ほどお待ちください。", "Wait for about 10 s.")
		c.expectSilence(endsOn481, byes[0], isBye)
	}
}

// transferIn is a call that a neighbour hands over, with its chat so far.
func transferIn(s *series) {
	c := s.newCall(8)
	c.sessionID = s.newCall(8).id
	c.invitation.ReferredBy, c.invitation.ReferMemo = homeCenter, "受入試験の転送です。"
	c.expectRinging(rings)
	if !c.answer() {
		return
	}
	number := someNumber()
	question, reply := c.message(wire.Text, "番号を教えてください。"), c.message(wire.Text, "番号は "+number+" です。")
	question.Content.MessageID = "callee-" + homeCenter + "-0001"
	question.Date, reply.Date = time.Now().Add(-2*time.Minute), time.Now().Add(-time.Minute)
	c.expect(takesHistory, c.send(question), wire.OK)
	c.expect(takesHistory, c.send(reply), wire.OK)
	c.expectNumber(takesHistory, number)
	c.hangUp()
}

// insecure is a call from a phone without TLS.
func insecure(s *series) {
	c := s.newCall(9)
	c.invitation.Secure, c.invitation.UserAgent = false, "DoCoMo/2.0"
	c.expectRinging(rings)
	if !c.answer() {
		return
	}
	const japanese = "転送を試してください。できないはずです。そのあと終話してください。"
	if !c.askFor(hangsUp, "BYE", TryTransferAndHangUp, japanese, "Try to transfer the call, which should not be possible. Then hang up.") {
		c.bye()
	}
	refers := c.heard(c.invite, func(f rules.Frame) bool { return c.holds(f, "REFER") })
	c.note(keepsInsecure, len(refers) == 0, append(refers, c.invite)...)
}
