package wire

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

const header = `"To":"net119:fire@kita.callee","From":"net119:u1@minami.caller","Call-ID":"c1.example.jp",` +
	`"Date":"2026-01-02T03:04:05+0900","Via":[{"host":"gw.example.jp","x-hop":{"n":1}}]`

const contacts = `"emergency-contacts":[{"name":"見本 花子","relation":"妻","tel":"0300000001"}],` +
	`"region-information":{"name":"見本消防本部","tel":"0300000119"}`

const cleanInvite = `["request",{"CSeq":"1 INVITE",` + header + `,"Call-Mode":"emergency","Call-Test":1,` +
	`"Secure-Call":false,"Rescuee":"third-party","Request-Service":"fire","Language":"en",` +
	`"Locations":[{"provider":"gps","latitude":34.5,"longitude":135.5,"accuracy":25,"memo":"3階"}],` +
	`"Caller":{"uid":"u1","personal-information":{"name":"見本 一郎","sex":"male"},` + contacts + `}}]`

func request(cseq, fields string) []byte {
	return []byte(`["request",{"CSeq":"` + cseq + `",` + header + `,` + fields + `}]`)
}

func mustParse(t *testing.T, raw []byte) Frame {
	t.Helper()
	frame, err := Parse(raw)
	if err != nil {
		t.Fatalf("%s: %v", raw, err)
	}
	return frame
}

func TestInviteIsReadWhole(t *testing.T) {
	frame := mustParse(t, []byte(cleanInvite))
	want := &Invitation{
		Mode: Emergency, Test: 1, Rescuee: ThirdParty, Service: Fire, Language: "en",
		Locations: []Location{{Provider: GPS, Point: Point{34.5, 135.5}, Accuracy: 25, Memo: "3階"}},
		Caller: Caller{
			UID: "u1", Person: Person{Name: "見本 一郎", Sex: "male"},
			Contacts:   []Contact{{Name: "見本 花子", Relation: "妻", Tel: "0300000001"}},
			HomeCenter: Center{Name: "見本消防本部", Tel: "0300000119"},
		},
	}
	if !reflect.DeepEqual(frame.Invitation, want) || len(frame.Guesses) > 0 {
		t.Errorf("got %+v with guesses %v", frame.Invitation, frame.Guesses)
	}
	if !frame.Date.Equal(time.Date(2026, 1, 1, 18, 4, 5, 0, time.UTC)) {
		t.Errorf("Date %v", frame.Date)
	}
}

