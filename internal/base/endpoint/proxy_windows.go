package endpoint

import (
	"net/http"
	"net/netip"
	"net/url"
	"sync"
	"time"

	"github.com/mattn/go-ieproxy"
)

// Windows may search the network for a proxy script, which can take many seconds. A redial does not wait for that.
const (
	firstLookupPatience = time.Second
	lookupLife          = 30 * time.Second
)

// lookup is what Windows last said of one host.
type lookup struct {
	proxy     *url.URL
	startedAt time.Time
	answered  chan struct{} // closed at the first answer
}

var (
	lookupsMu sync.Mutex
	lookups   = map[url.URL]*lookup{}
	asking    sync.Mutex // ieproxy's settings are not safe for concurrent use
)

// SystemProxy returns the proxy that the environment or Windows' own settings name for a request, or nil.
func SystemProxy(request *http.Request) (*url.URL, error) {
	name := request.URL.Hostname()
	if address, _ := netip.ParseAddr(name); address.IsLoopback() || name == "localhost" {
		return nil, nil
	}
	host := url.URL{Scheme: request.URL.Scheme, Host: request.URL.Host, Path: "/"} // a proxy script must not see the credential
	lookupsMu.Lock()
	known := lookups[host]
	first := known == nil
	if first {
		known = &lookup{answered: make(chan struct{})}
		lookups[host] = known
	}
	if time.Since(known.startedAt) > lookupLife {
		known.startedAt = time.Now()
		go known.refresh(host, first)
	}
	patience := time.Until(known.startedAt.Add(firstLookupPatience))
	lookupsMu.Unlock()
	select {
	case <-known.answered:
	case <-time.After(patience):
	}
	lookupsMu.Lock()
	defer lookupsMu.Unlock()
	return known.proxy, nil
}

func (l *lookup) refresh(host url.URL, first bool) {
	asking.Lock()
	ieproxy.ReloadConf()
	proxy, _ := ieproxy.GetProxyFunc()(&http.Request{URL: &host}) // with a faulty setting, a direct link is the best try
	asking.Unlock()
	if proxy != nil && proxy.Scheme == "" {
		proxy.Scheme = "http"
	}
	lookupsMu.Lock()
	l.proxy = proxy
	lookupsMu.Unlock()
	if first {
		close(l.answered)
	}
}
