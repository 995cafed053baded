package media

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/pion/rtp"
	"github.com/zaf/g711"
)

// Socket is a *net.UDPConn.
type Socket interface {
	ReadFromUDPAddrPort(packet []byte) (int, netip.AddrPort, error)
	WriteToUDPAddrPort(packet []byte, to netip.AddrPort) (int, error)
	Close() error
}

// Mode says who hears whom.
type Mode int

// The modes. The caller is recorded in all of them.
const (
	Held  Mode = iota // the caller hears a soft beep
	Muted             // only the dispatcher hears
	Live
)

// Levels is how a stream sounds now.
type Levels struct {
	Caller, Dispatcher float64       // from 0, at -50 dBFS, to 1
	Quiet              time.Duration // since the last packet
}

// Stream is one call's sound. Its methods are safe for concurrent use.
type Stream struct {
	Socket  Socket
	Headset *Headset
	Listed  func(netip.Addr) bool // the senders that are heard, beside the peer

	mu        sync.Mutex
	peer      Peer
	mode      Mode
	buffer    jitterBuffer
	levels    Levels
	heardAt   time.Time
	startedAt time.Time
}

// SetPeer says where the sound goes.
func (s *Stream) SetPeer(peer Peer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.peer = peer
}

// SetMode takes effect with the next packet.
func (s *Stream) SetMode(mode Mode) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if mode != s.mode && mode != Held {
		s.Headset.empty()
	}
	s.mode = mode
}

// Levels returns them.
func (s *Stream) Levels() Levels {
	s.mu.Lock()
	defer s.mu.Unlock()
	levels := s.levels
	levels.Quiet = 0
	if !s.startedAt.IsZero() {
		levels.Quiet = min(time.Since(s.heardAt), time.Since(s.startedAt))
	}
	return levels
}

// Flowing reports whether the far end has sent sound in the last seconds.
func (s *Stream) Flowing() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return time.Since(s.heardAt) < 5*time.Second
}

// Receive takes packets until the socket is closed.
func (s *Stream) Receive() {
	raw := make([]byte, 2048)
	for {
		size, from, err := s.Socket.ReadFromUDPAddrPort(raw)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err == nil {
			s.hear(raw[:size], from.Addr().Unmap())
		}
	}
}

func (s *Stream) hear(raw []byte, from netip.Addr) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var packet rtp.Packet
	if from != s.peer.Addr.Addr() && !s.Listed(from) || packet.Unmarshal(raw) != nil || packet.Version != 2 {
		return
	}
	decode := g711.DecodeUlawFrame
	s.heardAt = time.Now()
	if packet.PayloadType == pcma {
		decode = g711.DecodeAlawFrame
	} else if packet.PayloadType != pcmu {
		return
	}
	samples := make([]int16, len(packet.Payload))
	for i, code := range packet.Payload {
		samples[i] = decode(code)
	}
	s.buffer.put(packet.SSRC, packet.Timestamp, samples)
}

// Send plays, sends and records a frame every 20 ms, until ctx ends.
func (s *Stream) Send(ctx context.Context, tape *Tape) {
	header := rtp.Header{Version: 2, Marker: true, SSRC: rand.Uint32(), SequenceNumber: uint16(rand.Uint32()), Timestamp: rand.Uint32()}
	start := time.Now()
	s.mu.Lock()
	s.startedAt, s.buffer = start, jitterBuffer{}
	s.mu.Unlock()
	ticker := time.NewTicker(frameTime)
	defer ticker.Stop()
	for count := 0; ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		// Ticks are dropped on a busy machine, so frames are counted by the clock.
		due := int(time.Since(start) / frameTime)
		for count = max(count, due-rate/frameLength); count < due; count++ {
			heard, said, peer := s.step(count)
			tape.add(heard, said)
			if peer.listens() {
				s.transmit(header, said, peer)
				header.Marker, header.SequenceNumber = false, header.SequenceNumber+1
			}
			header.Timestamp += frameLength
		}
	}
}

func (s *Stream) step(count int) (heard, said frame, peer Peer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	heard = s.buffer.take()
	switch s.mode {
	case Live:
		said = s.Headset.exchange(heard)
	case Muted:
		s.Headset.exchange(heard)
	case Held:
		for i := range said {
			said[i] = beep(count*frameLength+i, 660, rate/4, 3*rate)
		}
	}
	const fall = 0.04 // a frame, so that a peak outlasts the wait for the next repaint
	s.levels.Caller, s.levels.Dispatcher = max(heard.level(), s.levels.Caller-fall), max(said.level(), s.levels.Dispatcher-fall)
	return heard, said, s.peer
}

func (s *Stream) transmit(header rtp.Header, said frame, peer Peer) {
	encode, payload := g711.EncodeUlawFrame, make([]byte, frameLength)
	header.PayloadType = peer.Payload
	if peer.Payload == pcma {
		encode = g711.EncodeAlawFrame
	}
	for i, sample := range said {
		payload[i] = encode(max(sample, -math.MaxInt16)) // the encoder cannot negate the lowest
	}
	if raw, err := (rtp.Packet{Header: header, Payload: payload}).Marshal(); err == nil {
		_, _ = s.Socket.WriteToUDPAddrPort(raw, peer.Addr) // a lost packet is not sent again
	}
}

func (f frame) level() float64 {
	var energy float64
	for _, sample := range f {
		energy += float64(sample) * float64(sample)
	}
	decibels := 20 * math.Log10(math.Sqrt(energy/frameLength)/math.MaxInt16)
	return min(1, max(0, 1+decibels/50))
}
