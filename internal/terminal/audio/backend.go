package audio

import (
	"context"
	"math/bits"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/gen2brain/malgo"
)

var triesWithoutPulse atomic.Uint64

// newContext leaves out miniaudio's null back end, which would play to nobody without a word.
func newContext() (*malgo.AllocatedContext, error) {
	backends := []malgo.Backend{malgo.BackendAlsa}
	switch {
	case runtime.GOOS == "windows":
		backends = []malgo.Backend{malgo.BackendWasapi, malgo.BackendDsound, malgo.BackendWinmm}
	case runtime.GOOS == "darwin":
		backends = []malgo.Backend{malgo.BackendCoreaudio}
	// miniaudio leaks a file each time PulseAudio is not there, so blind tries grow ever rarer.
	case bits.OnesCount64(triesWithoutPulse.Add(1)) == 1 || pulseListens():
		if pulse, err := malgo.InitContext([]malgo.Backend{malgo.BackendPulseaudio}, malgo.ContextConfig{}, nil); err == nil {
			triesWithoutPulse.Store(0)
			return pulse, nil
		}
	}
	return malgo.InitContext(backends, malgo.ContextConfig{}, nil)
}

// pulseListens knows the usual sockets of PulseAudio and PipeWire.
func pulseListens() bool {
	paths := []string{
		strings.TrimPrefix(os.Getenv("PULSE_SERVER"), "unix:"),
		filepath.Join(os.Getenv("XDG_RUNTIME_DIR"), "pulse", "native"),
		"/run/pulse/native",
	}
	return slices.ContainsFunc(paths, func(path string) bool {
		conn, err := (&net.Dialer{Timeout: time.Second}).DialContext(context.Background(), "unix", path)
		return err == nil && conn.Close() == nil
	})
}
