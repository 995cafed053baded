package printout

import (
	"io"

	"hinomi/internal/words"
)

// KeyCard prints the steps of a call and every key on one page.
func KeyCard(out io.Writer, l words.Lang) error {
	s := titled(l.T("NET119 通報の受け方（Hinomi）", "Taking a NET119 call (Hinomi)"))
	s.wrap(body, left, l.T("通報者は、聞くことも話すこともできません。電話を求めず、短い質問を 1 回に 1 つ送ります。",
		"The caller cannot hear or speak. Never ask them to phone, and send one short question at a time."), nil)
	s.y += 2
	for _, step := range l.Steps() {
		s.pdf.SetDrawColor(60, 60, 60)
		s.pdf.RoundedRect(left, s.y+0.8, 36, 8.4, 1.5, "1234", "D")
		key := style{5, true, black}
		s.put(key, left+18-s.width(key, step.Keys)/2, s.y+5, step.Keys)
		s.put(style{5, false, black}, left+41, s.y+5, step.Action)
		s.y += 10
	}
	heading(s, l.T("すべてのキー", "Every key"), 0)
	for _, key := range l.Keys(true, true) {
		s.need(4.9)
		s.put(style{3.2, true, black}, left, s.y+2.4, key.Keys)
		s.put(style{3.2, false, black}, left+41, s.y+2.4, key.Action)
		s.y += 4.9
		s.rule(225)
	}
	return s.finish(out, "", "")
}
