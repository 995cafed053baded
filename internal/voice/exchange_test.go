package voice

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/emiago/sipgo/sip"
	"github.com/pion/rtcp"
	"github.com/pion/rtp"
	"github.com/zaf/g711"

	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
)

func replaced(raw []byte, old, with string) []byte {
	return bytes.Replace(raw, []byte(old), []byte(with), 1)
}

func TestLegalHeadersRingAndComeBackUnchanged(t *testing.T) {
	for _, change := range [][2]string{
		{"Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bKfirst", `Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bKfirst;oc;oc-algo="loss,A", SIP/2.0/TCP [2001:db8::1];x="a;b"`},
		{"Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bKfirst", "Via: SIP / 2.0 / UDP 127.0.0.1 : 5070"},
		{"From: <sip:anonymous@anonymous.invalid>;tag=far", `From: "Anonymous" sip:Anonymous@Anonymous.invalid;tag=far`},
		{"From: <sip:anonymous@anonymous.invalid>;tag=far", `From: "見本, \"太郎\" <;tag=x>"<tel:+81300000001;cpc=ordinary> ; TAG = far;x="y z"`},
		{"To: <urn:service:sos>", "To: Fire Brigade <sip:%31%31%39@Example.COM;user=phone;a>;b"},
		{"Route: <sip:+81300001119@center.example;user=phone;lr>", `Record-Route: "x, y" <sip:a.example;lr;ftag=1>;p=1, <sip:[2001:db8::1];lr=on>`},
	} {
		run(t, func(r *rig) {
			r.deliver(replaced(invitation("a", "urn:service:sos", offer, "Max-Forwards: 0", "Require: geolocation"), change[0], change[1]))
			r.holds(r.expect("100 180")[1], change[1])
			r.must(r.Answer("a", nil))
			r.holds(r.expect("200")[0], change[1])
			r.request("a", "ACK", "")
			r.must(r.HangUp("a"))
			if bye := r.expect("BYE")[0]; strings.HasPrefix(change[1], "From") {
				r.holds(bye, "To"+change[1][len("From"):])
			}
		})
	}
}

func TestARetargetedCallIsJudgedByWhatWasDialled(t *testing.T) {
	for header, want := range map[string]wire.Service{
		"To: <urn:service:sos.fire>": wire.Fire,
		"To: sip:119@x.example":      wire.Other,
		"To: <sip:desk@x.example>\r\nHistory-Info: <sip:119@x.example?Reason=SIP%3Bcause%3D302>;index=1, <urn:service:sos.ambulance?Privacy=none>;index=1.1": wire.Ambulance,
		"To: <sip:desk@x.example>\r\nDiversion: <tel:119>;reason=unconditional":                                                                              wire.Other,
	} {
		run(t, func(r *rig) {
			r.deliver(replaced(invitation("a", "sip:desk@x.example", offer), "To: <sip:desk@x.example>", header))
			r.expect("100 180")
			if got := r.call("a").Invitation.Service; got != want {
				t.Errorf("%s: %s", header, got)
			}
		})
	}
}

func TestAGoodNumberIsKeptBesideAnIMSIOrAnIMEI(t *testing.T) {
	const imsi, imei = "440100000000001", `;+sip.instance="<urn:gsma:imei:00440000-000001-0>"`
	for _, try := range [][4]string{ // PAI, From, Contact, and what is read
		{"<sip:" + imsi + "@ims.example>, <tel:+819000000001>", "sip:a@x", "<sip:x>", "09000000001 " + imsi + "  false"},
		{"<sip:1234@pbx.example>, <tel:9000000001;phone-context=+81>", "sip:a@x", "<sip:" + imsi + "@x>" + imei, "09000000001 " + imsi + " 00440000-000001-0 false"},
		{"<tel:+821000000001>", "sip:a@x", "<sip:010821000000001@x>", "010821000000001   false"},
		{"", "tel:+819000000001", "<sip:x>" + imei, "09000000001  00440000-000001-0 true"},
		{"<tel:" + imsi + ">", "sip:00440000-000001-0@x", "<sip:user@x>", " " + imsi + " 00440000-000001-0 false"},
		{"", "sip:0000000000@x", "<sip:x>", "   false"},
	} {
		raw := replaced(invitation("a", "urn:service:sos", "", "P-Asserted-Identity: "+try[0]), "sip:anonymous@anonymous.invalid", try[1])
		v := voiceOf(parse(t, replaced(raw, "<sip:127.0.0.1:5070>", try[2])))
		if got := fmt.Sprint(v.Number, " ", v.IMSI, " ", v.IMEI, " ", v.Unasserted); got != try[3] {
			t.Errorf("%q: %q", try, got)
		}
	}
}

