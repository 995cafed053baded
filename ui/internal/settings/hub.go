package settings

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
	"hinomi/internal/hub/member"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
)

var errDrill = phrase.New("a demo or a drill never joins a hub")

// hubForm is the section's state.
type hubForm struct {
	invitation editor.Editor
	armed      string // the action that has been asked for once
}

func (p *Page) openHub() body {
	h := new(hubForm)
	h.invitation.Limit = 8000
	flow := func(rest *draw.Rect) {
		p.guard(rest)
		if p.Terminal.Drill && p.Terminal.Room.View() == nil {
			p.note(rest, p.Why(errDrill))
			return
		}
		if room := p.Terminal.Room.View(); room != nil {
			p.joinedHub(rest, h, room)
			return
		}
		p.note(rest, p.T("卓が複数ある消防では、ハブに参加すると、どの卓が応答したかと記録を共有できます。卓が 1 つなら要りません。",
			"In a center with several desks, a hub shares who has answered, and the records. One desk needs none."))
		p.heading(rest, p.T("招待", "Invitation"))
		hint := p.T("hinomi-hub invite が表示した 1 行を貼り付けます", "Paste the line that hinomi-hub invite has printed")
		h.invitation.Draw(p.Pen, rest.CutTop(120), editor.Field{Size: 12, Focused: true, Placeholder: hint})
		p.Buttons(rest.CutTop(46).Inset(0, 6), draw.Button{Label: p.T("参加する", "Join"), Key: keys.Send, Look: draw.Primary, Size: 14, Do: func() {
			p.join(h, func() {})
		}})
	}
	return body{flow: flow, save: func(then func()) {
		if h.invitation.Text() == "" {
			then()
		} else {
			p.join(h, then)
		}
	}}
}

func (p *Page) join(h *hubForm, then func()) {
	dataDir, _ := p.Terminal.Config.Data() // the terminal has found it
	invitation, name := h.invitation.Text(), p.Terminal.Room.Name()
	p.managing(func() {
		p.slowly(func(ctx context.Context) (func(), error) {
			return func() {
				h.invitation.Reset("")
				p.Terminal.Room.Look()
				p.Terminal.Desk.Log("hub-joined", "")
				p.report(nil, p.T("参加しました", "Joined"))
				then()
			}, member.Join(ctx, dataDir, invitation, name, "")
		})
	})()
}

func (p *Page) joinedHub(rest *draw.Rect, h *hubForm, room *member.View) {
	if room.Connected {
		p.Wrap(rest, draw.Bold(15, p.Good), p.T("● ハブに接続しています", "● Connected to the hub"))
	} else {
		p.Wrap(rest, draw.Bold(15, p.Muted), p.T("○ ハブに接続していません。通報はいつもどおり受けられ、記録はあとで送ります", "○ No hub. Calls are taken as usual, and sent on later"))
	}
	p.note(rest, words.Join(strings.Join(room.Addresses, ", "), p.T("この卓の ID：", "This desk's ID: ")+room.Self))
	if room.Fault != nil {
		p.caution(rest, p.Why(room.Fault))
	}
	p.heading(rest, p.T("この卓の設定を、全卓に配る", "Publish what this desk uses to all desks"))
	for _, kind := range hub.Kinds() {
		row := rest.CutTop(38).Inset(0, 2)
		p.Text(row.CutLeft(130), draw.Bold(14, p.Ink), p.Reword(string(kind)))
		p.Button(
			row.CutLeft(230),
			p.twice(h, string(kind), p.T("配る", "Publish"), p.T("もう一度押すと、全卓で置き換え", "Again to replace it everywhere"), func() { p.publish(kind) }),
		)
		if index := slices.IndexFunc(room.Editions, func(e hub.Edition) bool { return e.Kind == kind }); index >= 0 {
			last := room.Editions[index]
			p.Text(row.Inset(12, 0), draw.Plain(13, p.Muted), fmt.Sprint(p.T("前回：", "Last: "), words.Join(words.DateTime(last.At), last.By)))
		}
	}
	p.note(rest, p.T("各卓は、通報のないときに受け取ります。誤りのあるファイルは配れません。", "Each desk takes it up when it has no call. A faulty file is refused."))
	leave := p.twice(h, "leave", p.T("ハブから抜ける", "Leave the hub"), p.T("もう一度押すと抜けます", "Again to leave"), p.leaveHub)
	p.Buttons(rest.CutTop(46).Inset(0, 6), leave)
}

// twice returns a button that acts at its second press.
func (p *Page) twice(h *hubForm, name, label, again string, do func()) draw.Button {
	if h.armed != name {
		return draw.Button{Label: label, Size: 14, Subject: name, Do: p.managing(func() { h.armed = name })}
	}
	return draw.Button{Label: again, Look: draw.Warning, Size: 13, Subject: name, Do: p.managing(func() {
		h.armed = ""
		do()
	})}
}

func (p *Page) publish(kind hub.Kind) {
	work, err := p.Terminal.Publish(kind)
	if p.report(err, "") {
		p.slowly(func(ctx context.Context) (func(), error) {
			return func() { p.report(nil, p.T("配りました", "Published")) }, work(ctx)
		})
	}
}

func (p *Page) leaveHub() {
	dataDir, _ := p.Terminal.Config.Data() // the terminal has found it
	if p.report(member.Leave(dataDir), p.T("抜けました。ハブの側でも、この卓を失効させてください", "Left. Revoke this desk at the hub too")) {
		p.Terminal.Room.Look()
		p.Terminal.Desk.Log("hub-left", "")
	}
}
