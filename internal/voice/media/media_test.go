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
			buffer.put(1, uint32((i-20)*frameLength), slices.Repeat([]int16{int16(i + 1)}, frameLength)) // the timestamp wraps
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
	peer, err := ReadSDP([]byte("v=0\no=- 1 1 IN IP6 2001:db8::1\ns=-\nc=IN IP6 2001:db8::1\nt=0 0\nm=video 5000 RTP/AVP 99\nm=audio 4000 RTP/AVP 97 8 0\na=sendonly\n"))
	answer := string(WriteSDP(netip.MustParseAddrPort("[2001:db8::2]:16384"), 1, 1, peer))
	if err != nil || peer.listens() || !strings.Contains(answer, "m=video 0 RTP/AVP 99\r\nm=audio 16384 RTP/AVP 8\r\n") || !strings.HasSuffix(answer, "a=recvonly\r\n") {
		t.Errorf("%v\n%s", err, answer)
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
