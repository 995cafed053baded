package voice

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/voice/media"
)

const (
	maxConnections = 256
	maxMessage     = 65535
	sendQueue      = 256
	sendPatience   = 5 * time.Second
)

// flow is the way to a carrier's server. It has no Source if nothing has come from there yet.
type flow struct {
	TCP    bool           `json:"tcp,omitempty"`
	Source netip.AddrPort `json:"source"` // of its message
	Home   netip.AddrPort `json:"home"`   // where it listens
}

func (f flow) transport() string {
	if f.TCP {
		return "TCP"
	}
	return "UDP"
}

// network is sockets, or a test's.
type network interface {
	listen() error
	send(to flow, message []byte) // never waits
	own(toward netip.Addr) netip.Addr
	openRTP(port uint16) (media.Socket, error)
	close()
}

// sockets carries SIP over UDP and TCP. It reads nothing from an address that is not listed, and
// looks up no name. sipgo's own transports would parse whatever arrives, and look names up.
type sockets struct {
	address netip.AddrPort
	listed  func(netip.Addr) bool
	deliver func(from flow, message sip.Message, fault error)
	refused func(peer netip.AddrPort) // a connection to it cannot be made
	guard   func(func())
	log     *slog.Logger

	udp     *net.UDPConn
	tcp     *net.TCPListener
	writers sync.WaitGroup

	mu       sync.Mutex
	outboxes map[netip.AddrPort]chan []byte // one for each TCP connection
	warnedAt time.Time
}

func (s *sockets) listen() error {
	tcp, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(s.address))
	if err != nil {
		return err
	}
	udp, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(s.address))
	if err != nil {
		return errors.Join(err, tcp.Close())
	}
	s.tcp = tcp
	s.udp = udp
	s.outboxes = map[netip.AddrPort]chan []byte{}
	go s.accept()
	go s.readDatagrams()
	return nil
}

func (s *sockets) openRTP(port uint16) (media.Socket, error) {
	return net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(s.address.Addr(), port)))
}

// own asks the routing table, if we listen on every address. No packet is sent.
func (s *sockets) own(toward netip.Addr) netip.Addr {
	if !s.address.Addr().IsUnspecified() {
		return s.address.Addr()
	}
	probe, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(netip.AddrPortFrom(toward, s.address.Port())))
	if err != nil {
		return s.address.Addr()
	}
	defer probe.Close()
	return addressOf(probe.LocalAddr()).Addr()
}

func addressOf(address net.Addr) netip.AddrPort {
	parsed, _ := netip.ParseAddrPort(address.String())
	return parsed
}

func (s *sockets) admits(from netip.AddrPort) bool {
	if s.listed(from.Addr()) {
		return true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Since(s.warnedAt) > time.Minute {
		s.warnedAt = time.Now()
		s.log.Warn("SIP from an address that voice.allow does not list", "address", from.Addr())
	}
	return false
}

func (s *sockets) readDatagrams() {
	raw, parser := make([]byte, maxMessage), newParser()
	for {
		size, from, err := s.udp.ReadFromUDPAddrPort(raw)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		from = netip.AddrPortFrom(from.Addr().Unmap(), from.Port())
		if err == nil && s.admits(from) {
			s.guard(func() {
				message, fault := parser.ParseSIP(bytes.TrimLeft(raw[:size], "\r\n"))
				s.deliver(flow{Source: from}, message, fault)
			})
		}
	}
}

func (s *sockets) accept() {
	for {
		conn, err := s.tcp.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // out of files, for now
			time.Sleep(time.Second / 10)
			continue
		}
		from := addressOf(conn.RemoteAddr())
		admitted := s.admits(from)
		s.mu.Lock()
		if !admitted || s.attach(from, func() (net.Conn, error) { return conn, nil }) == nil {
			_ = conn.Close()
		}
		s.mu.Unlock()
	}
}

// attach serves a connection until it fails. It needs mu, and returns nil if there is no room.
func (s *sockets) attach(peer netip.AddrPort, connect func() (net.Conn, error)) chan []byte {
	if s.outboxes == nil || len(s.outboxes) >= maxConnections {
		return nil
	}
	s.detach(peer, s.outboxes[peer])
	outbox := make(chan []byte, sendQueue)
	s.outboxes[peer] = outbox
	drop := func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.detach(peer, outbox)
	}
	s.writers.Go(func() {
		defer drop()
		conn, err := connect()
		if err != nil {
			drop() // first, so that a request which follows dials again
			s.refused(peer)
			return
		}
		defer conn.Close()
		go func() {
			s.guard(func() { s.readStream(conn, peer) })
			drop()
		}()
		for message := range outbox {
			_ = conn.SetWriteDeadline(time.Now().Add(sendPatience))
			if _, err := conn.Write(message); err != nil {
				return
			}
		}
	})
	return outbox
}

// detach lets a connection send what it has, and close. It needs mu.
func (s *sockets) detach(peer netip.AddrPort, outbox chan []byte) {
	if outbox != nil && s.outboxes[peer] == outbox {
		delete(s.outboxes, peer)
		close(outbox)
	}
}

// readStream ends at a malformed message, after which the next one cannot be found.
func (s *sockets) readStream(conn net.Conn, peer netip.AddrPort) {
	stream := newParser().NewSIPStream()
	raw := make([]byte, 8192)
	for {
		size, err := conn.Read(raw)
		if err != nil {
			return
		}
		if string(raw[:size]) == "\r\n\r\n" { // RFC 5626's keep-alive
			s.send(flow{TCP: true, Source: peer}, []byte("\r\n"))
		}
		for _, _ = stream.Write(raw[:size]); stream.Buffer().Len() > 0; {
			message, _, fault := stream.ParseNext()
			if errors.Is(fault, io.ErrUnexpectedEOF) {
				if message == nil && stream.Buffer().Len() == 0 { // or days of keep-alives would count toward the next message's size
					stream.Reset()
				}
				break
			}
			s.deliver(flow{TCP: true, Source: peer}, message, fault)
			if fault != nil {
				return
			}
		}
	}
}

func (s *sockets) send(to flow, message []byte) {
	if !to.TCP {
		_, _ = s.udp.WriteToUDPAddrPort(message, to.Home) // the transaction repeats it, or times out
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	outbox := cmp.Or(s.outboxes[to.Source], s.outboxes[to.Home])
	for peer, other := range s.outboxes {
		if outbox == nil && to.Source.IsValid() && peer.Addr() == to.Home.Addr() {
			outbox = other
		}
	}
	if outbox == nil {
		outbox = s.attach(to.Home, func() (net.Conn, error) {
			dialer := net.Dialer{Timeout: sendPatience, LocalAddr: net.TCPAddrFromAddrPort(netip.AddrPortFrom(s.own(to.Home.Addr()), 0))}
			return dialer.DialContext(context.Background(), "tcp", to.Home.String())
		})
	}
	select {
	case outbox <- message:
	default: // it has stopped reading, and the write will time out
	}
}

func (s *sockets) close() {
	if s.tcp == nil {
		return
	}
	_ = s.tcp.Close()
	_ = s.udp.Close()
	s.mu.Lock()
	for peer, outbox := range s.outboxes {
		s.detach(peer, outbox)
	}
	s.outboxes = nil
	s.mu.Unlock()
	s.writers.Wait()
}
