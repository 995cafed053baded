// Package media carries a call's sound: G.711 over RTP, to and from the headset and the tape.
package media

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/pion/sdp/v3"

	"hinomi/internal/base/phrase"
)

// The payload types of G.711.
const (
	pcmu = 0
	pcma = 8
)

// ErrNoG711 is the fault of a description that we cannot take.
var ErrNoG711 = phrase.New("no plain G.711 audio")

// Peer is what the far end's session description says.
type Peer struct {
	Addr      netip.AddrPort `json:"addr"`
	Payload   uint8          `json:"payload"`
	Direction string         `json:"direction,omitempty"`
	// The streams that we decline, which an answer must list in their order (RFC 3264, 6).
	Before []string `json:"before,omitempty"`
	After  []string `json:"after,omitempty"`
}

func (p Peer) listens() bool {
	return p.Addr.IsValid() && !p.Addr.Addr().IsUnspecified() && p.Direction != "sendonly" && p.Direction != "inactive"
}

// ReadSDP takes the first stream that offers G.711.
func ReadSDP(body []byte) (peer Peer, err error) {
	var description sdp.SessionDescription
	if err := description.UnmarshalString(strings.TrimSpace(string(body)) + "\r\n"); err != nil {
		return peer, err
	}
	declined := &peer.Before
	for _, m := range description.MediaDescriptions {
		name := m.MediaName
		index := slices.IndexFunc(name.Formats, func(format string) bool { return format == "0" || format == "8" })
		address := addressOf(m.ConnectionInformation, description.ConnectionInformation)
		profile := strings.Join(name.Protos, "/")
		if peer.Addr.IsValid() || name.Media != "audio" || profile != "RTP/AVP" || index < 0 || !address.IsValid() || name.Port.Value == 0 {
			*declined = append(*declined, fmt.Sprintf("m=%s 0 %s %s", name.Media, profile, strings.Join(name.Formats, " ")))
			continue
		}
		payload, _ := strconv.Atoi(name.Formats[index])
		peer.Addr = netip.AddrPortFrom(address, uint16(name.Port.Value))
		peer.Payload = uint8(payload)
		declined = &peer.After
		for _, attribute := range slices.Concat(description.Attributes, m.Attributes) {
			if _, err := sdp.NewDirection(attribute.Key); err == nil {
				peer.Direction = attribute.Key
			}
		}
	}
	if !peer.Addr.IsValid() {
		return Peer{}, ErrNoG711
	}
	return peer, nil
}

func addressOf(own, shared *sdp.ConnectionInformation) netip.Addr {
	if own == nil {
		own = shared
	}
	if own == nil || own.Address == nil {
		return netip.Addr{}
	}
	address, _ := netip.ParseAddr(strings.Trim(own.Address.Address, "[]"))
	return address.Unmap()
}

// WriteSDP returns our answer to peer or, for the zero Peer, our offer.
func WriteSDP(own netip.AddrPort, id, version uint32, peer Peer) []byte {
	address := "IN IP4 " + own.Addr().String()
	if own.Addr().Is6() {
		address = "IN IP6 " + own.Addr().WithZone("").String()
	}
	formats, maps := "0 8", []string{"a=rtpmap:0 PCMU/8000", "a=rtpmap:8 PCMA/8000"}
	if peer.Addr.IsValid() && peer.Payload == pcmu {
		formats, maps = "0", maps[:1]
	} else if peer.Addr.IsValid() {
		formats, maps = "8", maps[1:]
	}
	direction := "sendrecv"
	switch peer.Direction {
	case "sendonly":
		direction = "recvonly"
	case "recvonly":
		direction = "sendonly"
	case "inactive":
		direction = "inactive"
	}
	lines := slices.Concat([]string{"v=0", fmt.Sprintf("o=- %d %d %s", id, version, address), "s=-", "c=" + address, "t=0 0"}, peer.Before,
		[]string{fmt.Sprintf("m=audio %d RTP/AVP %s", own.Port(), formats)}, maps, []string{"a=ptime:20", "a=" + direction}, peer.After)
	return []byte(strings.Join(lines, "\r\n") + "\r\n")
}