var sdpPart = "Content-Type: application/sdp\r\n\r\n" + offer

const circle = `<gs:Circle><gml:pos>33.2041 136.6023</gml:pos><gs:radius uom="urn:ogc:def:uom:EPSG::9001">35.5</gs:radius></gs:Circle>`

func civic(town string) string {
	return `<ca:civicAddress><ca:country>JP</ca:country><ca:A1>架空県</ca:A1><ca:A3>見本市</ca:A3><ca:A5>` + town +
		`</ca:A5><ca:A6>1</ca:A6><ca:HNO>2</ca:HNO><ca:BLD>見本ビル</ca:BLD><ca:FLR>3</ca:FLR></ca:civicAddress>`
}

func presence(info string) string {
	return `<?xml version="1.0"?><presence><dm:device><gp:geopriv><gp:location-info>` + info + `</gp:location-info><gp:method>A-GPS</gp:method></gp:geopriv></dm:device></presence>`
}

func pidfPart(info string) string {
	return "Content-Type: application/pidf+xml\r\n\r\n" + presence(info)
}

func parts(boundary string, all ...string) string {
	return "--" + boundary + "\r\n" + strings.Join(all, "\r\n--"+boundary+"\r\n") + "\r\n--" + boundary + "--\r\n"
}

// withBody gives a message that has none a body.
func withBody(raw []byte, kind, body string) []byte {
	return append(replaced(raw, "l: 0", fmt.Sprintf("c: %s\r\nl: %d", kind, len(body))), body...)
}

func TestTheOfferIsFoundInAnyMultipartBody(t *testing.T) {
	early := "Content-Type: application/sdp\r\nContent-Disposition: early-session\r\n\r\nv=0"
	for kind, body := range map[string]string{
		`Multipart/Mixed ; boundary="a: b"`: "A preamble\r\n" + parts("a: b", "content-type: multipart/alternative;boundary=c\r\n\r\n"+parts("c", early, sdpPart)),
		"multipart/related;boundary=b":      parts("b", "Content-Type: Application/SDP; charset=utf-8\r\nContent-Transfer-Encoding: base64\r\n\r\n"+base64.StdEncoding.EncodeToString([]byte(offer))),
		"multipart/mixed;boundary=b":        "--b\r\n" + sdpPart,
	} {
		if got := sdpIn(parse(t, withBody(invitation("a", "urn:service:sos", ""), kind, body))); strings.TrimSpace(string(got)) != strings.TrimSpace(offer) {
			t.Errorf("%s: %q", kind, got)
		}
	}
}

