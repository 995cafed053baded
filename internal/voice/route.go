package voice

import (
	"cmp"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"

	"hinomi/session"
)

const usualPort = 5060

var sentBy = regexp.MustCompile(`(?i)^SIP\s*/\s*2\.0\s*/\s*\S+\s+(\[[^\]]*\]|[^\s:;]+)\s*(?::\s*(\d+))?`)

// homeOf follows RFC 3261, 18.2.2, but answers to the source port of a UDP peer that is behind NAT.
func homeOf(via string, from flow) netip.AddrPort {
	parts := sentBy.FindStringSubmatch(via)
	if parts == nil {
		return from.Source
	}
	host, _ := netip.ParseAddr(strings.Trim(parts[1], "[]"))
	if _, hasRport := lookUp(via, "rport"); !from.TCP && (hasRport || host != from.Source.Addr()) {
		return from.Source
	}
	port, _ := strconv.ParseUint(parts[2], 10, 16) // there may be none
	return netip.AddrPortFrom(from.Source.Addr(), cmp.Or(uint16(port), usualPort))
}

// route returns the Request-URI and the Route headers of our next request in a dialog, and the URI of its first hop (RFC 3261, 12.2.1.1).
func (d *dialog) route() (target string, routes []string, hop string) {
	if len(d.Routes) == 0 {
		return d.Target, nil, d.Target
	}
	hop, _ = uriIn(d.Routes[0])
	if _, isLoose := lookUp(hop, "lr"); isLoose {
		return d.Target, d.Routes, hop
	}
	return hop, append(slices.Clone(d.Routes[1:]), "<"+d.Target+">"), hop
}

// flowTo returns the way to a hop. We look up no name and send nothing outside the allowed addresses, so for such a hop
// it is the way by which the far end last spoke.
func (l *Line) flowTo(d *dialog, hop string) flow {
	var uri sip.Uri
	if d.RemoteTag == "" && d.dialled != nil || sip.ParseUri(hop, &uri) != nil {
		return d.Flow
	}
	host, err := netip.ParseAddr(strings.Trim(cmp.Or(parameter(hop, "maddr"), uri.Host), "[]"))
	address := netip.AddrPortFrom(host.Unmap(), cmp.Or(uint16(uri.Port), usualPort))
	isKnown := address == d.Flow.Home || address == d.Flow.Source
	transport := strings.ToUpper(parameter(hop, "transport"))
	if transport == "" && isKnown {
		transport = d.Flow.transport()
	}
	switch {
	case err != nil || !l.settings.Lists(address.Addr()), !slices.Contains([]string{"", "UDP", "TCP"}, transport):
		return d.Flow
	case isKnown && transport == d.Flow.transport() && d.Flow.TCP:
		return d.Flow
	}
	return flow{TCP: transport == "TCP", Home: address}
}

// outgoing is a request of ours, with its way.
type outgoing struct {
	*sip.Request
	flow flow
}

// newRequest returns our next request in a dialog.
func (l *Line) newRequest(d *dialog, method sip.RequestMethod, headers ...string) outgoing {
	target, routes, hop := d.route()
	way := l.flowTo(d, hop)
	var uri sip.Uri
	if sip.ParseUri(target, &uri) != nil {
		uri = sip.Uri{Scheme: "sip", Host: way.Home.Addr().String(), Port: int(way.Home.Port())}
	}
	r := sip.NewRequest(method, uri)
	r.SetTransport(way.transport())
	r.AppendHeader(&sip.ViaHeader{
		ProtocolName: "SIP", ProtocolVersion: "2.0", Transport: way.transport(),
		Host: l.network.own(way.Home.Addr()).String(), Port: int(l.settings.Listen.Port()),
		Params: sip.HeaderParams{{K: "branch", V: sip.GenerateBranch()}},
	})
	for _, route := range routes {
		addHeaders(r, "Route", route)
	}
	if method != sip.ACK {
		d.localSeq++
	}
	addHeaders(r, "Max-Forwards", "70", "To", d.Remote, "From", d.Local+";tag="+d.Tag, "Call-ID", d.CallID)
	r.AppendHeader(&sip.CSeqHeader{SeqNo: d.localSeq, MethodName: method})
	addHeaders(r, headers...)
	r.SetBody(nil)
	return outgoing{r, way}
}

// acknowledge sends the ACK for a 2xx to an INVITE of ours, and returns what sends it again.
func (l *Line) acknowledge(d *dialog, invite outgoing) (again func()) {
	ack := l.newRequest(d, sip.ACK)
	ack.CSeq().SeqNo = invite.CSeq().SeqNo
	l.note(d, session.FrameOut, ack.Request)
	raw := []byte(ack.String())
	again = func() { l.network.send(ack.flow, raw) }
	again()
	return again
}
