//go:build linux

package windowtest

import (
	"bytes"
	"image"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

const width, height = 1920, 1080

// screen is the X server's own memory.
type screen []byte

func openScreen(b testing.TB) screen {
	dir := b.TempDir()
	openDisplay(b, width, height, "-fbdir", dir)
	file, err := os.OpenFile(filepath.Join(dir, "Xvfb_screen0"), os.O_RDWR, 0)
	must(b, err)
	defer file.Close()
	info, err := file.Stat()
	must(b, err)
	mapped, err := syscall.Mmap(int(file.Fd()), 0, int(info.Size()), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_SHARED)
	must(b, err)
	return mapped[len(mapped)-4*width*height:]
}

// probe says where a change is looked for, and how large it must be.
type probe struct {
	area        image.Rectangle
	step, least int // pixels between samples, and the samples that must change
}

var (
	// More than a ticking clock would change.
	anywhere   = probe{image.Rect(0, 0, width, height), 4, 150}
	messageBox = probe{image.Rect(380, 860, 900, 1000), 1, 40}
)

// sample takes the green of a probe's pixels.
func (s screen) sample(p probe, into []byte) []byte {
	for y := p.area.Min.Y; y < p.area.Max.Y; y += p.step {
		for x := p.area.Min.X; x < p.area.Max.X; x += p.step {
			into = append(into, s[4*(y*width+x)+1])
		}
	}
	return into
}

func (s screen) time(b testing.TB, act func()) float64 { return s.timeAt(b, anywhere, act) }

// timeAt returns the milliseconds from act until the probe sees a change.
func (s screen) timeAt(b testing.TB, p probe, act func()) float64 {
	before, began := s.sample(p, nil), time.Now()
	var now []byte
	for act(); time.Since(began) < patience; time.Sleep(time.Millisecond) {
		now = s.sample(p, now[:0])
		if bytes.Equal(now, before) {
			continue
		}
		changed := 0
		for i, green := range now {
			if green != before[i] {
				changed++
			}
		}
		if changed >= p.least {
			return milliseconds(time.Since(began))
		}
	}
	b.Fatal("nothing was painted")
	return 0
}

// awaitTopBar waits until the terminal has drawn its own screen, to the right edge.
func (s screen) awaitTopBar(b testing.TB) {
	for began := time.Now(); !bytes.HasPrefix(s[4*(width*5-5):], []byte{0x3b, 0x22, 0x17}); time.Sleep(2 * time.Millisecond) {
		if time.Since(began) > patience {
			b.Fatal("no window")
		}
	}
}