func TestALocationIsShownAndUpdated(t *testing.T) {
	ring := func(r *rig, info string) *session.Call {
		r.deliver(withBody(invitation("a", "urn:service:sos", "", "Geolocation: <cid:x@y>"), "multipart/mixed;boundary=b", parts("b", pidfPart(info), sdpPart)))
		r.expect("100 180")
		return r.call("a")
	}
	for info, want := range map[string]string{
		circle:               "gps 33.2041 136.6023 36 ",
		circle + civic("本町"): "gps 33.2041 136.6023 36 架空県見本市本町1-2 見本ビル 3階",
		civic("本町"):          "civic 33.2000 136.6000 0 架空県見本市本町1-2 見本ビル 3階",
		civic("無町"):          "civic 0.0000 0.0000 0 架空県見本市無町1-2 見本ビル 3階",
		`<gml:Point><gml:pos>136.6 33.2 12</gml:pos></gml:Point>`:                                                     "gps 33.2000 136.6000 0 ",
		`<gml:location><gml:Point><gml:coordinates>33:12:00N 136:36:00E</gml:coordinates></gml:Point></gml:location>`: "gps 33.2000 136.6000 0 ",
		`<gml:Polygon><gml:posList>33.199 136.6 33.201 136.6 33.2 136.6 33.199 136.6</gml:posList></gml:Polygon>`:     "gps 33.2000 136.6000 112 ",
	} {
		run(t, func(r *rig) {
			fix := ring(r, info).Invitation.Locations[0]
			if got := fmt.Sprintf("%s %.4f %.4f %.0f %s", fix.Provider, fix.Latitude, fix.Longitude, fix.Accuracy, fix.Name); got != want {
				t.Errorf("%s: %s", info, got)
			}
		})
	}
	run(t, func(r *rig) {
		if call := ring(r, `<gml:Point><gml:pos>NaN x</gml:pos>`); len(call.Invitation.Locations) > 0 || len(call.Guesses) != 1 {
			t.Errorf("%+v", call)
		}
	})
	run(t, func(r *rig) {
		r.deliver(withBody(invitation("a", "urn:service:sos", ""), "application/pidf+xml", presence(civic("遅町"))))
		before := r.call("a").Position()
		r.wait(time.Second)
		r.must(r.Answer("a", nil))
		r.expect("100 180 200")
		r.request("a", "ACK", offer)
		if before != (session.Position{}) || r.call("a").Position().Latitude != 33.2 {
			t.Errorf("a slow map: %v, then %v", before, r.call("a").Position())
		}
		for _, method := range []string{"UPDATE", "INFO"} {
			r.deliver(withBody(r.inCall("a", method, ""), "application/pidf+xml", presence(circle)))
			r.expect("200")
		}
		if call := r.call("a"); len(call.Track) != 2 || call.Position().Latitude != 33.2041 {
			t.Errorf("%+v", call.Track)
		}
	})
}

func TestSoundReturnsAfterAHoldAndAReinviteWithoutAnOffer(t *testing.T) {
	run(t, func(r *rig) {
		p := r.portIn(r.connect("a"))
		r.request("a", "INVITE", offer+"a=inactive\r\n")
		r.holds(r.expect("200")[0], "a=inactive")
		r.request("a", "INVITE", "")
		r.holds(r.expect("200")[0], "a=sendrecv", "RTP/AVP 0 8")
		r.deliver(replaced(r.inCall("a", "ACK", offer), "CSeq: 1 ", fmt.Sprint("CSeq: ", r.counter, " ")))
		r.hears(p, 0, true, true)
	})
}

func TestOurRequestsFollowTheRouteSetAndTheLatestContactWithinTheAllowedAddresses(t *testing.T) {
	for _, try := range []struct{ route, contact, line, to string }{
		{"", "<sip:a@127.0.0.5:5080>", "BYE sip:a@127.0.0.5:5080 ", "UDP 127.0.0.5:5080"},
		{"", "sip:a@127.0.0.5;expires=3", "BYE sip:a@127.0.0.5 ", "UDP 127.0.0.5:5060"},
		{"", "<sip:a@x.example;maddr=127.0.0.6;transport=TCP>", "Via: SIP/2.0/TCP", "TCP 127.0.0.6:5060"},
		{"", "<sip:a@127.0.0.99>", "BYE sip:a@127.0.0.99 ", "UDP 127.0.0.1:5070"},
		{"", "<sip:a@phone.example>", "BYE sip:a@phone.example ", "UDP 127.0.0.1:5070"},
		{"<sip:127.0.0.6:5062;lr>, <sip:far.example;lr>", "<sip:a@127.0.0.5>", "Route: <sip:127.0.0.6:5062;lr>\r\nRoute: <sip:far.example;lr>", "UDP 127.0.0.6:5062"},
		{"<sip:127.0.0.6>", "<sip:a@127.0.0.5>", "Route: <sip:a@127.0.0.5>", "UDP 127.0.0.6:5060"},
	} {
		run(t, func(r *rig) {
			r.connect("a", "Record-Route: "+try.route)
			r.request("a", "UPDATE", "", "Contact: "+try.contact)
			r.must(r.HangUp("a"))
			r.holds(r.expect("200 BYE")[1], try.line)
			if got := r.last.transport() + " " + r.last.Home.String(); got != try.to {
				t.Errorf("%v: sent to %s", try, got)
			}
		})
	}
}

