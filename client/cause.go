package client

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
)

// Cause is why the link is down, in terms of what someone can do about it.
type Cause string

// The causes.
const (
	NoRoute           Cause = "no route"           // no such host, refused, or no answer
	Certificate       Cause = "certificate"        // the Callee's certificate is not trusted
	Expired           Cause = "expired"            // it is out of date, or our clock is wrong
	ClientCertificate Cause = "client certificate" // the Callee refuses ours, or wants one
	Handshake         Cause = "handshake"          // no TLS 1.2 or later in common
	Credential        Cause = "credential"         // the Callee refuses the URL or our address
	NotDialled        Cause = "not dialled"        // the credential or a certificate cannot be read on this machine
	Proxy             Cause = "proxy"              // the proxy is out of reach or refuses us
	Unavailable       Cause = "unavailable"        // the server answers, but not as a Callee
	Silent            Cause = "silent"             // the link stopped answering pings
	Dropped           Cause = "dropped"            // the link was closed
)

type proxyRefusal int

func (p proxyRefusal) Error() string { return "the proxy answered " + httpStatusText(int(p)) }

func httpStatusText(code int) string { return fmt.Sprintf("HTTP %d %s", code, http.StatusText(code)) }

// diagnose never uses the text of err itself, which holds the URL.
func diagnose(err error, httpStatus int) Status {
	down := func(cause Cause, detail string) Status { return Status{Cause: cause, Detail: detail} }
	switch httpStatus {
	case 0:
	case http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound:
		return down(Credential, httpStatusText(httpStatus))
	default:
		return down(Unavailable, httpStatusText(httpStatus))
	}
	if refusal, ok := errors.AsType[proxyRefusal](err); ok {
		return down(Proxy, refusal.Error())
	}
	network, isNetwork := errors.AsType[*net.OpError](err)
	if isNetwork && network.Op == "proxyconnect" {
		return down(Proxy, network.Err.Error())
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return down(Expired, "the certificate is valid from "+invalid.Cert.NotBefore.Format("2006-01-02")+
			" to "+invalid.Cert.NotAfter.Format("2006-01-02"))
	}
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return down(Certificate, untrusted.Err.Error())
	}
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	switch {
	case notTLS, errors.Is(err, http.ErrSchemeMismatch):
		return down(Handshake, "the server does not speak TLS")
	case isNetwork && network.Op == "remote error" && strings.Contains(network.Err.Error(), "certificate"):
		return down(ClientCertificate, network.Err.Error())
	case isNetwork && network.Op == "remote error":
		return down(Handshake, network.Err.Error())
	case isNetwork && network.Op == "dial":
		return down(NoRoute, network.Error())
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		return down(NoRoute, "no answer in time")
	case strings.Contains(err.Error(), "tls: server selected unsupported protocol version"):
		return down(Handshake, "the server offers only a TLS version below 1.2")
	}
	return down(Dropped, "the connection was closed before an answer")
}
