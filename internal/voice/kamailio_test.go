//go:build interop

package voice

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
)

// program is a peer, with its own folder.
type program struct {
	*terminal
	dir     string
	console netip.AddrPort
}

func (p program) start(command ...string) {
	log, err := os.Create(filepath.Join(p.dir, "log"))
	p.must(err)
	process := exec.CommandContext(p.Context(), command[0], command[1:]...)
	process.Dir, process.Stdout, process.Stderr, process.Env = p.dir, log, log, append(os.Environ(), "HOME="+p.dir)
	process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	process.Cancel = func() error { return syscall.Kill(-process.Process.Pid, syscall.SIGKILL) }
	p.must(process.Start())
	p.Cleanup(func() {
		_ = process.Wait()
		_ = log.Close()
		if p.Failed() {
			p.TB.Log(p.log())
		}
	})
}

func (p program) log() string {
	text, _ := os.ReadFile(filepath.Join(p.dir, "log"))
	return string(text)
}

func (p program) says(text string, times int) {
	p.Helper()
	p.await(text, func() bool { return strings.Count(p.log(), text) >= times })
}

func (p program) send(to netip.AddrPort, text string) {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(to))
	p.must(err)
	defer conn.Close()
	_, err = conn.Write([]byte(text))
	p.must(err)
}

// baresip starts a telephone that answers by itself, sends one tone, and keeps what it hears.
func (m *terminal) baresip(user string, own, proxy netip.AddrPort, hertz float64) program {
	p := program{m, m.TempDir(), freeAddress(m.TB)}
	samples := tone(hertz, 0, 8000*120)
	wav, _ := binary.Append([]byte("RIFF\x00\x00\x00\x7fWAVEfmt "), binary.LittleEndian, []uint32{16, 1<<16 | 1, 8000, 16000, 16<<16 | 2, 0x61746164, uint32(2 * len(samples))})
	wav, _ = binary.Append(wav, binary.LittleEndian, samples)
	settings := fmt.Sprintf(`sip_listen %s|net_interface 127.0.0.1|dns_server 127.0.0.1:9|cons_listen %s|snd_path %s|module_path /usr/lib/baresip/modules|`+
		`audio_source aufile,%[3]s/tone.wav|audio_player aubridge,out|audio_alert aubridge,alert|module cons.so|module g711.so|module aufile.so|`+
		`module aubridge.so|module sndfile.so|module_tmp account.so|module_app menu.so|`, own, p.console, p.dir)
	for name, content := range map[string]string{
		"tone.wav": string(wav), "config": strings.ReplaceAll(settings, "|", "\n"),
		"accounts": fmt.Sprintf("<sip:%s@%s>;regint=0;answermode=auto\n", user, proxy),
	} {
		m.must(os.WriteFile(filepath.Join(p.dir, name), []byte(content), 0o600))
	}
	p.start("stdbuf", "-o0", "baresip", "-4", "-s", "-f", p.dir)
	p.says("ready", 1)
	return p
}

// heard returns the last quarter of a second that a telephone has heard.
func (p program) heard() []int16 {
	dumps, _ := filepath.Glob(filepath.Join(p.dir, "dump-*-dec.wav"))
	samples := make([]int16, 2000)
	if len(dumps) > 0 {
		sound, _ := os.ReadFile(dumps[len(dumps)-1])
		_, _ = binary.Decode(sound[max(0, len(sound)-4000)&^1:], binary.LittleEndian, samples)
	}
	return samples
}

// until speaks 1500 Hz into the headset until something holds of what it plays.
func (m *terminal) until(what string, holds func(ear []int16) bool) {
	m.Helper()
	ticker := time.NewTicker(20 * time.Millisecond)
	defer ticker.Stop()
	for frame, held := 0, 0; held < 10; frame++ {
		<-ticker.C
		held++
		if !holds(m.wear(1500, frame)) {
			held = 0
		}
		if frame > int(testPatience/time.Second)*50 {
			m.Fatal("no " + what)
		}
	}
}

func has(samples []int16, hertz float64) bool { return strength(samples, hertz) > 4000 }

