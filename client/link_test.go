package client

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"nhooyr.io/websocket"

	"hinomi/internal/base/endpoint"
	"hinomi/session/wire"
)

const secret = "s3cret"

type recorder struct {
	statuses chan Status
	frames   chan []byte
}

func (r recorder) LinkChanged(status Status)  { r.statuses <- status }
func (r recorder) FrameReceived(frame []byte) { r.frames <- frame }

func run(t *testing.T, link *Link) recorder {
	r := recorder{make(chan Status, 100), make(chan []byte, 100)}
	done := make(chan struct{})
	go func() { link.Run(t.Context(), r); close(done) }()
	t.Cleanup(func() { <-done })
	return r
}

func newLink(t *testing.T, config Config) *Link {
	t.Helper()
	link, err := New(config)
	if err != nil {
		t.Fatal(err)
	}
	return link
}

func file(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func certificate(t *testing.T, lifetime time.Duration) endpoint.Certificate {
	made, err := endpoint.NewCertificate(time.Now().Add(lifetime))
	if err != nil {
		t.Fatal(err)
	}
	return made
}

func echo(w http.ResponseWriter, r *http.Request) {
	if r.URL.Query().Get("token") != secret {
		http.Error(w, "unknown "+r.URL.String(), http.StatusForbidden)
		return
	}
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return
	}
	defer conn.CloseNow()
	conn.SetReadLimit(-1)
	for {
		_, frame, err := conn.Read(context.Background())
		if err != nil || conn.Write(context.Background(), websocket.MessageBinary, frame) != nil {
			return
		}
	}
}

// serve starts a Callee and returns the configuration that reaches it.
func serve(t *testing.T, made endpoint.Certificate, settings *tls.Config, handler http.HandlerFunc) Config {
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	settings.Certificates = []tls.Certificate{made.TLS}
	server.TLS = settings
	server.StartTLS()
	t.Cleanup(server.Close)
	return Config{URLs: []string{"wss://" + server.Listener.Addr().String() + "/?token=" + secret}, CAFile: file(t, made.PEM)}
}

func serveEcho(t *testing.T) Config { return serve(t, certificate(t, time.Hour), &tls.Config{}, echo) }

func closedPort() string {
	server := httptest.NewServer(nil)
	server.Close()
	return server.Listener.Addr().String()
}

// proxy tunnels for one user and counts the tunnels.
func proxy(t *testing.T, tunnels *atomic.Int32) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Proxy-Authorization") != "Basic dTpw" {
			w.WriteHeader(http.StatusProxyAuthRequired)
			return
		}
		far, err := new(net.Dialer).DialContext(r.Context(), "tcp", r.Host)
		if err != nil {
			return
		}
		defer far.Close()
		near, _, _ := http.NewResponseController(w).Hijack()
		defer near.Close()
		tunnels.Add(1)
		fmt.Fprint(near, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(near, far) }()
		_, _ = io.Copy(far, near)
	}))
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

func TestTheCauseIsNamedAndTheCredentialIsNot(t *testing.T) {
	with := func(change func(*Config)) Config {
		config := serveEcho(t)
		change(&config)
		return config
	}
	good := certificate(t, time.Hour)
	plain := httptest.NewServer(nil)
	defer plain.Close()
	for name, c := range map[string]struct {
		config Config
		want   Cause
	}{
		"closed port":    {Config{URLs: []string{"wss://" + closedPort() + "/" + secret}}, NoRoute},
		"other CA":       {with(func(c *Config) { c.CAFile = file(t, good.PEM) }), Certificate},
		"system CAs":     {with(func(c *Config) { c.CAFile = "" }), Certificate},
		"expired":        {serve(t, certificate(t, -time.Hour), &tls.Config{}, echo), Expired},
		"TLS 1.1":        {serve(t, good, &tls.Config{MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS11}, echo), Handshake},
		"no TLS":         {Config{URLs: []string{"wss://" + plain.Listener.Addr().String() + "/" + secret}}, Handshake},
		"no client cert": {serve(t, good, &tls.Config{ClientAuth: tls.RequireAnyClientCert}, echo), ClientCertificate},
		"wrong token":    {with(func(c *Config) { c.URLs[0] += "x" }), Credential},
		"proxy is down":  {with(func(c *Config) { c.Proxy = "http://u:" + secret + "@" + closedPort() }), Proxy},
		"proxy refuses":  {with(func(c *Config) { c.Proxy = "http://u:" + secret + "@" + proxy(t, nil) }), Proxy},
		"redirect": {serve(t, good, &tls.Config{}, func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, "/elsewhere", http.StatusFound)
		}), Unavailable},
	} {
		t.Run(name, func(t *testing.T) {
			got := <-run(t, newLink(t, c.config)).statuses
			if got.Up || got.Cause != c.want || got.Detail == "" || strings.Contains(got.Detail, secret) {
				t.Errorf("got %+v", got)
			}
		})
	}
}

