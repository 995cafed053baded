package client

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"syscall"
	"time"

	"hinomi/internal/base/phrase"
)

const (
	maxPhoto     = 50_000_000
	maxRedirects = 5
	photoStall   = 20 * time.Second
	photoTimeout = 15 * time.Minute
)

// The errors of FetchPhoto that another try would not mend, and ErrPhotoMissing, which it might.
// No error holds the URL's path.
var (
	ErrPhotoForbidden = phrase.New("not HTTPS to the Callee's host, a listed host or a public address")
	ErrPhotoTooLarge  = phrase.New("larger than 50 MB")
	ErrPhotoMissing   = phrase.New("the server does not give the photo")
)

// ErrPhotoBrokeOff comes with the part of the photo that did arrive.
var ErrPhotoBrokeOff = phrase.New("the download broke off")

// FetchPhoto makes one try at a photo's URL, which comes from outside (5.11). progress gets the
// bytes so far and the total, or -1 if that is not known.
func (l *Link) FetchPhoto(ctx context.Context, address string, progress func(received, total int64)) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, photoTimeout)
	defer cancel()
	stall := time.AfterFunc(photoStall, cancel)
	defer stall.Stop()
	target, err := url.Parse(address)
	for range maxRedirects + 1 {
		if err != nil || target.Scheme != "https" || target.Hostname() == "" {
			return nil, ErrPhotoForbidden
		}
		response, fault := l.settings.Load().get(ctx, target)
		if fault != nil {
			return nil, fault
		}
		if response.StatusCode/100 != 3 {
			defer response.Body.Close()
			return readPhoto(response, func(received int64) {
				stall.Reset(photoStall)
				progress(received, response.ContentLength)
			})
		}
		_ = response.Body.Close()
		target, err = target.Parse(response.Header.Get("Location"))
	}
	return nil, phrase.Errorf("%w: more than %d redirects", ErrPhotoMissing, maxRedirects)
}

// get makes one request, over a connection of its own whose address has been checked.
func (s *settings) get(ctx context.Context, target *url.URL) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, target.String(), nil)
	if err != nil {
		return nil, ErrPhotoForbidden
	}
	transport := s.transport(new(net.Dialer).DialContext)
	transport.DisableKeepAlives, transport.DisableCompression = true, true
	transport.TLSClientConfig = s.tls.Clone()
	transport.TLSClientConfig.RootCAs = s.photoRoots()
	if !s.trusts(target) {
		transport.TLSClientConfig.Certificates = nil
		if err := s.confine(transport, request); err != nil {
			return nil, err
		}
	}
	response, err := transport.RoundTrip(request)
	if errors.Is(err, ErrPhotoForbidden) {
		return nil, ErrPhotoForbidden
	}
	if err != nil {
		return nil, phrase.New(diagnose(err, 0).Detail)
	}
	return response, nil
}

// trusts holds for a Callee's host, at its own port or 443, and for listed hosts.
func (s *settings) trusts(target *url.URL) bool {
	host := strings.ToLower(target.Hostname())
	port := cmp.Or(target.Port(), "443")
	for _, address := range s.URLs {
		if callee, err := url.Parse(address); err == nil && strings.ToLower(callee.Hostname()) == host && (port == "443" || port == callee.Port()) {
			return true
		}
	}
	return slices.ContainsFunc(s.PhotoHosts, func(listed string) bool {
		return strings.EqualFold(listed, host) || strings.EqualFold(listed, net.JoinHostPort(host, port))
	})
}

// confine lets request reach public addresses only, whatever its host's name resolves to.
func (s *settings) confine(transport *http.Transport, request *http.Request) error {
	proxy, err := s.proxy(request)
	if err != nil || proxy == nil {
		transport.Proxy = nil
		transport.DialContext = (&net.Dialer{Control: func(_, address string, _ syscall.RawConn) error {
			if peer, err := netip.ParseAddrPort(address); err != nil || !isPublic(peer.Addr()) {
				return ErrPhotoForbidden
			}
			return nil
		}}).DialContext
		return nil //nolint:nilerr // without a usable proxy, the direct way is checked
	}
	// A proxy would resolve the name again, so it is given the very address that we have checked.
	host := request.URL.Hostname()
	addresses, err := net.DefaultResolver.LookupNetIP(request.Context(), "ip", host)
	if err != nil {
		return phrase.Errorf("cannot look up %s; if only the proxy can, add it to callee.photo_hosts", host)
	}
	slices.SortFunc(addresses, func(a, b netip.Addr) int { return a.Unmap().Compare(b.Unmap()) }) // IPv4 first
	if !isPublic(addresses[0]) {
		return ErrPhotoForbidden
	}
	request.URL.Host = net.JoinHostPort(addresses[0].Unmap().String(), cmp.Or(request.URL.Port(), "443"))
	transport.Proxy = http.ProxyURL(proxy)
	transport.TLSClientConfig.ServerName = host
	return nil
}

// Ranges that netip calls global, but that are shared, reserved, or wrap another address.
var notPublic = strings.Fields(`0.0.0.0/8 100.64.0.0/10 192.0.0.0/24 192.0.2.0/24 192.88.99.0/24 198.18.0.0/15
	198.51.100.0/24 203.0.113.0/24 240.0.0.0/4 2001::/23 2001:db8::/32 2002::/16 3fff::/20`)

func isPublic(address netip.Addr) bool {
	address = address.Unmap()
	within := func(prefix string) bool { return netip.MustParsePrefix(prefix).Contains(address) }
	return address.IsGlobalUnicast() && !address.IsPrivate() && (address.Is4() || within("2000::/3")) && !slices.ContainsFunc(notPublic, within)
}

func readPhoto(response *http.Response, progress func(received int64)) ([]byte, error) {
	switch code := response.StatusCode; {
	case code/100 == 4 && code != http.StatusRequestTimeout && code != http.StatusTooManyRequests:
		return nil, phrase.Errorf("%w: %s", ErrPhotoMissing, httpStatusText(code))
	case code != http.StatusOK:
		return nil, phrase.New(httpStatusText(code))
	case response.ContentLength > maxPhoto:
		return nil, ErrPhotoTooLarge
	}
	var content bytes.Buffer
	for body := io.LimitReader(response.Body, maxPhoto+1); ; {
		progress(int64(content.Len()))
		// CopyN gives EOF at the true end only; a body that is cut short gives another error.
		if _, err := io.CopyN(&content, body, 32<<10); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return content.Bytes(), ErrPhotoBrokeOff
		}
	}
	if content.Len() > maxPhoto {
		return nil, ErrPhotoTooLarge
	}
	if content.Len() == 0 || strings.HasPrefix(http.DetectContentType(content.Bytes()), "text/html") {
		return nil, phrase.Errorf("%w: it sent a web page or nothing", ErrPhotoMissing)
	}
	return content.Bytes(), nil
}
