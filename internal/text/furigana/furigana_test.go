package furigana

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"hinomi/session/wire"
)

var visible = strings.NewReplacer("\ufff9", "[", "\ufffa", "|", "\ufffb", "]")

func TestAnnotate(t *testing.T) {
	var reader Reader
	known := []wire.Span{{Base: "放出", Reading: "はなてん"}, {Base: "放出", Reading: "ほうしゅつ"}, {Base: "鍵"}, {Base: "救急", Reading: "QQ"}}
	if got := visible.Replace(reader.Annotate("放出の玄関", known, true)); got != "[放出|はなてん]の玄関" {
		t.Errorf("before the dictionary is loaded: %q", got)
	}
	reader.Load()
	for text, want := range map[string]string{
		"玄関の鍵は開いていますか？":  "[玄関|げんかん]の鍵は[開|あ]いていますか？",
		"薬を取り出して、お腹を温める": "[薬|くすり]を[取|と]り[出|だ]して、お[腹|なか]を[温|あたた]める",
		"一人ですか、11人ですか":   "[一人|ひとり]ですか、11[人|にん]ですか",
		"放出駅へ救急車":        "[放出|はなてん][駅|えき]へ[救急|QQ][車|しゃ]",
		"OK 😀 はい\n𠮷":     "OK 😀 はい\n𠮷",
	} {
		if got := visible.Replace(reader.Annotate(text, known, true)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := visible.Replace(reader.Annotate("放出で一人", known, false)); got != "[放出|はなてん]で一人" {
		t.Errorf("switched off: %q", got)
	}
}

func readText(t *testing.T, text string) ([]wire.Span, error) {
	path := filepath.Join(t.TempDir(), "readings.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return ReadFile(path)
}

func TestAReadingsFileAsPeopleSaveIt(t *testing.T) {
	want := []wire.Span{{Base: "見本町", Reading: "みほんちょう"}, {Base: "架空橋", Reading: "かくうばし"}}
	for _, text := range []string{
		"見本町,みほんちょう\n架空橋,かくうばし",
		"\ufeff地名の読み\r\n\r\n見本町\tミホンチョウ\r\n\t\r\n架空橋\tｶｸｳﾊﾞｼ\r\n",
		"一覧;;\nNo;フリガナ;Word\n1;みほん ちょう;\"見本町\"\n2;かくうばし; 架空橋 \n3;かくうばし;架空橋",
		"# 手入力\n見本町　みほんちょう\n架空橋　かくうばし\n",
	} {
		if got, err := readText(t, text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestFaultyLinesAreNamedAndTheRestServes(t *testing.T) {
	got, err := readText(t, "見本町,みほんちょう\n\n架空橋\n試験坂,shiken\n見本町,みほんまち\n")
	for _, want := range []string{":3: expected", `:4: the reading "shiken"`, ":5: 見本町 is already read as みほんちょう"} {
		if err == nil || !strings.Contains(err.Error(), want) || len(got) != 1 {
			t.Errorf("got %v, %v; want %q", got, err, want)
		}
	}
}
