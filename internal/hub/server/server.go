// Package server is a center's hub: NATS with JetStream, and the steward that keeps the list of desks. Start with Start.
//
// Replication, ordering and persistence are NATS's. The steward keeps nothing of its own, so any hub of a cluster can answer for it.
package server

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"net"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"
	natsserver "github.com/nats-io/nats-server/v2/server"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/endpoint"
	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
)

// Options say how a hub runs.
type Options struct {
	Data   string
	Listen string // HOST:PORT, for desks
	Host   string // by which desks reach this machine, if that is not the host of Listen

	Cluster string   // HOST:PORT, for the other hubs
	Peers   []string // their Cluster addresses

	NATS        []string // the addresses of a center's own, in place of the embedded one
	Credentials string   // for that NATS
	CAFile      string   // of that NATS
	Replicas    int      // on that NATS

	MaxBytes      int64 // of the stream; 0 for as much as the disk allows
	RetentionDays int   // 0 to erase only what the desks erase

	Report func(error) `json:"-"` // is told of a fault that the hub carries on after; may be nil
}

// Hub is a running one.
type Hub struct {
	// Addresses are those at which desks reach it.
	Addresses []string
	// IsNew says that its data folder had no hub.
	IsNew bool

	lock    *flock.Flock
	nats    *natsserver.Server // nil with a center's own NATS
	steward *steward
	stop    context.CancelFunc
	stopped chan struct{}
}

// Start opens a hub. It returns before a cluster has formed, and Ready says when desks can join.
func Start(ctx context.Context, options Options) (h *Hub, err error) {
	if err := os.MkdirAll(options.Data, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(options.Data, "hub.lock"), flock.SetPermissions(0o600))
	if locked, err := lock.TryLock(); !locked {
		return nil, cmp.Or(err, phrase.New("another hub is using this data folder"))
	}
	h = &Hub{lock: lock, stopped: make(chan struct{})}
	if err := h.open(options); err != nil {
		h.closeNATS()
		return nil, errors.Join(err, lock.Unlock())
	}
	ctx, h.stop = context.WithCancel(ctx)
	go func() {
		defer close(h.stopped)
		h.steward.run(ctx)
	}()
	return h, nil
}

func (h *Hub) open(options Options) error {
	_, err := readIdentity(options.Data)
	h.IsNew = err != nil
	id, err := ensureIdentity(options.Data)
	if err != nil {
		return err
	}
	h.steward = newSteward(options, id)
	if len(options.NATS) > 0 {
		h.steward.place, err = placeOfOwnNATS(options)
	} else {
		h.steward.place, err = h.embed(options, id)
	}
	if err != nil {
		return err
	}
	h.Addresses = h.steward.place.Desks.Addresses
	encoded, _ := json.MarshalIndent(h.steward.place, "", "  ") // it has only strings and bytes
	return atomicfile.Write(filepath.Join(options.Data, accessName), encoded)
}

func placeOfOwnNATS(options Options) (p place, err error) {
	p.Desks = hub.Access{Addresses: options.NATS, OwnNATS: true}
	authorities, err := endpoint.ReadAuthorities(options.CAFile)
	if first, _ := pem.Decode(authorities); first != nil {
		p.Desks.Certificate = first.Bytes
	}
	p.Local = p.Desks
	if options.Credentials != "" && err == nil {
		p.Local.Credentials, err = filepath.Abs(options.Credentials)
	}
	return p, err
}

// splitAddress returns the port -1 for 0, which is how NATS is told to pick one.
func splitAddress(address string) (host string, port int, err error) {
	host, digits, err := net.SplitHostPort(address)
	number, fault := strconv.ParseUint(digits, 10, 16)
	if err != nil || fault != nil {
		return "", 0, phrase.Errorf("%s: %w", address, phrase.New("must have the form host:port"))
	}
	probe, err := new(net.ListenConfig).Listen(context.Background(), "tcp", address) // NATS would only log why it cannot
	if err != nil {
		return "", 0, err
	}
	return cmp.Or(host, "0.0.0.0"), cmp.Or(int(number), -1), probe.Close()
}

