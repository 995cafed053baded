package server

import (
	"crypto/ed25519"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
)

const (
	identityName = "identity.pem"
	accessName   = "hub.json"
)

// identity is a hub's certificate and key. The hubs of a cluster share one, and all their other secrets are derived from it.
type identity struct{ tls.Certificate }

func readIdentity(dir string) (identity, error) {
	path := filepath.Join(dir, identityName)
	certificate, err := tls.LoadX509KeyPair(path, path)
	if errors.Is(err, fs.ErrNotExist) {
		return identity{}, phrase.Errorf(`no hub has been started on this data folder; run "hinomi-hub serve" first: %w`, err)
	}
	if _, isOurs := certificate.PrivateKey.(ed25519.PrivateKey); err == nil && !isOurs {
		err = phrase.New("it is not a hub's own")
	}
	if err != nil {
		return identity{}, phrase.Errorf("%s: %w", path, err)
	}
	return identity{certificate}, nil
}

// ensureIdentity makes a certificate that never expires. Desks trust that one alone, so a renewal would lock them all out.
func ensureIdentity(dir string) (identity, error) {
	if id, err := readIdentity(dir); !errors.Is(err, fs.ErrNotExist) {
		return id, err
	}
	public, private, err := ed25519.GenerateKey(rand.Reader)
	if err != nil {
		return identity{}, err
	}
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: hub.ServerName},
		DNSNames:    []string{hub.ServerName},
		NotBefore:   time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC),
		NotAfter:    time.Date(9999, 12, 31, 23, 59, 59, 0, time.UTC),
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		return identity{}, err
	}
	key, _ := x509.MarshalPKCS8PrivateKey(private) // it knows this kind
	content := append(
		pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	if err := atomicfile.Write(filepath.Join(dir, identityName), content); err != nil {
		return identity{}, err
	}
	return readIdentity(dir)
}

func (id identity) derive(purpose string) []byte {
	key, _ := id.PrivateKey.(ed25519.PrivateKey) // readIdentity has checked that
	sum := hmac.New(sha256.New, key.Seed())
	sum.Write([]byte(purpose))
	return sum.Sum(nil)
}

// stewardKey signs in the hub's own connections.
func (id identity) stewardKey() (public string, key nkeys.KeyPair) {
	key, _ = nkeys.FromRawSeed(nkeys.PrefixByteUser, id.derive("steward")) // any 32 bytes are a seed
	public, _ = key.PublicKey()
	return public, key
}

func (id identity) token(name string, expiry time.Time) hub.Token {
	claim := fmt.Sprint(name, ".", expiry.Unix())
	return hub.Token(claim + "." + base64.RawURLEncoding.EncodeToString(id.derive("invitation "+claim)))
}

func (id identity) checkToken(token hub.Token, now time.Time) error {
	if !hmac.Equal([]byte(token), []byte(id.token(token.ID(), token.Expiry()))) {
		return phrase.New("this invitation is not one of this hub's")
	}
	if !now.Before(token.Expiry()) {
		return hub.ErrExpired
	}
	return nil
}

// place is how a running hub is reached: by desks, and by commands on its own machine.
type place struct {
	Desks hub.Access `json:"desks"`
	Local hub.Access `json:"local"`
}

func readPlace(dir string) (p place, id identity, err error) {
	id, err = readIdentity(dir)
	if err != nil {
		return p, id, err
	}
	content, err := os.ReadFile(filepath.Join(dir, accessName))
	if err != nil {
		return p, id, phrase.Errorf(`no hub has been started on this data folder; run "hinomi-hub serve" first: %w`, err)
	}
	err = json.Unmarshal(content, &p)
	return p, id, err
}

func (p place) dial(id identity, more ...nats.Option) (*nats.Conn, error) {
	public, key := id.stewardKey()
	return p.Local.Dial("steward", nats.Nkey(public, key.Sign), more...)
}

// Invite returns an invitation to the hub of a data folder. It needs only that folder, and waits a moment for a hub that is starting.
func Invite(dir string, expiry time.Time) (hub.Invitation, error) {
	p, id, err := readPlace(dir)
	for try := 0; try < 30 && errors.Is(err, fs.ErrNotExist); try++ {
		time.Sleep(100 * time.Millisecond)
		p, id, err = readPlace(dir)
	}
	if err != nil {
		return hub.Invitation{}, err
	}
	return hub.Invitation{Access: p.Desks, Token: id.token(strings.ToLower(rand.Text()[:12]), expiry)}, nil
}
