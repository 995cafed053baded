package audio

import (
	"context"
	"sync/atomic"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/terminal/desk"

	"github.com/gen2brain/malgo"
)

const checkInterval = 3 * time.Second

var errStopped = phrase.New("the sound device has stopped")

// Speaker keeps the default sound device open, so that a missing one is known before a call rings.
type Speaker struct {
	synth synth
	open  opener
}

type opener func(pass func([]byte)) (output, error)

// output is an open device that passes samples.
type output interface {
	// check returns an error if nobody could hear the device.
	check() error
	close()
}

// NewSpeaker returns a silent speaker. It opens no device before Run.
func NewSpeaker() *Speaker {
	return &Speaker{open: port{kind: malgo.Playback, rate: sampleRate, period: 50}.open}
}

// Play sets the tone that repeats. It never waits for the device.
func (s *Speaker) Play(tone desk.Tone) { s.synth.set(tone) }

// SetVolume sets the loudness, of 100.
func (s *Speaker) SetVolume(percent int) {
	s.synth.mu.Lock()
	defer s.synth.mu.Unlock()
	s.synth.muffled = 1 - float64(percent)/100
}

// Run opens the device, and again whenever it is lost, until ctx ends. It reports each fault,
// and nil when the device works.
func (s *Speaker) Run(ctx context.Context, report func(error)) {
	s.open.keep(ctx, s.synth.fill, report)
}

func (open opener) keep(ctx context.Context, pass func([]byte), report func(error)) {
	for ctx.Err() == nil {
		report(open.use(ctx, pass, report))
		pause(ctx)
	}
}

func (open opener) use(ctx context.Context, pass func([]byte), report func(error)) error {
	var pulled atomic.Bool
	device, err := open(func(samples []byte) {
		pulled.Store(true)
		pass(samples)
	})
	if err != nil {
		return err
	}
	defer device.close()
	for {
		if err := device.check(); err != nil {
			return err
		}
		pause(ctx)
		if ctx.Err() != nil {
			return nil
		}
		if !pulled.Swap(false) {
			return errStopped
		}
		report(nil)
	}
}

func pause(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(checkInterval):
	}
}

// Try plays the ringtone for a moment, and says if nobody could have heard it.
func Try() error {
	s := NewSpeaker()
	s.Play(desk.RingTone)
	ctx, cancel := context.WithTimeout(context.Background(), 1200*time.Millisecond)
	defer cancel()
	return s.open.use(ctx, s.synth.fill, func(error) {})
}
