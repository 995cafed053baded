package editor

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"hinomi/ui/internal/toolkit/draw"
)

// play types each step, or presses it if it stands in angle brackets.
func play(e *Editor, steps string) {
	for _, step := range strings.Fields(steps) {
		if key, isKey := strings.CutPrefix(step, "<"); step == "<Ctrl+V>" {
			e.Type(fyne.CurrentApp().Clipboard().Content())
		} else if isKey {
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
		synctest.Test(t, func(*testing.T) { play(e, steps) })
		if e.Text() != want {
			t.Errorf("%s: got %q", steps, e.Text())
		}
	}
}

func TestOneLineFieldsHoldNoLineBreak(t *testing.T) {
	var e Editor
	e.Type("一\r\n二")
	e.Press("Enter")
	if e.Text() != "一 二" {
		t.Errorf("got %q", e.Text())
	}
}

// typeOut types text a character at a time, as keys and an input method do. A | is a pause.
func typeOut(e *Editor, text string) {
	for _, r := range text {
		if r == '|' {
			<-time.After(time.Second)
		} else {
			e.Type(string(r))
		}
	}
}

func TestWordsAndStepsOfUndo(t *testing.T) {
	for _, c := range []struct{ typed, steps, want string }{
		{"open the window", "<Ctrl+BackSpace>", "open the "},
		{"open the door ", "<Ctrl+←> <Ctrl+←> <Ctrl+Delete>", "open door "},
		{"don't move, please", "<Ctrl+Home> <Ctrl+→> <Ctrl+Shift+→> stop", "don't stop, please"},
		{"玄関のドアを開けて", "<Ctrl+BackSpace> <Ctrl+BackSpace>", "玄関のドアを"},
		{"エレベーター", "<Ctrl+BackSpace> <Ctrl+BackSpace> <Ctrl+Delete>", ""},
		{"open |the| door", "<Ctrl+Z>", "open the "},
		{"open the door", "<Ctrl+Z> <Ctrl+Z> <Ctrl+Shift+Z>", "open the "},
		{"外に|出て|ください", "<Ctrl+Z>", "外に出て"},
		{"外に|出て", "<BackSpace> <BackSpace> <BackSpace> <Ctrl+Z> 。", "外に出て。"},
		{"open", "<Ctrl+BackSpace> <Ctrl+Z> <Ctrl+Y> <Ctrl+Z>", "open"},
	} {
		synctest.Test(t, func(t *testing.T) {
			e := new(Editor)
			typeOut(e, c.typed)
			play(e, c.steps)
			if e.Text() != c.want {
				t.Errorf("%s %s: got %q, want %q", c.typed, c.steps, e.Text(), c.want)
			}
		})
	}
}
