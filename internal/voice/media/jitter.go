package media

import "time"

// Lengths in samples.
const (
	rate        = 8000
	frameLength = 160
	leastDelay  = 60 * rate / 1000
	mostDelay   = 240 * rate / 1000
	ringLength  = 8192 // it divides 2³², so a timestamp that wraps keeps its place
)

const frameTime = frameLength * time.Second / rate

type frame [frameLength]int16

// jitterBuffer lays packets out by their timestamps and plays them after a delay, which grows
// when they keep coming too late. What is missing is silent.
type jitterBuffer struct {
	ring    [ringLength]int16
	started bool
	next    uint32 // the timestamp that is played next
	delay   uint32
	late    int // packets in a row
}

func (b *jitterBuffer) put(timestamp uint32, samples []int16) {
	ahead := int(int32(timestamp - b.next))
	switch {
	case !b.started || ahead < -ringLength || ahead+len(samples) > ringLength:
		b.ring = [ringLength]int16{}
		b.started = true
		b.delay = max(b.delay, leastDelay)
		b.next = timestamp - b.delay
	case ahead < 0:
		b.late++
		if b.late < 3 {
			return
		}
		b.delay = min(b.delay+frameLength, mostDelay)
		b.ring, b.next = [ringLength]int16{}, timestamp-b.delay
	case ahead > 2*mostDelay: // the sender's clock is faster than ours, or we have been held up
		for ; timestamp-b.next > b.delay; b.next++ {
			b.ring[b.next%ringLength] = 0
		}
	}
	b.late = 0
	for i, sample := range samples {
		b.ring[(timestamp+uint32(i))%ringLength] = sample
	}
}

func (b *jitterBuffer) take() (f frame) {
	for i := range f {
		f[i], b.ring[b.next%ringLength] = b.ring[b.next%ringLength], 0
		b.next++
	}
	return f
}
