package media

import (
	"encoding/binary"
	"math"
	"sync"
)

// Headset joins the one call that is live to the sound devices, whose clocks are not the line's.
// It is safe for concurrent use.
type Headset struct {
	mu       sync.Mutex
	ear, mic queue
	dialling bool
	played   int // samples of the ringback tone
}

// Play fills an earpiece's buffer with 16-bit samples.
func (h *Headset) Play(out []byte) {
	h.mu.Lock()
	defer h.mu.Unlock()
	samples := make([]int16, len(out)/2)
	if !h.ear.pull(samples) && h.dialling {
		for i := range samples {
			samples[i] = beep(h.played, 400, rate, 3*rate)
			h.played++
		}
	}
	_, _ = binary.Encode(out, binary.LittleEndian, samples) // it fits
}

// Capture takes a microphone's 16-bit samples.
func (h *Headset) Capture(in []byte) {
	samples := make([]int16, len(in)/2)
	_, _ = binary.Decode(in, binary.LittleEndian, samples) // they are there
	h.mu.Lock()
	defer h.mu.Unlock()
	h.mic.push(samples)
}

// SetDialling switches the ringback tone, which a live call overrides.
func (h *Headset) SetDialling(dialling bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.dialling = dialling
}

func (h *Headset) exchange(heard frame) (said frame) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.ear.push(heard[:])
	h.mic.pull(said[:])
	return said
}

// empty keeps the last words for one caller from reaching the next.
func (h *Headset) empty() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.ear, h.mic = queue{}, queue{}
}

// beep returns a sample of a soft tone that sounds for length samples in each period.
func beep(position int, hertz float64, length, period int) int16 {
	const fade = 80
	position %= period
	level := float64(max(0, min(position, length-position, fade))) / fade
	return int16(3000 * level * math.Sin(2*math.Pi*hertz*float64(position)/rate))
}

// queue holds samples between two clocks. After running dry it waits for a reserve, so that it does not crackle.
type queue struct {
	samples []int16
	flowing bool
	burst   int // the most that has been pushed or pulled at once
}

func (q *queue) push(samples []int16) {
	q.samples = append(q.samples, samples...)
	q.burst = max(q.burst, len(samples))
	if len(q.samples) > mostDelay+q.burst {
		q.samples = q.samples[len(q.samples)-frameLength-q.burst:]
	}
}

func (q *queue) pull(out []int16) bool {
	q.burst = max(q.burst, len(out))
	q.flowing = len(q.samples) >= len(out) && (q.flowing || len(q.samples) >= q.burst+frameLength)
	if q.flowing {
		q.samples = q.samples[copy(out, q.samples):]
	}
	return q.flowing
}
