package drills

import (
	"strings"
	"time"

	"hinomi/internal/drill/scenario"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/view"
)

// controls are the trainer's.
type controls struct {
	injecting  bool
	armedUntil time.Time // ending has been asked for once, with the scenario not over
	words      editor.Editor
	fault      error
}

// PaintDrill draws the running drill in r, in place of the real queue, which has no call that needs anyone.
func (p *Page) PaintDrill(pen *draw.Pen, r draw.Rect) {
	p.begin(pen)
	c := &p.controls
	d := p.drill
	strip := r.CutTop(34)
	if c.injecting {
		panel := r.CutTop(2*view.RowHeight + 22)
		var call *session.Call
		p.Inert(func() { call = p.Panes.Desk(r, d) })
		p.injection(panel, call)
	} else {
		p.Panes.Desk(r, d)
	}
	p.Stripes(strip, 0)
	strip = strip.Inset(10, 4)
	p.ButtonRight(&strip, p.endButton(13))
	text := p.T("訓練は終わりです。講評を見てください。", "The drill is over. See the debrief.")
	if !d.Over() {
		text = words.Join(p.T("訓練中：", "Drill: ")+p.Say(d.Scenario.Title.Wording()), words.Elapsed(d.Elapsed()))
		p.ButtonRight(&strip, draw.Button{Label: p.T("一時停止", "Pause"), Key: keys.PauseDrill, Size: 13, Do: func() { d.Pause(true) }})
		p.ButtonRight(
			&strip,
			draw.Button{Label: p.T("状況付与", "Inject"), Key: keys.Inject, Size: 13, Do: func() { c.injecting, c.fault = !c.injecting, nil }},
		)
	}
	p.Text(strip.Inset(5, 0), draw.Bold(14.5, p.OnStripe), text)
}

func (p *Page) endButton(size float32) draw.Button {
	c, d := &p.controls, p.drill
	button := draw.Button{Label: p.T("講評を見る", "See the debrief"), Key: keys.EndDrill, Look: draw.Primary, Size: size, Do: func() {
		p.drill = nil
		p.finishing.Start(p.Wake, d.Finish)
	}}
	switch {
	case d.Over():
	case p.Terminal.Desk.Now().Before(c.armedUntil):
		button.Label = p.T("もう一度で終了", "Again to end it")
		p.Bind(keys.Close, func() { c.armedUntil = time.Time{} })
	default:
		button.Label = p.T("訓練を終了", "End the drill")
		button.Look = draw.Normal
		button.Do = func() { c.armedUntil = p.Terminal.Desk.Now().Add(4 * time.Second) }
	}
	return button
}

// injection has the keys to itself, so that nothing typed for the caller goes out as the dispatcher's.
func (p *Page) injection(r draw.Rect, call *session.Call) {
	c := &p.controls
	p.Fill(r, 0, p.Panel)
	r = r.Inset(12, view.Gap)
	if call == nil {
		call = new(session.Call)
	}
	inject := func(event scenario.Event) func() {
		return func() {
			c.fault = p.drill.Inject(call.ID, event)
			if c.fault == nil {
				c.injecting = false
				c.words.Reset("")
			}
		}
	}
	row := r.CutTop(view.RowHeight)
	p.ButtonRight(&row, draw.Button{Label: p.T("閉じる", "Close"), Key: keys.Close, Size: 13, Do: func() { c.injecting = false }})
	say := draw.Button{Label: p.T("通報者に言わせる", "The caller says it"), Key: keys.Enter, Look: draw.Primary, Size: 13}
	if text := strings.TrimSpace(c.words.Text()); text != "" {
		say.Do = inject(scenario.Event{Say: scenario.Text{Ja: text}})
	}
	p.ButtonRight(&row, say)
	c.words.Limit = 1000
	c.words.Draw(
		p.Pen,
		row,
		editor.Field{Size: 15, Focused: true, Placeholder: words.Join(p.T("通報者の発言", "The caller's words"), call.Invitation.Caller.Person.Name)},
	)

	row = r.CutBottom(view.RowHeight - 2)
	if c.fault != nil {
		row.CutRight(p.TextRight(row, draw.Bold(13.5, p.Caution), "▲ "+p.explain(c.fault)) + view.Gap)
	}
	presence := draw.Button{Label: p.T("画面を閉じる", "Leaves the page"), Key: "Alt+3", Size: 13, Do: inject(scenario.Event{Presence: wire.Offline})}
	if call.Presence == wire.Offline {
		presence.Label = p.T("画面に戻る", "Comes back")
		presence.Do = inject(scenario.Event{Presence: wire.Online})
	}
	p.Buttons(row,
		draw.Button{Label: p.T("管内で移動", "Moves in our area"), Key: "Alt+1", Size: 13, Do: inject(scenario.Event{Move: scenario.Inside})},
		draw.Button{Label: p.T("境界を越える", "Crosses the border"), Key: "Alt+2", Size: 13, Do: inject(scenario.Event{Move: scenario.JustOver})},
		presence,
		draw.Button{Label: p.T("回線断 5 秒", "Cut for 5 s"), Key: "Alt+4", Size: 13, Do: inject(scenario.Event{Cut: 5})},
		draw.Button{Label: p.T("回線断 20 秒", "Cut for 20 s"), Key: "Alt+5", Size: 13, Do: inject(scenario.Event{Cut: 20})})
}

// paused shows the drill's call behind a veil, where it takes no key and no click.
func (p *Page) paused(r draw.Rect) {
	d, veil := p.drill, p.Desk
	p.Inert(func() { p.Panes.Call(r, d) })
	veil.A = 0xd8
	p.Fill(r, 0, veil)
	card := r.Inset(max(0, (r.W-620)/2), 0).Centred(190)
	p.Box(card, view.Radius, p.Panel, p.Border, 1)
	strip := card.CutTop(28).Inset(1, 1)
	p.Stripes(strip, view.Radius)
	p.TextCentre(strip, draw.Bold(14.5, p.OnStripe), p.T("訓練は一時停止中：", "Drill paused: ")+p.Say(d.Scenario.Title.Wording()))
	card = card.Inset(20, 14)
	resume := draw.Button{Label: p.T("訓練を再開", "Resume the drill"), Key: keys.PauseDrill, Look: draw.Primary}
	title := p.T("訓練の時計は止まっています", "The drill's clock has stopped")
	lead := p.T("止まっていた時間は、講評に数えません。", "The pause does not count in the debrief.")
	ink := p.Ink
	switch busy := p.Terminal.Speaker.Busy(); {
	case p.Terminal.Desk.Snapshot().Oldest(session.Ringing) != nil:
		title = p.T("← 実際の通報です。F1 で応答", "← A real call. Answer with F1")
		lead = p.T("これは訓練ではありません。", "This is not part of the drill.")
		ink = p.UrgentInk
	case busy:
		title = p.T("← 実際の通報を先に終えてください", "← Deal with the real call first")
		lead = p.T("終わったら、ここで訓練を再開できます。", "Then you can resume the drill here.")
	default:
		resume.Do = func() { d.Pause(false) }
	}
	p.TextCentre(card.CutTop(44), draw.Bold(26, ink), title)
	p.TextCentre(card.CutTop(28), draw.Plain(16, p.Ink), lead)
	row := card.CutBottom(40)
	end := p.endButton(15)
	p.Buttons(row.Inset(max(0, (row.W-p.ButtonWidth(resume)-p.ButtonWidth(end)-view.Gap)/2), 0), resume, end)
}
