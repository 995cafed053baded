// Package certs makes the throw-away certificates of drills.
package certs

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"time"
)

// Loopback is a self-signed certificate for this machine, for either end of a connection.
type Loopback struct {
	TLS tls.Certificate
	PEM []byte // the certificate alone, to be trusted as a CA
}

// NewLoopback returns a certificate that is valid for a year up to expiry.
func NewLoopback(expiry time.Time) (Loopback, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return Loopback{}, err
	}
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: "Hinomi drill"},
		NotBefore:   expiry.AddDate(-1, 0, 0),
		NotAfter:    expiry,
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback},
		DNSNames:    []string{"localhost"},
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	if err != nil {
		return Loopback{}, err
	}
	return Loopback{
		TLS: tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key},
		PEM: pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}),
	}, nil
}
