package voice

import (
	"context"
	"encoding/binary"
	"fmt"
	"log/slog"
	"math"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/testkit/fixture"
	"hinomi/internal/voice/media"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

var carrier = netip.MustParseAddrPort("127.0.0.1:5070")

// textSide is the NET119 link, with a speaker that nobody hears.
type textSide struct {
	listener chan client.Listener
	sent     chan string
}

func (s textSide) Run(_ context.Context, listener client.Listener) {
	listener.LinkChanged(client.Status{Up: true})
	s.listener <- listener
}
func (s textSide) Send(frame []byte) { s.sent <- string(frame) }
func (textSide) FetchPhoto(context.Context, string, func(int64, int64)) ([]byte, error) {
	return nil, client.ErrPhotoMissing
}

type noSpeaker struct{}

func (noSpeaker) Run(context.Context, func(error)) {}
func (noSpeaker) Play(desk.Tone)                   {}

// terminal is a desk with a journal and a line.
type terminal struct {
	testing.TB
	*desk.Desk
	line    *Line
	journal *storage.Journal
	text    textSide
	silent  chan string
	stop    func() // as at a crash: the desk goes first
	quit    func()
}

func siteOf(number string) session.Site {
	if number == "0300000600" {
		panic("a fault of ours")
	}
	if number == "0300000500" {
		return session.Site{Building: "見本ビル", Floor: "3階", Address: "見本市見本町0-0", Expiry: 180}
	}
	return session.Site{}
}

// find knows one town, and is slow for another.
func find(address string) session.Position {
	if strings.Contains(address, "遅町") {
		time.Sleep(time.Second)
	} else if !strings.HasPrefix(address, "架空県見本市本町") {
		return session.Position{}
	}
	return session.Position{Point: wire.Point{Latitude: 33.2, Longitude: 136.6}}
}

func startTerminal(t testing.TB, dir string, listen netip.AddrPort, wires network) *terminal {
	ctx, cancel := context.WithCancel(t.Context())
	m := &terminal{TB: t, text: textSide{make(chan client.Listener, 1), make(chan string, 1000)}}
	var err error
	m.journal, err = storage.Open(ctx, dir)
	m.must(err)
	settings := config.Line{Listen: listen, Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32"), netip.MustParsePrefix("127.0.0.4/30")}, MaxCalls: 3, RTPPort: 26000}
	m.silent = make(chan string, 100)
	m.line = New(settings, Parts{Tapes: m.journal, Site: siteOf, Find: find, OnSilence: func(id string) { m.silent <- id }, Log: slog.New(slog.DiscardHandler)})
	if wires != nil {
		m.line.network = wires
	}
	m.Desk, err = desk.New(ctx, desk.Parts{
		Session: session.Config{Center: "mihon"}, Link: m.text, Journal: m.journal, Speaker: noSpeaker{},
		Observer: func(_ time.Time, state *desk.Snapshot) { m.line.Observe(state.Calls) },
	})
	m.must(err)
	var desks, lines sync.WaitGroup
	lineCtx, stopLine := context.WithCancel(t.Context())
	desks.Go(func() { _ = m.Run(ctx) })
	lines.Go(func() { _ = Recover(lineCtx, m.Desk, m.journal); m.line.Run(lineCtx, m.Desk) })
	m.quit = func() { stopLine(); lines.Wait() }
	m.stop = sync.OnceFunc(func() { cancel(); desks.Wait(); m.quit(); _ = m.journal.Close() })
	return m
}

func (m *terminal) must(err error) {
	m.Helper()
	if err != nil {
		m.Fatal(err)
	}
}

func (m *terminal) call(id string) *session.Call { return m.Snapshot().Call(id) }

func tone(hertz float64, from, count int) []int16 {
	samples := make([]int16, count)
	for i := range samples {
		samples[i] = int16(8000 * math.Sin(2*math.Pi*hertz*float64(from+i)/8000))
	}
	return samples
}

// strength returns the amplitude of one frequency, averaged over frames.
func strength(samples []int16, hertz float64) (mean float64) {
	for frame := range slices.Chunk(samples, 160) {
		var re, im float64
		for i, sample := range frame {
			sin, cos := math.Sincos(2 * math.Pi * hertz * float64(i) / 8000)
			re, im = re+float64(sample)*cos, im+float64(sample)*sin
		}
		mean += 2 * math.Hypot(re, im) / float64(len(samples))
	}
	return mean
}

// wear passes one frame of a tone to the microphone, and returns one from the earpiece.
func (m *terminal) wear(hertz float64, frame int) []int16 {
	raw, _ := binary.Append(nil, binary.LittleEndian, tone(hertz, 160*frame, 160))
	m.line.Headset.Capture(raw)
	m.line.Headset.Play(raw)
	heard := make([]int16, 160)
	_, _ = binary.Decode(raw, binary.LittleEndian, heard)
	return heard
}

// wires is a network in memory.
type wires struct {
	mu    sync.Mutex
	sent  []sip.Message
	last  flow // of the last that was sent
	ports map[uint16]*port
	fault error
}

type port struct {
	in, out chan []byte
	stray   chan []byte // from another address
	closed  chan struct{}
}

func (w *wires) listen() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.fault
}
func (w *wires) own(netip.Addr) netip.Addr { return carrier.Addr() }
func (w *wires) close()                    {}

func (w *wires) send(to flow, raw []byte) {
	message, err := newParser().ParseSIP(raw)
	if err != nil {
		panic(err)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.sent, w.last = append(w.sent, message), to
}

func (w *wires) openRTP(number uint16) (media.Socket, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.ports[number] != nil {
		return nil, net.ErrClosed
	}
	w.ports[number] = &port{make(chan []byte, 10), make(chan []byte, 10), make(chan []byte, 10), make(chan struct{})}
	return w.ports[number], nil
}

func (p *port) ReadFromUDPAddrPort(into []byte) (int, netip.AddrPort, error) {
	select {
	case packet := <-p.in:
		return copy(into, packet), carrier, nil
	case packet := <-p.stray:
		return copy(into, packet), netip.MustParseAddrPort("127.0.0.5:4000"), nil
	case <-p.closed:
		return 0, carrier, net.ErrClosed
	}
}

func (p *port) WriteToUDPAddrPort(packet []byte, _ netip.AddrPort) (int, error) {
	select {
	case p.out <- packet:
	default:
	}
	return len(packet), nil
}

func (p *port) Close() error { close(p.closed); return nil }

// rig is a terminal on a manual clock, with the test as its carrier.
type rig struct {
	*terminal
	*wires
	dir     string
	tags    map[string]string // ours, by Call-ID
	counter int
}

func run(t *testing.T, test func(*rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{terminal: &terminal{TB: t}, dir: t.TempDir(), tags: map[string]string{}}
		r.start(nil)
		defer func() { r.stop() }()
		test(r)
	})
}

func (r *rig) start(fault error) {
	r.wires = &wires{ports: map[uint16]*port{}, fault: fault}
	r.terminal = startTerminal(r.TB, r.dir, netip.MustParseAddrPort("127.0.0.1:5060"), r.wires)
	synctest.Wait()
}

func (r *rig) wait(length time.Duration) { time.Sleep(length); synctest.Wait() }

func (r *rig) deliver(raw []byte) {
	message, fault := newParser().ParseSIP(raw)
	r.line.deliver(flow{Source: carrier}, message, fault)
	synctest.Wait()
}

var offer = fixture.SDP(4000, "0 96")

func invitation(id, uri, body string, headers ...string) []byte {
	return fixture.SIP(body, append([]string{
		"INVITE " + uri + " SIP/2.0", "Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bKfirst", "To: <" + uri + ">", "From: <sip:anonymous@anonymous.invalid>;tag=far",
		"Call-ID: " + id, "CSeq: 1 INVITE", "Contact: <sip:127.0.0.1:5070>", "Route: <sip:+81300001119@center.example;user=phone;lr>",
	}, headers...)...)
}

func (r *rig) ring(id string, headers ...string) {
	r.deliver(invitation(id, "urn:service:sos", offer, append(headers, "P-Asserted-Identity: <sip:+81300000001;cpc=ordinary@carrier.example;user=phone>")...))
}

// request sends one in a call. An ACK or CANCEL goes with the INVITE.
func (r *rig) request(id, method, body string, headers ...string) {
	r.deliver(r.inCall(id, method, body, headers...))
}

func (r *rig) inCall(id, method, body string, headers ...string) []byte {
	r.counter++
	seq, branch, tag := 1+r.counter, fmt.Sprint(r.counter), ";tag="+r.tags[id]
	if method == "CANCEL" {
		seq, branch, tag = 1, "first", ""
	}
	if method == "ACK" {
		seq = 1
	}
	return fixture.SIP(body, append([]string{
		method + " sip:127.0.0.1:5060 SIP/2.0", "v: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bK" + branch, "t: <urn:service:sos>" + tag,
		"f: <sip:anonymous@anonymous.invalid>;tag=far", "i: " + id, fmt.Sprint("CSeq: ", seq, " ", method),
	}, headers...)...)
}

// expect checks what has been sent since the last time, as "180" or "BYE", and returns it.
func (r *rig) expect(want string) []sip.Message {
	r.Helper()
	synctest.Wait()
	r.mu.Lock()
	defer r.mu.Unlock()
	sent := r.sent
	r.sent = nil
	var names []string
	for _, message := range sent {
		if request, is := message.(*sip.Request); is {
			names = append(names, string(request.Method))
			continue
		}
		names = append(names, fmt.Sprint(message.(*sip.Response).StatusCode))
		if message.CallID() != nil && r.tags[message.CallID().Value()] == "" {
			r.tags[message.CallID().Value()] = tagOf(message, "To")
		}
	}
	if got := strings.Join(names, " "); got != want {
		r.Fatalf("sent %q, want %q\n%v", got, want, sent)
	}
	return sent
}

func (r *rig) holds(message sip.Message, parts ...string) {
	r.Helper()
	for _, part := range parts {
		if !strings.Contains(message.String(), part) {
			r.Errorf("no %q in\n%s", part, message)
		}
	}
}

func (r *rig) outcome(id string, want session.Outcome) {
	r.Helper()
	if call := r.call(id); call == nil || call.Outcome != want {
		r.Fatalf("%s should be %s: %+v", id, want, call)
	}
}

func (r *rig) portIn(message sip.Message) *port { return r.portAfter(message, 0) }

func (r *rig) portAfter(message sip.Message, offset uint16) *port {
	own, err := media.ReadSDP(message.Body(), netip.Addr{})
	r.must(err)
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.ports[own.Addr.Port()+offset]
}

// connect answers a new call, and returns our 200.
func (r *rig) connect(id string, headers ...string) sip.Message {
	r.Helper()
	r.ring(id, headers...)
	r.expect("100 180")
	r.must(r.Answer(id, nil))
	accepted := r.expect("200")[0]
	r.request(id, "ACK", "")
	return accepted
}

func (r *rig) respond(to sip.Message, code int, body string, headers ...string) {
	request := to.(*sip.Request)
	response := tagged(reply(request, code, headers...), &dialog{durable: durable{Tag: "far"}})
	if body != "" {
		response.SetBody([]byte(body))
	}
	r.deliver([]byte(response.String()))
}
