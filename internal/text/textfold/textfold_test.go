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

func TestVariantKanjiAreOneInASearch(t *testing.T) {
	for variant, usual := range map[string]string{"髙橋": "高橋", "山﨑": "山崎", "渡邉": "渡辺", "齋藤": "斉藤", "𠮷田": "吉田", "辻\U000E0100": "辻"} {
		if Loose(variant) != Loose(usual) {
			t.Errorf("%s does not find %s", usual, variant)
		}
	}
	if pattern, varies := Glob("髙*"); pattern != "*[高髙][*]*" || !varies {
		t.Errorf("got %s", pattern)
	}
}
