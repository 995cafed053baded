package audio

import (
	"context"

	"github.com/gen2brain/malgo"
)

const speechRate = 8000

// Device plays or records speech: 16-bit little-endian mono samples at 8 kHz.
type Device struct{ port port }

// Earpiece returns the output whose name holds name, or with none the default.
func Earpiece(name string) Device { return Device{port{malgo.Playback, name, speechRate, 20}} }

// Microphone returns the input whose name holds name, or with none the default.
func Microphone(name string) Device { return Device{port{malgo.Capture, name, speechRate, 20}} }

// Run is like a Speaker's. pass fills an earpiece's samples or takes a microphone's, and must not wait.
func (d Device) Run(ctx context.Context, pass func([]byte), report func(error)) {
	opener(d.port.open).keep(ctx, pass, report)
}

// Use is Run that stops at the first fault.
func (d Device) Use(ctx context.Context, pass func([]byte)) error {
	return opener(d.port.open).use(ctx, pass, func(error) {})
}
