package media

import (
	"context"
	"math"
	"net/netip"
	"slices"
	"sync"
	"time"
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
	Held  Mode = iota // the caller hears a soft beep, or any guest
	Muted             // only the dispatcher hears
	Live
)

const (
	// ReplayLength is how much of a call can be heard again while it goes on.
	ReplayLength = 20 * time.Second

	speechLevel  = 0.2 // -40 dBFS
	speechFrames = 5   // so that a click is not a word
)

// Levels is how a stream sounds now.
type Levels struct {
	Caller, Dispatcher float64       // from 0, at -50 dBFS, to 1
	Quiet              time.Duration // since the last packet
	Silent             time.Duration // since the caller last made a sound, or since the answer
	Pause              time.Duration // since either side did
	Spoke              bool          // the caller has, at any time
	Replay             time.Duration // that is left to play
}

// Stream is the sound of one dialog. Its methods are safe for concurrent use.
type Stream struct {
	Socket  Socket
	Control Socket // for RTCP
	Headset *Headset
	Listed  func(netip.Addr) bool // the senders that are heard, beside the peer

	mu      sync.Mutex
	peer    Peer
	sources []*source
	nearest int // the highest rank that a source has had
	heardAt time.Time
	own     sender

	mode      Mode
	guest     *Stream
	levels    Levels
	startedAt time.Time
	loud      int     // frames of the caller's
	recent    []frame // of both sides, up to ReplayLength
	replay    []frame
}

// SetPeer says where the sound goes.
func (s *Stream) SetPeer(peer Peer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if peer.Addr != s.peer.Addr {
		s.nearest = 0
	}
	s.peer = peer
}

// SetMode takes effect with the next packet.
func (s *Stream) SetMode(mode Mode) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if mode != s.mode && mode != Held {
		s.Headset.empty()
	}
	if mode == Held {
		s.replay = nil
	}
	s.mode = mode
}

// SetGuest brings a third party into the call, or with nil takes them out. This stream's Send then sends for theirs too.
func (s *Stream) SetGuest(guest *Stream) {
	if guest != nil {
		guest.restart()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.guest = guest
}

// ToggleReplay plays the last ReplayLength to the dispatcher alone, or stops that.
func (s *Stream) ToggleReplay() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.replay) > 0 || s.mode == Held {
		s.replay = nil
	} else {
		s.replay = slices.Clone(s.recent)
	}
}

// Levels returns them.
func (s *Stream) Levels() Levels {
	s.mu.Lock()
	defer s.mu.Unlock()
	levels := s.levels
	levels.Spoke = s.loud >= speechFrames
	levels.Replay = time.Duration(len(s.replay)) * frameTime
	if !s.startedAt.IsZero() {
		levels.Quiet = min(time.Since(s.heardAt), time.Since(s.startedAt))
	}
	return levels
}

// HeardAt returns when the far end last sent a packet, or the zero time.
func (s *Stream) HeardAt() time.Time {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.heardAt
}

// restart drops the sound that has come while nobody was listening.
func (s *Stream) restart() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.startedAt = time.Now()
	for _, sender := range s.sources {
		sender.buffer = jitterBuffer{}
	}
}

// everyFrame calls step every 20 ms, until ctx ends.
func everyFrame(ctx context.Context, step func(count int)) {
	start := time.Now()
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
			step(count)
		}
	}
}

// PlayEarly plays what the network sends before the answer, unless the stream is Held, until ctx ends. It sends nothing.
func (s *Stream) PlayEarly(ctx context.Context) {
	everyFrame(ctx, func(int) {
		heard, flowing := s.take()
		s.mu.Lock()
		defer s.mu.Unlock()
		if flowing && s.mode != Held {
			s.Headset.exchange(heard)
		}
	})
}

// Send plays, sends and records the call until ctx ends.
func (s *Stream) Send(ctx context.Context, tape *Tape) {
	s.restart()
	everyFrame(ctx, func(count int) {
		s.mu.Lock()
		guest := s.guest
		s.mu.Unlock()
		var theirs frame
		if guest != nil {
			theirs, _ = guest.take()
		}
		heard, _ := s.take()
		own := s.exchange(count, heard, theirs)
		s.send(mix(own, theirs))
		if guest != nil {
			guest.send(mix(own, heard))
		}
		tape.add(heard, mix(own, theirs))
	})
}

// exchange gives the dispatcher the caller's frame and any guest's, and returns ours.
func (s *Stream) exchange(count int, heard, theirs frame) (own frame) {
	s.mu.Lock()
	defer s.mu.Unlock()
	live := mix(heard, theirs)
	switch {
	case s.mode == Live:
		own = s.Headset.exchange(s.withReplay(live))
	case s.mode == Muted:
		s.Headset.exchange(s.withReplay(live))
	case s.guest == nil:
		for i := range own {
			own[i] = beep(count*frameLength+i, 660, rate/4, 3*rate)
		}
	}
	s.recent = append(s.recent[max(0, len(s.recent)+1-int(ReplayLength/frameTime)):], mix(live, own))
	s.measure(heard, own)
	return own
}

// withReplay turns the replay down while the caller speaks, so that nothing new is missed for it.
func (s *Stream) withReplay(live frame) frame {
	if len(s.replay) == 0 {
		return live
	}
	past := s.replay[0]
	s.replay = s.replay[1:]
	if s.levels.Caller > 2*speechLevel {
		for i := range past {
			past[i] /= 3
		}
	}
	return mix(live, past)
}

func (s *Stream) measure(heard, own frame) {
	const fall = 0.04 // a frame, so that a peak outlasts the wait for the next repaint
	level := heard.level()
	s.levels.Caller = max(level, s.levels.Caller-fall)
	s.levels.Dispatcher = max(own.level(), s.levels.Dispatcher-fall)
	s.levels.Silent += frameTime
	s.levels.Pause += frameTime
	if max(level, own.level()) > speechLevel {
		s.levels.Pause = 0
	}
	if level > speechLevel {
		s.loud++
		s.levels.Silent = 0
	}
}

func mix(a, b frame) frame {
	for i := range a {
		a[i] = int16(min(max(int(a[i])+int(b[i]), -math.MaxInt16), math.MaxInt16))
	}
	return a
}

func (f frame) level() float64 {
	var energy float64
	for _, sample := range f {
		energy += float64(sample) * float64(sample)
	}
	decibels := 20 * math.Log10(math.Sqrt(energy/frameLength)/math.MaxInt16)
	return min(1, max(0, 1+decibels/50))
}
