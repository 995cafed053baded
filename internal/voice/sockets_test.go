package voice

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
)

// These tests use real sockets, so they wait for what happens. The limit only ends one that would hang.
const testPatience = time.Minute

func (m *terminal) await(what string, holds func() bool) {
	m.Helper()
	for deadline := time.Now().Add(testPatience); !holds(); <-time.After(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			m.Fatal("no " + what)
		}
	}
}

func freeAddress(t testing.TB) netip.AddrPort {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return addressOf(listener.Addr())
}

func listening(t *testing.T) *terminal {
	m := startTerminal(t, t.TempDir(), freeAddress(t), nil)
	t.Cleanup(m.stop)
	m.await("port", func() (open bool) { m.line.do(func() { open = m.line.open }); return open })
	return m
}

func (m *terminal) dial(network, from string, message []byte) net.Conn {
	dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(from)}}
	if network == "udp" {
		dialer.LocalAddr = &net.UDPAddr{IP: net.ParseIP(from)}
	}
	conn, err := dialer.DialContext(m.Context(), network, m.line.settings.Listen.String())
	m.must(err)
	m.Cleanup(func() { _ = conn.Close() })
	m.must(conn.SetDeadline(time.Now().Add(testPatience)))
	_, _ = conn.Write(bytes.Replace(message, []byte(";branch"), []byte(";rport;branch"), 1)) // it may be shut out first
	return conn
}

func TestMalformedSIPAndAnUnlistedSourceAreRefusedWhileATextCallGoesOn(t *testing.T) {
	m := listening(t)
	link := <-m.text.listener
	link.FrameReceived(wire.Frame{CallID: "text", CSeq: wire.CSeq{Number: 1, Method: wire.Invite}, Invitation: new(fixture.ChestPain())}.Encode())
	m.must(m.Answer("text", nil))

	good := invitation("good", "urn:service:sos", offer)
	bad := bytes.Replace(good, []byte("1 INVITE"), []byte("INVITE"), 1)
	m.dial("udp", "127.0.0.2", invitation("unlisted", "urn:service:sos", offer))
	for name, conn := range map[string]net.Conn{
		"unlisted": m.dial("tcp", "127.0.0.2", good), "endless": m.dial("tcp", "127.0.0.1", bytes.Repeat([]byte("INVITE"), 20000)), "junk": m.dial("tcp", "127.0.0.1", []byte("GET / HTTP/1.1\r\n\r\n")),
	} {
		if answer, err := io.ReadAll(conn); len(answer) > 0 || err != nil && strings.Contains(err.Error(), "timeout") {
			t.Errorf("%s: %q, %v", name, answer, err)
		}
	}
	for _, try := range [][3]string{{"udp", string(bad), "400"}, {"tcp", string(bad), "400"}, {"udp", string(good), "100"}} {
		if line, err := bufio.NewReader(m.dial(try[0], "127.0.0.1", []byte(try[1]))).ReadString('\n'); !strings.Contains(line, try[2]) {
			t.Errorf("%s: %q, %v", try[0], line, err)
		}
	}

	link.FrameReceived(wire.Frame{CallID: "text", CSeq: wire.CSeq{Number: 2, Method: wire.Message}, Content: &wire.Content{Type: wire.Text, MessageID: "m", Body: "まだ痛い"}}.Encode())
	m.must(m.Say("text", session.Message{Text: "向かっています"}))
	if calls := m.Snapshot().Calls; len(calls) != 2 || calls[1].ID != "good" || calls[0].Unread != 1 {
		t.Errorf("%+v", calls)
	}
	m.await("our message", func() bool { return len(m.text.sent) > 0 && strings.Contains(<-m.text.sent, "向かっています") })
}

func TestAConnectionOutlastsItsKeepAlives(t *testing.T) {
	m := listening(t)
	conn := m.dial("tcp", "127.0.0.1", nil)
	answers := bufio.NewReader(conn)
	for range maxMessage / 4 {
		_, _ = conn.Write([]byte("\r\n\r\n"))
		_, err := answers.ReadString('\n')
		m.must(err)
	}
	_, _ = conn.Write(invitation("a", "urn:service:sos", offer))
	if line, err := answers.ReadString('\n'); !strings.Contains(line, "100") {
		t.Errorf("%q, %v", line, err)
	}
}
