package media

import (
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
)

// through sends numbered frames, each delayed by so many frames, and returns the numbers that are played.
func through(count int, delay func(i int) int) (played []int) {
	var buffer jitterBuffer
	arrivals := map[int][]int{}
	for i := range count {
		at := i + delay(i)
		arrivals[at] = append(arrivals[at], i)
	}
	for tick := range count + 40 {
		for _, i := range arrivals[tick] {
			buffer.put(uint32((i-20)*frameLength), slices.Repeat([]int16{int16(i + 1)}, frameLength)) // the timestamp wraps
		}
		if f := buffer.take(); f[0] != 0 {
			played = append(played, int(f[0]))
		}
	}
	return played
}

func TestJitterWithinTheDelayLosesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	if played := through(500, func(int) int { return random.IntN(4) }); len(played) != 500 || !slices.IsSorted(played) {
		t.Errorf("%v", played)
	}
}

func TestALineThatTurnsSlowerOrFasterIsFollowed(t *testing.T) {
	for name, delay := range map[string]func(int) int{
		"slower": func(i int) int { return 10 * min(1, i/100) },
		"faster": func(i int) int { return max(0, 30-i/10) },
	} {
		if played := through(500, delay); len(played) < 470 || !slices.IsSorted(played) || played[len(played)-1] != 500 {
			t.Errorf("%s: %v", name, played)
		}
	}
}

func TestTheAnswerMirrorsTheOffer(t *testing.T) {
	peer, err := ReadSDP([]byte("v=0\no=- 1 1 IN IP6 2001:db8::1\ns=-\nc=IN IP6 2001:db8::1\nt=0 0\nm=video 5000 RTP/AVP 99\nm=audio 4000 RTP/AVP 97 8 0\na=sendonly\n"), netip.Addr{})
	answer := string(Description{Own: netip.MustParseAddrPort("[2001:db8::2]:16384"), Peer: peer}.Bytes())
	if err != nil || peer.listens() || !strings.Contains(answer, "m=video 0 RTP/AVP 99\r\nm=audio 16384 RTP/AVP 8\r\n") || !strings.HasSuffix(answer, "a=recvonly\r\n") {
		t.Errorf("%v\n%s", err, answer)
	}
}

func TestAnyOfferWithG711IsAnswered(t *testing.T) {
	const c = "c=IN IP4 192.0.2.1|"
	for _, try := range []struct{ offer, to, control, answer string }{
		{c + "m=audio 4000 RTP/AVP 0 8|m=image 4002 udptl t38|a=T38FaxVersion:0|a=inactive", "192.0.2.1:4000", "192.0.2.1:4001", "RTP/AVP 0|a=rtpmap:0 PCMU/8000|a=ptime:20|a=sendrecv|m=image 0 udptl t38|"},
		{c + "m=image 4002 udptl t38|c=IN IP4 192.0.2.7|m=audio 4000/2 RTP/AVP 8", "192.0.2.1:4000", "192.0.2.1:4001", "m=image 0 udptl t38|m=audio 9 RTP/AVP 8|"},
		{"a=sendonly|x=?|nonsense|" + c + "b=YZ:1|m=audio  4000  RTP/AVPF  0 |a=recvonly|k=", "192.0.2.1:4000", "192.0.2.1:4001", "RTP/AVPF 0|a=rtpmap:0 PCMU/8000|a=ptime:20|a=sendonly|"},
		{c + "m=audio 4000 RTP/AVP 99 98 101 100|a=rtpmap:99 PCMU/16000|a=rtpmap:98 pcma/8000/1|a=rtpmap:101 telephone-event/16000|a=rtpmap:100 telephone-event/8000|a=rtcp:5000 IN IP4 192.0.2.2",
			"192.0.2.1:4000", "192.0.2.2:5000", "RTP/AVP 98 100|a=rtpmap:98 PCMA/8000|a=rtpmap:100 telephone-event/8000|a=fmtp:100 0-15|"},
		{c + "m=audio 4000 RTP/SAVP 0|m=audio 0 RTP/AVP 0|m=audio 4004 RTP/AVP 0|c=IN IP4 192.0.2.3/127|b=RS:0|b=RR:0", "192.0.2.3:4004", "invalid AddrPort", "m=audio 0 RTP/SAVP 0|m=audio 0 RTP/AVP 0|m=audio 9 "},
		{"c=IN IP4 phone.example|m=audio 4000 RTP/AVP 0", "192.0.2.9:4000", "192.0.2.9:4001", "m=audio 9 RTP/AVP 0|"},
		{c + "m=audio 4000 RTP/AVP 97|a=rtpmap:97 AMR/8000|m=", "", "", ""},
	} {
		peer, err := ReadSDP([]byte(strings.ReplaceAll(try.offer, "|", "\r\n")), netip.MustParseAddr("192.0.2.9"))
		answer := strings.ReplaceAll(string(Description{Own: netip.MustParseAddrPort("192.0.2.5:9"), Peer: peer}.Bytes()), "\r\n", "|")
		if try.to == "" && err == nil || try.to != "" && (peer.Addr.String() != try.to || peer.Control.String() != try.control || !strings.Contains(answer, try.answer)) {
			t.Errorf("%s: %v, %+v\n%s", try.offer, err, peer, answer)
		}
	}
}

func TestTheHeadsetsDelayStaysShortWhenItsClockIsSlow(t *testing.T) {
	var h Headset
	for range 1000 {
		h.exchange(frame{1})
	}
	if len(h.ear.samples) > mostDelay+frameLength {
		t.Errorf("%d samples wait", len(h.ear.samples))
	}
}
