package gateway

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"hinomi/internal/base/loop"
	"hinomi/session/wire"
)

// rig is a gateway on a manual clock. North of 35° is kita's, and the south minami's.
type rig struct {
	*testing.T
	*Gateway
	logged strings.Builder
	remote []string
	phone  *Phone
}

var (
	north = []wire.Location{{Provider: wire.GPS, Point: wire.Point{Latitude: 36, Longitude: 135}}}
	south = []wire.Location{{Provider: wire.GPS, Point: wire.Point{Latitude: 34, Longitude: 135}}}
	west  = []wire.Location{{Provider: wire.GPS, Point: wire.Point{Latitude: 34, Longitude: 130}}}
)

func taro() User {
	return User{Profile: wire.Caller{
		UID: "taro", Email: "taro@example.invalid", Contacts: []wire.Contact{{Name: "見本 花子"}},
		Person: wire.Person{Name: "見本 太郎", Kana: "ミホン タロウ", Address: "見本市 1-2-3", Tel: "0300000000", Birthday: "1970-02-03", Home: south[0].Point},
	}}
}

func run(t *testing.T, test func(*rig)) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		r := &rig{T: t}
		r.Gateway = New(loop.Start(ctx), Config{
			Host: "gateway.invalid", Secret: []byte("secret"), Log: &r.logged, PhotoURL: "https://gateway.invalid",
			Centers: []Center{{ID: "kita"}, {ID: "minami", Name: "南消防"}, {ID: "nishi", Remote: true}},
			Remote:  func(host, queue string, frame []byte) { r.remote = append(r.remote, host+queue+" "+string(frame)) },
			Route: func(at wire.Point) string {
				if at.Longitude < 131 {
					return "nishi"
				}
				if at.Latitude > 35 {
					return "kita"
				}
				return "minami"
			},
		})
		r.do(func() { r.phone, _ = r.Register("minami", taro()); r.phone.SetOnline(true) })
		test(r)
	})
}

func (r *rig) do(work func()) { r.Do(work); synctest.Wait() }

// wait first visits the loop, so that what the test has read comes before what timers write.
func (r *rig) wait(length time.Duration) { r.Do(func() {}); time.Sleep(length); synctest.Wait() }

func (r *rig) dial(request Request) {
	r.do(func() {
		if err := r.phone.Dial(request); err != nil {
			r.Error(err)
		}
	})
}

func (r *rig) say(text string) { r.do(func() { _ = r.phone.Say(text) }) }

func (r *rig) expectPhase(want Phase, refusal int) {
	r.Helper()
	if view := r.phone.View(); view.Phase != want || want == Failed && view.Refusal.Code != refusal {
		r.Errorf("the phone shows %s, %v", view.Phase, view.Refusal)
	}
}

// terminal is a desk that the test plays.
type terminal struct {
	*rig
	desk   *Desk
	got    []wire.Frame
	invite wire.Frame
	cseq   uint32
	mute   bool // it answers no request
}

func (r *rig) attach(center, name string) *terminal {
	t := &terminal{rig: r}
	r.do(func() { t.desk, _ = r.Attach(center, Link{Name: name, Send: t.receive}) })
	return t
}

func (t *terminal) receive(raw []byte) {
	frame, _ := wire.Parse(raw)
	t.got = append(t.got, frame)
	if frame.Invitation != nil {
		t.invite = frame
	} else if frame.Content != nil && !t.mute {
		t.Post(func() { t.desk.Receive(frame.Echo.Respond(wire.StatusOf(wire.OK), time.Now())) })
	}
}

func (t *terminal) respond(code int) {
	t.do(func() { t.desk.Receive(t.invite.Echo.Respond(wire.StatusOf(code), time.Now())) })
}

func (t *terminal) request(method wire.Method, frame wire.Frame) {
	t.cseq++
	frame.CSeq, frame.CallID, frame.To, frame.From = wire.CSeq{Number: t.cseq, Method: method}, t.invite.CallID, t.invite.From, t.invite.To
	frame.Via, frame.Date = []wire.Hop{{Host: "desk.invalid"}}, time.Now()
	t.do(func() { t.desk.Receive(frame.Encode()) })
}

func (t *terminal) write(id, text string) {
	t.request(wire.Message, wire.Frame{Content: &wire.Content{Type: wire.Text, MessageID: id, Body: text}})
}

// expect checks what has come since it was last called.
func (t *terminal) expect(want ...string) (frames []wire.Frame) {
	t.Helper()
	var got []string
	for _, frame := range t.got {
		switch {
		case frame.Tag == wire.Response:
			got = append(got, fmt.Sprint(frame.Status.Code))
		case frame.Content != nil && frame.Content.Type == wire.LiveLocation:
			got = append(got, fmt.Sprint(frame.Content.Fix.Latitude))
		case frame.Content != nil:
			got = append(got, frame.Content.Body)
		default:
			got = append(got, string(frame.CSeq.Method))
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the desk got %q, want %q", got, want)
	}
	frames, t.got = t.got, nil
	return frames
}

// talk returns kita's desk in a call.
func (r *rig) talk(request Request) *terminal {
	desk := r.attach("kita", "a")
	request.Locations = north
	r.dial(request)
	desk.respond(wire.OK)
	desk.expect("INVITE", "ACK", "online")
	return desk
}
