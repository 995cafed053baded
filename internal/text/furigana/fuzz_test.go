package furigana

import (
	"testing"
	"unicode/utf8"

	"hinomi/internal/base/textfile"
)

// It covers the decoding and the rows of every text file too.
func FuzzReadings(f *testing.F) {
	f.Add([]byte("一覧\n語,よみ\n放出,ハナテン\n\"十三\"\tじゅうそう"))
	f.Add([]byte("\xff\xfeA\x00,\x00B0"))
	f.Add([]byte("\x95\xfa\x8f\x6f;\x82\xcd"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, err := textfile.Decode(raw)
		if err != nil {
			return
		}
		if !utf8.ValidString(text) {
			t.Errorf("decoded to %q", text)
		}
		words, _ := parseFile("", text)
		for _, word := range words {
			if word.Base == "" || !isReading(word.Reading) {
				t.Errorf("it took %q", word)
			}
		}
	})
}
