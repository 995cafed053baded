package gateway

import (
	"fmt"
	"strings"
	"time"

	"hinomi/session/wire"
)

// practice is a 練習通報, which the Callee answers by itself (5.15).
type practice struct {
	said  int
	heard uint32 // the CSeq of the caller's last message
}

const practicePause = time.Second

// Each line is the Japanese and the English, and in each the options follow the text.
var practiceLines = [][2]string{
	{"これは[練習:れんしゅう]です。[消防:しょうぼう]には つながりません。どうしましたか？|[病気:びょうき]|けが|[火事:かじ]",
		"This is a practice call. No fire center is called. What has happened?|Illness|Injury|Fire"},
	{"いま、どこに いますか？ [文字:もじ]で [書:か]いてください。", "Where are you now? Please type it."},
	{"よく できました。これで[練習:れんしゅう]を おわります。", "Well done. This is the end of the practice."},
}

var practiceRuby = strings.NewReplacer("[", "\ufff9", ":", "\ufffa", "]", "\ufffb")

func (c *callee) answerPractice(call *incoming) {
	call.final = wire.StatusOf(wire.OK)
	call.practice = new(practice)
	c.respond(call.invite, wire.OK)
	c.awaitMessage(call)
}

func (c *callee) continuePractice(call *incoming, m message) {
	p, method := call.practice, m.CSeq.Method
	if method != wire.Ack {
		c.respond(m, wire.OK)
	}
	c.noteRequest(call, method)
	goesOn := method == wire.Ack && p.said == 0 || method == wire.Message && m.CSeq.Number > p.heard
	if !goesOn || p.said == len(practiceLines) {
		return
	}
	line := practiceRuby.Replace(practiceLines[p.said][0])
	if call.invite.Invitation.Language != "ja" {
		line = practiceLines[p.said][1]
	}
	p.said, p.heard = p.said+1, m.CSeq.Number
	parts := strings.Split(line, "|")
	last := p.said == len(practiceLines)
	content := &wire.Content{Type: wire.Text, MessageID: fmt.Sprintf("callee-%s-%04d", c.center.ID, p.said), Body: parts[0], Options: parts[1:]}
	c.After(practicePause, func() {
		if !call.over {
			c.request(call, wire.Message, content)
		}
		if last && !call.over {
			c.arm(call, 3*practicePause, func() { c.hangUp(call) })
		}
	})
}
