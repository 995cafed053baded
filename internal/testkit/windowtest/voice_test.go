//go:build linux

package windowtest

import (
	"io"
	"net"
	"strings"
	"syscall"
	"testing"
	"time"

	"hinomi/internal/testkit/fixture"
	"hinomi/session"
)

func TestAVoiceCallAndATextCallShareTheWindowAndOutliveACrash(t *testing.T) {
	n, log := startNetwork(t, io.Discard), new(transcript)
	openDisplay(t, 1366, 768)
	loopback := &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}
	var sockets [3]*net.UDPConn
	for i := range sockets {
		socket, err := net.ListenUDP("udp", loopback)
		must(t, err)
		defer socket.Close()
		sockets[i] = socket
	}
	line, carrier, sound := sockets[0].LocalAddr(), sockets[1], sockets[2]
	must(t, sockets[0].Close())
	terminal := startWindow(t, log, append(n.args, "--sip-listen", line.String(), "--sip-allow", "127.0.0.1/32")...)
	text := n.answer("u1")

	await := func(socket *net.UDPConn, part string, meanwhile func()) {
		eventually(t, part, func() bool {
			meanwhile()
			raw := make([]byte, 4000)
			must(t, socket.SetReadDeadline(time.Now().Add(100*time.Millisecond)))
			size, err := socket.Read(raw)
			return err == nil && strings.Contains(string(raw[:size]), part)
		})
	}
	await(carrier, "180 Ringing", func() {
		_, _ = carrier.WriteTo(fixture.SIP(fixture.SDP(sound.LocalAddr().(*net.UDPAddr).Port, "0"), "INVITE urn:service:sos.fire SIP/2.0", "v: SIP/2.0/UDP "+carrier.LocalAddr().String()+";branch=z9hG4bK1",
			"f: <sip:anonymous@anonymous.invalid>;tag=1", "t: <urn:service:sos.fire>", "i: voice", "CSeq: 1 INVITE", "m: <sip:"+carrier.LocalAddr().String()+">", "Allow: INVITE, ACK, BYE, UPDATE", "P-Asserted-Identity: <tel:+81300000001>"), line)
	})
	await(carrier, "200 OK", func() { xdotool(t, "key F1") })
	await(sound, "\x80", func() {})
	n.recorded("voice", "the dialog", func(call *session.Call) bool { return call.Voice.Dialog != "" })

	must(t, syscall.Kill(workerOf(t, terminal, 0), syscall.SIGKILL))
	await(carrier, "UPDATE sip:", func() {})
	text.say("まだ います")
	text.reaches("まだ います")
	quit(t, terminal, log)
	await(carrier, "BYE sip:", func() {})
	if output, _ := hinomi(t, "records", "show", "voice", "--json", "--data", n.data); !strings.Contains(output, `"number": "0300000001"`) || !strings.Contains(output, `"can_call_back": true`) || !strings.Contains(output, `"outcome": "lost"`) {
		t.Error(output)
	}
}