func TestARefusedConnectionFailsACallBackAtOnce(t *testing.T) {
	m, gone := listening(t), freeAddress(t)
	id, err := m.VoiceRang("a", wire.Other, session.Voice{Number: "0300000001", Way: session.Way{Carrier: "tcp://" + gone.String()}}, nil)
	m.must(err)
	m.must(m.Decline(id))
	m.must(m.CallBack(id))
	m.await("failure", func() bool { return m.call(id).CallBack.Stage == session.Rejected })
	if status := m.call(id).CallBack.Status; status.Code != 503 {
		t.Error(status)
	}
}

func TestAWaitingCallThatRequiresPRACKGetsANewResponseEachMinute(t *testing.T) {
	run(t, func(r *rig) {
		r.ring("a", "Require: 100rel")
		first := firstValue(r.expect("100 180")[1], "RSeq")
		r.request("a", "PRACK", "", "RAck: "+first+" 1 INVITE")
		r.wait(reminderInterval)
		if next := firstValue(r.expect("200 180")[1], "RSeq"); next <= first {
			t.Errorf("RSeq %s, then %s", first, next)
		}
	})
}

func TestWithoutUpdateWeRefreshByReinviteAndFindAPhoneThatHasVanished(t *testing.T) {
	run(t, func(r *rig) {
		accepted := r.connect("a")
		r.wait(usualInterval / 2)
		r.respond(r.expect("UPDATE")[0], 405, "")
		invite := r.expect("INVITE")[0]
		if !bytes.Equal(invite.Body(), accepted.Body()) {
			t.Errorf("the offer has changed:\n%s", invite)
		}
		r.request("a", "INVITE", offer)
		r.respond(invite, 200, offer)
		r.respond(invite, 200, offer)
		r.expect("491 ACK ACK")
		r.wait(usualInterval/2 + patience + time.Second)
		r.outcome("a", session.Lost)
		if r.call("a").Recording().SHA256 == "" {
			t.Error("it is still recording")
		}
	})
}

func TestAPhoneWhoseSoundStopsIsAskedAfterWhateverTheInterval(t *testing.T) {
	run(t, func(r *rig) {
		r.talk(r.portIn(r.connect("a", "Supported: timer", "Session-Expires: 7200")), 0)
		r.wait(soundPatience - time.Second)
		for range 3 {
			r.outcome("a", session.Open)
			r.respond(r.expect("UPDATE")[0], 503, "")
			if r.call("a").State() == session.Talking {
				r.wait(retryInterval)
			}
		}
		r.expect("BYE")
		r.outcome("a", session.Lost)
	})
}

// packet is one frame of a tone.
func packet(ssrc uint32, frame int, hertz float64) []byte {
	p := rtp.Packet{Header: rtp.Header{Version: 2, SSRC: ssrc, SequenceNumber: uint16(frame), Timestamp: ssrc<<20 + uint32(160*frame)}}
	for _, sample := range tone(hertz, 160*frame, 160) {
		p.Payload = append(p.Payload, g711.EncodeUlawFrame(sample))
	}
	raw, _ := p.Marshal()
	return raw
}

