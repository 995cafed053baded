package acceptance

import (
	"cmp"
	"context"
	"crypto/tls"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/gateway/rules"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/audio"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/testkit/fixture"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
)

// fault is what is planted between Hinomi and the line. A frame that becomes "" is lost.
type fault struct {
	out, in func(frame string) string
	redial  time.Duration
	tls     uint16
	flaps   bool // it drops its link once
	idleOn  Action
}

// link joins a terminal to a Line, with no socket.
type link struct {
	fault
	line *Line
	mu   sync.Mutex
}

func (l *link) Run(ctx context.Context, listener client.Listener) {
	for flap := l.flaps; ctx.Err() == nil; flap = false {
		frames := make(chan []byte, 1000)
		open, cancel := context.WithCancel(ctx)
		if flap {
			time.AfterFunc(20*time.Second, cancel)
		}
		own := &Link{Send: func(frame []byte) { frames <- frame }, Close: cancel, TLS: cmp.Or(l.tls, tls.VersionTLS13)}

		listener.LinkChanged(client.Status{Up: true})
		l.line.Attach(own)
		for open.Err() == nil {
			select {
			case <-open.Done():
			case frame := <-frames:
				if text := through(l.in, frame); text != "" {
					listener.FrameReceived([]byte(text))
				}
			}
		}
		cancel()
		l.line.Detach(own)
		listener.LinkChanged(client.Status{Cause: client.Dropped, HeardLast: time.Now()})
		select {
		case <-ctx.Done():
		case <-time.After(l.redial):
		}
	}
}

func through(change func(string) string, frame []byte) string {
	if change == nil {
		return string(frame)
	}
	return change(string(frame))
}

func (l *link) Send(frame []byte) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if text := through(l.out, frame); text != "" {
		l.line.Receive([]byte(text))
	}

}

func (*link) Reconfigure(client.Config) error { return nil }
func (*link) FetchPhoto(context.Context, string, func(int64, int64)) ([]byte, error) {
	return fixture.Photo(), nil
}

// obey does what a prompt says, as the person at the desk would. What the desk refuses shows in the report.
func obey(d *desk.Desk, p Prompt) {
	say := func(text string, options ...string) {
		_ = d.Say(p.CallID, session.Message{Text: text, Options: options})
	}
	switch p.Action {
	case Wait:
	case Answer:
		_ = d.Answer(p.CallID, nil)
	case Decline:
		_ = d.Decline(p.CallID)
	case TypeNumber:
		for _, line := range d.Call(p.CallID).Chat {
			if number := regexp.MustCompile(`番号は (\d{3})`).FindStringSubmatch(line.Text); number != nil {
				say(number[1])
			}
		}
	case AskWithOptions:
		say("\ufff9火事\ufffaかじ\ufffbですか？", "はい", "いいえ")
	case Write:
		say("お待ちください")
	case Transfer:
		_ = d.Refer(p.CallID, session.Referral{To: "minami", Memo: "試験"})
	case TryTransferAndHangUp:
		_ = d.Refer(p.CallID, session.Referral{To: "minami"})
		_ = d.HangUp(p.CallID)
	case HangUp:
		_ = d.HangUp(p.CallID)
	case CallBack:
		_ = d.CallBack(p.CallID)
	}
}

func play(t *testing.T, planted fault, limit time.Duration) (report Report) {
	synctest.Test(t, func(t *testing.T) {
		settings := config.Default()
		settings.DataDir, settings.Center.ID, settings.Furigana.Enabled, settings.Records.DailyBackup = t.TempDir(), "kita", false, false
		line := new(Line)
		hinomi, err := terminal.Start(t.Context(), settings, terminal.Parts{Link: &link{fault: planted, line: line}, Speaker: audio.Mute{}})
		if err != nil {
			t.Fatal(err)
		}
		defer hinomi.Close()
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		defer cancel()
		report = Run(ctx, line, Config{
			Center: "kita", At: wire.Point{Latitude: 35, Longitude: 135}, PhotoURL: "https://photos.invalid/a.jpg", Patience: 20 * time.Second,
			Prompt: func(p Prompt) {
				synctest.Wait()
				if p.Action != planted.idleOn {
					obey(hinomi.Desk, p)
				}
			},
		})
	})
	return report
}

func broken(report Report) (found []string) {
	for _, line := range report.Lines {
		if line.Broken {
			found = append(found, line.Section+" "+line.Words.English)
		}
	}
	return found
}

func TestHinomiPassesEveryLine(t *testing.T) {
	report := play(t, fault{}, time.Hour)
	text := report.Text(words.English)
	if !report.Passed() || len(broken(report)) > 0 || strings.Contains(text, "not seen  ") || !strings.Contains(text, "\nPASSED: ") {
		t.Error(text)
	}
	if !regexp.MustCompile(`(?m)^11\.1\.2 +pass +180 is sent every 3 s  #1 #2 #3 #4 #5$`).MatchString(text) || !strings.Contains(text, `<- ["response",{"Status":"180`) {
		t.Error(text)
	}
}

