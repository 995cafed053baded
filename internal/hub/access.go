package hub

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/text/unicode/norm"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
)

// ServerName is in every hub's own certificate, so that the certificate holds at any address.
const ServerName = "hinomi-hub"

// Access says where a hub is, and how it is known.
type Access struct {
	Addresses   []string `json:"addresses"`
	Certificate []byte   `json:"certificate,omitempty"` // in DER: the only one trusted. For a center's own NATS it is the authority's, or empty for the system's
	OwnNATS     bool     `json:"own_nats,omitempty"`
	Credentials string   `json:"credentials,omitempty"` // this machine's file for that NATS
}

// ErrRefused says that the hub does not let a desk in.
var ErrRefused = phrase.New("the hub refuses this desk; it may have been revoked")

// Dial connects over TLS. A center's own NATS gets the credentials in place of signIn. The connection is never made again by itself.
func (a Access) Dial(id string, signIn nats.Option, more ...nats.Option) (*nats.Conn, error) {
	secure := &tls.Config{MinVersion: tls.VersionTLS12}
	if len(a.Certificate) > 0 {
		certificate, err := x509.ParseCertificate(a.Certificate)
		if err != nil {
			return nil, err
		}
		secure.RootCAs = x509.NewCertPool()
		secure.RootCAs.AddCert(certificate)
	}
	options := []nats.Option{
		nats.Secure(secure), nats.CustomInboxPrefix(InboxPrefix(id)), nats.NoReconnect(), nats.IgnoreDiscoveredServers(),
		nats.Timeout(2 * time.Second), nats.PingInterval(2 * time.Second), nats.MaxPingsOutstanding(2), nats.FlusherTimeout(5 * time.Second),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // or it would print them; each request has its own
	}
	if a.OwnNATS {
		var err error
		if signIn, err = credentialsIn(a.Credentials); err != nil {
			return nil, err
		}
	} else {
		secure.ServerName = ServerName
		options = append(options, nats.TLSHandshakeFirst())
	}
	connection, err := nats.Connect(strings.Join(a.Addresses, ","), append(append(options, signIn), more...)...)
	if _, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err); isUntrusted {
		return nil, phrase.Errorf("this is not the hub that the invitation came from: %w", err)
	}
	switch {
	case errors.Is(err, nats.ErrAuthorization):
		return nil, ErrRefused
	case errors.Is(err, nats.ErrNoServers):
		return nil, phrase.Errorf("no hub is running at %s", strings.Join(a.Addresses, ", "))
	case err != nil:
		return nil, phrase.Errorf("cannot reach the hub at %s: %w", strings.Join(a.Addresses, ", "), err)
	}
	return connection, nil
}

// credentialsIn reads a NATS credentials file or a seed. With no file, that NATS must let anyone in.
func credentialsIn(path string) (nats.Option, error) {
	if path == "" {
		return func(*nats.Options) error { return nil }, nil
	}
	text, err := textfile.Read(path, 64<<10)
	if err != nil || strings.Contains(text, "NATS USER JWT") {
		return nats.UserCredentials(path), err
	}
	return nats.NkeyOptionFromSeed(path)
}

// Request sends a message and reads the Answer. Its Fault becomes the error.
func Request(ctx context.Context, connection *nats.Conn, message *nats.Msg) (answer Answer, err error) {
	const patience = 5 * time.Second
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	reply, err := connection.RequestMsgWithContext(ctx, message)
	if err != nil {
		return answer, phrase.Errorf("there is no answer: %w", err)
	}
	if err = json.Unmarshal(reply.Data, &answer); err == nil && answer.Fault != "" {
		err = phrase.Errorf("%s", answer.Fault)
	}
	return answer, err
}

// Respond sends an Answer. The asker's patience covers one that is lost.
func Respond(message *nats.Msg, answer Answer, fault error) {
	if fault != nil {
		answer = Answer{Fault: fault.Error()}
	}
	data, _ := json.Marshal(answer) // its times came from RFC 3339
	_ = message.Respond(data)
}

const invitationPrefix = "hinomi1-"

// Invitation lets one desk join, until it expires.
type Invitation struct {
	Access
	Token Token `json:"token"`
}

// Token is "ID.EXPIRY.PROOF". Only the hub can make the proof.
type Token string

// ID tells one invitation from another.
func (t Token) ID() string {
	id, _, _ := strings.Cut(string(t), ".")
	return id
}

// Expiry returns when the invitation stops working.
func (t Token) Expiry() time.Time {
	_, rest, _ := strings.Cut(string(t), ".")
	digits, _, _ := strings.Cut(rest, ".")
	seconds, _ := strconv.ParseInt(digits, 10, 64) // one without a time has expired
	return time.Unix(seconds, 0)
}

// ErrExpired refuses an invitation.
var ErrExpired = phrase.New("this invitation has expired; ask for a new one")

// String returns the invitation as one line with no spaces.
func (i Invitation) String() string {
	i.Credentials = ""
	encoded, _ := json.Marshal(i) // it has only strings and bytes
	return invitationPrefix + base64.RawURLEncoding.EncodeToString(encoded)
}

// ParseInvitation forgives the line breaks and quotes that a mail adds.
func ParseInvitation(text string) (i Invitation, err error) {
	text = strings.Trim(strings.Join(strings.Fields(norm.NFKC.String(text)), ""), "\ufeff\"'")
	encoded, hasPrefix := strings.CutPrefix(text, invitationPrefix)
	if !hasPrefix {
		return i, phrase.New(`an invitation is the one line that "hinomi-hub invite" prints, and starts with hinomi1-`)
	}
	decoded, err := base64.RawURLEncoding.DecodeString(encoded)
	if err != nil || json.Unmarshal(decoded, &i) != nil || len(i.Addresses) == 0 {
		return Invitation{}, phrase.New("this invitation is cut short or mistyped")
	}
	i.Credentials = ""
	return i, nil
}
