package client

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"

	"hinomi/internal/base/endpoint"
	"hinomi/internal/base/phrase"
)

// tlsConfig has no way to switch verification off.
func tlsConfig(config Config, authorities []byte) (*tls.Config, error) {
	settings := &tls.Config{MinVersion: tls.VersionTLS12}
	if config.CAFile != "" {
		settings.RootCAs = x509.NewCertPool()
		settings.RootCAs.AppendCertsFromPEM(authorities)
	}
	if config.CertFile != "" || config.KeyFile != "" {
		pair, err := endpoint.ReadKeyPair(config.CertFile, cmp.Or(config.KeyFile, config.CertFile))
		if err != nil {
			return nil, phrase.Errorf("client certificate: %w", err)
		}
		settings.Certificates = []tls.Certificate{pair}
	}
	return settings, nil
}
