package textfold

import (
	"strings"
	"unicode/utf8"
)

// Romaji spells kana and romaji alike in one loose form, for searching: きゅうきゅうしゃ, kyuukyuusya
// and kyukyusha all give the same. Other characters stay as they are.
func Romaji(text string) string {
	spelt := spellings.Replace(syllables.Replace(Loose(text)))
	var loose []rune
	for _, r := range spelt {
		if last := len(loose) - 1; last < 0 || r > 'z' || r < 'a' || r != loose[last] && (r != 'u' || loose[last] != 'o') {
			loose = append(loose, r)
		}
	}
	return string(loose)
}

var spellings = strings.NewReplacer(
	"shi", "si", "sh", "sy", "chi", "ti", "ch", "ty", "tsu", "tu", "fu", "hu", "ji", "zi", "jy", "zy", "j", "zy",
	"mb", "nb", "mp", "np", "ā", "a", "ī", "i", "ū", "u", "ē", "e", "ō", "o",
)

var syllables = func() *strings.Replacer {
	const vowels = "aiueo"
	rows := []string{
		" あいうえお", "k かきくけこ", "g がぎぐげご", "s さしすせそ", "z ざじずぜぞ", "t たちつてと", "d だ・・でど",
		"z ・ぢづ・・", "n なにぬねの", "h はひふへほ", "b ばびぶべぼ", "p ぱぴぷぺぽ", "m まみむめも", "y や・ゆ・よ",
		"r らりるれろ", "w わ・・・を", " ぁぃぅぇぉ",
	}
	// A replacer tries its pairs in order, so the two-kana syllables go first.
	var glides []string
	plain := []string{"ん", "n", "っ", "", "ー", ""}
	for _, row := range rows {
		consonant, kana, _ := strings.Cut(row, " ")
		for column, r := range []rune(kana) {
			if r == '・' {
				continue
			}
			plain = append(plain, string(r), consonant+vowels[column:column+1])
			if column == 1 {
				glides = append(glides, string(r)+"ゃ", consonant+"ya", string(r)+"ゅ", consonant+"yu", string(r)+"ょ", consonant+"yo")
			}
		}
	}
	return strings.NewReplacer(append(glides, plain...)...)
}()

// Hepburn spells a reading for someone who cannot read kana.
func Hepburn(kana string) string {
	var spelt strings.Builder
	for i, part := range strings.Split(Fold(kana), "っ") {
		part = longVowels.Replace(hepburn.Replace(syllables.Replace(part)))
		if i > 0 && part != "" && part[0] < utf8.RuneSelf {
			spelt.WriteString(strings.Replace(part[:1], "c", "t", 1))
		}
		spelt.WriteString(part)
	}
	return spelt.String()
}

var longVowels = strings.NewReplacer("ou", "o", "uu", "u")

var hepburn = strings.NewReplacer("si", "shi", "sy", "sh", "ti", "chi", "ty", "ch", "tu", "tsu", "hu", "fu", "zi", "ji", "zy", "j")
