//go:build linux

package roomtest

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"hinomi/client"
	"hinomi/internal/hub"
	"hinomi/internal/hub/member"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/audio"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

// sender stands for a desk on another machine. It writes a real journal and sends it, but only counts what it reads back.
type sender struct {
	b       *testing.B
	name    string
	calls   *session.Terminal
	journal *storage.Journal
	cseq    uint32
	head    int64
	js      jetstream.JetStream
	sign    func(hub.Batch) (*nats.Msg, error)
}

func newSender(b *testing.B, c *center, h *hubProcess) *sender {
	seat := c.newSeat().join(h.invite())
	key, id := keyOf(seat), seat.id()
	connection, err := dialAs(h, key)
	must(b, err)
	b.Cleanup(connection.Close)
	s := &sender{b: b, name: id, calls: session.New(session.Config{Center: "mihon", Host: "localhost", Instance: id, MaxCalls: 200})}
	s.sign = func(batch hub.Batch) (*nats.Msg, error) { return hub.Sign(key, hub.JournalSubject(id), batch) }
	s.js, _ = jetstream.New(connection)
	s.journal, err = storage.Open(b.Context(), seat.settings.DataDir)
	must(b, err)
	b.Cleanup(func() { s.journal.Close() })
	return s
}

// keepCompany sends the pulse, and draws all that the hub has for a desk.
func (s *sender) keepCompany(pulse func() *nats.Msg) {
	consumer, err := s.js.OrderedConsumer(s.b.Context(), hub.Stream, jetstream.OrderedConsumerConfig{})
	must(s.b, err)
	_, err = consumer.Consume(func(jetstream.Msg) {})
	must(s.b, err)
	_, err = s.js.Conn().Subscribe(hub.PulseSubject("*"), func(*nats.Msg) {})
	must(s.b, err)
	go func() {
		for time.Sleep(rand.N(time.Second)); s.js.Conn().PublishMsg(pulse()) == nil; {
			time.Sleep(time.Second)
		}
	}()
}

func (s *sender) frame(id string, method wire.Method, frame wire.Frame) session.Output {
	s.cseq++
	frame.CallID, frame.CSeq = id, wire.CSeq{Number: s.cseq, Method: method}
	return s.calls.Receive(time.Now(), frame.Encode())
}

func (s *sender) ring(id string) session.Output {
	invitation := fixture.ChestPain()
	invitation.Caller.UID = id
	return s.frame(id, wire.Invite, wire.Frame{Invitation: &invitation})
}

func (s *sender) open(id string) []session.Output {
	rung := s.ring(id)
	answered, err := s.calls.Answer(time.Now(), id)
	must(s.b, err)
	return []session.Output{rung, answered, s.frame(id, wire.Ack, wire.Frame{})}
}

func (s *sender) hear(id, text string) session.Output {
	return s.frame(id, wire.Message, wire.Frame{Content: &wire.Content{Type: wire.Text, MessageID: fmt.Sprint("caller-x-", s.cseq), Body: text}})
}

func (s *sender) commitAndSend(outputs ...session.Output) {
	var batch storage.Batch
	for _, output := range outputs {
		batch.Events = append(batch.Events, output.Events...)
	}
	err := s.journal.Commit(s.b.Context(), batch)
	for err == nil {
		var next hub.Batch
		if next.Excerpt, err = s.journal.Excerpt(s.b.Context(), s.head); len(next.Rows) == 0 {
			break
		}
		message, _ := s.sign(next)
		_, err = s.js.PublishMsg(s.b.Context(), message)
		s.head = next.Head().Seq
	}
	if err != nil && s.b.Context().Err() == nil {
		s.b.Error(err)
	}
}

func report(b *testing.B, name string, times []time.Duration) {
	slices.Sort(times)
	for label, index := range map[string]int{"median": len(times) / 2, "p99": len(times) * 99 / 100} {
		b.ReportMetric(times[index].Seconds()*1000, name+"-"+label+"-ms")
	}
}

