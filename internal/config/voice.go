package config

import (
	"fmt"
	"net/netip"
	"strings"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/telephone"
	"hinomi/internal/text/textfold"
)

// RTPPorts is the size of the range that starts at voice.rtp_port.
const RTPPorts = 1000

// Voice says where voice calls come in. Without Listen there are none.
type Voice struct {
	Listen     string   `toml:"listen"`
	Allow      []string `toml:"allow"`
	Number     string   `toml:"number"`
	Carrier    string   `toml:"carrier"`
	Earpiece   string   `toml:"earpiece"`
	Microphone string   `toml:"microphone"`
	MaxCalls   int      `toml:"max_calls"`
	RTPPort    int      `toml:"rtp_port"`
}

// Line is a Voice that has been read.
type Line struct {
	Listen   netip.AddrPort
	Allow    []netip.Prefix
	Number   string // in national form, or empty
	Carrier  string // for ParseCarrier, or empty
	MaxCalls int
	RTPPort  uint16
}

// Lists reports whether an address is a carrier's.
func (l Line) Lists(address netip.Addr) bool {
	for _, prefix := range l.Allow {
		if prefix.Contains(address.WithZone("")) {
			return true
		}
	}
	return false
}

// ParseRange reads a range of IP addresses, or one address as a range of its own.
func ParseRange(text string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(text); err == nil {
		return address.Prefix(address.BitLen())
	}
	return netip.ParsePrefix(text)
}

// ParseCarrier reads tcp://address:port or udp://address:port.
func ParseCarrier(text string) (address netip.AddrPort, tcp bool, err error) {
	scheme, rest, _ := strings.Cut(text, "://")
	address, err = netip.ParseAddrPort(rest)
	if err != nil || scheme != "tcp" && scheme != "udp" {
		return address, false, phrase.New("must be tcp:// or udp://, an IP address and a port")
	}
	return address, scheme == "tcp", nil
}

// Line leaves out what Check would report.
func (v Voice) Line() Line { return v.check(func(bool, string, string) {}) }

func (v Voice) check(expect func(holds bool, key, problem string)) Line {
	line := Line{MaxCalls: v.MaxCalls, RTPPort: uint16(v.RTPPort), Carrier: textfold.Code(v.Carrier)}
	listen := textfold.Code(v.Listen)
	if strings.HasPrefix(listen, ":") {
		listen = "0.0.0.0" + listen
	}
	line.Listen, _ = netip.ParseAddrPort(strings.Replace(listen, "localhost:", "127.0.0.1:", 1))
	expect(v.Listen == "" || line.Listen.Port() != 0, "voice.listen", "must be an IP address of this machine and a port, such as 192.0.2.234:5060")
	expect(v.Listen == "" || len(v.Allow) > 0, "voice.allow", "must list the carriers' addresses, such as 192.0.2.0/24")
	expect(v.Listen != "" || len(v.Allow) == 0, "voice.listen", "is needed, for voice calls to be taken")
	for _, entry := range v.Allow {
		prefix, err := ParseRange(textfold.Code(entry))
		expect(err == nil, "voice.allow", fmt.Sprintf("%q is neither an IP address nor a range such as 192.0.2.0/24", entry))
		line.Allow = append(line.Allow, prefix)
	}
	line.Number, _ = telephone.Parse(v.Number)
	expect(v.Number == "" || line.Number != "", "voice.number", "must be the center's telephone number, with its area code")
	if carrier, _, err := ParseCarrier(line.Carrier); v.Carrier != "" && err != nil {
		expect(false, "voice.carrier", err.Error())
	} else if v.Carrier != "" {
		expect(line.Lists(carrier.Addr()), "voice.carrier", "must be in voice.allow, or its answers would be refused")
	}
	expect(v.MaxCalls >= 1 && v.MaxCalls <= 200, "voice.max_calls", "must be from 1 to 200")
	expect(v.RTPPort >= 1024 && v.RTPPort <= 65536-RTPPorts && v.RTPPort%2 == 0, "voice.rtp_port", "must be an even port from 1024 to 64536")
	return line
}
