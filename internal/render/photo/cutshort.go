package photo

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"io"
	"slices"
)

// The JPEG markers that matter here.
const (
	progressiveFrame = 0xc2
	firstRestart     = 0xd0
	startOfScan      = 0xda
	restartInterval  = 0xdd
	exifSegment      = 0xe1
	endOfImage       = "\xff\xd9"
)

// layout is what the segments of a JPEG say.
type layout struct {
	exif        []byte // as TIFF
	progressive bool
	interval    int   // in units of up to 16×16 pixels, between restart markers; 0 for none
	scans       []int // the offsets of their markers
}

func readLayout(raw []byte) (l layout) {
	for at := 2; at+6 <= len(raw); {
		marker := raw[at+1]
		if raw[at] != 0xff || marker == 0 || marker == 0xff || marker&0xf8 == firstRestart { // a scan's data
			at++
			continue
		}
		end := min(len(raw), at+2+int(binary.BigEndian.Uint16(raw[at+2:])))
		switch {
		case marker == exifSegment && bytes.HasPrefix(raw[at+4:max(end, at+4)], []byte(exifHeader)):
			l.exif = raw[at+4+len(exifHeader) : end]
		case marker == progressiveFrame:
			l.progressive = true
		case marker == restartInterval:
			l.interval = int(binary.BigEndian.Uint16(raw[at+4:]))
		case marker == startOfScan:
			l.scans = append(l.scans, at)
		}
		at = end
	}
	return l
}

// decodePart returns as much as there is of a JPEG that was cut short. What is missing is grey, or
// in a progressive JPEG blurred.
func (l layout) decodePart(raw []byte, size image.Point) (image.Image, error) {
	if len(l.scans) == 0 {
		return nil, ErrUnreadable
	}
	lastScan := l.scans[len(l.scans)-1]
	if l.progressive && len(l.scans) > 1 {
		return jpeg.Decode(bytes.NewReader(slices.Concat(raw[:lastScan], []byte(endOfImage))))
	}
	// Padding decodes as a pattern that could pass for the scene. It begins where two cuts first differ.
	const shift = 24
	longer, err := jpeg.Decode(l.padded(raw, size))
	if err != nil {
		return nil, err
	}
	shorter, err := jpeg.Decode(l.padded(raw[:max(lastScan, len(raw)-shift)], size))
	if err != nil {
		return nil, err
	}
	picture := image.NewRGBA(longer.Bounds())
	draw.Draw(picture, picture.Rect, longer, image.Point{}, draw.Src)
	missing := image.Rect(0, firstDifference(longer, shorter), size.X, size.Y)
	draw.Draw(picture, missing, image.NewUniform(color.Gray{Y: 0x80}), image.Point{}, draw.Src)
	return picture, nil
}

// padded returns raw with enough zeros after it for the whole picture, and the restart markers that are due among them.
func (l layout) padded(raw []byte, size image.Point) io.Reader {
	const bytesPerUnit = 1024 // more than its blocks can take of zeros
	raw = bytes.TrimSuffix(raw, []byte{0xff})
	units := (size.X/8 + 1) * (size.Y/8 + 1)
	interval, restarts := units, 0
	if l.interval > 0 {
		interval = l.interval
		for marker := range byte(8) {
			restarts += bytes.Count(raw[min(len(raw), l.scans[len(l.scans)-1]):], []byte{0xff, firstRestart + marker})
		}
	}
	parts := []io.Reader{bytes.NewReader(raw)}
	for done := restarts * interval; done < units; done += interval {
		parts = append(parts, io.LimitReader(zeros{}, int64(interval)*bytesPerUnit/4+bytesPerUnit))
		parts = append(parts, bytes.NewReader([]byte{0xff, firstRestart + byte(done/interval%8)}))
	}
	return io.MultiReader(append(parts, bytes.NewReader([]byte(endOfImage)))...)
}

type zeros struct{}

func (zeros) Read(buffer []byte) (int, error) {
	clear(buffer)
	return len(buffer), nil
}

// firstDifference returns the top of the first band of 16 rows in which two pictures differ.
func firstDifference(a, b image.Image) int {
	for y := 0; y < a.Bounds().Dy(); y += 4 {
		for x := 0; x < a.Bounds().Dx(); x += 4 {
			if a.At(x, y) != b.At(x, y) {
				return y &^ 15
			}
		}
	}
	return a.Bounds().Dy()
}
