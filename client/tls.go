package client

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"strings"

	"hinomi/internal/textfile"
)

const maxPEMFile = 4 << 20

// tlsConfig has no way to switch verification off.
func tlsConfig(config Config, authorities []byte) (*tls.Config, error) {
	settings := &tls.Config{MinVersion: tls.VersionTLS12}
	if config.CAFile != "" {
		settings.RootCAs = x509.NewCertPool()
		settings.RootCAs.AppendCertsFromPEM(authorities)
	}
	if config.CertFile != "" || config.KeyFile != "" {
		pair, err := readKeyPair(config.CertFile, cmp.Or(config.KeyFile, config.CertFile))
		if err != nil {
			return nil, fmt.Errorf("client certificate: %w", err)
		}
		settings.Certificates = []tls.Certificate{pair}
	}
	return settings, nil
}

// readAuthorities returns PEM. It also reads the DER that Windows exports as .cer.
func readAuthorities(path string) ([]byte, error) {
	if path == "" {
		return nil, nil
	}
	raw, err := textfile.ReadBytes(path, maxPEMFile)
	if err != nil {
		return nil, err
	}
	if _, err := x509.ParseCertificate(raw); err == nil {
		return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: raw}), nil
	}
	text, err := textfile.Decode(raw)
	if err != nil || !x509.NewCertPool().AppendCertsFromPEM(unindent(text)) {
		return nil, fmt.Errorf("%s holds no certificate in PEM or DER form", path)
	}
	return unindent(text), nil
}

func readKeyPair(certFile, keyFile string) (tls.Certificate, error) {
	if certFile == "" {
		return tls.Certificate{}, errors.New("a key is given without its certificate")
	}
	certificate, err := textfile.Read(certFile, maxPEMFile)
	if err != nil {
		return tls.Certificate{}, err
	}
	key, err := textfile.Read(keyFile, maxPEMFile)
	if err != nil {
		return tls.Certificate{}, err
	}
	return tls.X509KeyPair(unindent(certificate), unindent(key))
}

// unindent repairs PEM that was pasted from a mail or a manual.
func unindent(text string) []byte {
	var clean []byte
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			clean = append(clean, line+"\n"...)
		}
	}
	return clean
}
