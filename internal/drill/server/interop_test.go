//go:build interop

package server

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"hinomi/internal/base/endpoint"
	"hinomi/internal/gateway"
	"hinomi/internal/terminal"
	"hinomi/session"
	"hinomi/session/wire"
)

// activeMQ is Debian's broker, with STOMP over TLS on loopback.
type activeMQ struct {
	*testing.T
	dir, address string
	process      *exec.Cmd
}

func newActiveMQ(t *testing.T) *activeMQ {
	b := &activeMQ{T: t, dir: t.TempDir()}
	free, err := new(net.ListenConfig).Listen(t.Context(), "tcp4", "127.0.0.1:0")
	must(t, err)
	b.address = free.Addr().String()
	must(t, free.Close())
	certificate, err := endpoint.NewCertificate(time.Now().AddDate(0, 1, 0))
	must(t, err)
	must(t, os.WriteFile(filepath.Join(b.dir, "ca.pem"), certificate.PEM, 0o600))
	must(t, os.WriteFile(filepath.Join(b.dir, "both.pem"), slices.Concat(certificate.KeyPEM, certificate.PEM), 0o600))
	convert := exec.CommandContext(t.Context(), "openssl", strings.Fields("pkcs12 -export -in both.pem -out keys.p12 -passout pass:interop")...)
	convert.Dir = b.dir
	must(t, convert.Run())
	b.start()
	t.Cleanup(b.kill)
	return b
}

func (b *activeMQ) start() {
	const home = "/usr/share/activemq"
	b.process = exec.CommandContext(b.Context(), "java", "-Xmx256m", "-Djava.net.preferIPv4Stack=true", "-Dactivemq.home="+home, "-Dactivemq.base="+b.dir,
		"-Djavax.net.ssl.keyStore=keys.p12", "-Djavax.net.ssl.keyStorePassword=interop", "-jar", home+"/bin/activemq.jar",
		"start", "broker:(stomp+ssl://"+b.address+")?useJmx=false&persistent=false")
	b.process.Dir, b.process.Stdout, b.process.Stderr = b.dir, b.Output(), b.Output()
	must(b.T, b.process.Start())
}

func (b *activeMQ) kill() {
	_ = b.process.Process.Kill()
	_ = b.process.Wait()
}

func TestTwoGatewaysTransferACallThroughActiveMQAndOutlastItsRestart(t *testing.T) {
	broker, eastNotes, westNotes := newActiveMQ(t), make(notes, 1000), make(notes, 1000)
	stomp := fmt.Sprintf("[stomp]\nbroker = %q\nca_file = %q", broker.address, filepath.Join(broker.dir, "ca.pem"))
	east := start(t, eastNotes, "# [stomp]", stomp, `id = "kakuu"`, "id = 'kakuu'\nremote = true")
	theirs := fmt.Sprintf("id = 'mihon'\nremote = true\nphoto_host = %q\nca_file = %q", east.address, east.CAFile)
	west := start(t, westNotes, "# [stomp]", stomp, `id = "mihon"`, theirs, `id = "shiken"`, "id = 'shiken'\nremote = true")
	eastNotes.await(t, ": connected")
	westNotes.await(t, ": connected")
	first, second := connect(t, east, "mihon"), connect(t, west, "kakuu")
	phone := east.Site.Phones[0]
	do := func(action func() error) {
		var err error
		east.Gateway.Do(func() { err = action() })
		must(t, err)
	}

	do(func() error { return phone.Dial(gateway.Request{Service: wire.Ambulance}) })
	call := first.answer()
	do(func() error { return phone.Say("橋の西側 𠮷野家の前\n\\:") })
	do(func() error { return phone.SendPhoto([]byte("\xff\xd8\xff photo")) })
	first.hears("橋の西側 𠮷野家の前\n\\:")
	must(t, first.Transfer(call.ID, "kakuu", "事故", terminal.Approval{}))
	taken := second.answer()
	second.hears("橋の西側 𠮷野家の前\n\\:")
	second.await("the photo", func(c *session.Call) bool {
		return slices.ContainsFunc(c.Chat, func(l session.Line) bool { return l.Photo.Size > 0 })
	})
	first.await("the transfer", func(c *session.Call) bool { return c.LastTransfer().Stage == session.Done })
	if taken.SessionID != call.ID || taken.Invitation.ReferMemo != "事故" {
		t.Errorf("the second desk has %+v", taken)
	}

	broker.kill()
	eastNotes.await(t, "not connected")
	do(func() error { return phone.Say("まだですか") })
	must(t, second.Desk.Say(taken.ID, session.Message{Text: "向かっています"}))
	broker.start()
	second.hears("まだですか")
	first.hears("向かっています")

	must(t, first.Desk.HangUp(call.ID))
	must(t, second.Desk.HangUp(taken.ID))
	must(t, second.Desk.CallBack(taken.ID))
	ended := second.await("the call-back", func(c *session.Call) bool { return c.CallBack.Stage == session.Done })
	var view gateway.View
	east.Gateway.Do(func() { view = phone.View() })
	messages := slices.DeleteFunc(slices.Clone(ended.Chat), func(l session.Line) bool { return !l.IsMessage() })
	if view.Legs[1].Phase != gateway.Ended || len(view.Chat) != 6 || len(messages) != 6 {
		t.Errorf("the phone has %+v, and the second desk %+v", view, messages)
	}
}

