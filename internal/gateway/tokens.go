package gateway

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
)

// The paths of the gateway's URLs.
const (
	CallPath  = "/call/"
	PhotoPath = "/photos/"
)

const callBackLife = 3 * time.Hour // 7.6

// The reasons for which a call URL does not open.
var (
	ErrUnknownURL = phrase.New("this call URL is not known")
	ErrStopped    = phrase.New("this user has left the service")
	ErrExpired    = phrase.New("this call-back URL has expired")
)

// Sign returns a token that only the holder of the secret can make. It may be called off the loop.
func (g *Gateway) Sign(parts ...string) string {
	mac := hmac.New(sha256.New, g.config.Secret)
	fmt.Fprintf(mac, "%q", parts)
	return hex.EncodeToString(mac.Sum(nil)[:16])
}

// Signed reports whether token is what Sign returns. It may be called off the loop.
func (g *Gateway) Signed(token string, parts ...string) bool {
	return hmac.Equal([]byte(token), []byte(g.Sign(parts...)))
}

// DeskToken returns what a center's desks give in their URL (4.4.4). It may be called off the loop.
func (g *Gateway) DeskToken(center string) string { return g.Sign("desk", center) }

func (p *Phone) token() string { return p.caller.Sign("call", p.caller.center.ID, p.user.Profile.UID) }

// URL returns the user's own call URL.
func (p *Phone) URL() string { return p.caller.config.PageURL + p.Path() }

// Path returns the path of that URL.
func (p *Phone) Path() string { return CallPath + p.token() }

// pages returns where the links in mails lead.
func (p *Phone) pages() string { return cmp.Or(p.pageURL, p.caller.config.PageURL) }

// callBackURL names the user, the center and the expiry, and signs them (7.6).
func (p *Phone) callBackURL(center string) string {
	g := p.caller
	claim := strings.Join([]string{p.user.Profile.UID, g.center.ID, center, strconv.FormatInt(g.Now().Add(callBackLife).Unix(), 10)}, ".")
	return p.pages() + CallPath + claim + "." + g.Sign("callback", claim)
}

// hasJustCalled reports whether the last words of a call may still be unread.
func (p *Phone) hasJustCalled() bool {
	const readingTime = 5 * time.Minute
	return p.call != nil && p.caller.Now().Sub(p.call.endedAt) < readingTime
}

// Open returns the phone that the last part of a call URL stands for (4.3.2) and, for a call-back
// URL, the center to ring. One that expires or is stopped during a call lasts to the call's end.
func (g *Gateway) Open(token string) (phone *Phone, callBackTo string, err error) {
	expired := false
	if parts := strings.Split(token, "."); len(parts) == 5 && g.Signed(parts[4], "callback", strings.Join(parts[:4], ".")) {
		expiry, _ := strconv.ParseInt(parts[3], 10, 64)
		token = g.Sign("call", parts[1], parts[0])
		callBackTo = parts[2]
		expired = g.Now().Unix() > expiry
	}
	phone = g.phones[token]
	switch {
	case phone == nil:
		return nil, "", ErrUnknownURL
	case phone.user.Stopped && !phone.inCall() && !phone.hasJustCalled():
		return nil, "", ErrStopped
	case expired && !phone.inCall():
		return nil, "", ErrExpired
	}
	return phone, callBackTo, nil
}