func TestTheSeriesItselfDepartsOnlyWhereItMeansTo(t *testing.T) {
	calls, tally := map[string][]rules.Frame{}, new(rules.Tally)
	for _, frame := range play(t, fault{}, time.Hour).Log {
		calls[frame.Text("Call-ID")] = append(calls[frame.Text("Call-ID")], frame)
	}
	for _, call := range calls {
		rules.OfGateway(call, tally)
	}
	found := broken(Report{Lines: tally.Lines()})
	if len(found) != 3 || !strings.HasPrefix(found[0], "7 Only") || !strings.HasPrefix(found[1], "7.5 A MESSAGE") || !strings.HasPrefix(found[2], "8.6 Message-ID") {
		t.Errorf("%q", found)
	}
}

func TestASeriesThatIsCutShortIsIncompleteAndBlamesNobody(t *testing.T) {
	report := play(t, fault{}, 15*time.Second)
	if report.Passed() || len(broken(report)) > 0 || !strings.HasPrefix(report.Verdict(words.English), "INCOMPLETE") {
		t.Error(report.Text(words.English))
	}
}

func replace(pattern, with string) func(string) string {
	compiled := regexp.MustCompile(pattern)
	return func(frame string) string { return compiled.ReplaceAllString(frame, with) }
}

func lose(pattern string) func(string) string { return replace(`^.*(`+pattern+`).*$`, "") }

// once lets only the first of each call's frames that match pass.
func once(pattern string) func(string) string {
	compiled, callID, seen := regexp.MustCompile(pattern), regexp.MustCompile(`"Call-ID":"[^"]*"`), map[string]bool{}
	return func(frame string) string {
		call := callID.FindString(frame)
		if !compiled.MatchString(frame) {
			return frame
		}
		if seen[call] {
			return ""
		}
		seen[call] = true
		return frame
	}
}

func TestEachPlantedFaultFailsItsOwnLineAndNoOther(t *testing.T) {
	for want, planted := range map[string]fault{
		"4.4.2 A cut link":           {redial: 16 * time.Second},
		"5.5 The 200 is repeated":    {out: once(`"200 OK".*INVITE`)},
		"5.8 Ruby":                   {out: replace("\ufffb", "")},
		"5.8 The caller's words":     {in: replace(`受入試験です。番号は \d+`, "")},
		"5.9 A live location":        {in: lose(`net119.location`)},
		"5.11 A photo":               {in: lose(`uri.image`)},
		"5.12 The gateway's BYE":     {out: lose(`"response".*BYE`)},
		"5.13 A transferred call's":  {in: lose(`callee-ukeire`)},
		"5.13 Transferring":          {idleOn: Transfer},
		"5.5 Declining":              {idleOn: Decline},
		"6 A field without":          {out: replace(`"Body":`, `"Extra":null,"Body":`)},
		"6 Unknown fields":           {in: lose(`X-Acceptance`)},
		"6.1 A request has":          {out: replace(`^(\["request".*),"Via":.*$`, "$1}]")},
		"6.2 A response repeats":     {out: replace(`^(\["response".*"To":"net119:)fire`, "${1}other")},
		"7.2 A BYE that gets 481":    {in: lose(`"481 `)},
		"7.3 A CANCEL gets":          {out: lose(`"response".*CANCEL`)},
		"7.4 The ACK stops":          {in: lose(`"1 ACK".*shiken1`)},
		"7.5 A terminal's MESSAGE":   {out: replace(`text/plain`, "text/html")},
		"7.6 Calling back":           {out: replace(`"1 CALLBACK"`, `"2 CALLBACK"`)},
		"7.7 A REFER has":            {out: replace(`"Refer-To":"`, `"Refer-To":"net119:fire@`)},
		"8.3 Date":                   {out: replace(`\+0900`, "+09:00")},
		"8.6 A Message-ID is unique": {out: replace(`"callee-kita-\w+"`, `"callee-kita-1"`)},
		"8.6 A terminal's":           {out: replace(`"callee-kita-`, `"caller-kita-`)},
		"8.8 Refer-Memo":             {out: replace(`"Refer-Memo":"`, `"Refer-Memo":"a\n`)},
		"8.11 Status":                {out: replace(`"200 OK"`, `"200"`)},
		"8.12 A response repeats":    {out: replace(`,"x-sender":"#acceptance"`, "")},
		"9.4 An insecure call":       {in: replace(`"Secure-Call":false`, `"Secure-Call":true`)},

		"11.1.2 180 is sent":        {out: once(`"180 `)},
		"11.4.2 An unknown method":  {in: lose(`OPTIONS`)},
		"12.2 It keeps the link":    {flaps: true},
		"13.1 It connects with TLS": {tls: tls.VersionTLS11},
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			report := play(t, planted, time.Hour)
			found := broken(report)
			if len(found) != 1 || !strings.HasPrefix(found[0], want) {
				t.Errorf("%q", found)
			}
			if planted.idleOn != Wait && !strings.Contains(report.Text(words.English), "Nothing came in time for this") {
				t.Error("the report blames the terminal alone")
			}
			isAdvice := slices.ContainsFunc(report.Lines, func(line rules.Line) bool { return line.Broken && line.Advice })
			if report.Passed() != isAdvice {
				t.Error(report.Verdict(words.English))
			}
		})
	}
}
