package gateway

import (
	"context"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"regexp"
	"strings"
	"testing"
	"time"

	"hinomi/internal/base/loop"
	"hinomi/session/wire"
)

func TestEveryDeskRingsAndTheFirstAnswerWins(t *testing.T) {
	run(t, func(r *rig) {
		first, second, third := r.attach("kita", "a"), r.attach("kita", "a"), r.attach("kita", "a")
		r.dial(Request{Locations: north})
		late := r.attach("kita", "a")
		third.respond(wire.Terminated)
		r.expectPhase(Ringing, 0)
		first.respond(wire.OK)
		second.respond(wire.OK)
		second.write("callee-kita-2", "負けた卓")
		r.say("助けて")
		first.expect("INVITE", "ACK", "online", "助けて")
		second.expect("INVITE", "CANCEL", "ACK", "BYE", "481")
		third.expect("INVITE")
		late.expect("INVITE", "CANCEL")
		if chat := r.phone.View().Chat; len(chat) != 1 {
			t.Errorf("the caller sees %v", chat)
		}
	})
}

func TestARefusalCountsWhenEveryDeskHasRefused(t *testing.T) {
	run(t, func(r *rig) {
		first, second := r.attach("kita", "a"), r.attach("kita", "b")
		r.dial(Request{Locations: north})
		first.respond(wire.Terminated)
		second.respond(wire.BusyHere)
		r.expectPhase(Failed, wire.BusyHere)
	})
}

func TestTheInviteTimers(t *testing.T) {
	for limit, code := range map[time.Duration]int{15 * time.Second: wire.Trying, 150 * time.Second: wire.Ringing} {
		run(t, func(r *rig) {
			desk := r.attach("kita", "a")
			r.dial(Request{Locations: north})
			desk.respond(code)
			r.wait(limit - time.Millisecond)
			desk.respond(code)
			r.expectPhase(Ringing, 0)
			r.wait(time.Millisecond)
			r.expectPhase(Failed, wire.Terminated)
			desk.expect("INVITE", "CANCEL")
		})
	}
}

func TestADeskHasFifteenSecondsToComeBack(t *testing.T) {
	run(t, func(r *rig) {
		other := r.attach("kita", "a")
		desk := r.talk(Request{})
		other.expect("INVITE", "CANCEL")
		r.do(desk.desk.Detach)
		r.say("早く")
		r.wait(15*time.Second - time.Millisecond)
		stranger, back := r.attach("kita", "b"), r.attach("kita", "a")
		r.wait(time.Minute)
		back.expect("早く")
		r.expectPhase(Talking, 0)

		r.do(func() { r.Cut("kita", 20*time.Second) })
		if r.attach("kita", "a").desk != nil {
			t.Error("a desk got in during the cut")
		}
		r.wait(15 * time.Second)
		r.expectPhase(Ended, 0)
		other.expect()
		stranger.expect()
	})
}

func TestADeskThatRedialsBeforeItsOldLinkIsFoundDeadKeepsTheCall(t *testing.T) {
	run(t, func(r *rig) {
		old := r.talk(Request{})
		old.mute = true
		r.say("聞こえますか")
		back := r.attach("kita", "a")
		back.invite = old.invite
		back.write("callee-kita-1", "はい")
		back.expect("聞こえますか", "200")
	})
}

func TestThirtySilentMinutesEndACall(t *testing.T) {
	run(t, func(r *rig) {
		desk := r.talk(Request{})
		r.wait(29 * time.Minute)
		r.say("まだ")
		r.wait(30*time.Minute - time.Millisecond)
		r.expectPhase(Talking, 0)
		r.wait(time.Millisecond)
		r.expectPhase(Ended, 0)
		desk.write("callee-kita-1", "もしもし")
		desk.expect("まだ", "481")
	})
}

