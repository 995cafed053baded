package country

import (
	"net/http"
	"net/netip"
	"strings"
	"testing"
)

// The ranges are those set aside for documentation, and their countries are invented.
const delegation = `# an invented registry
2|apnic|20260101|5|19830613|20260101|+1000
apnic|*|ipv4|*|3|summary
apnic|JP|asn|64496|1|20000101|allocated
apnic|JP|ipv4|203.0.113.0|96|20000101|allocated|A91-1
apnic|AU|ipv4|198.51.100.0|256|20000101|assigned
apnic||ipv4|192.0.2.0|256||available
apnic|JP|ipv6|2001:db8::|48|20000101|allocated
`

func TestEachFormOfTheFileGivesTheSameTable(t *testing.T) {
	for name, text := range map[string]string{
		"a delegation": delegation,
		"a list":       "日本の範囲 2026-01-01\r\n\r\n203.0.113.0/26\r\n２０３．０．１１３．６４ ～ 203.0.113.94 # 支所\r\n203.0.113.95\r\n2001:DB8::/48\r\n",
		"a table":      "start,end,country\n\"203.0.113.0\",\"203.0.113.95\",\"JP\"\n198.51.100.0;198.51.100.255;AU\n2001:db8::/48\t日本\n",
	} {
		table, err := parse(text)
		if err != nil {
			t.Fatal(name, err)
		}
		for address, abroad := range map[string]bool{
			"203.0.113.0": false, "::ffff:203.0.113.95": false, "203.0.113.96": true, "198.51.100.7": true, "192.0.2.1": true,
			"2001:db8:0:ffff::1": false, "2001:db8:1::1": true,
			"10.1.2.3": false, "127.0.0.1": false, "100.64.0.1": false, "fd00::1": false, "fe80::1%eth0": false,
		} {
			if table.IsAbroad(netip.MustParseAddr(address)) != abroad {
				t.Errorf("%s: %s", name, address)
			}
		}
	}
}

func TestAFaultyFileIsNamedAndAnUnknownVersionIsNotRefused(t *testing.T) {
	for text, want := range map[string]string{
		"203.0.113.0/24\n203.0.113.300":            "line 2",
		"203.0.113.9-2001:db8::1":                  "line 1",
		"203.0.113.0/24\n203.0.113.0/33,JP":        "line 2",
		"apnic|JP|ipv4|255.255.255.0|512|20000101": "line 1",
		"198.51.100.0/24,AU":                       "no range in Japan",
		"":                                         "no range in Japan",
	} {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", text, err)
		}
	}
	if table, _ := parse("203.0.113.0/24"); table.IsAbroad(netip.MustParseAddr("2001:db8::1")) || table.HasIPv6 {
		t.Error("an IPv6 caller is refused by a table with no IPv6")
	}
}

func TestOnlyAListedProxyIsBelieved(t *testing.T) {
	proxies := Proxies{netip.MustParsePrefix("10.0.0.0/24")}
	for _, c := range [][3]string{
		{"198.51.100.7:1", "203.0.113.1", "198.51.100.7"},
		{"10.0.0.1:1", "198.51.100.7", "198.51.100.7"},
		{"10.0.0.1:1", "203.0.113.1, 198.51.100.7:80, 10.0.0.2", "198.51.100.7"},
		{"[::ffff:10.0.0.1]:1", "[2001:db8::1]", "2001:db8::1"},
		{"10.0.0.1:1", "", "10.0.0.1"},
	} {
		if got := proxies.Source(&http.Request{RemoteAddr: c[0], Header: http.Header{"X-Forwarded-For": {c[1]}}}); got.String() != c[2] {
			t.Errorf("%q gives %s", c, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(delegation)
	f.Fuzz(func(t *testing.T, text string) {
		if table, err := parse(text); err == nil && table.IsAbroad(netip.MustParseAddr("192.168.0.1")) {
			t.Error("a private address is abroad")
		}
	})
}
