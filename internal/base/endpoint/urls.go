package endpoint

import (
	"net/url"

	"hinomi/internal/base/phrase"
)

// CheckCallee says what is wrong with a Callee's URL.
func CheckCallee(address string) error {
	parsed, err := url.Parse(address)
	switch {
	case err != nil || parsed.Hostname() == "":
		return phrase.New("the Callee URL must have the form wss://host/path")
	case parsed.Scheme != "wss":
		return phrase.Errorf("the Callee URL must start with wss://, not %s://, as TS-1022 requires TLS", parsed.Scheme)
	}
	return nil
}

// Proxy parses an HTTP proxy's URL.
func Proxy(address string) (*url.URL, error) {
	proxy, err := url.Parse(address)
	if err != nil || proxy.Hostname() == "" || proxy.Scheme != "http" && proxy.Scheme != "https" {
		return nil, phrase.New("the proxy must have the form http://host:port")
	}
	return proxy, nil
}

// DrillPath is the path of the URL at which hinomi-drill rings a terminal for a drill.
const DrillPath = "/hinomi-drill"

// IsDrill reports whether a Callee's URL is hinomi-drill's.
func IsDrill(address string) bool {
	parsed, err := url.Parse(address)
	return err == nil && parsed.Path == DrillPath
}
