//go:build !windows

package endpoint

import (
	"net/http"
	"net/url"
)

// SystemProxy returns the proxy that the environment names for a request, or nil.
func SystemProxy(request *http.Request) (*url.URL, error) { return http.ProxyFromEnvironment(request) }