func (h *Hub) embed(options Options, id identity) (p place, err error) {
	settings, err := natsOptions(options, id)
	if err != nil {
		return p, err
	}
	gate := &gate{steward: h.steward}
	settings.CustomClientAuthentication = gate
	h.nats, err = natsserver.NewServer(settings)
	if err != nil {
		return p, err
	}
	h.steward.expel = func(key string) { expel(h.nats, key) }
	if options.Cluster != "" {
		h.steward.hubsDown = func() int { return max(0, 2-h.nats.NumRemotes()) }
	}
	h.nats.ConfigureLogger()
	h.nats.Start()
	address, listens := h.nats.Addr().(*net.TCPAddr)
	if !listens || !h.nats.ReadyForConnections(30*time.Second) {
		return p, phrase.Errorf("the hub has not started; %s says why", settings.LogFile)
	}
	local, public := settings.Host, settings.Host
	if ip, err := netip.ParseAddr(local); err == nil && ip.IsUnspecified() {
		local = "127.0.0.1"
		public, _ = os.Hostname()
	}
	at := func(host string) hub.Access {
		if _, _, err := net.SplitHostPort(host); err == nil { // it has its own port, as behind a forwarder
			return hub.Access{Addresses: []string{host}, Certificate: id.Leaf.Raw}
		}
		return hub.Access{Addresses: []string{net.JoinHostPort(host, strconv.Itoa(address.Port))}, Certificate: id.Leaf.Raw}
	}
	return place{Desks: at(cmp.Or(options.Host, public)), Local: at(local)}, nil
}

func natsOptions(options Options, id identity) (*natsserver.Options, error) {
	name, err := serverName(options.Data)
	if err != nil {
		return nil, err
	}
	settings := &natsserver.Options{
		ServerName:        name,
		JetStream:         true,
		StoreDir:          options.Data,
		MaxPayload:        hub.MaxPayload,
		MaxControlLine:    8 << 10,
		TLSConfig:         &tls.Config{Certificates: []tls.Certificate{id.Certificate}, MinVersion: tls.VersionTLS13},
		TLSHandshakeFirst: true,
		TLSTimeout:        5,
		AlwaysEnableNonce: true,
		PingInterval:      10 * time.Second,
		NoSigs:            true,
		LogFile:           filepath.Join(options.Data, "hub.log"),
		LogSizeLimit:      5 << 20,
		LogMaxFiles:       5,
		Logtime:           true,
	}
	settings.Host, settings.Port, err = splitAddress(options.Listen)
	if err != nil || options.Cluster == "" {
		return settings, err
	}
	own := x509.NewCertPool()
	own.AddCert(id.Leaf)
	mutual := settings.TLSConfig.Clone()
	mutual.RootCAs, mutual.ClientCAs = own, own
	mutual.ClientAuth = tls.RequireAndVerifyClientCert
	mutual.ServerName = hub.ServerName
	settings.Cluster = natsserver.ClusterOpts{Name: "hinomi", TLSConfig: mutual, TLSTimeout: 5, PingInterval: 2 * time.Second}
	for _, peer := range options.Peers {
		settings.Routes = append(settings.Routes, &url.URL{Scheme: "nats-route", Host: peer})
	}
	settings.Cluster.Host, settings.Cluster.Port, err = splitAddress(options.Cluster)
	return settings, err
}

// serverName is kept, as a cluster knows its members by their names.
func serverName(dir string) (string, error) {
	path := filepath.Join(dir, "name")
	if name, err := os.ReadFile(path); err == nil {
		return strings.TrimSpace(string(name)), nil
	}
	name := "hub-" + strings.ToLower(rand.Text()[:8])
	return name, atomicfile.Write(path, []byte(name))
}

// Ready is closed once desks can join.
func (h *Hub) Ready() <-chan struct{} { return h.steward.ready }

func (h *Hub) closeNATS() {
	if h.nats != nil {
		h.nats.Shutdown()
		h.nats.WaitForShutdown()
	}
}

// Close stops the hub.
func (h *Hub) Close() error {
	h.stop()
	<-h.stopped
	h.closeNATS()
	return h.lock.Unlock()
}
