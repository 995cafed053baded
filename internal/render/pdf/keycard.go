package pdf

import (
	"io"

	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
)

// KeyCard prints the steps of a call and every key on one page.
func KeyCard(out io.Writer, l words.Lang) error {
	s := New(l.T("NET119 通報の受け方（Hinomi）", "Taking a NET119 call (Hinomi)"), "")
	s.Wrap(Body, Left, l.T("通報者は、聞くことも話すこともできません。電話を求めず、短い質問を 1 回に 1 つ送ります。",
		"The caller cannot hear or speak. Never ask them to phone, and send one short question at a time."), nil)
	s.Y += 2
	for _, step := range keys.Steps(l) {
		s.pdf.SetDrawColor(60, 60, 60)
		s.pdf.RoundedRect(Left, s.Y+0.8, 36, 8.4, 1.5, "1234", "D")
		key := Bold(5)
		s.Put(key, Left+18-s.Width(key, step.Names())/2, s.Y+5, step.Names())
		s.Put(Plain(5), Left+41, s.Y+5, step.Action)
		s.Y += 10
	}
	s.Heading(l.T("すべてのキー", "Every key"), 0)
	for _, key := range keys.Card(l, true, true) {
		s.Need(4.9)
		s.Put(Bold(3.2), Left, s.Y+2.4, key.Names())
		s.Put(Plain(3.2), Left+41, s.Y+2.4, key.Action)
		s.Y += 4.9
		s.Rule(225)
	}
	return s.Finish(out, "", "")
}