func TestKamailioAndBaresipCarryACallAHoldATransferAndACallBackBesideATextCall(t *testing.T) {
	m := listening(t)
	link, cseq := <-m.text.listener, uint32(1)
	link.FrameReceived(wire.Frame{CallID: "text", CSeq: wire.CSeq{Number: 1, Method: wire.Invite}, Invitation: new(fixture.ChestPain())}.Encode())
	m.must(m.Answer("text", nil))
	chat := func(text string) {
		cseq++
		link.FrameReceived(wire.Frame{CallID: "text", CSeq: wire.CSeq{Number: cseq, Method: wire.Message}, Content: &wire.Content{Type: wire.Text, MessageID: text, Body: text}}.Encode())
		m.must(m.Say("text", session.Message{Text: "re: " + text}))
		m.await("our message", func() bool { return len(m.text.sent) > 0 && strings.Contains(<-m.text.sent, "re: "+text) })
	}

	at, callers, neighbours := netip.AddrPortFrom(netip.MustParseAddr("127.0.0.5"), freeAddress(t).Port()), freeAddress(t), freeAddress(t)
	proxy := program{terminal: m, dir: t.TempDir()}
	script, _ := filepath.Abs("testdata/kamailio.cfg")
	proxy.start("/usr/sbin/kamailio", "-DD", "-E", "-f", script, "-Y", proxy.dir, "-w", proxy.dir, "-m", "16", "-l", "udp:"+at.String(),
		"-A", fmt.Sprintf(`DESK="sip:desk1@%s"`, m.line.settings.Listen), "-A", fmt.Sprintf(`CALLER="sip:09000000001@%s"`, callers),
		"-A", fmt.Sprintf(`NEIGHBOUR="sip:kakuu@%s"`, neighbours))
	caller, neighbour := m.baresip("09000000001", callers, at, 1000), m.baresip("kakuu", neighbours, at, 2000)

	caller.send(caller.console, fmt.Sprintf("/dial sip:119@%s\n", at))
	m.await("ring", func() bool { return m.Snapshot().Oldest(session.Ringing) != nil })
	id := m.Snapshot().Oldest(session.Ringing).ID
	m.must(m.Answer(id, nil))
	talks := func(ear []int16) bool { return has(ear, 1000) && has(caller.heard(), 1500) }
	m.until("sound", talks)
	chat("call")

	m.must(m.Hold(id, true))
	m.until("hold", func(ear []int16) bool { return !has(ear, 1000) && !has(caller.heard(), 1500) })
	m.must(m.Hold(id, false))
	chat("hold")
	m.until("sound after the hold", talks)

	m.must(m.Refer(id, session.Referral{To: "nobody", Tel: "0300009999"}))
	m.await("refusal", func() bool { return m.call(id).LastTransfer().Status.Code == 404 })
	m.until("sound after a transfer that has failed", talks)
	m.must(m.Refer(id, toKakuu))
	neighbour.says("User-to-User: 00"+hex.EncodeToString([]byte("09000000001 救急")), 1)
	m.until("three-way call", func(ear []int16) bool { return has(ear, 2000) && has(neighbour.heard(), 1500) && talks(ear) })
	m.must(m.HangUp(id))
	m.until("call without us", func([]int16) bool {
		return has(caller.heard(), 2000) && has(neighbour.heard(), 1000) && !has(caller.heard(), 1500)
	})
	chat("transfer")
	caller.send(caller.console, "/hangup\n")
	neighbour.says("BYE sip:", 1)

	m.must(m.CallBack(id))
	m.await("call-back", func() bool { return m.call(id).CallBack.Stage == session.Done })
	m.until("sound in the call-back", talks)
	m.line.do(func() { m.line.refresh(m.line.dialogs[0]) })
	caller.says("\nACK sip:09000000001", 2)
	m.until("sound after a refresh", talks)
	chat("call-back")

	back := m.Snapshot().Calls[2].ID
	caller.send(caller.console, "/hold\n") // last, as baresip then stops keeping what it hears
	m.await("their hold", m.logged(back, session.FrameOut, "a=recvonly"))
	caller.send(caller.console, "/resume\n")
	caller.says("\nACK sip:127.0.0.1", 3)
	m.until("sound after their hold", func(ear []int16) bool { return has(ear, 1000) })
	m.must(m.HangUp(back))
	caller.says("BYE sip:09000000001", 1)
	if text := m.call("text"); text.State() != session.Talking || text.Unread != 4 || !m.call(id).HandedOver() {
		t.Errorf("%+v", text)
	}
}