func TestViaGrowsOnTheWayAndIsRestoredOnTheWayBack(t *testing.T) {
	run(t, func(r *rig) {
		desk := r.attach("kita", "a")
		const via = `[{"host":"far.invalid","destination":"nishi.caller","organization":"far","x-own":"1"}]`
		r.Deliver("/queue/kita.callee", []byte(`["request",{"CSeq":"1 INVITE","Call-ID":"c1","From":"net119:u@nishi.caller","New":1,"Via":`+via+`}]`))
		r.wait(0)
		if seen := string(desk.invite.Echo.Via); !strings.HasPrefix(seen, strings.TrimSuffix(via, "]")) || !strings.Contains(seen, "/queue/kita.callee") {
			t.Errorf("the desk sees %s", seen)
		}
		desk.respond(wire.OK)
		r.Deliver("/queue/kita.callee", []byte(`["ping",{"Via":`+via+`}]`))
		r.Deliver("/queue/minami.callee", []byte(`["ping",{"Via":`+via+`}]`))
		r.Deliver("/queue/kita.callee", []byte(`["request",{"CSeq":"2 MESSAGE","Call-ID":"c1","Via":`+via+`}]`))
		r.wait(0)
		for i, want := range []string{"100 Trying", "200 OK", `"available"`, `"unavailable"`, "400 Bad Request"} {
			if got := r.remote[i]; !strings.HasPrefix(got, "far.invalid/queue/nishi.caller ") || !strings.Contains(got, want) || !strings.Contains(got, `"Via":`+via) {
				t.Errorf("want %s, got %s", want, got)
			}
		}
		if !regexp.MustCompile(`(?m)^2000-01-01T09:00:00.000\+0900 kita.callee -> "desk 1" .*"New":1`).MatchString(r.logged.String()) {
			t.Errorf("the log is\n%s", &r.logged)
		}
	})
}

func TestPracticeIsAnsweredByTheCalleeAndHoldsNothingPersonal(t *testing.T) {
	run(t, func(r *rig) {
		desk := r.attach("minami", "a")
		r.dial(Request{Practice: true, Service: wire.Ambulance, Locations: []wire.Location{{Provider: wire.Preset, Name: wire.HomeName, Point: south[0].Point}}})
		for _, answer := range []string{"けが", "公園"} {
			r.wait(time.Minute)
			r.expectPhase(Talking, 0)
			r.say(answer)
		}
		r.wait(time.Minute)
		r.expectPhase(Ended, 0)
		desk.expect()
		if chat := r.phone.View().Chat; len(chat) != 5 || len(chat[0].Options) != 3 {
			t.Errorf("the chat is %v", chat)
		}
		if leak := regexp.MustCompile(`見本|ミホン|0300000000|1970|taro@example|"latitude":34`).FindString(r.logged.String()); leak != "" {
			t.Errorf("the log holds %q", leak)
		}
	})
}

func TestADeskNeedsItsTokenAndItsAddress(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	g := New(loop.Start(ctx), Config{Centers: []Center{{ID: "kita"}, {ID: "minami", Allow: []netip.Prefix{netip.MustParsePrefix("192.0.2.0/24")}}}})
	for _, c := range []struct {
		token, source string
		admitted      bool
	}{
		{g.DeskToken("kita"), "127.0.0.1:1", true}, {g.DeskToken("kita"), "192.0.2.1:1", false}, {"", "127.0.0.1:1", false},
		{g.DeskToken("minami"), "[::ffff:192.0.2.1]:1", true}, {g.DeskToken("minami"), "127.0.0.1:1", false},
	} {
		response, request := httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodGet, "/terminal?token="+c.token, nil)
		request.RemoteAddr = c.source
		// A request that is let in goes on to fail for not being a WebSocket.
		g.Routes().ServeHTTP(response, request)
		if (response.Code == http.StatusUpgradeRequired) != c.admitted {
			t.Errorf("%+v: %d", c, response.Code)
		}
	}
}
