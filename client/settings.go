package client

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/http"
	"net/url"
	"sync"

	"hinomi/internal/base/endpoint"
	"hinomi/internal/base/phrase"
)

// Config says where to connect and how.
type Config struct {
	URLs       []string // the Callee, then any standbys; wss only. They hold the credential
	CAFile     string   // if set, the only authorities trusted for the Callee; photos trust the system's too
	CertFile   string   // a client certificate
	KeyFile    string   // its key, if CertFile does not hold it
	Proxy      string   // http://[user:password@]host:port; if empty, HTTPS_PROXY or Windows' own setting applies
	PhotoHosts []string // "host" or "host:port" from which photos may come even if its address is private
}

// settings is a Config that has been checked, with its files read.
type settings struct {
	Config
	tls        *tls.Config
	photoRoots func() *x509.CertPool
	proxy      func(*http.Request) (*url.URL, error)
	patience   []patience // by URL
}

type dialFunc = func(ctx context.Context, network, address string) (net.Conn, error)

func load(config Config) (*settings, error) {
	if len(config.URLs) == 0 {
		return nil, phrase.New("no Callee URL")
	}
	for _, callee := range config.URLs {
		if err := endpoint.CheckCallee(callee); err != nil {
			return nil, err
		}
	}
	s := &settings{Config: config, proxy: endpoint.SystemProxy, patience: make([]patience, len(config.URLs))}
	if config.Proxy != "" {
		proxy, err := endpoint.Proxy(config.Proxy)
		if err != nil {
			return nil, err
		}
		s.proxy = http.ProxyURL(proxy)
	}
	authorities, err := endpoint.ReadAuthorities(config.CAFile)
	if err != nil {
		return nil, phrase.Errorf("CA file: %w", err)
	}
	s.photoRoots = sync.OnceValue(func() *x509.CertPool {
		pool, err := x509.SystemCertPool()
		if err != nil {
			return s.tls.RootCAs
		}
		pool.AppendCertsFromPEM(authorities)
		return pool
	})
	s.tls, err = tlsConfig(config, authorities)
	return s, err
}

func (s *settings) transport(dialTCP dialFunc) *http.Transport {
	return &http.Transport{
		Proxy:               s.proxy,
		DialContext:         dialTCP,
		TLSClientConfig:     s.tls,
		TLSHandshakeTimeout: dialTimeout,
		OnProxyConnectResponse: func(_ context.Context, _ *url.URL, _ *http.Request, response *http.Response) error {
			if response.StatusCode != http.StatusOK {
				return proxyRefusal(response.StatusCode)
			}
			return nil
		},
	}
}

// open makes one attempt at the URL with this index.
func (s *settings) open(ctx context.Context, index int, dialTCP dialFunc) (*socket, Status) {
	transport := s.transport(dialTCP)
	defer transport.CloseIdleConnections()
	opened, httpStatus, err := openSocket(ctx, s.URLs[index], &http.Client{
		Transport: transport,
		// A redirect could carry the credential to another host.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	})
	if err != nil {
		return nil, diagnose(err, httpStatus)
	}
	return opened, Status{Up: true, Standby: index > 0}
}

// Probe connects once to config's first URL and leaves as soon as it has answered. A Callee may take
// this for the desk moving, so do not probe a URL to which a Link is up.
func Probe(ctx context.Context, config Config) (Status, error) {
	s, err := load(config)
	if err != nil {
		return Status{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, longestUpgrade)
	defer cancel()
	opened, status := s.open(ctx, 0, (&net.Dialer{Timeout: dialTimeout}).DialContext)
	if opened == nil {
		return status, nil
	}
	frames := &inbox{listener: leaver(cancel), up: status}
	down := opened.serve(ctx, frames, 1)
	if !frames.close() {
		return down, nil
	}
	return status, nil
}

// leaver is the listener of a probe. It is called when the link is up.
type leaver func()

func (leave leaver) LinkChanged(Status) { leave() }
func (leaver) FrameReceived([]byte)     {}
