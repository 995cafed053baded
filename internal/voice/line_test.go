package voice

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/emiago/sipgo/sip"
	"github.com/pion/rtp"
	"github.com/zaf/g711"

	"hinomi/client"
	"hinomi/internal/testkit/fixture"
	"hinomi/internal/voice/media"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

func TestTheAppendixFlow(t *testing.T) {
	run(t, func(r *rig) {
		r.ring("a", "Supported: 100rel,timer", "Session-Expires: 300;refresher=uac", "Privacy: id", "Record-Route: <sip:edge.example;lr>")
		ringing := r.expect("100 180")[1]
		r.holds(ringing, "Require: 100rel", "Record-Route: <sip:edge.example;lr>")
		r.wait(1600 * time.Millisecond)
		r.expect("180 180")
		r.request("a", "PRACK", "", "RAck: 0 1 INVITE")
		r.request("a", "PRACK", "", "RAck: "+firstValue(ringing, "RSeq")+" 1 INVITE")
		r.wait(10 * time.Second)
		r.expect("481 200")
		if call := r.call("a"); call.State() != session.Ringing || call.Voice.Number != "0300000001" {
			t.Fatalf("%+v", call.Voice)
		}
		r.must(r.Answer("a", &session.Message{Text: "not for the telephone"}))
		r.wait(600 * time.Millisecond)
		r.holds(r.expect("200 200")[0], "Session-Expires: 300;refresher=uac", "Require: timer", "RTP/AVP 0\r\n")
		r.request("a", "ACK", "")
		for range 3 {
			r.wait(150 * time.Second)
			r.request("a", "UPDATE", "", "k: timer", "x: 300;refresher=uac")
			r.holds(r.expect("200")[0], "Session-Expires: 300;refresher=uac")
		}
		r.request("a", "BYE", "")
		r.expect("200")
		r.outcome("a", session.Completed)
		if len(r.text.sent) > 0 || !r.call("a").Unnoticed {
			t.Errorf("%d frames went to the Callee: %+v", len(r.text.sent), r.call("a"))
		}
	})
}

