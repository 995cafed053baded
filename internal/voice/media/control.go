package media

import (
	"crypto/rand"
	"math"
	random "math/rand/v2"
	"net/netip"
	"time"

	"github.com/pion/rtcp"
	"github.com/pion/rtp"
	"github.com/zaf/g711"
)

const reportInterval = 5 * time.Second // on average (RFC 3550, 6.2)

// reception counts a source's packets, for our reports (RFC 3550, A.3 and A.8).
type reception struct {
	first, highest uint32 // sequence numbers, with their wraps
	received       uint32
	expectedBefore uint32 // at the last report
	receivedBefore uint32
	timestamp      uint32
	arrivedAt      time.Time
	jitter         float64 // in samples
	lastReport     uint32  // the middle of the time in its last sender report
	lastReportAt   time.Time
}

func (r *reception) add(header rtp.Header, now time.Time) {
	if r.received == 0 {
		r.first = uint32(header.SequenceNumber)
		r.highest = r.first
	} else {
		r.highest += uint32(max(0, int16(header.SequenceNumber-uint16(r.highest))))
		delay := now.Sub(r.arrivedAt).Seconds()*rate - float64(int32(header.Timestamp-r.timestamp))
		r.jitter += (math.Abs(delay) - r.jitter) / 16
	}
	r.received++
	r.timestamp, r.arrivedAt = header.Timestamp, now
}

func (r *reception) report(ssrc uint32, now time.Time) rtcp.ReceptionReport {
	expected := r.highest - r.first + 1
	report := rtcp.ReceptionReport{SSRC: ssrc, LastSequenceNumber: r.highest, Jitter: uint32(r.jitter), LastSenderReport: r.lastReport}
	report.TotalLost = min(expected-min(expected, r.received), 1<<23-1)
	if due, came := expected-r.expectedBefore, r.received-r.receivedBefore; came < due {
		report.FractionLost = uint8(min(255, 256*(due-came)/due))
	}
	if r.lastReport != 0 {
		report.Delay = uint32(now.Sub(r.lastReportAt).Seconds() * (1 << 16))
	}
	r.expectedBefore, r.receivedBefore = expected, r.received
	return report
}

// sender is our own side of a stream.
type sender struct {
	header          rtp.Header // of the next packet
	name            string
	packets, octets uint32
	sentAt          time.Time
	reportAt        time.Time // zero before the first frame
}

// send sends a frame, if the far end is listening, and a report if one is due.
func (s *Stream) send(said frame) {
	s.mu.Lock()
	defer s.mu.Unlock()
	own, now := &s.own, time.Now()
	if own.reportAt.IsZero() {
		own.header = rtp.Header{Version: 2, Marker: true, SSRC: random.Uint32(), SequenceNumber: uint16(random.Uint32()), Timestamp: random.Uint32()}
		own.name = rand.Text()
		own.reportAt = now.Add(reportInterval / 4)
	}
	listens := s.peer.listens()
	if listens {
		s.transmit(said)
		own.header.SequenceNumber++
		own.packets++
		own.octets += frameLength
		own.sentAt = now
	}
	own.header.Marker = !listens
	if now.After(own.reportAt) {
		s.report()
		own.reportAt = now.Add(reportInterval*3/4 + random.N(reportInterval/2))
	}
	own.header.Timestamp += frameLength
}

func (s *Stream) transmit(said frame) {
	packet := rtp.Packet{Header: s.own.header, Payload: make([]byte, frameLength)}
	packet.PayloadType = s.peer.Payload
	encode := g711.EncodeUlawFrame
	if s.peer.usesALaw() {
		encode = g711.EncodeAlawFrame
	}
	for i, sample := range said {
		packet.Payload[i] = encode(max(sample, -math.MaxInt16)) // the encoder cannot negate the lowest
	}
	if raw, err := packet.Marshal(); err == nil {
		_, _ = s.Socket.WriteToUDPAddrPort(raw, s.peer.Addr) // a lost packet is not sent again
	}
}

// report sends a compound RTCP packet, which goes on during a hold too (RFC 3264, 5.1). It needs mu.
func (s *Stream) report(more ...rtcp.Packet) {
	if !s.peer.isReachable() || !s.peer.Control.IsValid() || s.own.reportAt.IsZero() {
		return
	}
	own, now := s.own, time.Now()
	var reports []rtcp.ReceptionReport
	for _, sender := range s.sources {
		if sender.counts.received > sender.counts.receivedBefore {
			reports = append(reports, sender.counts.report(sender.ssrc, now))
		}
	}
	var first rtcp.Packet = &rtcp.ReceiverReport{SSRC: own.header.SSRC, Reports: reports}
	if now.Sub(own.sentAt) < 2*reportInterval {
		first = &rtcp.SenderReport{
			SSRC:        own.header.SSRC,
			NTPTime:     ntpTime(now),
			RTPTime:     own.header.Timestamp,
			PacketCount: own.packets,
			OctetCount:  own.octets,
			Reports:     reports,
		}
	}
	if raw, err := rtcp.Marshal(append([]rtcp.Packet{first, rtcp.NewCNAMESourceDescription(own.header.SSRC, own.name)}, more...)); err == nil {
		_, _ = s.Control.WriteToUDPAddrPort(raw, s.peer.Control) // the next one makes up for one that is lost
	}
}

func ntpTime(at time.Time) uint64 {
	const secondsFrom1900 = 2208988800
	return uint64(at.Unix()+secondsFrom1900)<<32 | uint64(at.Nanosecond())<<32/uint64(time.Second)
}

// ReceiveReports takes RTCP until the stream is closed.
func (s *Stream) ReceiveReports() {
	readAll(s.Control, func(raw []byte, from netip.AddrPort) {
		s.mu.Lock()
		defer s.mu.Unlock()
		for _, sender := range s.sources {
			var report rtcp.SenderReport
			if sender.from.Addr() == from.Addr() && report.Unmarshal(raw) == nil && report.SSRC == sender.ssrc {
				sender.counts.lastReport, sender.counts.lastReportAt = uint32(report.NTPTime>>16), time.Now()
			}
		}
	})
}

// Close says goodbye, and closes both sockets.
func (s *Stream) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.mode = Held
	s.report(&rtcp.Goodbye{Sources: []uint32{s.own.header.SSRC}})
	s.peer = Peer{}
	_ = s.Socket.Close()
	_ = s.Control.Close()
}
