package client

import (
	"bytes"
	"crypto/tls"
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func httpsOf(config Config) string {
	callee, _ := url.Parse(config.URLs[0])
	return "https://" + callee.Host
}

func TestPhotosComeOnlyFromWhereTheyMay(t *testing.T) {
	jpeg := append([]byte("\xff\xd8\xff"), make([]byte, 100_000)...)
	made := certificate(t, time.Hour)
	var visits atomic.Int32
	other := httpsOf(serve(t, made, &tls.Config{}, func(w http.ResponseWriter, _ *http.Request) { visits.Add(1); _, _ = w.Write(jpeg) }))
	config := serve(t, made, &tls.Config{}, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/photo":
			_, _ = w.Write(jpeg)
		case "/to":
			http.Redirect(w, r, r.URL.RawQuery, http.StatusFound)
		case "/loop":
			http.Redirect(w, r, "/loop", http.StatusFound)
		case "/page":
			_, _ = w.Write([]byte("<html>Sign in"))
		case "/announced":
			w.Header().Set("Content-Length", "50000001")
		case "/endless":
			for err := error(nil); err == nil; {
				_, err = w.Write(jpeg)
			}
		default:
			http.NotFound(w, r)
		}
	})
	callee := httpsOf(config)
	fetch := func(address string) error {
		var received int64
		content, err := newLink(t, config).FetchPhoto(t.Context(), address, func(so, _ int64) { received = so })
		if err == nil && (!bytes.Equal(content, jpeg) || received == 0) {
			t.Errorf("%s: got %d bytes, and progress to %d", address, len(content), received)
		}
		return err
	}
	for address, want := range map[string]error{
		callee + "/photo":       nil,
		callee + "/to?/photo":   nil,
		callee + "/gone":        ErrPhotoMissing,
		callee + "/page":        ErrPhotoMissing,
		callee + "/loop":        ErrPhotoMissing,
		callee + "/announced":   ErrPhotoTooLarge,
		callee + "/endless":     ErrPhotoTooLarge,
		other:                   ErrPhotoForbidden,
		callee + "/to?" + other: ErrPhotoForbidden,
		strings.Replace(other, "127.0.0.1", "localhost", 1): ErrPhotoForbidden,
		strings.Replace(callee, "https", "http", 1):         ErrPhotoForbidden,
		"photo.jpg": ErrPhotoForbidden,
	} {
		if err := fetch(address); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", address, err, want)
		}
	}
	var tunnels atomic.Int32
	config.Proxy = "http://u:p@" + proxy(t, &tunnels)
	if err := fetch(other); !errors.Is(err, ErrPhotoForbidden) || tunnels.Load()+visits.Load() > 0 {
		t.Errorf("through a proxy: %v, after %d tunnels and %d visits", err, tunnels.Load(), visits.Load())
	}
	config.PhotoHosts = []string{strings.TrimPrefix(other, "https://")}
	if err := fetch(other); err != nil || tunnels.Load() != 1 {
		t.Errorf("a listed host: %v, after %d tunnels", err, tunnels.Load())
	}
}

// No address here is dialled.
func TestWhichAddressesArePublic(t *testing.T) {
	for want, addresses := range map[bool]string{
		true:  "1.2.3.4 ::ffff:1.2.3.4 2400::1",
		false: "127.0.0.2 10.0.0.1 172.16.0.1 192.168.0.1 169.254.0.1 100.64.0.1 0.0.0.0 0.1.2.3 224.0.0.1 255.255.255.255 ::1 :: fe80::1 fd00::1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1::",
	} {
		for _, address := range strings.Fields(addresses) {
			if isPublic(netip.MustParseAddr(address)) != want {
				t.Errorf("%s: want %v", address, want)
			}
		}
	}
}
