// Package country tells whether an address is in Japan (TS-1022 4.3.2, 13.3), from a file that the trainer gives.
package country

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"go4.org/netipx"
)

// Carriers number their phones from this range behind their own NAT (RFC 6598).
var carrierNAT = netip.MustParsePrefix("100.64.0.0/10")

// Table holds Japan's addresses. It is never changed. In a nil Table every address is at home.
type Table struct {
	japan *netipx.IPSet
	// Whether the file has any of Japan's addresses of each version.
	HasIPv4, HasIPv6 bool
}

// IsAbroad reports whether a call from an address must be refused. One that cannot be judged is not: a private
// or invalid address, or one of a version that the table lacks.
func (t *Table) IsAbroad(address netip.Addr) bool {
	address = address.Unmap().WithZone("")
	switch {
	case t == nil, !address.IsGlobalUnicast(), address.IsPrivate(), carrierNAT.Contains(address):
		return false
	case address.Is4() && !t.HasIPv4, address.Is6() && !t.HasIPv6:
		return false
	}
	return !t.japan.Contains(address)
}

// Proxies are the addresses whose X-Forwarded-For and X-Forwarded-Proto are believed.
type Proxies []netip.Prefix

func (p Proxies) contains(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(proxy netip.Prefix) bool { return proxy.Contains(address) })
}

// Forwarded reports whether a request has come through one of the proxies.
func (p Proxies) Forwarded(r *http.Request) bool { return p.contains(readAddress(r.RemoteAddr)) }

// Source returns the address that a request comes from. Each proxy appends the one that it has seen, so the
// list is read from its end: all before the first address that is no proxy's is the sender's own claim.
func (p Proxies) Source(r *http.Request) netip.Addr {
	source := readAddress(r.RemoteAddr)
	forwarded := strings.FieldsFunc(strings.Join(r.Header.Values("X-Forwarded-For"), ","), func(r rune) bool { return r == ',' || r == ' ' })
	for _, entry := range slices.Backward(forwarded) {
		if !p.contains(source) {
			break
		}
		source = readAddress(entry)
	}
	return source
}

// readAddress takes one with a port or without, and returns the zero Addr for anything else.
func readAddress(text string) netip.Addr {
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		return withPort.Addr().Unmap()
	}
	address, _ := netip.ParseAddr(strings.Trim(text, "[]"))
	return address.Unmap()
}
