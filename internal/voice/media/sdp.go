// Package media carries a call's sound: G.711 over RTP, to and from the headset and the tape.
package media

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"hinomi/internal/base/phrase"
)

// The payload types of G.711, and that under which we offer keypad tones, as TR-1065's appendix does.
const (
	pcmu        = 0
	pcma        = 8
	usualEvents = 96
)

// ErrNoG711 is the fault of a description that we cannot take.
var ErrNoG711 = phrase.New("no plain G.711 audio")

// Peer is what the far end's session description says. It is journalled: add fields, never rename one.
type Peer struct {
	Addr      netip.AddrPort `json:"addr"`
	Guessed   bool           `json:"guessed,omitempty"` // it gave a name or nothing, so its packets will show the address
	Control   netip.AddrPort `json:"control,omitzero"`  // for RTCP; zero if it wants none
	Profile   string         `json:"profile,omitempty"`
	Payload   uint8          `json:"payload"`
	ALaw      bool           `json:"a_law,omitempty"`  // under a dynamic payload type
	Events    uint8          `json:"events,omitempty"` // the payload type of telephone-event, or 0
	Direction string         `json:"direction,omitempty"`
	// The streams that we decline, which an answer must list in their order (RFC 3264, 6).
	Before []string `json:"before,omitempty"`
	After  []string `json:"after,omitempty"`
}

func (p Peer) isReachable() bool { return p.Addr.IsValid() && !p.Addr.Addr().IsUnspecified() }

func (p Peer) listens() bool {
	return p.isReachable() && p.Direction != "sendonly" && p.Direction != "inactive"
}

// Speaks reports whether the far end has said that it will send sound.
func (p Peer) Speaks() bool { return p.listens() && p.Direction != "recvonly" }

func (p Peer) usesALaw() bool { return p.ALaw || p.Payload == pcma }

// section is the lines of a description that belong to the session, or to one stream.
type section []string

// values returns what follows prefix in each line that has it.
func (s section) values(prefix string) (all []string) {
	for _, line := range s {
		if len(line) >= len(prefix) && strings.EqualFold(line[:len(prefix)], prefix) {
			all = append(all, strings.TrimSpace(line[len(prefix):]))
		}
	}
	return all
}

// ReadSDP takes the first stream that offers G.711. It reads only the lines that it needs, in any order, as one odd line
// must not cost a call. sender is where the description came from, for one that gives no IP address.
func ReadSDP(body []byte, sender netip.Addr) (peer Peer, err error) {
	sections := []section{nil}
	for _, line := range strings.FieldsFunc(string(body), func(c rune) bool { return c == '\r' || c == '\n' }) {
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "m=") {
			sections = append(sections, nil)
		}
		last := &sections[len(sections)-1]
		*last = append(*last, line)
	}
	var before []string
	for _, stream := range sections[1:] {
		fields := append(strings.Fields(stream[0][len("m="):]), "", "", "")
		formats := strings.Fields(strings.Join(fields[3:], " "))
		declined := fmt.Sprintf("m=%s 0 %s %s", fields[0], cmp.Or(fields[2], "RTP/AVP"), cmp.Or(strings.Join(formats, " "), "0"))
		if peer.Addr.IsValid() {
			peer.After = append(peer.After, declined)
			continue
		}
		peer = readStream(slices.Concat(stream, sections[0]), fields, formats, sender)
		peer.Before = before
		before = append(before, declined)
	}
	if !peer.Addr.IsValid() {
		return Peer{}, ErrNoG711
	}
	return peer, nil
}

// readStream returns the zero Peer for a stream that we cannot take. In lines, the stream's own come before the session's.
func readStream(lines section, fields, formats []string, sender netip.Addr) (peer Peer) {
	digits, _, _ := strings.Cut(fields[1], "/")
	port, _ := strconv.ParseUint(digits, 10, 16) // 0 is a stream that is switched off
	peer.Profile = strings.ToUpper(fields[2])
	isPlain := peer.Profile == "RTP/AVP" || peer.Profile == "RTP/AVPF"
	if !strings.EqualFold(fields[0], "audio") || !isPlain || port == 0 || port > 65535 || !peer.choose(lines, formats) {
		return Peer{}
	}
	address := addressIn(append(lines.values("c="), "")[0])
	peer.Guessed = !address.IsValid()
	peer.Addr = netip.AddrPortFrom(cmp.Or(address, sender), uint16(port))
	peer.Control = controlOf(lines, peer.Addr)
	for _, attribute := range slices.Backward(lines.values("a=")) {
		if attribute = strings.ToLower(attribute); slices.Contains([]string{"sendrecv", "sendonly", "recvonly", "inactive"}, attribute) {
			peer.Direction = attribute
		}
	}
	return peer
}

