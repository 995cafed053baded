package gateway

import (
	"errors"
	"path"
	"strings"
	"testing"
	"time"

	"hinomi/session/wire"
)

func TestRouting(t *testing.T) {
	chosen := []wire.Location{{Provider: wire.Map, Point: south[0].Point}, north[0]}
	for name, c := range map[string]struct {
		request Request
		want    string
	}{
		"by the best location": {Request{Locations: chosen}, "kita"},
		"no location":          {Request{}, "minami"},
		"insecure":             {Request{Locations: north, Insecure: true}, "minami"},
		"call-back":            {Request{Locations: south, CallBackTo: "kita"}, "kita"},
		"Callee out of reach":  {Request{Locations: west}, "nishi minami"},
	} {
		run(t, func(r *rig) {
			r.dial(c.request)
			r.wait(calleePatience)
			var rung []string
			for _, leg := range r.phone.View().Legs {
				rung = append(rung, leg.Center)
			}
			r.expectPhase(Ringing, 0)
			if strings.Join(rung, " ") != c.want {
				t.Errorf("%s: rang %q", name, rung)
			}
		})
	}
}

func TestNextOfKinGoOnlyWithOnesOwnAmbulance(t *testing.T) {
	for _, c := range []struct {
		request  Request
		contacts int
		rescuee  wire.Rescuee
	}{
		{Request{Service: wire.Ambulance}, 1, wire.Self},
		{Request{Service: wire.Ambulance, ThirdParty: true}, 0, wire.ThirdParty},
		{Request{Service: wire.Ambulance, Practice: true}, 0, wire.Self},
		{Request{Service: wire.Fire, ThirdParty: true}, 0, wire.Self},
		{Request{Service: wire.Ambulance, CallBackTo: "kita"}, 0, wire.Self},
	} {
		if got := c.request.invitation(taro().Profile); len(got.Caller.Contacts) != c.contacts || got.Rescuee != c.rescuee {
			t.Errorf("%+v: %+v", c.request, got)
		}
	}
}

func TestATransferBringsHistoryAndAThreeWayChat(t *testing.T) {
	run(t, func(r *rig) {
		next, first := r.attach("minami", "a"), r.talk(Request{})
		first.write("callee-kita-1", "どこですか")
		first.cseq--
		first.write("callee-kita-1", "どこですか")
		r.wait(time.Minute)
		r.say("橋")
		first.request(wire.Refer, wire.Frame{Referral: &wire.Referral{To: "doko"}})
		for range 2 { // the second is a repeat
			first.cseq = 2
			first.request(wire.Refer, wire.Frame{Referral: &wire.Referral{To: "minami", Memo: "事故"}})
		}
		next.respond(wire.Ringing)
		r.say("早く")
		next.respond(wire.OK)
		next.write("callee-minami-1", "南です")
		first.expect("200", "200", "橋", "404", "202", "100 Trying", "202", "180 Ringing", "早く", "200 OK", "南です")
		got := next.expect("INVITE", "ACK", "どこですか", "橋", "早く", "online", "200")
		if invite := got[0]; invite.SessionID != first.invite.CallID || invite.CallID == invite.SessionID || invite.Invitation.ReferredBy != "kita" || invite.Invitation.ReferMemo != "事故" {
			t.Errorf("the INVITE is %+v", invite)
		}
		if history := got[2]; history.Content.MessageID != "callee-kita-1" || time.Since(history.Date) != time.Minute {
			t.Errorf("the history is %+v", history)
		}
		first.request(wire.Bye, wire.Frame{})
		r.expectPhase(Talking, 0)
		next.request(wire.Bye, wire.Frame{})
		r.expectPhase(Ended, 0)
	})
}

func TestAnInsecureCallCannotBeTransferred(t *testing.T) {
	run(t, func(r *rig) {
		desk := r.attach("minami", "a")
		r.dial(Request{Insecure: true})
		desk.respond(wire.OK)
		desk.request(wire.Refer, wire.Frame{Referral: &wire.Referral{To: "kita"}})
		desk.expect("INVITE", "ACK", "online", "405")
	})
}

