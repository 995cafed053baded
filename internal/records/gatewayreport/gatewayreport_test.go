package gatewayreport

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"hinomi/internal/text/words"
	"hinomi/session"
)

// Every value that is the caller's holds the word "secret".
const (
	header = `"Call-ID":"secret1","To":"net119:fire@kita.callee","From":"net119:secret@kita.caller","Date":"2026-01-02T09:00:00+0900",` +
		`"Via":[{"host":"secret.invalid","destination":"/queue/kita.caller","organization":"aa"}]`
	soundInvite = `["request",{"CSeq":"1 INVITE",` + header + `,"Call-Mode":"emergency","Call-Test":1,"Secure-Call":true,"Language":"ja",` +
		`"Request-Service":"ambulance","Rescuee":"caller","User-Agent":"secret","Locations":[{"provider":"gps","latitude":35.4321,"longitude":135.4321},` +
		`{"provider":"map","latitude":35,"longitude":135,"memo":"secret"}],"Caller":{"region":"kita","uid":"secret","email":"secret@example.invalid",` +
		`"last-modified":"2026-01-01T00:00:00+0900","emergency-contacts":[{"name":"secret","relation":"secret","tel":"0300004321"}],` +
		`"region-information":{"name":"secret","tel":"1"},"personal-information":{"name":"secret","address":"secret","sex":"male",` +
		`"birthday":"1970-01-01","location":{"latitude":35,"longitude":135}}}}]`
)

func asked(cseq, rest string) string {
	return `["request",{"CSeq":"` + cseq + `",` + header + rest + `}]`
}

func soundCall() []string {
	fix := `,"Content-Type":"message/vnd.net119.location","Body":{"provider":"gps","latitude":35.4321,"longitude":135,"accuracy":9,"date":"2026-01-02T09:00:00+0900"}`
	return []string{
		soundInvite, asked("1 ACK", ""), asked("2 NOTIFY", fix),
		asked("3 MESSAGE", `,"Message-ID":"caller-kita-1","Content-Type":"text/plain","Body":"secret"`), asked("4 BYE", ""),
	}
}

// reportOn gives a terminal the frames 6 s apart, answers the call, and reports on its journal.
func reportOn(frames []string) string {
	now := time.Date(2026, 1, 2, 0, 0, 0, 0, time.UTC)
	terminal := session.New(session.Config{Center: "kita", Host: "desk.invalid"})
	events := terminal.LinkUp(now).Events
	for i, frame := range frames {
		events = append(events, terminal.Receive(now, []byte(frame)).Events...)
		if i == 0 {
			out, _ := terminal.Answer(now, "secret1")
			events = append(events, out.Events...)
		}
		now = now.Add(6 * time.Second)
	}
	var report Report
	report.Add(events[1:])
	return report.Text(words.English)
}

func part(report, heading string) string {
	_, rest, _ := strings.Cut(report, heading)
	found, _, _ := strings.Cut(rest, "\n\n")
	return found
}

func TestASoundGatewayHasNoDepartureAndWhatItHasNotShownIsListed(t *testing.T) {
	report := reportOn(soundCall())
	unseen := part(report, "not yet seen")
	if part(report, "specification") != "\n  None" || part(report, "to guess") != "\n  None" || !strings.Contains(unseen, "A photo") || strings.Contains(unseen, "live location") {
		t.Error(report)
	}
}

func TestEachDepartureIsNamedAndNothingOfTheCallerIs(t *testing.T) {
	for _, c := range []struct{ old, with, departure, guess string }{
		{`"Rescuee"`, `"Rescuer"`, `^9 .*\(Rescuee\)  frames: 1, as at 2026-01-02 09:00:00 JST`, "None"},
		{`"Language":"ja"`, `"Language":"secret","secret":1`, `^9 .*\(Language\)`, "Language  times: 1"},
		{`"Call-Test":1`, `"Call-Test":"0"`, `^9 .*\(Call-Test\)  frames: 1$`, "None"},
		{`"ambulance"`, `"fire"`, `^10.2 .*Contacts come only`, "None"},
		{`"provider":"gps","latitude":35.4321,"longitude":135.4321`, `"provider":"map","latitude":35,"longitude":1.35e2`, `^10.1 .*\(longitude\)`, "None"},
		{`"provider":"map"`, `"provider":"secret"`, `^9.7 .*\n.*10.1 .*\(provider\)`, "None"},
		{`"0300004321"`, `"03-0000-4321"`, `^10.5 .*\(tel\)`, "None"},
		{`"memo":"secret"`, `"memo":null`, `^6 .*null`, "None"},
		{`"1 ACK"`, `"2 ACK"`, `^7.4 .*number`, "None"},
		{`"3 MESSAGE"`, `"2 MESSAGE"`, `^8.2 .*higher`, "None"},
		{`"caller-kita-1"`, `"secret"`, `^8.6 `, "None"},
		{`"accuracy":9,`, ``, `^10.7 .*\(accuracy\)`, "None"},
		{`"Body":"secret"}]`, `"Body":"secret",}]`, `^6 .*UTF-8 JSON`, "JSON  times: 1"},
	} {
		frames := soundCall()
		for i := range frames {
			frames[i] = strings.Replace(frames[i], c.old, c.with, 1)
		}
		report := reportOn(frames)
		departures := strings.TrimSpace(part(report, "specification"))
		if !regexp.MustCompile(c.departure).MatchString(departures) || strings.TrimSpace(part(report, "to guess")) != c.guess {
			t.Errorf("%s: %s", c.with, report)
		}
		if strings.Contains(report, "secret") || strings.Contains(report, "4321") {
			t.Errorf("%s: %s", c.with, report)
		}
	}
}

func FuzzReport(f *testing.F) {
	f.Add(soundInvite, soundCall()[2])
	f.Fuzz(func(t *testing.T, first, second string) {
		if report := reportOn([]string{first, second}); strings.Contains(report, "secret") {
			t.Error(report)
		}
	})
}
