package web

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"hinomi/internal/base/phrase"
	"hinomi/internal/gateway"
)

var (
	errPlayed = phrase.New("a scenario plays this caller")
	errAbroad = phrase.New("NET119 cannot be used from abroad")
)

// visit is a request with the phone that its URL stands for.
type visit struct {
	phone      *gateway.Phone
	callBackTo string
}

// open finds a request's user (4.3.2). A call that is under way goes on wherever its phone's address has moved.
func (s *Site) open(r *http.Request) (v visit, err error) {
	err = gateway.ErrUnknownURL // if the gateway has stopped
	s.Stage.Gateway.Do(func() {
		v.phone, v.callBackTo, err = s.Stage.Gateway.Open(r.PathValue("token"))
		switch {
		case err != nil:
		case !slices.Contains(s.Phones, v.phone):
			err = errPlayed
		case !v.phone.View().Phase.Live() && s.Japan.IsAbroad(s.Proxies.Source(r)):
			err = errAbroad
		}
	})
	return v, err
}

// admit reports whether the URL is good, and has answered the request if not.
func (s *Site) admit(w http.ResponseWriter, r *http.Request) (visit, bool) {
	v, err := s.open(r)
	if err != nil {
		http.Error(w, languageOf(r).Why(err), http.StatusForbidden)
	}
	return v, err == nil
}

// isSecure counts loopback as encrypted, as browsers do. A listed proxy says how the phone has reached it.
func (s *Site) isSecure(r *http.Request) bool {
	if scheme := r.Header.Get("X-Forwarded-Proto"); scheme != "" && s.Proxies.Forwarded(r) {
		return strings.EqualFold(scheme, "https")
	}
	source, _ := netip.ParseAddrPort(r.RemoteAddr)
	return r.TLS != nil || source.Addr().IsLoopback()
}
