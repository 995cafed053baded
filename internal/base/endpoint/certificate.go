// Package endpoint has what one program needs to reach another over TLS: URLs, certificates and authorities.
// A URL may hold a credential, so no error repeats one.
package endpoint

import (
	"cmp"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"time"
)

// Certificate is for either end of a connection.
type Certificate struct {
	TLS    tls.Certificate
	PEM    []byte // the certificate alone, to be trusted as a CA
	KeyPEM []byte
}

// NewCertificate returns a self-signed certificate for loopback and hosts, valid for a year up to expiry.
func NewCertificate(expiry time.Time, hosts ...string) (c Certificate, err error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return c, err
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
	for _, host := range hosts {
		if address := net.ParseIP(host); address != nil {
			template.IPAddresses = append(template.IPAddresses, address)
		} else {
			template.DNSNames = append(template.DNSNames, host)
		}
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	if err != nil {
		return c, err
	}
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return c, err
	}
	return parse(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER}))
}

// ReadCertificate reads a certificate and its key, which may be in one file.
func ReadCertificate(certificateFile, keyFile string) (Certificate, error) {
	certificate, err := os.ReadFile(certificateFile)
	key, keyErr := os.ReadFile(keyFile)
	if err != nil || keyErr != nil {
		return Certificate{}, cmp.Or(err, keyErr)
	}
	return parse(certificate, key)
}

func parse(certificatePEM, keyPEM []byte) (c Certificate, err error) {
	c.KeyPEM = keyPEM
	c.TLS, err = tls.X509KeyPair(certificatePEM, keyPEM)
	for _, der := range c.TLS.Certificate { // never the key that may stand beside them
		c.PEM = append(c.PEM, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})...)
	}
	return c, err
}

// Server returns the settings of a server that shows the certificate.
func (c Certificate) Server() *tls.Config {
	return &tls.Config{MinVersion: tls.VersionTLS12, Certificates: []tls.Certificate{c.TLS}}
}