// Each gateway and the relay has a broker of its own, as operators do. East sends its requests to the relay's own
// queue. West sends them to East's queue at the relay's broker, as a gateway of another maker would.
func TestACallAndATransferCrossARelayOnActiveMQAndOutlastItsRestart(t *testing.T) {
	brokers := []*activeMQ{newActiveMQ(t), newActiveMQ(t), newActiveMQ(t)}
	eastAt, westAt, relayAt := brokers[0].address, brokers[1].address, brokers[2].address
	var trusted []byte
	for _, broker := range brokers {
		authority, _ := os.ReadFile(filepath.Join(broker.dir, "ca.pem"))
		trusted = append(trusted, authority...)
	}
	dir, said := t.TempDir(), []notes{make(notes, 1000), make(notes, 1000), make(notes, 1000)}
	must(t, os.WriteFile(filepath.Join(dir, "ca.pem"), trusted, 0o600))
	stomp := func(address string) string {
		return fmt.Sprintf("[stomp]\nbroker = %q\nca_file = %q\n", address, filepath.Join(dir, "ca.pem"))
	}
	remote := func(id, broker string) string {
		return fmt.Sprintf("id = %q\nremote = true\nbroker = %q\n", id, broker)
	}
	file := stomp(relayAt) + "[relay]\nname = 'chukei'\n[[centers]]\n" + remote("mihon", eastAt) + "[[centers]]\n" + remote("kakuu", westAt)
	must(t, os.WriteFile(filepath.Join(dir, "relay.toml"), []byte(file), 0o600))
	startRelay := func() context.CancelFunc {
		c, err := Load(filepath.Join(dir, "relay.toml"))
		must(t, err)
		c.DataDir = dir
		ctx, stop := context.WithCancel(t.Context())
		_, err = StartRelay(ctx, c, said[2])
		must(t, err)
		said[2].await(t, relayAt+": connected")
		return stop
	}
	east := start(t, said[0], "# [stomp]", stomp(eastAt), "# [relay]", fmt.Sprintf("[relay]\nname = 'chukei'\nbroker = %q", relayAt),
		`id = "kakuu"`, remote("kakuu", ""), `id = "shiken"`, remote("shiken", ""))
	west := start(t, said[1], "# [stomp]", stomp(westAt)+fmt.Sprintf("[relay]\nname = 'chukei'\nbroker = %q", relayAt),
		`id = "mihon"`, remote("mihon", relayAt), `id = "shiken"`, remote("shiken", ""))
	said[0].await(t, ": connected")
	said[1].await(t, ": connected")
	stopRelay := startRelay()
	home, far, phone := connect(t, east, "mihon"), connect(t, west, "kakuu"), east.Site.Phones[0]
	do := func(action func() error) {
		var err error
		east.Gateway.Do(func() { err = action() })
		must(t, err)
	}

	over := east.Site.Grounds["mihon"].JustOver.Point
	do(func() error {
		return phone.Dial(gateway.Request{Locations: []wire.Location{{Provider: wire.GPS, Point: over}}})
	})
	call := far.answer()
	do(func() error { return phone.Say("橋の上") })
	far.hears("橋の上")

	stopRelay()
	do(func() error { return phone.Say("まだですか") })
	must(t, far.Desk.Say(call.ID, session.Message{Text: "向かっています"}))
	defer startRelay()()
	far.hears("まだですか")

	must(t, far.Transfer(call.ID, "shiken", "", terminal.Approval{}))
	far.await("the relay's refusal", func(c *session.Call) bool { return c.LastTransfer().Status.Code == wire.NotFound })
	must(t, far.Transfer(call.ID, "mihon", "事故", terminal.Approval{}))
	taken := home.answer()
	home.hears("まだですか")
	home.hears("向かっています")
	far.await("the transfer", func(c *session.Call) bool { return c.LastTransfer().Stage == session.Done })
	must(t, home.Desk.Say(taken.ID, session.Message{Text: "代わりました"}))
	far.hears("代わりました")
	must(t, far.Desk.HangUp(call.ID))
	ended := far.await("the end", func(c *session.Call) bool { return c.State() == session.Ended })

	events, err := far.Journal.Events(t.Context(), call.ID)
	must(t, err)
	repeats := slices.DeleteFunc(slices.Clone(ended.Chat), func(l session.Line) bool { return l.Text != "まだですか" })
	if len(repeats) != 1 || !bytes.Contains(events[0].Data, []byte("/queue/chukei.relay")) {
		t.Errorf("%+v, after %s", repeats, events[0].Data)
	}
}
