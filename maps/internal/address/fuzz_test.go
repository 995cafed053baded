package address

import "testing"

func FuzzAddresses(f *testing.F) {
	for _, seed := range []string{"見本市大字奥字谷千二百番地三 見本ビル2階", "北1条西2丁目3一4です", "İ㈱ﾞ七の三の", "1 -", "\xff十"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		text := Spell(typed)
		for _, key := range text.Keys() {
			if reading, fits := text.Read(key, "架空県", "見本市北区"); fits && (reading.Start >= reading.End || len(reading.Rest()) > len(string(text.typed))) {
				t.Errorf("%q is read as %+v", key, reading)
			}
		}
	})
}
