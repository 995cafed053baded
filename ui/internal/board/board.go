// Package board shows the room: every desk, and every call that is ringing or open, in a list and on one map.
package board

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"hinomi/internal/hub/member"
	"hinomi/internal/terminal"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/ui/internal/status"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// Page is the tab's state.
type Page struct {
	Terminal *terminal.Terminal
	Wall     bool // it names nobody, and takes no input
	// ShowCall draws a call that cannot be acted on. around may first cut what it needs off the chat's column.
	ShowCall func(r draw.Rect, call *session.Call, around func(column *draw.Rect))

	view.Frame
	list     draw.List
	desks    draw.Scroll
	chosen   member.Live
	watching *watch // the call that is being read, or nil
	allowed  bool
	telling  telling
}

// Open shows the board afresh, to a supervisor.
func (p *Page) Open() {
	p.stopWatching()
	p.allowed = p.Wall || p.Terminal.MayManage()
	if p.allowed {
		p.Terminal.Desk.Log("board-viewed", "")
	}
}

// Paint draws the tab in r.
func (p *Page) Paint(frame view.Frame, r draw.Rect) {
	p.Frame = frame
	switch {
	case p.Room == nil:
		p.TextCentre(p.Card(r), draw.Bold(18, p.Muted), p.T("ハブに参加していません", "This desk has not joined a hub"))
	case !p.allowed:
		p.TextCentre(p.Card(r), draw.Bold(18, p.Muted), p.T("全卓の状況は、管理者がサインインすると見られます（Alt+L）", "A supervisor who signs in can see all desks (Alt+L)"))
	case p.watching != nil:
		p.paintWatch(r)
	default:
		p.overview(r)
	}
}

func (p *Page) overview(r draw.Rect) {
	live := p.Room.Live(p.State.Calls)
	p.paintMap(r.CutRight(r.W*0.36), live)
	r.CutRight(view.Gap)
	r = p.Card(r)
	if !p.Room.CaughtUp {
		p.Wrap(&r, draw.Bold(14, p.Caution), p.T("▲ ほかの卓の情報は最新ではありません。", "▲ What is shown of the other desks is out of date. ")+p.hubFault())
	}
	p.Text(r.CutTop(26), draw.Bold(13, p.Muted), p.T("卓", "Desks"))
	tiles := func(rest *draw.Rect) { p.paintDesks(rest, live) }
	p.Flow(r.CutTop(min(p.HeightOf(r.W, tiles), r.H*0.4)), &p.desks, tiles)
	if !p.Wall {
		p.paintAsks(&r, live)
		p.paintReply(&r)
	}
	p.Text(r.CutTop(30), draw.Bold(13, p.Muted), fmt.Sprintf(p.T("呼び出し中・対応中の通報  %d", "Ringing and open calls  %d"), len(live)))
	p.paintCalls(r, live)
}

func (p *Page) hubFault() string {
	if p.Room.Fault == nil {
		return ""
	}
	return p.Why(p.Room.Fault)
}

func (p *Page) paintDesks(rest *draw.Rect, live []member.Live) {
	const narrowest, height = 200, 54
	width := (rest.W - 8) / max(1, float32(int(rest.W/narrowest)))
	var row draw.Rect
	for _, desk := range p.Room.Desks {
		if !desk.Listed {
			continue
		}
		if row.W < width-1 {
			row = rest.CutTop(height)
		}
		tile := row.CutLeft(width).Inset(2, 2)
		p.Box(tile, 6, p.Panel, p.Border, 1)
		tile = tile.Inset(9, 3)
		top, state := tile.CutTop(23), p.DeskStatus(desk)
		top.CutRight(p.TextRight(top, p.Toned(state.Tone, 12.5), state.Words) + 6)
		p.Text(top, draw.Bold(15, p.Ink), desk.Name)
		open := len(slices.DeleteFunc(slices.Clone(live), func(l member.Live) bool { return l.Desk != desk.ID }))
		tile.CutRight(p.TextRight(tile, draw.Plain(12.5, p.Ink), fmt.Sprintf(p.T("対応中 %d", "%d open"), open)) + 6)
		p.Text(tile, p.deskRemarkStyle(desk), p.deskRemark(desk))
	}
}

// A journal that has not followed from the hub's head is marked for this long.
const breakShownFor = 7 * 24 * time.Hour

