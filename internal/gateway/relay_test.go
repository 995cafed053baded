package gateway

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"hinomi/session/wire"
)

// relayed returns what a new relay sends for one frame, so no test can rest on a relay's memory.
func relayed(queue, frame string) (sent string) {
	relay := Relay{Name: "chukei", Host: "relay.invalid", Centers: []string{"kita", "minami"}, Send: func(host, queue string, frame []byte) {
		sent += fmt.Sprint(host, queue, " ", string(frame))
	}}
	relay.Deliver(queue, []byte(frame))
	return sent
}

const (
	ownQueue  = "/queue/chukei.relay"
	callerHop = `{"host":"a.invalid","destination":"minami.caller","organization":"aa","x-n":12345678901234567890}`
	calleeHop = `{"host":"b.invalid","destination":"/queue/kita.callee","organization":"bb"}`
	relayHop  = `{"host":"relay.invalid","destination":"/queue/chukei.relay","organization":"drill"}`
	uris      = `"Call-ID":"c1","To":"net119:fire@kita.callee","From":"net119:taro@minami.caller",`
)

func TestTheRelayRoutesByCenterAndKeepsOnlyWhatViaHolds(t *testing.T) {
	request := func(cseq, via string) string {
		return `["request",{` + uris + `"CSeq":"` + cseq + `","X-New":{"a":[1.50]},"Via":[` + via + `]}]`
	}
	response := func(via string) string {
		return `["response",{` + uris + `"CSeq":"1 INVITE","Status":"200 OK","Via":[` + via + `]}]`
	}
	ping := func(center string) string {
		return `["ping",{"Destination":"` + center + `.callee","Via":[` + callerHop + `]}]`
	}
	toNowhere := strings.NewReplacer("@kita", "@nishi")
	for name, c := range map[string]struct{ queue, frame, to, holds string }{
		"an INVITE":            {ownQueue, request("1 INVITE", callerHop), "/queue/kita.callee", `"Via":[` + callerHop + "," + relayHop + `],"X-New":{"a":[1.50]}`},
		"one it cannot read":   {ownQueue, request("2 NOTIFY", callerHop), "/queue/kita.callee", "2 NOTIFY"},
		"a swapped CALLBACK":   {ownQueue, request("1 CALLBACK", calleeHop), "/queue/minami.caller", relayHop},
		"by a center's queue":  {"/queue/minami.callee", request("1 INVITE", callerHop), "/queue/minami.callee", relayHop},
		"a response":           {ownQueue, response(callerHop + "," + relayHop), "a.invalid/queue/minami.caller", `"Via":[` + callerHop + `]}`},
		"a stranger's":         {ownQueue, response(callerHop), "", ""},
		"an unknown center":    {ownQueue, toNowhere.Replace(request("1 INVITE", callerHop)), "a.invalid/queue/minami.caller", "404 Not Found (the relay chukei does not know"},
		"its ACK":              {ownQueue, toNowhere.Replace(request("1 ACK", callerHop)), "", ""},
		"a loop":               {ownQueue, request("1 INVITE", callerHop+","+relayHop+`,{"host":"c","destination":"x.relay"}`), "c/queue/x.relay", "482 Loop"},
		"a long way":           {ownQueue, request("1 INVITE", strings.Repeat(callerHop+",", 15)+callerHop), "a.invalid/queue/minami.caller", "483 Too"},
		"a ping":               {ownQueue, ping("kita"), "/queue/kita.callee", relayHop},
		"a ping to nowhere":    {ownQueue, ping("nishi"), "a.invalid/queue/minami.caller", `"unavailable"`},
		"a pong":               {ownQueue, `["pong",{"Via":[` + callerHop + "," + relayHop + `]}]`, "a.invalid/queue/minami.caller", `["pong",{"Via":[` + callerHop + `]}]`},
		"one without its CSeq": {ownQueue, request("", callerHop), "a.invalid/queue/minami.caller", "400 Bad"},
		"rubbish":              {ownQueue, "[1", "", ""},
	} {
		to, frame, _ := strings.Cut(relayed(c.queue, c.frame), " ")
		if to != c.to || !strings.Contains(frame, c.holds) {
			t.Errorf("%s goes to %q as %s", name, to, frame)
		}
	}
}

func TestACallThatTheRelayRefusesFallsBackAtOnceButABusyOneDoesNot(t *testing.T) {
	run(t, func(r *rig) {
		desk := r.attach("minami", "a")
		r.dial(Request{Locations: west})
		invite := strings.TrimPrefix(r.remote[0], "/queue/nishi.callee ")
		_, refusal, _ := strings.Cut(relayed(ownQueue, invite), " ")
		r.do(func() { r.Deliver(callerQueue("minami"), []byte(refusal)) })
		desk.expect("INVITE")
		r.expectPhase(Ringing, 0)
	})
	run(t, func(r *rig) {
		r.dial(Request{Locations: west})
		invite, _ := wire.Parse([]byte(strings.TrimPrefix(r.remote[0], "/queue/nishi.callee ")))
		r.do(func() {
			r.Deliver(callerQueue("minami"), invite.Echo.Respond(wire.StatusOf(wire.BusyHere), time.Now()))
		})
		r.expectPhase(Failed, wire.BusyHere)
	})
}

func FuzzRelay(f *testing.F) {
	f.Add(`["request",{` + uris + `"CSeq":"1 INVITE","Via":[` + callerHop + `]}]`)
	f.Add(`["pong",{"Via":[` + callerHop + "," + relayHop + `]}]`)
	f.Fuzz(func(t *testing.T, frame string) {
		if sent := relayed(ownQueue, frame); sent != "" && !strings.Contains(sent, queuePrefix) {
			t.Errorf("it sends %q", sent)
		}
	})
}
