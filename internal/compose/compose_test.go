package compose

import (
	"slices"
	"strings"
	"testing"

	"hinomi/session/wire"
	"hinomi/storage"
)

var visible = strings.NewReplacer("\ufff9", "[", "\ufffa", "|", "\ufffb", "]")

func TestReadingsGoOverTextAndOptions(t *testing.T) {
	var readings []wire.Span
	for _, pair := range [][2]string{{"玄関", "まちがい"}, {"玄関", "げんかん"}, {"関", "せき"}, {"お腹", "おなか"}, {"苦しい", "くるしい"}, {"鍵", "かぎ"}, {"鍵", ""}} {
		readings = SetReading(readings, pair[0], pair[1])
	}
	text, options := Message(storage.Draft{Text: " 玄関の鍵、お腹\ufff9 \n", Options: []string{"苦しい", "はい"}, Readings: readings})
	if got := visible.Replace(text + options[0] + options[1]); got != "[玄関|げんかん]の鍵、お[腹|なか][苦|くる]しいはい" {
		t.Errorf("got %q", got)
	}
}

func TestSplitOptions(t *testing.T) {
	if got := SplitOptions(" はい／いいえ・ I don't know /、はい"); !slices.Equal(got, []string{"はい", "いいえ", "I don't know"}) {
		t.Errorf("got %q", got)
	}
}
