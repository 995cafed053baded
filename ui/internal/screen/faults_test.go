package screen

import (
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"hinomi/client"
	"hinomi/internal/base/endpoint"
	"hinomi/internal/base/sqlitefile"
	"hinomi/internal/gateway"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/testkit/fixture"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
)

// These tests put the real link under the screen, so they wait for what sockets do.

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func listen(t *testing.T) net.Listener {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

func linkedRig(t *testing.T, address string, ca []byte, proxy string) *rig {
	link := client.Config{URLs: []string{address}, CAFile: filepath.Join(t.TempDir(), "ca.pem"), Proxy: proxy}
	if err := os.WriteFile(link.CAFile, ca, 0o600); err != nil {
		t.Fatal(err)
	}
	dialling, err := client.New(link)
	if err != nil {
		t.Fatal(err)
	}
	return rigOn(t, dialling, "en", 1366, 768)
}

// caller is a phone at a gateway of its own.
type caller struct {
	*gateway.Local
	phone *gateway.Phone
}

func newCaller(t *testing.T) (c caller) {
	var err error
	c.Local, err = gateway.StartLocal(t.Context(), gateway.Config{Centers: []gateway.Center{{ID: "kita"}}})
	if err != nil {
		t.Fatal(err)
	}
	c.Do(func() { c.phone, _ = c.Register("kita", gateway.User{Profile: fixture.ChestPain().Caller}) })
	return c
}

func (c caller) talk(r *rig) {
	r.await("Connected")
	c.Do(func() { c.phone.SetOnline(true); _ = c.phone.Dial(gateway.Request{Service: wire.Ambulance}) })
	r.await("見本 一郎")
	r.press("F1")
	r.await(words.Lang(r.terminal.Config.Screen.Language).Presence(wire.Online))
}

func (c caller) exchange(r *rig, text string) {
	c.Do(func() { _ = c.phone.Say("heard " + text) })
	r.await("heard " + text)
	r.stage.Type(text)
	r.press("Ctrl+Enter")
	r.await(words.Lang(r.terminal.Config.Screen.Language).Delivery(session.Line{Delivery: session.Sent}))
}

func TestACalleeThatStopsReadingIsLeftAndNoMessageIsLost(t *testing.T) {
	c, relay := newCaller(t), listen(t)
	callee, _ := url.Parse(c.URL("kita"))
	var deaf atomic.Bool
	go func(target string) {
		for near, err := relay.Accept(); err == nil; near, err = relay.Accept() {
			far, err := new(net.Dialer).DialContext(t.Context(), "tcp", target)
			if err != nil { // the test is over
				return
			}
			go func() { _, _ = io.Copy(near, far) }()
			go func() {
				for !deaf.Load() {
					if _, err := io.CopyN(far, near, 1); err != nil {
						return
					}
				}
			}()
		}
	}(callee.Host)
	callee.Host = relay.Addr().String()
	r := linkedRig(t, callee.String(), c.CA, "")
	c.talk(r)
	deaf.Store(true)
	r.stage.Type("Stay where you are")
	r.press("Ctrl+Enter")
	r.await("The server has stopped answering")
	deaf.Store(false)
	r.await(words.Lang(r.terminal.Config.Screen.Language).Delivery(session.Line{Delivery: session.Sent}))
	c.Do(func() {
		if chat := c.phone.View().Chat; len(chat) != 1 {
			t.Errorf("the caller has %v", chat)
		}
	})
}

func TestAnExpiredCertificateIsNamed(t *testing.T) {
	expired, err := endpoint.NewCertificate(time.Now().AddDate(0, 0, -1))
	if err != nil {
		t.Fatal(err)
	}
	listener := listen(t)
	gateway.Serve(t.Context(), tls.NewListener(listener, expired.Server()), newCaller(t).Routes())
	r := linkedRig(t, "wss://"+listener.Addr().String()+"/terminal", expired.PEM, "")
	r.await("The server's certificate is out of date")
	r.shows("No calls can be received")
}

func TestACallGoesThroughARealProxyAndOutlastsItsRestart(t *testing.T) {
	c, free := newCaller(t), listen(t)
	_, port, _ := net.SplitHostPort(free.Addr().String())
	_ = free.Close()
	settings := filepath.Join(t.TempDir(), "proxy.conf")
	r := linkedRig(t, c.URL("kita"), c.CA, "http://desk:secret@127.0.0.1:"+port)
	start := func(password string) (stop func()) {
		r.must(os.WriteFile(settings, fmt.Appendf(nil, "Port %s\nListen 127.0.0.1\nBasicAuth desk %s\nMaxClients 20\nTimeout 60\n", port, password), 0o600))
		proxy := exec.CommandContext(t.Context(), "tinyproxy", "-d", "-c", settings)
		r.must(proxy.Start())
		return func() { _, _ = proxy.Process.Kill(), proxy.Wait() }
	}
	stop := start("other")
	r.await("The proxy is out of reach or refuses us")
	stop()
	stop = start("secret")
	c.talk(r)
	stop()
	r.await("The proxy is out of reach")
	defer start("secret")()
	c.exchange(r, "again")
	r.hides("secret")
}

func TestACallGoesOnWhileTheJournalIsStalled(t *testing.T) {
	c := newCaller(t)
	r := linkedRig(t, c.URL("kita"), c.CA, "")
	c.talk(r)
	other, err := sqlitefile.Open(filepath.Join(r.terminal.Config.DataDir, "journal.db"), "_txlock=immediate")
	r.must(err)
	defer other.Close()
	lock, err := other.BeginTx(t.Context(), nil)
	r.must(err)
	c.exchange(r, "meanwhile")
	r.shows("Records are not being saved")
	r.screen.AskToQuit(func() {})
	r.await("What could not be saved is lost")
	r.must(lock.Rollback())
	for r.terminal.Desk.Snapshot().JournalFault != "" {
		<-r.terminal.Desk.Changed()
	}
}

func TestQuittingAsksFirstAndHidesNoCall(t *testing.T) {
	r, quits := smallRig(t), 0
	r.press("Ctrl+Q")
	r.screen.AskToQuit(func() { quits++ })
	r.ring("a", fixture.ChestPain())
	r.shows("終了しますか", "通報が 1 件", "見本 一郎")
	r.tidy()
	r.press("Enter", "F1", "Esc", "Ctrl+Q")
	r.hides("終了しますか")
	if quits != 0 || r.call("a").State() != session.Talking {
		t.Errorf("quit %d times, and the call is %v", quits, r.call("a").State())
	}
	r.screen.AskToQuit(func() { quits++ })
	r.press("Ctrl+Q")
	if quits != 1 {
		t.Errorf("quit %d times", quits)
	}
}

func TestAPaneThatFailsLeavesTheRestWorking(t *testing.T) {
	r := smallRig(t)
	r.talk("a", fixture.ChestPain())
	r.screen.calls.terminal = &terminal.Terminal{Room: r.terminal.Room, Config: r.terminal.Config, Desk: r.terminal.Desk, Triage: r.terminal.Triage, Notifier: r.terminal.Notifier, Journal: r.terminal.Journal, Log: r.terminal.Log, Maps: &mapdata.Maps{}}
	r.hear("a", "助けて")
	r.stage.Type("はい")
	r.press("Ctrl+Enter")
	r.shows("この欄を表示できません", "助けて")
	if !slices.Contains(r.sent("a"), "はい") || strings.Contains(fmt.Sprint(r.stage.Labels()), "住所検索") {
		t.Errorf("sent %q", r.sent("a"))
	}
}
