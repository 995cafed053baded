package callview

import (
	"image"
	"sync/atomic"

	"hinomi/internal/render/photo"
)

// The longest sides, in pixels, at which a photo is held.
const (
	thumbnailSide = 512
	fittedSide    = 1280
	fullSide      = 4096
)

// decoding lets one photo be decoded at a time, as a large one takes hundreds of MiB.
var decoding = make(chan struct{}, 1)

type pictureKey struct {
	path           string
	side, quarters int
}

// pictures decodes photos off the window's goroutine.
type pictures map[pictureKey]*atomic.Pointer[picture]

type picture struct {
	image *image.RGBA
	err   error
}

// get returns nil until the picture is ready; wake is called then.
func (p pictures) get(key pictureKey, wake func()) *picture {
	if slot := p[key]; slot != nil {
		return slot.Load()
	}
	decode := func() *picture {
		loaded, err := photo.Load(key.path, key.side)
		return &picture{loaded, err}
	}
	if base := (pictureKey{key.path, fullSide, 0}); key.side != thumbnailSide && key != base {
		whole := p.get(base, wake)
		if whole == nil || whole.err != nil {
			return whole
		}
		decode = func() *picture { return &picture{image: photo.Derive(whole.image, key.side, key.quarters)} }
	}
	slot := new(atomic.Pointer[picture])
	p[key] = slot
	go func() {
		decoding <- struct{}{}
		slot.Store(decode())
		<-decoding
		wake()
	}()
	return nil
}
