package endpoint

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"strings"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
)

const maxPEMFile = 4 << 20

// ReadAuthorities returns the certificates in a file as PEM, or nil for no path. It also reads the DER that Windows exports as .cer.
func ReadAuthorities(path string) ([]byte, error) {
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
		return nil, phrase.Errorf("%s holds no certificate in PEM or DER form", path)
	}
	return unindent(text), nil
}

// ReadKeyPair reads a certificate and its key as PEM, in any usual encoding.
func ReadKeyPair(certFile, keyFile string) (tls.Certificate, error) {
	if certFile == "" {
		return tls.Certificate{}, phrase.New("a key is given without its certificate")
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
		line = strings.TrimSpace(line)
		if line != "" {
			clean = append(clean, line+"\n"...)
		}
	}
	return clean
}
