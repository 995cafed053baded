package acceptance

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"strings"
	"time"

	"hinomi/internal/gateway/rules"
	"hinomi/session"
	"hinomi/session/wire"
)

const (
	// A terminal has this long for what needs no person.
	responseTime = 5 * time.Second
	// The specification asks for the 180 "at the same time" as the ringing.
	ringTime = 2 * time.Second

	homeCenter = "ukeire" // where the invented callers are registered
)

// call is one dialog of the series. Each is a test call (5.16), so that no terminal takes it for an emergency.
type call struct {
	*series
	id, uid    string
	invitation wire.Invitation
	sessionID  string
	invite     rules.Frame
	cseq       uint32
	said       int
}

// newCall returns one from an invented caller whose name ends in a number, by which the prompts name it.
func (s *series) newCall(number int) *call {
	id := strings.ToLower(rand.Text()[:12]) + rules.SeriesDomain
	uid := fmt.Sprint("shiken", number)
	person := wire.Person{
		Name: fmt.Sprint(
			"受入 試験",
			number,
		),
		Kana:     "ウケイレ シケン",
		Address:  "見本市 見本町 1-1",
		Fax:      "0300000000",
		Sex:      "female",
		Birthday: "1980-01-01",
		Home:     s.At,
	}
	return &call{series: s, id: id, uid: uid, sessionID: id, cseq: 1, invitation: wire.Invitation{
		Mode:      wire.Emergency,
		Test:      1,
		Secure:    true,
		Rescuee:   wire.Self,
		Service:   wire.Other,
		Language:  "ja",
		UserAgent: "Mozilla/5.0 (Linux; Android 14)",
		Locations: []wire.Location{{Provider: wire.GPS, Point: s.At, Accuracy: 20}},
		Caller: wire.Caller{
			Region: homeCenter, UID: uid, Email: uid + "@example.invalid", LastModified: "2020-01-01T00:00:00+0900", Person: person,
			Contacts: []wire.Contact{}, HomeCenter: wire.Center{Name: "受入試験消防本部", Tel: "0300000119"},
		},
	}}
}

func (c *call) frame(number uint32, method wire.Method) wire.Frame {
	return wire.Frame{
		CSeq: wire.CSeq{Number: number, Method: method}, CallID: c.id, Date: time.Now(),
		To: "net119:fire@" + c.Center + ".callee", From: "net119:" + c.uid + "@" + homeCenter + ".caller",
		Via: []wire.Hop{
			{Host: "caller.acceptance.invalid", Destination: "/queue/" + homeCenter + ".caller", Organization: "drill"},
			{Host: "callee.acceptance.invalid", Destination: "/queue/" + c.Center + ".callee", Organization: "drill"},
		},
	}
}

// nextFrame returns the header of a new request.
func (c *call) nextFrame(method wire.Method) wire.Frame {
	c.cseq++
	return c.frame(c.cseq, method)
}

// send gives the last hop an extension (8.12.4), which every response must bring back.
func (c *call) send(frame wire.Frame) rules.Frame {
	return c.line.send(withExtension(frame.Encode()))
}

func withExtension(encoded []byte) []byte {
	return append(bytes.TrimSuffix(encoded, []byte("}]}]")), `,"x-sender":"#acceptance"}]}]`...)
}

// response waits for the final response to a request, and returns the zero Frame if there is none.
func (c *call) response(request rules.Frame, within time.Duration) rules.Frame {
	return c.next(request, within, func(f rules.Frame) bool { return f.Answers(request) && f.Code() >= wire.OK })
}

// expect judges a rule by the final response to a request.
func (c *call) expect(rule rules.Rule, request rules.Frame, code int) {
	response := c.response(request, responseTime)
	c.note(rule, response.Code() == code, request, response)
}

// ring sends the INVITE, and returns its first response but for a 100.
func (c *call) ring() rules.Frame {
	frame := c.frame(1, wire.Invite)
	frame.SessionID, frame.Invitation = c.sessionID, &c.invitation
	c.invite = c.send(frame)
	return c.next(c.invite, ringTime, func(f rules.Frame) bool { return f.Answers(c.invite) && f.Code() > wire.Trying })
}

func (c *call) expectRinging(rule rules.Rule) {
	first := c.ring()
	c.note(rule, first.Code() == wire.Ringing, c.invite, first)
}

// ask prompts the person at the desk, and returns the last frame before the prompt.
func (c *call) ask(action Action, japanese, english string) (before rules.Frame) {
	before = c.latest()
	name := c.invitation.Caller.Person.Name
	c.prompted = Prompt{c.step, len(steps()), action, c.id, session.Wording{Japanese: name + ": " + japanese, English: name + ": " + english}}
	if c.ctx.Err() == nil {
		c.Prompt(c.prompted)
	}
	return before
}

// awaitAnswer returns the 200, or cancels the call and returns the zero Frame.
func (c *call) awaitAnswer() rules.Frame {
	c.ask(Answer, "通報に応答してください。", "Answer the call.")
	final := c.response(c.invite, c.Patience)
	c.noteLateness(final)
	if c.note(answers, final.Code() == wire.OK, c.invite, final) {
		return final
	}
	c.send(c.frame(1, wire.Cancel))
	return rules.Frame{}
}

// answer reports whether the call has been answered, and has then sent the ACK.
func (c *call) answer() bool {
	answered := c.awaitAnswer().Number > 0
	if answered {
		c.send(c.frame(1, wire.Ack))
	}
	return answered
}

// request waits for the person to make the terminal send one in this call.
func (c *call) request(after rules.Frame, method string, fits func(rules.Frame) bool) rules.Frame {
	request := c.next(after, c.Patience, func(f rules.Frame) bool { return c.holds(f, method) && (fits == nil || fits(f)) })
	c.noteLateness(request)
	return request
}

// noteLateness tells the person, and the report, if nothing has come of a prompt. The wire cannot show whose fault that is.
func (c *call) noteLateness(awaited rules.Frame) {
	if awaited.Number == 0 && c.ctx.Err() == nil {
		c.unheeded = append(c.unheeded, c.prompted)
		c.ask(Wait, "時間内に電文が届かなかったため、先に進みます。", "Nothing came in time, so the test goes on.")
	}
}

func (c *call) holds(f rules.Frame, method string) bool {
	return f.IsRequest(method) && f.Text("Call-ID") == c.id
}

// askFor prompts for something, and judges a rule by whether its request comes.
func (c *call) askFor(rule rules.Rule, method string, action Action, japanese, english string) bool {
	request := c.request(c.ask(action, japanese, english), method, nil)
	return c.note(rule, request.Number > 0, request)
}

func (c *call) message(kind wire.ContentType, body string) wire.Frame {
	c.said++
	frame := c.nextFrame(wire.Message)
	frame.Content = &wire.Content{Type: kind, MessageID: fmt.Sprintf("caller-%s-%04d", homeCenter, c.said), Body: body}
	return frame
}

func (c *call) say(text string) rules.Frame { return c.send(c.message(wire.Text, text)) }

func (c *call) notify(content wire.Content) rules.Frame {
	frame := c.nextFrame(wire.Notify)
	frame.Content = &content
	return c.send(frame)
}

func (c *call) bye() rules.Frame { return c.send(c.nextFrame(wire.Bye)) }

// hangUp has the person end the call, and ends it from here if they do not.
func (c *call) hangUp() {
	if !c.askFor(hangsUp, "BYE", HangUp, "終話してください。", "Hang up.") {
		c.bye()
	}
}
