package quake

import (
	"strings"

	"hinomi/internal/text/words"
	"hinomi/session"
)

// Band returns the word on an exercise's band, or "".
func (a Alert) Band(l words.Lang) string {
	return map[Status]string{Drill: l.T("訓練", "DRILL"), Test: l.T("試験", "TEST")}[a.Status]
}

// Title names what has been issued.
func (a Alert) Title(l words.Lang) string {
	var title string
	switch level := a.Area.Level; {
	case a.Kind == Intensity:
		title = l.T("地震情報", "Earthquake report")
	case a.Kind == Nankai:
		title = l.T("南海トラフ地震臨時情報", "Nankai Trough earthquake information")
	case a.Kind == Early && level >= Warning:
		title = l.T("緊急地震速報（警報）", "EARTHQUAKE WARNING")
	case a.Kind == Early:
		title = l.T("緊急地震速報（予報）", "Earthquake forecast")
	default:
		title = [...]string{"", l.T("津波予報", "Tsunami forecast"), l.T("津波注意報", "Tsunami advisory"), l.T("津波警報", "TSUNAMI WARNING"), l.T("大津波警報", "MAJOR TSUNAMI WARNING")}[min(max(level, 0), MajorWarning)]
	}
	if a.Withdrawn {
		return l.T("取消・解除：", "Withdrawn: ") + title
	}
	return title
}

// Ours says what it means for our region.
func (a Alert) Ours(l words.Lang) string {
	intensity := strings.NewReplacer("-", l.T("弱", " lower"), "+", l.T("強", " upper")).Replace(a.Area.Intensity)
	if a.Area.OrMore {
		intensity += l.T("以上", " or more")
	}
	switch {
	case a.Kind == Nankai:
		english := map[string]string{"巨大地震警戒": "(megaquake warning)", "巨大地震注意": "(megaquake advisory)", "調査中": "(under analysis)"}
		return words.Join(a.Area.Name, l.T("", english[a.Area.Name]))
	case a.Withdrawn:
	case a.Area.Height != "":
		return words.Join(a.Area.Name, l.T("予想される高さ ", "expected height ")+a.Area.Height)
	case a.Area.Intensity == "":
	case a.Kind == Early:
		return words.Join(a.Area.Name, l.T("予想震度 ", "expected intensity ")+intensity)
	default:
		return words.Join(a.Area.Name, l.T("震度 ", "intensity ")+intensity)
	}
	return a.Area.Name
}

// Source gives the epicentre and the time of the last telegram.
func (a Alert) Source(l words.Lang) (source string) {
	if a.Epicentre != "" {
		source = l.T("震源 ", "Epicentre ") + a.Epicentre
	}
	if a.Magnitude != "" {
		source = words.Join(source, "M"+a.Magnitude)
	}
	return words.Join(source, words.Clock(a.IssuedAt)+l.T(" 発表", " JST"))
}

// Line says all of it on one line.
func (a Alert) Line(l words.Lang) string {
	line := words.Join(a.Title(l), a.Ours(l), a.Source(l))
	if band := a.Band(l); band != "" {
		return "【" + band + "】" + line
	}
	return line
}

// Wording is Line in both languages, for the journal.
func (a Alert) Wording() session.Wording {
	return session.Wording{Japanese: a.Line(words.Japanese), English: a.Line(words.English)}
}
