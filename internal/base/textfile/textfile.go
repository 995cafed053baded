// Package textfile reads text files as people save them.
package textfile

import (
	"bytes"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"hinomi/internal/base/phrase"
)

// Read returns the file's text in UTF-8 with \n line ends. A file of more than limit bytes is refused.
func Read(path string, limit int64) (string, error) {
	raw, err := ReadBytes(path, limit)
	if err != nil {
		return "", err
	}
	text, err := Decode(raw)
	if err != nil {
		return "", phrase.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// ReadBytes returns the file as it is. A file of more than limit bytes is refused.
func ReadBytes(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	tooLarge := phrase.Errorf("%s: larger than the limit of %d KiB", path, limit>>10)
	if stat, err := file.Stat(); err == nil && stat.Size() > limit {
		return nil, tooLarge
	}
	raw, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err == nil && int64(len(raw)) > limit {
		return nil, tooLarge
	}
	return raw, err
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x00", "")

// Decode reads UTF-8, UTF-16, UTF-32 with a byte-order mark, Shift_JIS and EUC-JP.
func Decode(raw []byte) (string, error) {
	for _, candidate := range candidates(raw) {
		decoded, err := candidate.NewDecoder().Bytes(raw)
		if text := string(decoded); err == nil && (candidate == unicode.UTF8 || plausible(text)) {
			// A DOS editor ends the file with Ctrl+Z.
			return lineEnds.Replace(strings.TrimSuffix(strings.TrimLeft(text, "\ufeff"), "\x1a")), nil
		}
	}
	return "", ErrNotText
}

func candidates(raw []byte) []encoding.Encoding {
	utf16 := func(order unicode.Endianness) encoding.Encoding { return unicode.UTF16(order, unicode.UseBOM) }
	switch zero := bytes.IndexByte(raw, 0); {
	case bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(raw, []byte("\x00\x00\xfe\xff")):
		return []encoding.Encoding{utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)}
	case bytes.HasPrefix(raw, []byte("\xff\xfe")), bytes.HasPrefix(raw, []byte("\xfe\xff")):
		return []encoding.Encoding{utf16(unicode.LittleEndian)}
	case isPaddedUTF8(raw):
		return []encoding.Encoding{unicode.UTF8}
	case zero >= 0 && zero%2 == 0:
		return []encoding.Encoding{utf16(unicode.BigEndian)}
	case zero >= 0:
		return []encoding.Encoding{utf16(unicode.LittleEndian)}
	case utf8.Valid(raw):
		return []encoding.Encoding{unicode.UTF8}
	case bytes.HasPrefix(raw, []byte("\ufeff")):
		return nil
	case looksLikeEUC(raw):
		return []encoding.Encoding{japanese.EUCJP, japanese.ShiftJIS}
	}
	return []encoding.Encoding{japanese.ShiftJIS}
}

// looksLikeEUC holds if every high byte is in EUC-JP's double-byte range and some are beyond
// Shift_JIS's half-width kana, or mark EUC-JP's kana rows. Shift_JIS prose has lead bytes below 0xA1.
func looksLikeEUC(raw []byte) bool {
	telling := false
	for _, b := range raw {
		if b >= 0x80 && b < 0xa1 {
			return false
		}
		telling = telling || b > 0xdf || b == 0xa4
	}
	return telling
}

func plausible(text string) bool { return !strings.ContainsAny(text, "\ufffd\x00") }

// isPaddedUTF8 holds for text with a few of the NULs that fixed-width exports leave. UTF-16 has far more, or is no UTF-8.
func isPaddedUTF8(raw []byte) bool {
	zeros := bytes.Count(raw, []byte{0})
	return zeros > 0 && 10*zeros < len(raw) && bytes.Contains(raw, []byte("\n")) && !bytes.Contains(raw, []byte("\n\x00")) &&
		!bytes.Contains(raw, []byte("\x00\n")) && mostlyUTF8(raw)
}
