package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"hinomi/internal/base/phrase"
)

// sampleSize is how much of a stream decides its encoding.
const sampleSize = 64 << 10

// ErrNotText says that a file is in none of the encodings that Decode reads.
var ErrNotText = phrase.New("not text in UTF-8, UTF-16 or Shift_JIS; save it as UTF-8")

// NewReader decodes a stream of any length, in the encodings that Decode reads. It leaves line
// ends as they are. What cannot be decoded, after the encoding has been decided, becomes U+FFFD.
func NewReader(raw io.Reader) io.Reader {
	return &reader{raw: bufio.NewReaderSize(raw, sampleSize)}
}

// reader passes ASCII through, and decides on the encoding where that ends.
type reader struct {
	raw     *bufio.Reader
	decoded io.Reader // nil until then
}

func (r *reader) Read(p []byte) (int, error) {
	if r.decoded != nil {
		return r.decoded.Read(p)
	}
	sample, err := r.raw.Peek(sampleSize)
	if len(sample) == 0 || err != nil && !errors.Is(err, io.EOF) {
		return 0, err
	}
	plain := slices.IndexFunc(sample, func(b byte) bool { return b >= utf8.RuneSelf })
	if plain < 0 {
		plain = len(sample)
	}
	if plain > 0 && bytes.IndexByte(sample, 0) < 0 {
		return r.raw.Read(p[:min(len(p), plain)])
	}
	found := encodingOf(sample)
	if found == nil {
		return 0, ErrNotText
	}
	r.decoded = found.NewDecoder().Reader(r.raw)
	return r.decoded.Read(p)
}

// encodingOf forgives a few characters that cannot be decoded, such as a city's own kanji. It returns nil for what is not text.
func encodingOf(sample []byte) encoding.Encoding {
	if isPaddedUTF8(sample) || bytes.IndexByte(sample, 0) < 0 && (bytes.HasPrefix(sample, []byte("\ufeff")) || mostlyUTF8(sample)) {
		return unicode.UTF8BOM
	}
	for _, candidate := range candidates(sample) {
		decoded, err := candidate.NewDecoder().Bytes(sample)
		faults := bytes.Count(decoded, []byte("\ufffd"))
		if err == nil && bytes.IndexByte(decoded, 0) < 0 && faults <= 1+utf8.RuneCount(decoded)/200 {
			return candidate
		}
	}
	return nil
}

func mostlyUTF8(sample []byte) bool {
	sound, faulty := 0, 0
	for _, r := range string(sample) {
		if r == utf8.RuneError {
			faulty++
		} else if r >= utf8.RuneSelf {
			sound++
		}
	}
	return sound > 10*faulty || faulty == 0
}