func peakMiB(pid int) float64 {
	status, _ := os.ReadFile(fmt.Sprint("/proc/", pid, "/status"))
	size, _ := strconv.ParseFloat(regexp.MustCompile(`VmHWM:\s+(\d+)`).FindStringSubmatch(string(status))[1], 64)
	return size / 1024
}

// BenchmarkFiftyDesks has 200 open calls, each with a message every 5 s. Two desks are whole terminals: one takes the message
// that is timed, and the other shows the board.
func BenchmarkFiftyDesks(b *testing.B) {
	c, h := newCenter(b), newHub(b).start()
	one, boss := c.join(h.invite()), c.join(h.invite())
	var calls []*call
	for i := range 8 {
		calls = append(calls, c.desks[i%2].answer(fmt.Sprint("caller-", i)))
	}
	for range 48 {
		s := newSender(b, c, h)
		seat := c.desks[len(c.desks)-1]
		pulse, err := hub.Sign(keyOf(seat), hub.PulseSubject(s.name), hub.Pulse{Run: "bench", LinkUp: true})
		must(b, err)
		s.keepCompany(func() *nats.Msg { return pulse })
		for i := range 4 {
			s.commitAndSend(s.open(fmt.Sprint(s.name, "-", i))...)
		}
		go func() {
			time.Sleep(rand.N(time.Second))
			for i := 0; b.Context().Err() == nil; i++ {
				s.commitAndSend(s.hear(fmt.Sprint(s.name, "-", i%4), fmt.Sprint("胸が苦しいです ", i)))
				time.Sleep(5 * time.Second / 4)
			}
		}()
	}
	boss.awaitView("200 calls", func(v *member.View) bool { return len(v.Live(boss.Desk.Calls())) == 200 })
	var times []time.Duration
	for i := range 300 {
		time.Sleep(150*time.Millisecond + rand.N(100*time.Millisecond))
		k, text, began := calls[2*(i%4)], fmt.Sprint("line ", i), time.Now()
		c.Do(func() { _ = k.phone.Say(text) })
		for shown := false; !shown; {
			<-boss.Room.Changed()
			shown = slices.ContainsFunc(boss.Room.View().Live(nil), func(l member.Live) bool {
				return l.Desk == one.id() && l.Call.ID == k.id && slices.Contains(messages(l.Call), text)
			})
		}
		times = append(times, time.Since(began))
	}
	report(b, "board", times)
	b.ReportMetric(peakMiB(h.process.Process.Pid), "hub-MiB")
}

// BenchmarkCommit times a message from its arrival to its acknowledgement, which follows the commit. The desks take turns.
func BenchmarkCommit(b *testing.B) {
	h, dead := newHub(b).start(), newHub(b).start()
	seats := []*seat{newCenter(b).newSeat(), newCenter(b).newSeat().join(h.invite()), newCenter(b).newSeat().join(dead.invite())}
	dead.kill()
	links := make([]*benchLink, len(seats))
	for i, s := range seats {
		links[i] = startOnBenchLink(b, s)
	}
	times := make([][]time.Duration, len(seats))
	for round := range 1000 {
		for _, i := range rand.Perm(len(seats)) {
			time.Sleep(25 * time.Millisecond)
			times[i] = append(times[i], links[i].timeMessage(round))
		}
	}
	for i, name := range []string{"lone", "joined", "hub-dead"} {
		report(b, name, times[i])
	}
}