func TestACallerWhoCancelsAsTheDeskAnswersLeavesNothingOpen(t *testing.T) {
	run(t, func(r *rig) {
		desk := r.attach("kita", "a")
		r.dial(Request{Locations: north})
		r.do(func() {
			r.phone.Cancel()
			desk.desk.Receive(desk.invite.Echo.Respond(wire.StatusOf(wire.OK), time.Now()))
		})
		desk.expect("INVITE", "CANCEL", "ACK", "BYE")
		r.expectPhase(Failed, 0)
	})
}

func TestTheSessionOutlastsThePageAndAMailFetchesTheCallerBack(t *testing.T) {
	run(t, func(r *rig) {
		desk := r.talk(Request{})
		r.do(func() { r.phone.SetOnline(false) })
		desk.write("callee-kita-1", "読めますか")
		r.wait(absenceLimit)
		desk.write("callee-kita-2", "読めますか")
		r.wait(absenceLimit)
		r.do(func() { r.phone.SetOnline(true) })
		desk.expect("offline", "200", "200", "online")
		if mails := r.Outbox(); len(mails) != 1 || mails[0].URL != r.phone.URL() || len(r.phone.View().Chat) != 2 {
			t.Errorf("mails %v, view %v", mails, r.phone.View())
		}
	})
}

func TestFixesAreFiveSecondsApartAndJitterIsLeftOut(t *testing.T) {
	run(t, func(r *rig) {
		desk := r.talk(Request{})
		move := func(latitude float64) {
			r.do(func() {
				r.phone.Move(wire.Location{Provider: wire.GPS, Point: wire.Point{Latitude: latitude, Longitude: 135}, Accuracy: 10})
			})
		}
		move(36.1)
		move(36.2)
		move(36.3)
		r.wait(fixInterval - time.Millisecond)
		desk.expect("36.1")
		r.wait(time.Millisecond)
		move(36.30001)
		r.wait(time.Minute)
		desk.expect("36.3")
	})
}

func TestAPhotoStaysForAnHourAfterTheCall(t *testing.T) {
	run(t, func(r *rig) {
		desk := r.talk(Request{})
		r.do(func() { _ = r.phone.SendPhoto([]byte("jpeg")) })
		url := desk.got[0].Content.Body
		desk.request(wire.Bye, wire.Frame{})
		r.wait(time.Hour - time.Second)
		if string(r.Photo(url)) != "jpeg" || !strings.HasPrefix(url, "https://") {
			t.Errorf("%s is gone", url)
		}
		r.wait(time.Second)
		if r.Photo(url) != nil {
			t.Error("it is still there")
		}
	})
}

func TestCallBackMailsASignedURLThatExpires(t *testing.T) {
	run(t, func(r *rig) {
		desk := r.talk(Request{})
		desk.request(wire.Callback, wire.Frame{})
		desk.request(wire.Bye, wire.Frame{})
		r.wait(59 * time.Minute)
		desk.request(wire.Callback, wire.Frame{})
		desk.request(wire.Callback, wire.Frame{}) // a repeat
		r.wait(time.Minute)
		desk.request(wire.Callback, wire.Frame{})
		desk.expect("404", "200", "200", "200", "404")
		mails := r.Outbox()
		if len(mails) != 1 || mails[0].To != "taro@example.invalid" || !strings.Contains(mails[0].Body, mails[0].URL) {
			t.Fatalf("the outbox has %v", mails)
		}
		token := path.Base(mails[0].URL)
		r.wait(3*time.Hour - time.Minute)
		if phone, to, err := r.Open(token); phone != r.phone || to != "kita" || err != nil {
			t.Errorf("it opens %q, %v", to, err)
		}
		if _, _, err := r.Open(strings.Replace(token, ".kita.", ".minami.", 1)); !errors.Is(err, ErrUnknownURL) {
			t.Errorf("altered: %v", err)
		}
		r.wait(time.Second)
		if _, _, err := r.Open(token); !errors.Is(err, ErrExpired) {
			t.Errorf("late: %v", err)
		}
		stopped := taro()
		stopped.Stopped = true
		r.do(func() { _, _ = r.Register("minami", stopped) })
		if _, _, err := r.Open(path.Base(r.phone.URL())); !errors.Is(err, ErrStopped) {
			t.Errorf("stopped: %v", err)
		}
	})
}