func TestAProxyAndAClientCertificateAreUsed(t *testing.T) {
	ours := certificate(t, time.Hour)
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(ours.PEM)
	config := serve(t, certificate(t, time.Hour), &tls.Config{ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: trusted}, echo)
	key, _ := x509.MarshalPKCS8PrivateKey(ours.TLS.PrivateKey)
	var tunnels atomic.Int32
	config.CertFile, config.KeyFile = file(t, ours.PEM), file(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}))
	config.Proxy = "http://u:p@" + proxy(t, &tunnels)
	if got := <-run(t, newLink(t, config)).statuses; !got.Up || tunnels.Load() == 0 {
		t.Errorf("got %+v through %d tunnels", got, tunnels.Load())
	}
}

func TestACAFileMayBeDEROrPasted(t *testing.T) {
	made := certificate(t, time.Hour)
	config := serve(t, made, &tls.Config{}, echo)
	for _, content := range [][]byte{made.TLS.Certificate[0], append([]byte("\ufeff  "), bytes.ReplaceAll(made.PEM, []byte("\n"), []byte("\r\n  "))...)} {
		config.CAFile = file(t, content)
		if got := <-run(t, newLink(t, config)).statuses; !got.Up {
			t.Errorf("got %+v", got)
		}
	}
}

func TestTheStandbyServesWhenTheFirstIsDown(t *testing.T) {
	config := serveEcho(t)
	config.URLs = append([]string{"wss://" + closedPort()}, config.URLs...)
	r := run(t, newLink(t, config))
	if first, second := <-r.statuses, <-r.statuses; first.Cause != NoRoute || !second.Up || !second.Standby {
		t.Errorf("got %+v, then %+v", first, second)
	}
}

func TestAFramePastTheLimitIsCutAndCostsNoLink(t *testing.T) {
	link := newLink(t, serveEcho(t))
	r := run(t, link)
	<-r.statuses
	for _, c := range [][2]int{{wire.MaxFrame, wire.MaxFrame}, {3 * wire.MaxFrame, wire.MaxFrame + 1}, {0, 0}, {5, 5}} {
		link.Send(bytes.Repeat([]byte("a"), c[0]))
		select {
		case frame := <-r.frames:
			if len(frame) != c[1] {
				t.Errorf("sent %d bytes, got %d", c[0], len(frame))
			}
		case status := <-r.statuses:
			t.Fatalf("%d bytes: %+v", c[0], status)
		}
	}
}

func TestBadSettingsAreRefusedWithoutTheCredential(t *testing.T) {
	good := []string{"wss://localhost/" + secret}
	for want, config := range map[string]Config{
		"no Callee":       {},
		"requires TLS":    {URLs: []string{"ws://localhost/" + secret}},
		"form":            {URLs: []string{"wss://local host/" + secret}},
		"proxy":           {URLs: good, Proxy: "u:" + secret + "@localhost:8080"},
		"no certificate":  {URLs: good, CAFile: file(t, []byte("hello"))},
		"without its cer": {URLs: good, KeyFile: "key.pem"},
	} {
		if _, err := New(config); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), secret) {
			t.Errorf("%s: got %v", want, err)
		}
	}
}

func TestNewSettingsAreProbedAndThenTakenUp(t *testing.T) {
	good, bad := serveEcho(t), Config{URLs: []string{"wss://" + closedPort()}}
	if status, err := Probe(t.Context(), good); err != nil || !status.Up {
		t.Errorf("got %+v, %v", status, err)
	}
	link := newLink(t, bad)
	r := run(t, link)
	for _, next := range []Config{good, bad} {
		<-r.statuses
		if err := link.Reconfigure(next); err != nil {
			t.Fatal(err)
		}
	}
	if dropped, down := <-r.statuses, <-r.statuses; dropped.Up || down.Cause != NoRoute {
		t.Errorf("got %+v, then %+v", dropped, down)
	}
}
