package media

import (
	"errors"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/pion/rtp"
	"github.com/zaf/g711"
)

const (
	maxSources = 8
	// A source that has sent nothing for this long no longer keeps those of a lower rank from being heard.
	sourcePatience = 300 * time.Millisecond
)

// source is one sender of RTP. Each has its own buffer, so that none can disturb another (RFC 3550, 8.2).
type source struct {
	from    netip.AddrPort
	ssrc    uint32
	heardAt time.Time
	buffer  jitterBuffer
	counts  reception
}

// rank is highest for a source at the very address that the peer has named.
func (p Peer) rank(from netip.AddrPort) int {
	switch {
	case from == p.Addr:
		return 3
	case from.Addr() == p.Addr.Addr():
		return 2
	}
	return 1
}

// Receive takes packets until the stream is closed.
func (s *Stream) Receive() { readAll(s.Socket, s.hear) }

func readAll(socket Socket, take func(packet []byte, from netip.AddrPort)) {
	raw := make([]byte, 2048)
	for {
		size, from, err := socket.ReadFromUDPAddrPort(raw)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err == nil {
			take(raw[:size], netip.AddrPortFrom(from.Addr().Unmap(), from.Port()))
		}
	}
}

func (s *Stream) hear(raw []byte, from netip.AddrPort) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var packet rtp.Packet
	if from.Addr() != s.peer.Addr.Addr() && !s.Listed(from.Addr()) || packet.Unmarshal(raw) != nil || packet.Version != 2 {
		return
	}
	if s.peer.Guessed {
		s.peer.Guessed = false
		s.peer.Addr = from
		s.peer.Control = netip.AddrPortFrom(from.Addr(), from.Port()+1)
	}
	now := time.Now()
	s.nearest = max(s.nearest, min(2, s.peer.rank(from)))
	if s.peer.rank(from) >= s.nearest { // a stray sender is no sign of the caller
		s.heardAt = now
	}
	sender := s.sourceOf(from, packet.SSRC)
	sender.heardAt = now
	sender.counts.add(packet.Header, now)
	if samples := s.peer.decode(packet); samples != nil {
		sender.buffer.put(packet.Timestamp, samples)
	}
}

// decode returns nil for keypad tones, comfort noise and whatever else is not G.711.
func (p Peer) decode(packet rtp.Packet) []int16 {
	decode := g711.DecodeUlawFrame
	switch kind := packet.PayloadType; {
	case kind == p.Payload && p.usesALaw(), kind == pcma:
		decode = g711.DecodeAlawFrame
	case kind != p.Payload && kind != pcmu:
		return nil
	}
	samples := make([]int16, len(packet.Payload))
	for i, code := range packet.Payload {
		samples[i] = decode(code)
	}
	return samples
}

// sourceOf makes room for a new source by dropping the one that has been quiet for longest, or else the newest. It needs mu.
func (s *Stream) sourceOf(from netip.AddrPort, ssrc uint32) *source {
	if index := slices.IndexFunc(s.sources, func(known *source) bool { return known.from == from && known.ssrc == ssrc }); index >= 0 {
		return s.sources[index]
	}
	if len(s.sources) == maxSources {
		stalest := slices.MinFunc(s.sources, func(a, b *source) int { return a.heardAt.Compare(b.heardAt) })
		if time.Since(stalest.heardAt) < sourcePatience {
			stalest = s.sources[maxSources-1]
		}
		s.sources = slices.DeleteFunc(s.sources, func(known *source) bool { return known == stalest })
	}
	s.sources = append(s.sources, &source{from: from, ssrc: ssrc})
	return s.sources[len(s.sources)-1]
}

// take returns the next frame from the far end. It mixes the sources of the highest rank that are sending, as any of them
// may be the caller. flowing is false if none is.
func (s *Stream) take() (heard frame, flowing bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	highest := 0
	for _, sender := range s.sources {
		if time.Since(sender.heardAt) < sourcePatience {
			highest = max(highest, s.peer.rank(sender.from))
		}
	}
	for _, sender := range s.sources {
		if next := sender.buffer.take(); s.peer.rank(sender.from) >= highest {
			heard = mix(heard, next)
		}
	}
	return heard, highest > 0
}