// BenchmarkBacklog has a desk send 100,000 events that its hub has missed, and a second desk read them.
func BenchmarkBacklog(b *testing.B) {
	c, h := newCenter(b), newHub(b).start()
	s := newSender(b, c, h)
	for events, n := 0, 0; events < 100_000; n++ {
		id := fmt.Sprint("call-", n)
		outputs := s.open(id)
		for i := range 20 {
			outputs = append(outputs, s.hear(id, fmt.Sprint("胸が苦しいです ", i)))
		}
		var batch storage.Batch
		for _, output := range append(outputs, s.frame(id, wire.Bye, wire.Frame{})) {
			batch.Events = append(batch.Events, output.Events...)
		}
		for i := range batch.Events {
			batch.Events[i].At = batch.Events[i].At.AddDate(0, 0, -2)
		}
		must(b, s.journal.Commit(b.Context(), batch))
		s.calls = session.New(session.Config{Center: "mihon", Host: "localhost", Instance: id, MaxCalls: 200})
		events, s.head = events+len(batch.Events), int64(n+1)
	}
	must(b, s.journal.Close())
	reader := c.join(h.invite())
	runtime.GC()
	var peak atomic.Uint64
	go func() {
		for stats := new(runtime.MemStats); b.Context().Err() == nil; time.Sleep(50 * time.Millisecond) {
			runtime.ReadMemStats(stats)
			peak.Store(max(peak.Load(), stats.HeapInuse))
		}
	}()
	began := time.Now()
	c.desks[0].start()
	eventually(b, "last call", func() bool {
		last := reader.record(fmt.Sprint("call-", s.head-1))
		return last != nil && last.State() == session.Ended
	})
	b.ReportMetric(time.Since(began).Seconds(), "catch-up-s")
	b.ReportMetric(float64(s.head), "calls")
	b.ReportMetric(float64(peak.Load())/(1<<20), "both-desks-heap-MiB")
	b.ReportMetric(peakMiB(h.process.Process.Pid), "hub-MiB")
	b.ReportMetric(float64(sizeOf(b, h.Data))/float64(s.head)/1024, "hub-KiB/call")
	b.ReportMetric(float64(sizeOf(b, reader.settings.DataDir))/float64(s.head)/1024, "mirror-KiB/call")
}

func sizeOf(b *testing.B, dir string) (size int64) {
	must(b, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error {
		if info, err := os.Stat(path); err == nil {
			size += info.Size()
		}
		return nil
	}))
	return size
}

// benchLink plays the gateway to one desk.
type benchLink struct {
	terminal.Link
	*seat
	listeners    chan client.Listener
	listener     client.Listener
	acknowledged chan struct{}
	cseq         uint32
}

func (l *benchLink) Run(_ context.Context, listener client.Listener) { l.listeners <- listener }

func (l *benchLink) Send(frame []byte) {
	if bytes.Contains(frame, []byte(`"response"`)) && bytes.Contains(frame, []byte("MESSAGE")) {
		l.acknowledged <- struct{}{}
	}
}

func startOnBenchLink(b *testing.B, s *seat) *benchLink {
	l := &benchLink{seat: s, listeners: make(chan client.Listener, 1), acknowledged: make(chan struct{}, 1)}
	var err error
	s.Terminal, err = terminal.Start(b.Context(), s.settings, terminal.Parts{Link: l, Speaker: audio.Mute{}})
	must(b, err)
	b.Cleanup(func() { must(b, s.Close()) })
	l.listener = <-l.listeners
	l.listener.LinkChanged(client.Status{Up: true})
	return l
}

func (l *benchLink) receive(id string, method wire.Method, frame wire.Frame) {
	l.cseq++
	frame.CallID, frame.CSeq = id, wire.CSeq{Number: l.cseq, Method: method}
	l.listener.FrameReceived(frame.Encode())
}

// timeMessage opens a new call for every 25 messages.
func (l *benchLink) timeMessage(n int) time.Duration {
	id := fmt.Sprint("call-", n/25)
	if n%25 == 0 {
		l.receive(id, wire.Invite, wire.Frame{Invitation: new(fixture.ChestPain())})
		must(l.center, l.Desk.Answer(id, nil))
		l.receive(id, wire.Ack, wire.Frame{})
		time.Sleep(100 * time.Millisecond)
	}
	began := time.Now()
	l.receive(id, wire.Message, wire.Frame{Content: &wire.Content{Type: wire.Text, MessageID: fmt.Sprint("caller-x-", n), Body: "父が倒れました"}})
	<-l.acknowledged
	return time.Since(began)
}
