package session

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"hinomi/session/wire"
)

var epoch = time.Date(2026, 1, 2, 3, 4, 5, 0, wire.JST())

// bench is a terminal on a manual clock, with its journal and all that it sent.
type bench struct {
	*testing.T
	config   Config
	terminal *Terminal
	now      time.Time
	journal  []Event
	sent     [][]byte
	log      []string // "seconds Call-ID CSeq [code]" of each frame since the last expect
	runs     int
}

func newBench(t *testing.T, config Config) *bench {
	config.Center, config.Host = "kita", "desk1"
	b := &bench{T: t, config: config, now: epoch}
	b.restart(epoch)
	b.linkUp()
	return b
}

func (b *bench) restart(lastLinked time.Time) {
	b.runs++
	b.config.Instance = fmt.Sprintf("r%dx", b.runs)
	b.terminal = New(b.config)
	if err := b.terminal.Restore(b.now, b.journal, lastLinked); err != nil {
		b.Fatal(err)
	}
}

func (b *bench) take(out Output) {
	b.journal = append(b.journal, out.Events...)
	for _, raw := range out.Frames {
		frame, _ := wire.Parse(raw)
		entry := fmt.Sprintf("%g %s %v", b.now.Sub(epoch).Seconds(), frame.CallID, frame.CSeq)
		if frame.Tag == wire.Response {
			entry += " " + strings.Split(string(raw), `"`)[5][:3]
		}
		b.sent, b.log = append(b.sent, raw), append(b.log, entry)
	}
}

func (b *bench) must(out Output, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
	b.take(out)
}

// wait ticks only when Next asks for it, so that a missing timer fails the test.
func (b *bench) wait(duration time.Duration) {
	end := b.now.Add(duration)
	for spins := 0; ; spins++ {
		at, waiting := b.terminal.Next()
		if !waiting || at.After(end) {
			break
		}
		if at.After(b.now) {
			b.now, spins = at, 0
		} else if spins > 1 {
			b.Fatal("Tick does not do what Next asks for")
		}
		b.take(b.terminal.Tick(b.now))
	}
	b.now = end
}

func (b *bench) expect(want ...string) {
	b.Helper()
	if !slices.Equal(b.log, want) {
		b.Errorf("sent %q\n want %q", b.log, want)
	}
	b.log = nil
}

func (b *bench) linkUp()   { b.take(b.terminal.LinkUp(b.now)) }
func (b *bench) linkDown() { b.take(b.terminal.LinkDown(b.now, b.now)) }

func (b *bench) frame(id string, number uint32, method wire.Method) wire.Frame {
	frame := wire.Frame{
		CSeq: wire.CSeq{Number: number, Method: method}, CallID: id, Date: b.now,
		To: "net119:fire@kita.callee", From: "net119:u1@minami.caller",
	}
	if method == wire.Invite {
		frame.Invitation = &wire.Invitation{Mode: wire.Emergency, Service: wire.Ambulance, Rescuee: wire.Self, Language: "ja"}
	}
	return frame
}

func (b *bench) text(id string, number uint32, messageID, body string) wire.Frame {
	frame := b.frame(id, number, wire.Message)
	frame.Content = &wire.Content{Type: wire.Text, MessageID: messageID, Body: body}
	return frame
}

func (b *bench) notice(id string, number uint32, content wire.Content) wire.Frame {
	frame := b.frame(id, number, wire.Notify)
	frame.Content = &content
	return frame
}

func (b *bench) raw(raw []byte)           { b.take(b.terminal.Receive(b.now, raw)) }
func (b *bench) receive(frame wire.Frame) { b.raw(frame.Encode()) }
func (b *bench) request(id string, number uint32, method wire.Method) {
	b.receive(b.frame(id, number, method))
}

func (b *bench) respond(id string, number uint32, method wire.Method, code int) {
	request, _ := wire.Parse(b.frame(id, number, method).Encode())
	b.raw(request.Echo.Respond(wire.StatusOf(code), b.now))
}

func (b *bench) answer(id string) { b.must(b.terminal.Answer(b.now, id)) }
func (b *bench) hangUp(id string) { b.must(b.terminal.HangUp(b.now, id)) }
func (b *bench) say(id, text string, options ...string) {
	b.must(b.terminal.Say(b.now, id, Message{Text: text, Options: options}))
}

// talk brings a call as far as its ACK.
func (b *bench) talk(id string) {
	b.request(id, 1, wire.Invite)
	b.answer(id)
	b.request(id, 1, wire.Ack)
	b.log = nil
}

// call returns the call as the journal has it.
func (b *bench) call(id string) *Call {
	b.Helper()
	call, err := Fold(slices.DeleteFunc(slices.Clone(b.journal), func(e Event) bool { return e.CallID != id }))
	if err != nil || call == nil {
		b.Fatalf("call %s: %v", id, err)
	}
	return call
}

func (b *bench) messages(id string) []Line {
	return slices.DeleteFunc(b.call(id).Chat, func(line Line) bool { return !line.IsMessage() })
}

func (b *bench) expectChat(id string, want ...string) {
	b.Helper()
	var got []string
	for _, line := range b.messages(id) {
		got = append(got, line.Text)
	}
	if !slices.Equal(got, want) {
		b.Errorf("chat %q, want %q", got, want)
	}
}

func is[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}