// choose takes the first format that is G.711, and the first that is keypad tones.
func (p *Peer) choose(lines section, formats []string) (found bool) {
	names := map[string]string{"0": "pcmu/8000", "8": "pcma/8000"}
	for _, mapping := range slices.Backward(lines.values("a=rtpmap:")) {
		if fields := strings.Fields(strings.ToLower(mapping)); len(fields) > 1 {
			names[fields[0]] = strings.TrimSuffix(fields[1], "/1")
		}
	}
	for _, format := range formats {
		payload, err := strconv.ParseUint(format, 10, 7)
		switch name := strings.TrimSuffix(names[format], "/8000"); {
		case err != nil:
		case !found && (name == "pcmu" || name == "pcma"):
			found = true
			p.Payload = uint8(payload)
			p.ALaw = name == "pcma"
		case name == "telephone-event" && p.Events == 0:
			p.Events = uint8(payload)
		}
	}
	return found
}

// addressIn reads the end of "IN IP4 192.0.2.1".
func addressIn(text string) netip.Addr {
	last, _, _ := strings.Cut(text[strings.LastIndexAny(text, " \t")+1:], "/")
	address, _ := netip.ParseAddr(strings.Trim(last, "[]"))
	return address.Unmap()
}

// controlOf follows RFC 3605, and RFC 3556 for an end that wants no RTCP.
func controlOf(lines section, sound netip.AddrPort) netip.AddrPort {
	if slices.Contains(lines.values("b=RS:"), "0") && slices.Contains(lines.values("b=RR:"), "0") {
		return netip.AddrPort{}
	}
	stated := append(lines.values("a=rtcp:"), "")[0]
	digits, _, _ := strings.Cut(stated, " ")
	port, _ := strconv.ParseUint(digits, 10, 16)
	return netip.AddrPortFrom(cmp.Or(addressIn(stated), sound.Addr()), cmp.Or(uint16(port), sound.Port()+1))
}

// Description is a session description of ours.
type Description struct {
	Own         netip.AddrPort
	ID, Version uint32
	Peer        Peer // zero before the first answer
	Role        Role
}

// Role says what a description is for.
type Role int

// The roles. An offer always asks for sound both ways, whatever the far end last asked for (RFC 6337, 5.3).
const (
	Answer  Role = iota
	Refresh      // an offer of what has been agreed
	Offer        // of all that we can do
)

// Bytes writes it out.
func (d Description) Bytes() []byte {
	address := "IN IP4 " + d.Own.Addr().String()
	if d.Own.Addr().Is6() {
		address = "IN IP6 " + d.Own.Addr().WithZone("").String()
	}
	direction := "sendrecv"
	if d.Role == Answer {
		direction = cmp.Or(map[string]string{"sendonly": "recvonly", "recvonly": "sendonly", "inactive": "inactive"}[d.Peer.Direction], direction)
	}
	formats, attributes := d.formats()
	lines := slices.Concat(
		[]string{"v=0", fmt.Sprintf("o=- %d %d %s", d.ID, d.Version, address), "s=-", "c=" + address, "t=0 0"},
		d.Peer.Before,
		[]string{fmt.Sprintf("m=audio %d %s %s", d.Own.Port(), cmp.Or(d.Peer.Profile, "RTP/AVP"), strings.Join(formats, " "))},
		attributes,
		[]string{"a=ptime:20", "a=" + direction},
		d.Peer.After,
	)
	return []byte(strings.Join(lines, "\r\n") + "\r\n")
}

// formats keeps the far end's numbers, which may not change within a session (RFC 3264, 8.3.2).
func (d Description) formats() (formats, attributes []string) {
	add := func(payload uint8, name string) {
		if number := fmt.Sprint(payload); !slices.Contains(formats, number) {
			formats = append(formats, number)
			attributes = append(attributes, fmt.Sprintf("a=rtpmap:%d %s/8000", payload, name))
		}
	}
	peer, events := d.Peer, d.Peer.Events
	if peer.usesALaw() {
		add(peer.Payload, "PCMA")
	} else {
		add(peer.Payload, "PCMU")
	}
	if d.Role == Offer {
		add(pcmu, "PCMU")
		add(pcma, "PCMA")
	}
	if !peer.Addr.IsValid() {
		events = usualEvents
	}
	if events != 0 {
		add(events, "telephone-event")
		attributes = append(attributes, fmt.Sprintf("a=fmtp:%d 0-15", events))
	}
	return formats, attributes
}
