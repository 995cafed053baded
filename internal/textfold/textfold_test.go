package textfold

import "testing"

func TestSpellingsOfOneWordAgree(t *testing.T) {
	for _, group := range [][]string{
		{"きゅうきゅうしゃ", "ｷｭｳｷｭｳｼｬ", "kyuukyuusya", "Kyukyusha", "ｋｙūｋｙūｓｈａ"},
		{"しゅっけつ", "shukketsu", "syukketu"},
		{"じゅうしょ", "juusho", "jyusyo"},
		{"しんぞう", "shinnzou", "sinzo"},
	} {
		for _, spelling := range group {
			if Romaji(spelling) != Romaji(group[0]) {
				t.Errorf("%s is %q, but %s is %q", spelling, Romaji(spelling), group[0], Romaji(group[0]))
			}
		}
	}
	if Romaji("かぎ") == Romaji("かじ") || Bare("ハイ！ ") != "はい" || Bare("はい？") == "はい" {
		t.Error("folding goes too far, or not far enough")
	}
}

func TestOneLine(t *testing.T) {
	if got := OneLine("一\r\n二\u2028三四五", 6); got != "一 二 三…" {
		t.Errorf("got %q", got)
	}
}

func TestHepburn(t *testing.T) {
	if got := Hepburn("しゅうふじつうまちいっちょうめ"); got != "shufujitsumachiitchome" {
		t.Errorf("got %q", got)
	}
}