func (p *Page) deskRemarkStyle(desk member.DeskState) draw.Style {
	if p.Now.Sub(desk.BrokenAt) < breakShownFor {
		return draw.Bold(12.5, p.Caution)
	}
	return draw.Plain(12.5, p.Muted)
}

func (p *Page) deskRemark(desk member.DeskState) string {
	switch {
	case p.Now.Sub(desk.BrokenAt) < breakShownFor:
		return p.T("▲ 記録が不連続", "▲ Journal replaced")
	case p.Wall || desk.Presence != member.Present:
		return ""
	}
	return cmp.Or(desk.Operator, p.T("サインインなし", "Nobody signed in"))
}

// paintCalls keeps to the call that was chosen, as the others come and go.
func (p *Page) paintCalls(r draw.Rect, live []member.Live) {
	if len(live) == 0 {
		p.TextCentre(r, draw.Plain(15, p.Muted), p.T("ありません", "None"))
		return
	}
	p.list.Index = -1
	if !p.Wall {
		p.list.Index = max(0, slices.IndexFunc(live, func(l member.Live) bool { return p.chosen.Call != nil && l.Call.ID == p.chosen.Call.ID }))
		p.chosen = live[p.list.Index]
		p.list.OnChoose = func() { p.chosen = live[p.list.Index] }
		chosen := p.chosen
		read := draw.Button{
			Label: p.T("選んだ通報を読む", "Read the chosen call"),
			Key:   keys.Enter,
			Look:  draw.Primary,
			Size:  14,
			Do:    func() { p.watch(chosen) },
		}
		p.Buttons(r.CutBottom(view.RowHeight+6).Inset(0, 3), read)
	}
	p.List(r, &p.list, len(live), 48, func(row draw.Rect, i int) { p.paintCall(row, i, live[i]) })
}

func (p *Page) paintCall(r draw.Rect, index int, live member.Live) {
	call, row := live.Call, p.Row(live.Call)
	p.Text(r.CutLeft(30), draw.Bold(15, p.Muted), fmt.Sprint(index+1))
	r = r.Inset(0, 3)
	top := r.CutTop(23)
	where, fill := status.Text{Words: p.Room.Desk(live.Desk).Name, Tone: status.Good}, p.Tag
	if live.Desk == "" {
		where, fill = status.Text{Words: p.T("呼び出し中", "Ringing"), Tone: status.Urgent}, p.Urgent
	} else if p.Room.Desk(live.Desk).Presence != member.Present {
		where = status.Text{Words: "▲ " + where.Words, Tone: status.Urgent}
	}
	top.CutRight(p.TextRight(top, draw.Bold(15, p.Ink), row.Clock) + 12)
	top.CutRight(p.TextRight(top, p.Toned(where.Tone, 14), where.Words) + 12)
	p.Badge(&top, draw.Bold(13, p.OnFill), fill, words.Join(row.Kind, shortClass(p.Lang, call)))
	place := call.Place()
	if p.Wall {
		p.Text(top, draw.Bold(15, p.Ink), place.City+place.Town)
		row.Urgency.Words = wallUrgency(p.Lang, call)
	} else {
		p.Text(top, draw.Bold(15, p.Ink), words.Join(row.Name, row.Where))
	}
	if since := waitingSince(call); !since.IsZero() {
		r.CutRight(p.TextRight(r, draw.Plain(12.5, p.Ink), p.T("返事を待って ", "Waiting for us ")+words.Elapsed(p.Now.Sub(since))) + 12)
	}
	p.Text(r, p.Toned(row.Urgency.Tone, 12.5), row.Urgency.Words)
}

func shortClass(l words.Lang, call *session.Call) string {
	switch call.Class() {
	case session.Real:
		return ""
	case session.Test:
		return l.T("試験", "Test")
	default:
		return l.T("訓練", "Drill")
	}
}

// wallUrgency gives the level without its reason, which may be the caller's own words.
func wallUrgency(l words.Lang, call *session.Call) string {
	if urgency, reasons := call.Urgency(); len(reasons) > 0 {
		return "▲ " + l.Urgency(urgency)
	}
	return ""
}

// waitingSince returns when the caller first wrote what we have not answered yet, or the zero time.
func waitingSince(call *session.Call) (since time.Time) {
	for i := range slices.Backward(call.Chat) {
		if line := &call.Chat[i]; line.IsMessage() && line.Center != "" {
			break
		} else if line.IsMessage() {
			since = line.At
		}
	}
	return since
}
