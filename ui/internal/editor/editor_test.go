package editor

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2/test"

	"hinomi/ui/internal/draw"
)

// play types each step, or presses it if it stands in angle brackets.
func play(e *Editor, steps string) {
	for _, step := range strings.Fields(steps) {
		if key, isKey := strings.CutPrefix(step, "<"); isKey {
			e.Press(draw.Key(strings.TrimSuffix(key, ">")))
		} else {
			e.Type(step)
		}
	}
}

func TestEditing(t *testing.T) {
	test.NewTempApp(t)
	for steps, want := range map[string]string{
		"救急車 <BackSpace>":                               "救急",
		"はい👨‍👩‍👧 <BackSpace>":                           "はい",
		"か\u3099き <←> <←> <Delete>":                     "き",
		"<BackSpace> <Delete> <←> <→> あ":                "あ",
		"一二三 <Shift+←> <Shift+←> 四":                     "一四",
		"一二三 <Shift+←> <Ctrl+X> <Ctrl+Home> <Ctrl+V>":   "三一二",
		"一二 <Ctrl+A> <Ctrl+C> <→> <Ctrl+V>":             "一二一二",
		"一 二 <Enter> <Ctrl+A> <Delete> <Ctrl+Z>":        "一二\n",
		"一 二 <←> 三 <Ctrl+Z> <Ctrl+Z> <Ctrl+Z> <Ctrl+Y>": "一二",
		"a\x00b\ufff9c": "abc",
		"一二三四五 六七八九十 <Ctrl+End> 多 <Shift+←> 終 <Ctrl+Shift+F9>": "一二三四五六七八九終",
	} {
		e := &Editor{Multiline: true, Limit: 10}
		if play(e, steps); e.Text() != want {
			t.Errorf("%s: got %q", steps, e.Text())
		}
	}
}

func TestOneLineFieldsHoldNoLineBreak(t *testing.T) {
	var e Editor
	e.Type("一\r\n二")
	if e.Press("Enter"); e.Text() != "一 二" {
		t.Errorf("got %q", e.Text())
	}
}
