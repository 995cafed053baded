package notify

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"hinomi/internal/config"
	"hinomi/session"
)

const hostile = "$(touch x); \"\n<13>1 偽"

var epoch = time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)

func notifier(change func(*config.Notify)) *Notifier {
	settings := config.Default()
	change(&settings.Notify)
	return New(&settings, func(context.Context) (string, error) { return "abc", nil })
}

func life(n *Notifier) {
	call := session.Call{ID: "a", Outcome: session.Open}
	call.Invitation.Caller.Person.Name = hostile
	n.Observe(epoch, []*session.Call{{ID: "restored", Outcome: session.Completed}}, false)
	for _, change := range []func(){func() {}, func() { call.AnsweredAt = epoch }, func() { call.Unread++ }, func() { call.Outcome = session.Completed }} {
		change()
		n.Observe(epoch, []*session.Call{new(call)}, false)
	}
	n.Observe(epoch, nil, true)
	n.Observe(epoch, nil, false)
}

func drain(t *testing.T, n *Notifier) {
	for _, r := range n.receivers {
		for len(r.queue) > 0 {
			r.deliver(t.Context(), <-r.queue)
		}
	}
}

func told(t *testing.T, stream string) (all string) {
	for decoder := json.NewDecoder(strings.NewReader(stream)); decoder.More(); {
		var event Event
		if err := decoder.Decode(&event); err != nil {
			t.Fatal(err)
		}
		all += fmt.Sprintf("%s:%d ", event.Event, event.Ringing)
	}
	return all
}

func TestAWebhookAndACommandGetEachEventOnceAsJSON(t *testing.T) {
	bodies := make(chan []byte, 10)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		bodies <- body
	}))
	defer server.Close()
	file := filepath.Join(t.TempDir(), "told")
	n := notifier(func(c *config.Notify) { c.Webhook, c.Command = server.URL, []string{"tee", "-a", file} })
	life(n)
	drain(t, n)
	written, _ := os.ReadFile(file)
	posted := ""
	for len(bodies) > 0 {
		posted += string(<-bodies)
	}
	for _, stream := range []string{posted, string(written)} {
		if got := told(t, stream); got != "ring:1 answer:0 end:0 link_down:0 link_up:0 " || !strings.Contains(stream, "$(touch x)") {
			t.Errorf("got %q", got)
		}
	}
}

func TestSyslogGetsOneRecordOfEachCall(t *testing.T) {
	form := `<133>1 2026-01-02T12:04:05.000\+09:00 \S+ hinomi \d+ end - \x{feff}\{[^\n]*"call_id":"a"[^\n]*"journal_head":"abc"\}$`
	packets, err := new(net.ListenConfig).ListenPacket(t.Context(), "udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer packets.Close()
	n := notifier(func(c *config.Notify) { c.Syslog, c.PersonalData = "udp://"+packets.LocalAddr().String(), false })
	life(n)
	drain(t, n)
	packet := make([]byte, 2048)
	if size, _, _ := packets.ReadFrom(packet); !regexp.MustCompile("^"+form).Match(packet[:size]) || strings.Contains(string(packet), "touch") || n.Statuses()[0].Sent != 1 {
		t.Errorf("got %q, %+v", packet[:size], n.Statuses())
	}

	streams, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer streams.Close()
	n = notifier(func(c *config.Notify) { c.Syslog = "tcp://" + streams.Addr().String() })
	life(n)
	drain(t, n)
	connection, _ := streams.Accept()
	stream, _ := io.ReadAll(connection)
	if length, text, _ := strings.Cut(string(stream), " "); length != fmt.Sprint(len(text)) || !regexp.MustCompile("^"+form).MatchString(text) {
		t.Errorf("got %q", stream)
	}
}

func TestADeadReceiverIsShownAndHoldsUpNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := notifier(func(c *config.Notify) { c.Webhook, c.Command = "http://unused", []string{"unused"} })
		n.receivers[1].target.Load().send = func(ctx context.Context, _ Event) error { <-ctx.Done(); return ctx.Err() }
		n.receivers[2].target.Load().send = func(context.Context, Event) error { return nil }
		ctx, stop := context.WithCancel(t.Context())
		done, start := make(chan struct{}), time.Now()
		go func() { n.Run(ctx); close(done) }()
		for i := range 2 * queueLength {
			n.Observe(epoch, nil, i%2 == 0)
			synctest.Wait()
		}
		if got := n.Statuses(); time.Since(start) > 0 || got[1].Sent != 2*queueLength || got[0].GivenUp != queueLength-1 {
			t.Errorf("got %+v", got)
		}
		time.Sleep(patience + time.Millisecond)
		if got := n.Statuses()[0].Fault; got != "no answer within 5 s" {
			t.Errorf("got %q", got)
		}
		stop()
		<-done
	})
}

func TestAVoiceCallsRecordCarriesItsNumberAndPlaceOnlyAsPersonalData(t *testing.T) {
	call := &session.Call{ID: "a", Outcome: session.Open, Voice: &session.Voice{Number: "0300000500", Site: session.Site{Building: "見本ビル"}}}
	for _, personal := range []bool{true, false} {
		record := message(Event{Call: notifier(func(c *config.Notify) { c.PersonalData = personal }).describe(call)}, "desk")
		if strings.Contains(record, "0300000500") != personal || strings.Contains(record, "見本ビル") != personal || !strings.Contains(record, `"voice":true`) {
			t.Error(record)
		}
	}
}
