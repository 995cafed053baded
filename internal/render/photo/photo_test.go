package photo

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// halves is 64×32: white on the left, black on the right.
func halves() []byte {
	picture := image.NewGray(image.Rect(0, 0, 64, 32))
	draw.Draw(picture, image.Rect(0, 0, 32, 32), image.White, image.Point{}, draw.Src)
	var encoded bytes.Buffer
	_ = jpeg.Encode(&encoded, picture, nil)
	return encoded.Bytes()
}

func load(t *testing.T, content []byte) (*image.RGBA, error) {
	path := filepath.Join(t.TempDir(), "photo")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(path, 32)
}

func bright(c color.RGBA) bool { return c.R > 128 }

func TestAPhotoOnItsSideIsShownUprightAndCanBeTurned(t *testing.T) {
	exif := "\xff\xe1\x00\x22Exif\x00\x00MM\x00\x2a\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00\x00\x00\x00\x00"
	picture, err := load(t, slices.Concat(halves()[:2], []byte(exif), halves()[2:]))
	if err != nil || picture.Rect.Size() != image.Pt(16, 32) || !bright(picture.RGBAAt(8, 4)) || bright(picture.RGBAAt(8, 28)) {
		t.Fatalf("got %v, %v", picture.Rect, err)
	}
	if turned := Derive(picture, 32, 1); turned.Rect.Dx() != 32 || !bright(turned.RGBAAt(28, 8)) {
		t.Error("it does not turn clockwise")
	}
}

func TestOfAJPEGThatIsCutShortThePartThatArrivedIsShown(t *testing.T) {
	scene := image.NewRGBA(image.Rect(0, 0, 256, 256))
	random := rand.New(rand.NewPCG(1, 19))
	for i := range scene.Pix {
		scene.Pix[i] = 200 + uint8(random.IntN(56))
	}
	var encoded bytes.Buffer
	_ = jpeg.Encode(&encoded, scene, nil)
	picture, err := load(t, encoded.Bytes()[:encoded.Len()*6/10])
	if err != nil {
		t.Fatal(err)
	}
	if top, bottom := picture.RGBAAt(16, 12), picture.RGBAAt(16, 24); top.R < 200 || bottom.R < 126 || bottom.R > 130 {
		t.Errorf("the top is %v and the bottom %v", top, bottom)
	}
}

func TestSamplesOfOtherEncodingsAreShown(t *testing.T) {
	for name, share := range map[string]int{"progressive.jpg": 70, "restarts.jpg": 70, "lossy.webp": 100, "lossless.webp": 100} {
		content, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		picture, err := load(t, content[:len(content)*share/100])
		if err != nil || !bright(picture.RGBAAt(4, 4)) || bright(picture.RGBAAt(28, 4)) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestWhatCannotBeShownIsNamed(t *testing.T) {
	huge := halves()
	copy(huge[bytes.Index(huge, []byte("\xff\xc0"))+5:], "\xff\xff\xff\xff")
	for want, content := range map[error][]byte{ErrTooManyPixels: huge, ErrUnreadable: halves()[:200]} {
		if _, err := load(t, content); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestRealPhotosInAllEightOrientationsLookAlike(t *testing.T) {
	folder := filepath.Join("..", "..", "..", "..", "shared", "data", "photos")
	upright, err := Load(filepath.Join(folder, "Portrait_1.jpg"), 48)
	if errors.Is(err, os.ErrNotExist) {
		t.Skip("the sample photos are not beside this checkout")
	}
	for number := 2; number <= 8; number++ {
		picture, err := Load(filepath.Join(folder, fmt.Sprintf("Portrait_%d.jpg", number)), 48)
		if err != nil || picture.Rect != upright.Rect {
			t.Fatalf("%d: %v", number, err)
		}
		difference := 0
		for i := range picture.Pix {
			difference += int(max(picture.Pix[i], upright.Pix[i]) - min(picture.Pix[i], upright.Pix[i]))
		}
		if mean := difference / len(picture.Pix); mean > 3 {
			t.Errorf("%d differs by %d on average", number, mean)
		}
	}
}
