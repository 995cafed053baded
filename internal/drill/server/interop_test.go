//go:build interop

package server

import (
	"bytes"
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

// notes passes on what a server says of its broker.
type notes chan []byte

func (n notes) Write(line []byte) (int, error) { n <- bytes.Clone(line); return len(line), nil }

func (n notes) await(t *testing.T, text string) {
	t.Helper()
	for deadline := time.After(patience); ; {
		select {
		case line := <-n:
			if bytes.Contains(line, []byte(text)) {
				return
			}
		case <-deadline:
			t.Fatal("no word of ", text)
		}
	}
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
