// Package audio plays the desk's tones, and carries the headset's sound.
package audio

import (
	"encoding/binary"
	"math"
	"sync"
	"time"

	"hinomi/internal/terminal/desk"
)

const sampleRate = 24000

type note struct {
	hertz    float64 // 0 for a rest
	duration time.Duration
}

func notesOf(t desk.Tone) []note {
	const ms = time.Millisecond
	switch t {
	case desk.RingTone:
		var trill []note
		for range 10 {
			trill = append(trill, note{1047, 55 * ms}, note{1319, 55 * ms})
		}
		return append(trill, note{0, 700 * ms})
	case desk.QuakeTone:
		var sweep []note
		for step := range 12 {
			sweep = append(sweep, note{400 * math.Pow(1.11, float64(step)), 40 * ms})
		}
		return append(sweep, note{0, 180 * ms})
	case desk.AlarmTone:
		return []note{{523, 300 * ms}, {392, 300 * ms}, {523, 300 * ms}, {392, 300 * ms}, {0, 3800 * ms}}
	case desk.ReminderTone:
		return []note{{880, 140 * ms}, {1175, 260 * ms}, {0, 14600 * ms}}
	case desk.Silence:
	}
	return []note{{0, time.Second}}
}

// synth makes 16-bit mono samples of the tone that is set.
type synth struct {
	mu      sync.Mutex
	tone    desk.Tone
	muffled float64 // the share of full loudness that is taken off
	notes   []note
	index   int // of the note
	sample  int // within the note
}

// set starts a new tone from its beginning, and lets the present one play on.
func (s *synth) set(tone desk.Tone) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if tone != s.tone {
		s.tone = tone
		s.notes = notesOf(tone)
		s.index = 0
		s.sample = 0
	}
}

func (s *synth) fill(out []byte) {
	const fade = sampleRate / 200 // samples; without it each note clicks
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(out)
	for ; s.tone != desk.Silence && len(out) >= 2; out = out[2:] {
		playing := s.notes[s.index]
		length := int(playing.duration.Seconds() * sampleRate)
		phase := 2 * math.Pi * playing.hertz * float64(s.sample) / sampleRate
		level := (1 - s.muffled) * float64(min(s.sample, length-s.sample, fade)) / fade
		binary.LittleEndian.PutUint16(out, uint16(int16(level*(18000*math.Sin(phase)+5000*math.Sin(2*phase)))))
		s.sample++
		if s.sample >= length {
			s.index, s.sample = (s.index+1)%len(s.notes), 0
		}
	}
}