// listen returns the second half of what the dispatcher hears in a second, while send sends each frame.
func (r *rig) listen(send func(frame int)) (heard []int16) {
	for frame := range 50 {
		r.counter++
		send(r.counter)
		heard = append(heard, r.wear(1500, frame)...)
		r.wait(20 * time.Millisecond)
	}
	return heard[4000:]
}

func (r *rig) expectTones(who string, samples []int16, want ...float64) {
	r.Helper()
	for _, hertz := range []float64{400, 1000, 1500, 2000} {
		got, wanted := strength(samples, hertz), strings.Contains(fmt.Sprint(want), fmt.Sprint(hertz))
		if wanted && got < 2000 || !wanted && got > 400 {
			r.Errorf("%s hears %.0f Hz at %.0f; it should: %v", who, hertz, got, wanted)
		}
	}
}

func TestASecondSourceNeverSilencesTheCaller(t *testing.T) {
	run(t, func(r *rig) {
		p := r.portIn(r.connect("a"))
		r.expectTones("with only a stray", r.listen(func(n int) { p.stray <- packet(2, n, 2000) }), 2000)
		r.expectTones("beside a stray", r.listen(func(n int) { p.stray <- packet(2, n, 2000); p.in <- packet(1, n, 1000) }), 1000)
		r.expectTones("beside another from the same port", r.listen(func(n int) { p.in <- packet(3, n, 2000); p.in <- packet(1, n, 1000) }), 1000, 2000)
	})
}

func TestRTCPReportsWhatWasSentAndLostAndSaysGoodbye(t *testing.T) {
	run(t, func(r *rig) {
		own := r.connect("a")
		p, control := r.portIn(own), r.portAfter(own, 1)
		r.listen(func(n int) {
			if n%10 != 5 {
				p.in <- packet(7, n, 1000)
			}
		})
		r.wait(time.Second)
		reports, err := rtcp.Unmarshal(<-control.out)
		r.must(err)
		sent := reports[0].(*rtcp.SenderReport)
		if len(reports) != 2 || sent.PacketCount < 50 || sent.OctetCount != 160*sent.PacketCount || sent.Reports[0].SSRC != 7 || sent.Reports[0].TotalLost != 5 {
			t.Errorf("%v", reports)
		}
		r.must(r.HangUp("a"))
		r.expect("BYE")
		if last, _ := rtcp.Unmarshal(<-control.out); len(last) != 3 || last[2].(*rtcp.Goodbye).Sources[0] != sent.SSRC {
			t.Errorf("%v", last)
		}
	})
}

func TestTheNetworksAnnouncementIsHeardInPlaceOfOurRingback(t *testing.T) {
	run(t, func(r *rig) {
		invite := r.dial()
		p := r.portIn(invite)
		r.respond(invite, 183, offer)
		r.expectTones("before it", r.listen(func(int) {}), 400)
		r.expectTones("during it", r.listen(func(n int) { p.in <- packet(1, n, 2000) }), 2000)
		if len(p.out) > 0 {
			t.Error("the microphone is open before the answer")
		}
	})
}

func TestAResponseGoesWhereViaSays(t *testing.T) {
	if got := homeOf("SIP/2.0/UDP 127.0.0.1;branch=x", flow{Source: carrier}); got != netip.MustParseAddrPort("127.0.0.1:5060") {
		t.Error(got)
	}
	request := parse(t, fixture.SIP("", "OPTIONS sip:x SIP/2.0", "v: SIP/2.0/UDP a;rport;branch=1, SIP/2.0/UDP b;rport", "CSeq: 1 OPTIONS"))
	request.SetSource(carrier.String())
	if got := whole(reply(request, sip.StatusOK), "Via"); got != "SIP/2.0/UDP a;rport=5070;branch=1;received=127.0.0.1, SIP/2.0/UDP b;rport" {
		t.Error(got)
	}
}
