package audio

import (
	"bytes"
	"errors"
	"slices"
	"testing"
	"testing/synctest"

	"hinomi/internal/terminal/desk"
)

// audible reports, for each second, whether it holds any sound.
func audible(s *synth, seconds int) (heard []bool) {
	for range seconds {
		second := bytes.Repeat([]byte{1}, 2*sampleRate)
		s.fill(second)
		heard = append(heard, slices.Max(second) > 0)
	}
	return heard
}

func TestTheRingRepeatsUntilItIsStopped(t *testing.T) {
	var s synth
	s.set(desk.RingTone)
	if heard := audible(&s, 30); slices.Contains(heard, false) {
		t.Errorf("a silent second while ringing: %v", heard)
	}
	s.set(desk.Silence)
	if audible(&s, 1)[0] {
		t.Error("it rings on")
	}
}

func TestSettingAToneAgainDoesNotRestartIt(t *testing.T) {
	var s synth
	s.set(desk.ReminderTone)
	first := audible(&s, 1)
	s.set(desk.ReminderTone)
	if rest := audible(&s, 15); !first[0] || slices.Index(rest, true) != 14 {
		t.Errorf("heard %v, then %v", first, rest)
	}
}

type fakeOutput struct{}

func (fakeOutput) check() error { return nil }
func (fakeOutput) close()       {}

func TestAMissingOrStoppedDeviceIsReportedAndTriedAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		opens := 0
		speaker := &Speaker{open: func(fill func([]byte)) (output, error) {
			opens++
			if opens == 1 {
				return nil, errNoDevice
			}
			fill(nil) // once, and never again
			return fakeOutput{}, nil
		}}
		reports := make(chan error, 10)
		go speaker.Run(t.Context(), func(err error) { reports <- err })
		for _, want := range []error{errNoDevice, nil, errStopped, nil} {
			if got := <-reports; !errors.Is(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}
