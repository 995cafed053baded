package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	const want = "name = \"見本市消防局 いちばん卓\"\nid = 1\n"
	for _, saved := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, japanese.ShiftJIS, japanese.EUCJP,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			raw, _ := saved.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", lineEnd)))
			if got, err := Decode(raw); got != want || err != nil {
				t.Errorf("%v %q: got %q, %v", saved, lineEnd, got, err)
			}
		}
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	for _, raw := range []string{"\x89PNG\r\n\x1a\n\x00\x00\x00\x00\x00", "a\xff\xffb", "\ufeffa\x82\xa0"} {
		if got, err := Decode([]byte(raw)); err == nil {
			t.Errorf("%q: got %q", raw, got)
		}
	}
}

func TestAFilePastTheLimitIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big")
	if err := os.WriteFile(path, []byte(strings.Repeat("a", 1025)), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path, 1024); err == nil || !strings.Contains(err.Error(), "1 KiB") {
		t.Errorf("got %v", err)
	}
}
