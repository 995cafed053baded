package voice

import (
	"bytes"
	"testing"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
)

var roamingInvite = fixture.SIP(offer,
	"INVITE urn:service:sos.fire SIP/2.0", "v: SIP/2.0/UDP [2001:db8::1]:5060;branch=z9hG4bKr", `f: "Anonymous" <sip:Anonymous@Anonymous.invalid>;tag=1`, "t: urn:service:sos.fire", "i: r", "CSeq: 1 INVITE",
	`m: sip:440100000000001@[2001:db8::1]:5060;+sip.instance="<urn:gsma:imei:00440000-000001-0>";`, ` +g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";audio`,
	"Route: sip:[2001:db8::2]:5060;lr", "P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=44092000a00000b1", "P-Preferred-Identity: sip:00440000-000001-0@[2001:db8::1]", "a: *;audio")

func parse(t *testing.T, raw []byte) *sip.Request {
	message, err := newParser().ParseSIP(raw)
	if err != nil {
		t.Fatal(err)
	}
	return message.(*sip.Request)
}

func TestARoamingCallerHasAnIMSIAndNoNumber(t *testing.T) {
	bracketed := bytes.Replace(bytes.Replace(roamingInvite, []byte("m: sip"), []byte("Contact: <sip"), 1), []byte("5060;+sip"), []byte("5060>;+sip"), 1)
	for _, raw := range [][]byte{roamingInvite, bracketed} {
		v := voiceOf(parse(t, raw))
		if v.CanCallBack() || v.IMSI != "440100000000001" || v.IMEI != "00440000-000001-0" || v.Cell != (session.Cell{Access: "3GPP-E-UTRAN-FDD", Network: "44092", Area: "000a", ID: "00000b1"}) {
			t.Errorf("%+v", v)
		}
	}
}

func TestTheNumberIsNational(t *testing.T) {
	for asserted, want := range map[string]string{
		"<tel:+81300000001;cpc=ordinary>": "0300000001", "tel:+81-90-0000-0001": "09000000001", `"a, <b>" <sip:%2B81300000001@x.example>`: "0300000001",
		"<sip:name@x.example>, <tel:+12025550100>": "01012025550100", "<tel:0300000001;phone-context=+81>": "0300000001", "<sip:anonymous@x.example>": "",
	} {
		if v := voiceOf(parse(t, invitation("a", "urn:service:sos", "", "Privacy: id", "p-asserted-identity: "+asserted))); v.Number != want || v.Unasserted {
			t.Errorf("%s: %+v", asserted, v)
		}
	}
	if v := voiceOf(parse(t, bytes.Replace(invitation("a", "urn:service:sos", ""), []byte("anonymous@"), []byte("+81300000002@"), 1))); v.Number != "0300000002" || !v.Unasserted {
		t.Errorf("from From: %+v", v)
	}
}

func TestUserToUserIsShownAsTextWhereItIsText(t *testing.T) {
	for value, want := range map[string]string{
		"0430333030;encoding=hex;purpose=isdn-uui": "0300", "008ca9967b": "見本", "e8a68be69cac": "見本", "5601ff02;encoding=hex": "5601ff02", `"plain words"`: "plain words",
	} {
		if got := voiceOf(parse(t, invitation("a", "urn:service:sos", "", "User-to-User: "+value))).UserInfo; got != want {
			t.Errorf("%s: %q", value, got)
		}
	}
}

func TestServices(t *testing.T) {
	for uri, want := range map[string]string{
		"urn:service:sos": "unknown", "URN:service:SOS.Fire": "fire", "urn:service:sos.ambulance": "ambulance", "urn:service:ambulance": "ambulance", "urn:service:sos.gas": "unknown",
		"urn:service:sos.police": "unknown police", "urn:service:sos.marine": "unknown marine", "sip:119@x.example": "unknown", "urn:service:sosie": "", "tel:+81300001119": "",
		"tel:119;phone-context=+81": "unknown", "sip:+81119@x.example;user=phone": "unknown", "sip:184119@x.example": "unknown", "tel:110": "unknown police", "sip:1190@x.example": "",
	} {
		dialled := purposeOf(parse(t, invitation("a", uri, "")))
		service, agency, emergency := dialled.service, dialled.agency, dialled.emergency
		if agency != "" {
			service += wire.Service(" " + agency)
		}
		if emergency != (want != "") || emergency && string(service) != want {
			t.Errorf("%s: %s, %v", uri, service, emergency)
		}
	}
}

func TestSDPIsFoundBesideALocation(t *testing.T) {
	body := "--b\r\nContent-Type: application/pidf+xml\r\n\r\n<presence/>\r\n--b\r\nContent-Type: application/sdp\r\n\r\n" + offer + "\r\n--b--\r\n"
	raw := bytes.Replace(invitation("a", "urn:service:sos", body), []byte("c: application/sdp"), []byte("c: multipart/mixed;boundary=b"), 1)
	if got := sdpIn(parse(t, raw)); string(got) != offer {
		t.Errorf("%q", got)
	}
}