func TestWaysInWhichARingingCallEnds(t *testing.T) {
	for want, end := range map[string]func(*rig){
		"200 487":         func(r *rig) { r.request("a", "CANCEL", "") },
		"486":             func(r *rig) { r.must(r.Decline("a")) },
		"180 180 180 480": func(r *rig) { r.wait(180 * time.Second) },
	} {
		run(t, func(r *rig) {
			r.ring("a")
			r.ring("a")
			r.expect("100 180 180")
			end(r)
			sent := r.expect(want)
			r.holds(sent[len(sent)-1], "tag="+r.tags["a"])
			if calls := r.Snapshot().Calls; len(calls) != 1 || calls[0].State() != session.Ended || calls[0].Unnoticed == (want == "486") {
				t.Errorf("%s: %+v", want, calls)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	run(t, func(r *rig) {
		r.deliver(invitation("own", "sip:+81300001119@center.example;user=phone", offer))
		r.holds(r.expect("404")[0], "Reason: Q.850;cause=1")
		r.deliver(bytes.Replace(invitation("bad", "urn:service:sos", offer), []byte("1 INVITE"), []byte("one INVITE"), 1))
		r.deliver(bytes.Replace(invitation("bad", "urn:service:sos", offer), []byte("Call-ID"), []byte("X"), 1))
		r.deliver([]byte("\x00\xff"))
		r.request("none", "BYE", "")
		r.request("none", "REGISTER", "")
		r.expect("400 400 481 405")
		if calls := r.Snapshot().Calls; len(calls) != 1 || !r.call("own").Unnoticed || r.call("own").Guesses[0].Field != "Request-URI" {
			t.Fatal(calls)
		}
		r.deliver(invitation("codec", "urn:service:sos", fixture.SDP(4000, "97")))
		r.ring("option", "Require: precondition")
		for _, id := range []string{"a", "b", "c", "fourth"} {
			r.ring(id)
		}
		r.expect("488 420 100 180 100 180 100 180 486")
		r.outcome("codec", session.Missed)
		r.outcome("option", session.Missed)
		r.outcome("fourth", session.Busy)
	})
}

func TestAPanicInOneCallLeavesTheLineWorking(t *testing.T) {
	run(t, func(r *rig) {
		r.deliver(invitation("fault", "urn:service:sos", offer, "P-Asserted-Identity: <tel:+81300000600>"))
		r.holds(r.expect("500")[0], "fault")
		r.connect("a")
	})
}

// talk sends a tone each way for a second, and returns what each side heard.
func (r *rig) talk(p *port, payload uint8) (dispatcher, caller []int16) {
	encode, decode := g711.EncodeUlawFrame, g711.DecodeUlawFrame
	if payload == 8 {
		encode, decode = g711.EncodeAlawFrame, g711.DecodeAlawFrame
	}
	for len(p.out) > 0 {
		<-p.out
	}
	for frame := range 50 {
		r.counter++
		packet := rtp.Packet{Header: rtp.Header{Version: 2, PayloadType: payload, Timestamp: uint32(160 * r.counter)}}
		for _, sample := range tone(1000, 160*frame, 160) {
			packet.Payload = append(packet.Payload, encode(sample))
		}
		raw, _ := packet.Marshal()
		p.in <- raw
		dispatcher = append(dispatcher, r.wear(1500, frame)...)
		r.wait(20 * time.Millisecond)
		r.must(packet.Unmarshal(<-p.out))
		for _, code := range packet.Payload {
			caller = append(caller, decode(code))
		}
	}
	return dispatcher[4000:], caller[4000:]
}

func (r *rig) hears(p *port, payload uint8, wantDispatcher, wantCaller bool) {
	r.Helper()
	dispatcher, caller := r.talk(p, payload)
	for i, got := range []float64{strength(dispatcher, 1000), strength(caller, 1500)} {
		if want := []bool{wantDispatcher, wantCaller}[i]; want && got < 7500 || !want && got > 100 {
			r.Errorf("side %d hears the tone at %.0f of 8000; it should: %v", i, got, want)
		}
	}
}

func TestAToneArrivesEachWayAndOnlyOneCallIsOnTheHeadset(t *testing.T) {
	run(t, func(r *rig) {
		a := r.portIn(r.connect("a"))
		r.hears(a, 0, true, true)
		if levels := r.line.Levels("a"); levels.Caller < 0.5 || levels.Dispatcher < 0.5 {
			t.Errorf("%+v", levels)
		}
		r.must(r.Mute("a", true))
		r.hears(a, 0, true, false)

		r.deliver(invitation("b", "urn:service:sos.fire", ""))
		r.must(r.Answer("b", nil))
		b := r.portIn(r.expect("100 180 200")[2])
		r.request("b", "ACK", fixture.SDP(4002, "8"))
		r.hears(b, 8, true, true)
		r.hears(a, 0, false, false)
		r.must(r.Hold("a", false))
		r.hears(b, 8, false, false)
		r.hears(a, 0, true, true)
	})
}

func TestTheRecordingIsKeptWithTheRecord(t *testing.T) {
	run(t, func(r *rig) {
		r.talk(r.portIn(r.connect("a")), 0)
		r.must(r.HangUp("a"))
		r.holds(r.expect("BYE")[0], "BYE sip:127.0.0.1:5070 ", "From: <urn:service:sos>;tag="+r.tags["a"], "tag=far")
		r.wait(time.Second)
		recording := r.call("a").Recording()
		path := r.journal.RecordingPath(recording)
		tape, err := media.OpenTape(path, time.Second/2)
		r.must(err)
		raw := make([]byte, 6400)
		tape.Play(raw)
		r.must(tape.Close())
		var both []int16
		for pair := range slices.Chunk(raw, 2) {
			both = append(both, int16(pair[0])|int16(pair[1])<<8)
		}
		if recording.Seconds != 1 || strength(both, 1000) < 7000 || strength(both, 1500) < 7000 {
			t.Errorf("%+v: %.0f and %.0f", recording, strength(both, 1000), strength(both, 1500))
		}
		backup, err := r.journal.Backup(r.Context(), r.TempDir(), time.Now())
		r.must(err)
		_, err = os.Stat(strings.Replace(path, r.dir, backup.Path, 1))
		r.must(err)
		r.must(os.WriteFile(path, []byte("other sound"), 0o600))
		if _, err := r.journal.Verify(r.Context(), ""); !errors.Is(err, storage.ErrBroken) {
			t.Errorf("a changed recording: %v", err)
		}
		_, err = r.journal.Erase(r.Context(), time.Now(), time.Now())
		if _, kept := os.Stat(path); err != nil || kept == nil {
			t.Errorf("it has not been erased: %v", err)
		}
	})
}

func TestAByeWaitsForTheAck(t *testing.T) {
	run(t, func(r *rig) {
		r.ring("a")
		r.must(r.Answer("a", nil))
		r.expect("100 180 200")
		r.must(r.HangUp("a"))
		r.expect("")
		r.request("a", "ACK", "")
		r.expect("BYE")
	})
}

func TestASessionThatIsNotRefreshedEndsButNotWhileTheCallerIsHeard(t *testing.T) {
	run(t, func(r *rig) {
		p := r.portIn(r.connect("a", "Supported: timer", "Session-Expires: 90"))
		r.wait(58 * time.Second)
		r.talk(p, 0)
		r.wait(10 * time.Second)
		r.expect("")
		r.wait(1200 * time.Millisecond)
		r.expect("BYE")
		r.outcome("a", session.Lost)
	})
}

func TestWeRefreshWhereTheCarrierDoesNot(t *testing.T) {
	run(t, func(r *rig) {
		r.holds(r.connect("a"), "Session-Expires: 300;refresher=uas")
		r.wait(150 * time.Second)
		r.respond(r.expect("UPDATE")[0], 200, "", "Session-Expires", "400;refresher=uac")
		r.wait(200 * time.Second)
		r.respond(r.expect("UPDATE")[0], 481, "")
		r.expect("BYE")
		r.outcome("a", session.Lost)
	})
}

func (r *rig) dial() sip.Message {
	r.connect("a")
	r.must(r.Correct("a", session.Finding{Key: "floor", Words: session.Wording{Japanese: "2階"}}))
	r.request("a", "BYE", "")
	r.must(r.CallBack("a"))
	return r.expect("200 INVITE")[1]
}

func TestACallBackOpensACallWithWhatWasFound(t *testing.T) {
	run(t, func(r *rig) {
		invite := r.dial()
		r.holds(invite, "INVITE sip:+81300000001;npdi@carrier.example;user=phone ", "Priority: psap-callback", `P-Asserted-Identity: "119" <tel:+81300001119;cpc=priority>`, "RTP/AVP 0 8 96", "a=rtpmap:96 telephone-event/8000", "a=fmtp:96 0-15")
		r.respond(invite, 422, "", "Min-SE", "900")
		invite = r.expect("ACK INVITE")[1]
		for range 2 {
			r.respond(invite, 180, "", "Require", "100rel", "RSeq", "7", "Contact", "<sip:far@127.0.0.1:5070>")
		}
		prack := r.expect("PRACK")[0]
		r.holds(prack, "PRACK sip:far@", "RAck: 7 2 INVITE")
		r.respond(prack, 200, "")
		if stage := r.call("a").CallBack.Stage; stage != session.Alerting || strength(r.wear(0, 0), 400) < 1000 {
			t.Errorf("%s, or no ringback", stage)
		}
		r.respond(invite, 200, offer)
		r.respond(invite, 200, offer)
		r.holds(r.expect("ACK ACK")[0], "CSeq: 2 ACK")
		back := r.call(invite.CallID().Value())
		if !back.OnHeadset() || back.Kind() != wire.Returning || len(back.Findings()) != 1 || r.call("a").CallBack.Stage != session.Done {
			t.Fatalf("%+v", back)
		}
		r.hears(r.portIn(invite), 0, true, true)
		r.must(r.HangUp(back.ID))
		r.expect("BYE")
	})
}

func TestACallBackThatFailsOrIsCancelled(t *testing.T) {
	run(t, func(r *rig) {
		r.respond(r.dial(), 486, "")
		r.expect("ACK")
		if r.call("a").CallBack.Status.Code != 486 || !r.call("a").Unnoticed {
			t.Errorf("%+v", r.call("a"))
		}
		r.must(r.CallBack("a"))
		invite := r.expect("INVITE")[0]
		r.must(r.CancelCallBack("a"))
		r.expect("")
		r.respond(invite, 180, "")
		r.respond(r.expect("CANCEL")[0], 200, "")
		r.respond(invite, 200, offer) // they picked up meanwhile
		r.respond(r.expect("ACK BYE")[1], 200, "")

		r.must(r.CallBack("a"))
		r.wait(33 * time.Second)
		if calls := r.Snapshot().Calls; len(calls) != 1 || calls[0].CallBack.Status.Code != 408 {
			t.Errorf("%+v", calls[0].CallBack)
		}
	})
}

func TestASitesCallBackLastsUntilItsExpiryAndKnowsOfALaterCaller(t *testing.T) {
	run(t, func(r *rig) {
		for _, id := range []string{"first", "second"} {
			r.deliver(invitation(id, "urn:service:sos", offer, "P-Asserted-Identity: <tel:+81300000500>"))
			r.must(r.Decline(id))
			r.wait(time.Minute)
		}
		r.wait(2 * time.Hour)
		r.stop()
		r.start(nil)
		first, second := r.call("first"), r.call("second")
		if first.CallBackLeft(time.Now()) != 58*time.Minute || first.Voice.SupersededAt.IsZero() || !second.Voice.SupersededAt.IsZero() || first.Invitation.Locations[0].Name != "見本ビル 3階" {
			t.Errorf("%+v, %+v", first.Voice, second.Voice)
		}
		r.wait(time.Hour)
		if len(r.Snapshot().Calls) > 0 {
			t.Error("they stay on the desk")
		}
	})
}

func TestARestartCarriesAConnectedCallOnAndMarksARingingOneMissed(t *testing.T) {
	run(t, func(r *rig) {
		accepted := r.connect("a")
		r.talk(r.portIn(accepted), 0)
		r.ring("b")
		r.stop() // its BYE is lost, as at a crash
		r.start(nil)
		r.outcome("b", session.Missed)
		r.respond(r.expect("UPDATE")[0], 200, "")
		r.hears(r.portIn(accepted), 0, true, true)
		r.request("a", "BYE", "")
		r.expect("200")
		if r.call("a").Recording().Seconds != 2 {
			t.Errorf("%+v", r.call("a").Recording())
		}
	})
}

func TestQuittingHangsUpAndRecordsThat(t *testing.T) {
	run(t, func(r *rig) {
		r.talk(r.portIn(r.connect("a")), 0)
		r.ring("b")
		r.quit()
		r.expect("100 180 BYE 480")
		r.outcome("a", session.Lost)
		r.outcome("b", session.Missed)
		if r.call("a").Recording().SHA256 == "" {
			t.Error("no recording")
		}
	})
}

func TestALateRestartDoesNotCarryACallOn(t *testing.T) {
	run(t, func(r *rig) {
		r.talk(r.portIn(r.connect("a")), 0)
		r.stop()
		r.wait(time.Hour)
		r.must(os.Chtimes(r.journal.TapePath("a"), time.Time{}, time.Now().Add(-time.Hour)))
		r.start(nil)
		r.expect("")
		r.outcome("a", session.Lost)
	})
}

func TestATakenPortRaisesTheAlarmAndIsTriedAgain(t *testing.T) {
	run(t, func(r *rig) {
		r.talk(r.portIn(r.connect("a")), 0)
		r.stop()
		r.start(errors.New("address in use"))
		r.outcome("a", session.Lost)
		if r.Snapshot().VoiceFaults.Line == "" || r.call("a").Recording().SHA256 == "" {
			t.Errorf("%+v", r.Snapshot())
		}
		r.mu.Lock()
		r.fault = nil
		r.mu.Unlock()
		r.wait(listenRetry)
		if r.Snapshot().VoiceFaults.Line != "" {
			t.Error("the alarm stays")
		}
		r.connect("b")
	})
}

func TestTheTextLinksTimersLeaveAVoiceCallAlone(t *testing.T) {
	run(t, func(r *rig) {
		r.connect("a", "Allow: INVITE,ACK,BYE")
		link := <-r.text.listener
		link.FrameReceived(wire.Frame{CallID: "a", CSeq: wire.CSeq{Number: 2, Method: wire.Bye}}.Encode())
		link.LinkChanged(client.Status{HeardLast: time.Now()})
		r.wait(time.Minute)
		if !r.call("a").OnHeadset() || r.call("a").Warning(time.Now()) != session.NoWarning {
			t.Errorf("%+v", r.call("a"))
		}
	})
}

func FuzzSIP(f *testing.F) {
	f.Add(roamingInvite)
	f.Add(withBody(invitation("a", "tel:119", ""), "multipart/mixed;boundary=b", parts("b", sdpPart, pidfPart(circle+civic("本町")))))
	f.Add(invitation("a", "urn:service:sos.fire", offer, "Supported: 100rel,timer", "x: 90;refresher=uas", "User-to-User: 04414243;encoding=hex", `P-Asserted-Identity: "x" <tel:+81300000001;cpc=payphone>`))
	f.Fuzz(func(t *testing.T, raw []byte) {
		message, _ := newParser().ParseSIP(raw)
		r, is := message.(*sip.Request)
		if !is || !wellFormed(r) {
			return
		}
		purposeOf(r)
		placesIn(r)
		keyOf(r)
		tagged(reply(r, 200), nil)
		(&dialog{durable: durable{Routes: values(r, "Record-Route")}}).route()
		homeOf(firstValue(r, "Via"), flow{Source: carrier})
		if v := voiceOf(r); strings.Trim(v.Number+v.IMSI, "0123456789") != "" || strings.ContainsAny(v.UserInfo+v.Way.CallerDomain+v.Way.OwnDomain, "\r\n") {
			t.Errorf("%+v", v)
		}
		if peer, err := media.ReadSDP(sdpIn(r), carrier.Addr()); err == nil {
			media.Description{Own: carrier, Peer: peer}.Bytes()
		}
		secondsIn(r, "Session-Expires")
		refresherIn(r)
	})
}
