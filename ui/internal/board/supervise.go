package board

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/hub"
	"hinomi/internal/hub/member"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/operators"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/toolkit/task"
	"hinomi/ui/internal/view"
)

// watch is a call that a supervisor is reading. It stays as it was last seen once it has ended.
type watch struct {
	member.Live
	note editor.Editor
}

// telling is a supervisor's last word to a desk.
type telling struct {
	task.Task[struct{}]
	then func() // once it has arrived; may be nil
}

func (p *Page) watch(live member.Live) {
	p.watching = &watch{Live: live}
	p.watching.note.Limit = 500
	p.telling = telling{}
	p.Terminal.Desk.Log(terminal.Watched, live.Call.ID)
}

func (p *Page) stopWatching() {
	p.watching = nil
	p.telling = telling{}
}

// tell checks the role again, as the supervisor may have signed out since the board was opened.
func (p *Page) tell(desk string, word hub.Word, then func()) {
	joined, mayManage := p.Terminal.Room.Member(), p.Terminal.MayManage()
	word.Supervisor = p.Terminal.Operator().Name
	if p.telling.Running() {
		return
	}
	p.telling.then = then
	p.telling.Start(p.Wake, func(ctx context.Context) (done struct{}, err error) {
		switch {
		case joined == nil:
			return done, member.ErrNotJoined
		case !mayManage || word.Approves != nil && word.Supervisor == "":
			return done, operators.ErrNeedsSupervisor
		}
		return done, joined.Tell(ctx, desk, word)
	})
}

func (p *Page) paintReply(rest *draw.Rect) {
	switch done := p.telling.Done(); {
	case p.telling.Running():
		p.Wrap(rest, draw.Plain(13, p.Muted), p.T("送っています…", "Sending…"))
	case done != nil && done.Err != nil:
		p.Wrap(rest, draw.Bold(13, p.Caution), p.T("▲ 届いたか確認できません：", "▲ It may not have arrived: ")+p.Why(done.Err))
	case done != nil:
		p.Wrap(rest, draw.Bold(13, p.Good), p.T("✓ その卓に届きました", "✓ That desk has it"))
		if then := p.telling.then; then != nil {
			p.telling.then = nil
			then()
		}
	}
}

// paintAsks shows the transfer that has waited longest for an approval.
func (p *Page) paintAsks(rest *draw.Rect, live []member.Live) {
	for _, l := range live {
		desk := p.Room.Desk(l.Desk)
		index := slices.IndexFunc(desk.Asks, func(asked hub.Transfer) bool { return asked.CallID == l.Call.ID })
		if index < 0 || desk.Presence != member.Present {
			continue
		}
		asked := desk.Asks[index]
		rest.CutTop(6)
		format := p.T("▲ %sが、%s の通報を%sへ転送する承認を求めています", "▲ %s asks to transfer the call of %s to %s")
		p.Wrap(rest, draw.Bold(14.5, p.Caution), fmt.Sprintf(format, desk.Name, p.Name(l.Call), p.Config.CenterName(asked.To)))
		p.Wrap(rest, draw.Plain(13, p.Ink), asked.Memo)
		subject := desk.ID + asked.CallID + asked.To
		refusal := hub.Word{CallID: asked.CallID, Refuses: &asked, Note: p.T("転送は承認しません。対応を続けてください", "The transfer is not approved. Keep the call")}
		p.Buttons(rest.CutTop(view.RowHeight+6).Inset(0, 3),
			draw.Button{Label: p.T("承認して転送する", "Approve it"), Key: "Alt+Y", Look: draw.Primary, Size: 14, Subject: subject, Do: func() {
				p.tell(desk.ID, hub.Word{CallID: asked.CallID, Approves: &asked}, nil)
			}},
			draw.Button{Label: p.T("承認しない", "Refuse it"), Key: "Alt+N", Size: 14, Subject: subject, Do: func() { p.tell(desk.ID, refusal, nil) }})
		return
	}
}

func (p *Page) paintWatch(r draw.Rect) {
	w := p.watching
	live := p.Room.Live(p.State.Calls)
	index := slices.IndexFunc(live, func(l member.Live) bool { return l.Call.ID == w.Call.ID && l.Call.CallerKey() == w.Call.CallerKey() })
	state := p.T("終了しました", "It has ended")
	if index >= 0 {
		w.Live = live[index]
		state = cmp.Or(p.Room.Desk(w.Desk).Name, p.T("呼び出し中", "Ringing"))
	}
	p.ShowCall(r, w.Call, func(column *draw.Rect) {
		head := p.Card(column.CutTop(48))
		column.CutTop(view.Gap)
		p.ButtonRight(&head, draw.Button{Label: p.T("全卓へ戻る", "Back"), Key: keys.Close, Size: 13, Do: p.stopWatching})
		p.Badge(&head, draw.Bold(14, p.OnFill), p.Faded, state)
		p.Text(head, draw.Bold(18, p.Ink), words.Join(p.Kind(w.Call), p.Name(w.Call)))
		if index < 0 || w.Desk == "" {
			return
		}
		foot := func(rest *draw.Rect) {
			p.paintAsks(rest, live[index:index+1])
			p.paintNote(rest, w)
			p.paintReply(rest)
		}
		card := p.Card(column.CutBottom(p.HeightOf(column.W-2*view.Pad, foot) + 2*view.Gap))
		column.CutBottom(view.Gap)
		foot(&card)
	})
}

func (p *Page) paintNote(rest *draw.Rect, w *watch) {
	row := rest.CutTop(view.RowHeight+8).Inset(0, 3)
	send := draw.Button{Label: p.T("指令員へ送る", "Send it"), Key: keys.Send, Look: draw.Primary, Size: 14}
	if text := strings.TrimSpace(w.note.Text()); text != "" {
		send.Do = func() { p.tell(w.Desk, hub.Word{CallID: w.Call.ID, Note: text}, func() { w.note.Reset("") }) }
	}
	p.ButtonRight(&row, send)
	w.note.Draw(p.Pen, row, editor.Field{Size: 15, Focused: true, Placeholder: p.T("指令員へのメモ（通報者には見えません）", "A note that the caller never sees")})
}