func TestOtherSpellingsOfAnInviteReadTheSame(t *testing.T) {
	want := mustParse(t, []byte(cleanInvite))
	for name, pairs := range map[string][]string{
		"Rescuer":                {`"Rescuee"`, `"Rescuer"`},
		"contacts beside Caller": {`,` + contacts + `}`, `},` + contacts},
		"closed one field early": {`119"}}}]`, `119"}}},"Via":[]}]`},
		"numbers as strings":     {`34.5`, `"34.5"`, `25`, `"２５"`, `"Call-Test":1`, `"Call-Test":"1"`},
		"flags swapped":          {`"Call-Test":1`, `"Call-Test":true`, `false`, `0`},
		"flag as a string":       {`false`, `"FALSE"`},
		"letter case":            {`"fire"`, `"FIRE"`, `"gps"`, `"GPS"`, `"male"`, `"Male"`, `"Call-ID"`, `"call-id"`},
		"language with a region": {`"en"`, `"en-US"`},
		"RFC 3339":               {`03:04:05+0900`, `03:04:05.000+09:00`},
		"UTC":                    {`2026-01-02T03:04:05+0900`, `2026-01-01T18:04:05Z`},
		"null and unknown":       {`"uid":"u1"`, `"uid":"u1","email":null,"x":[{}]`},
		"indented":               {`,"`, ",\r\n\t\""},
		"byte-order mark":        {`["request"`, "\ufeff[\"request\""},
		"lone location":          {`"Locations":[`, `"Locations":`, `"3階"}]`, `"3階"}`},
	} {
		raw := strings.NewReplacer(pairs...).Replace(cleanInvite)
		if raw == cleanInvite {
			t.Fatalf("%s changes nothing", name)
		}
		got := mustParse(t, []byte(raw))
		if !reflect.DeepEqual(got.Invitation, want.Invitation) || !got.Date.Equal(want.Date) ||
			got.CallID != want.CallID || len(got.Guesses) > 0 {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestAnInviteWithBadFieldsIsARealEmergency(t *testing.T) {
	frame := mustParse(t, request("1 INVITE", `"Call-Test":"perhaps","Call-Mode":7,"Request-Service":"police",`+
		`"Caller":[],"Locations":[{"provider":"gps","latitude":"NaN","longitude":1,"memo":"201号室"},{},4]`))
	got := frame.Invitation
	if got.Test != 0 || got.Mode != Emergency || got.Service != Other || got.Rescuee != UnknownRescuee || got.Language != "ja" {
		t.Errorf("got %+v", got)
	}
	if want := []Location{{Provider: GPS, Memo: "201号室"}}; !reflect.DeepEqual(got.Locations, want) {
		t.Errorf("locations %+v", got.Locations)
	}
	guessed := map[string]string{}
	for _, guess := range frame.Guesses {
		guessed[guess.Field] += guess.Value
	}
	if guessed["Call-Test"] != "perhaps" || guessed["Request-Service"] != "police" || guessed["latitude, longitude"] != "NaN, 1" {
		t.Errorf("guesses %v", frame.Guesses)
	}
}

func TestContent(t *testing.T) {
	fix := Location{Provider: Network, Point: Point{1, 2}, Accuracy: 300, Date: "2026-01-02T09:00:00+0900"}
	for _, c := range []struct {
		cseq, fields string
		want         Content
	}{
		{"2 MESSAGE", `"Content-Type":"Text/Plain; charset=utf-8","Body":" 痛い ","Message-ID":"caller-minami-1"`,
			Content{Type: Text, Body: " 痛い ", MessageID: "caller-minami-1"}},
		{"2 MESSAGE", `"Body":68,"Options":["a",null,2]`, Content{Type: Text, Body: "68", Options: []string{"a", "2"}}},
		{"2 MESSAGE", `"Content-Type":"text/html","Body":"<b>"`, Content{Type: Text, Body: "<b>"}},
		{"2 MESSAGE", `"Content-Type":"message/vnd.net119.uri.image","Body":"https://a/b"`, Content{Type: Photo, Body: "https://a/b"}},
		{"2 NOTIFY", `"Content-Type":"text/vnd.net119.uri.image","Body":"https://a/b"`, Content{Type: Photo, Body: "https://a/b"}},
		{"2 NOTIFY", `"Content-Type":"message/vnd.net119.presence","Body":"OFFLINE"`, Content{Type: Presence, Body: Offline}},
		{"2 NOTIFY", `"Body":"online"`, Content{Type: Presence, Body: Online}},
		{"2 NOTIFY", `"Content-Type":"message/x-new","Body":"?"`, Content{Type: "message/x-new", Body: "?"}},
		{"2 NOTIFY", `"Content-Type":"message/vnd.net119.location","Body":{"provider":"network","latitude":1,` +
			`"longitude":2,"accuracy":300,"date":"2026-01-02T00:00:00Z"}`, Content{Type: LiveLocation, Fix: fix}},
	} {
		if got := mustParse(t, request(c.cseq, c.fields)).Content; !reflect.DeepEqual(*got, c.want) {
			t.Errorf("%s: got %+v", c.fields, *got)
		}
	}
}

func TestSpeakerComesFromTheMessageID(t *testing.T) {
	for id, want := range map[string]string{"callee-kita_2-0001": "kita_2", "caller-minami-1": "", "callee": "", "": ""} {
		if got := (Content{MessageID: id}).Center(); got != want {
			t.Errorf("%q: got %q", id, got)
		}
	}
}

func TestFaultsAreNamedAndKeepTheHeader(t *testing.T) {
	for want, raw := range map[string][]byte{
		"Body":        request("2 MESSAGE", `"x":1`),
		"presence":    request("2 NOTIFY", `"Content-Type":"message/vnd.net119.presence","Body":"away"`),
		"latitude":    request("2 NOTIFY", `"Content-Type":"message/vnd.net119.location","Body":{"latitude":91,"longitude":0}`),
		"CSeq":        request("4294967296 BYE", `"x":1`),
		"well-formed": request("2 MESSAGE", `"Body":"cut`),
		"64 deep":     request("2 MESSAGE", `"Body":`+strings.Repeat("[", 100_000)),
		"1 MiB":       request("2 MESSAGE", `"Body":"`+strings.Repeat("a", MaxFrame)+`"`),
	} {
		frame, err := Parse(raw)
		if err == nil || !strings.Contains(err.Error(), want) || frame.CallID != "c1.example.jp" {
			t.Errorf("%s: got %v in call %q", want, err, frame.CallID)
		}
	}
}

func TestAFrameOfExactlyTheLimitIsTaken(t *testing.T) {
	body := strings.Repeat("a", MaxFrame-len(request("2 MESSAGE", `"Body":""`)))
	if got := mustParse(t, request("2 MESSAGE", `"Body":"`+body+`"`)).Content.Body; got != body {
		t.Errorf("got %d bytes of %d", len(got), len(body))
	}
}

func TestResponseEchoesTheRequestInJST(t *testing.T) {
	got := mustParse(t, []byte(cleanInvite)).Echo.Respond(StatusOf(Ringing), time.Date(2026, 1, 1, 15, 0, 0, 5, time.UTC))
	want := `["response",{"Status":"180 Ringing","Date":"2026-01-02T00:00:00+0900","CSeq":"1 INVITE",` +
		strings.Replace(header, `"Date":"2026-01-02T03:04:05+0900",`, "", 1) + `}]`
	if string(got) != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestRequestIsWrittenAsTheProseSays(t *testing.T) {
	got := Frame{
		CSeq: CSeq{7, Message}, To: "t", From: "f", CallID: "c", Date: time.Unix(0, 0), Via: []Hop{{"h", "d", "o"}},
		Content: &Content{Type: Text, MessageID: "m", Body: "<血>", Options: []string{"ある"}},
	}.Encode()
	want := `["request",{"CSeq":"7 MESSAGE","To":"t","From":"f","Call-ID":"c","Date":"1970-01-01T09:00:00+0900",` +
		`"Message-ID":"m","Content-Type":"text/plain","Body":"<血>","Options":["ある"],` +
		`"Via":[{"host":"h","destination":"d","organization":"o"}]}]`
	if string(got) != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(cleanInvite))
	f.Add(request("2 MESSAGE", "\"Body\":\"\xff\",\"Options\":[1]"))
	f.Add(request("3 NOTIFY", `"Body":{"latitude":"1e1","longitude":2,"date":"2026-01-02 03:04:05"}`))
	f.Add([]byte(`["response",{"Status":"200 OK","CSeq":"1 BYE",` + header + `}]`))
	f.Fuzz(func(t *testing.T, raw []byte) {
		frame, err := Parse(raw)
		if response := frame.Echo.Respond(StatusOf(BadRequest), time.Unix(0, 0)); !json.Valid(response) || !utf8.Valid(response) {
			t.Fatalf("unsendable response %q", response)
		}
		if err != nil || frame.Tag != Request || len(raw) > MaxFrame/8 {
			return
		}
		again, err := Parse(frame.Encode())
		if err != nil || again.CallID != frame.CallID || again.CSeq.Number != frame.CSeq.Number ||
			frame.Content != nil && again.Content.Body != frame.Content.Body {
			t.Fatalf("%v: %+v became %+v", err, frame, again)
		}
	})
}
