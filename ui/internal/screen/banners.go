package screen

import (
	"fmt"

	"hinomi/internal/config"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/text/keys"
	"hinomi/ui/internal/status"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// banners draws what is wrong with the terminal itself. Package status decides which there are.
type banners struct {
	dismissed bool // those that can be closed have been
	inSetUp   bool
	onSetUp   func()
}

func healthOf(t *terminal.Terminal) status.Health {
	return status.Health{
		HasVoice:       t.Voice != nil,
		Drill:          t.Drill,
		Upkeep:         t.Upkeep.Status(),
		Receivers:      t.Notifier.Statuses(),
		Restart:        t.Restarted,
		RestartedAt:    t.RestartedAt,
		Files:          t.Triage.Faults(),
		Cards:          t.Triage.Deck().Doubt(),
		MapsFault:      t.Maps.Survey().Fault,
		UnknownRegions: t.UnknownRegions,
		SilentDesks:    t.Room.Unseen(),
	}
}

func (b *banners) paint(f view.Frame, rest *draw.Rect, t *terminal.Terminal) {
	if f.Config.JointDrill() {
		strip := rest.CutTop(28)
		f.Stripes(strip, 0)
		f.Text(strip.Inset(15, 0), draw.Bold(14.5, f.OnStripe), f.T("合同訓練：この窓は、実際の通報を受信していません。", "Joint drill: this window receives no real calls."))
	}
	for _, banner := range f.Banners(healthOf(t)) {
		if banner.Action != status.Dismiss || !b.dismissed {
			paintBanner(f, rest, banner, b.button(f, banner.Action, t))
		}
	}
}

func (b *banners) button(f view.Frame, action status.Action, t *terminal.Terminal) draw.Button {
	button := draw.Button{Size: 13}
	switch action {
	case status.NoAction:
	case status.Hush:
		button.Label = f.T("警報音を停止中", "Alarm hushed")
		button.Key = keys.Hush
		button.Look = draw.OnUrgent
		if !f.Now.Before(f.State.HushedUntil) {
			button.Label = fmt.Sprintf(f.T("警報音を %.0f 分止める", "Hush for %.0f min"), desk.HushLength.Minutes())
			button.Do = func() { f.Report(t.Desk.Hush()) }
		}
	case status.SeenDamage:
		button.Label = f.T("確認しました", "Seen")
		button.Key = keys.SeenDamage
		button.Look = draw.OnUrgent
		button.Do = func() { f.Report(t.Desk.AcknowledgeSetAside()) }
	case status.UseNewCards:
		button.Label = f.T("新しい定型文を使う", "Use the new cards")
		button.Key = keys.NewCards
		button.Do = func() { f.Report(t.Change(func(c *config.Config) { c.Cards.File = "" })) }
	case status.SeenSilence:
		button.Label = f.T("確認しました", "Seen")
		button.Key = keys.SeenSilence
		button.Look = draw.OnUrgent
		button.Do = t.Room.SeeSilence
	case status.SetUp:
		if !b.inSetUp {
			button.Label = f.T("初期設定を続ける", "Go on with the set-up")
			button.Key = keys.SetUp
			button.Do = b.onSetUp
		}
	case status.Dismiss:
		button.Label = f.T("閉じる", "Close")
		button.Key = keys.CloseWarnings
		button.Do = func() { b.dismissed = true }
	}
	return button
}

func paintBanner(f view.Frame, rest *draw.Rect, banner status.Banner, button draw.Button) {
	fill := f.CautionFill
	ink := f.Caution
	height := float32(28)
	if banner.Urgent {
		fill, ink = f.Urgent, f.OnFill
	}
	if banner.Detail != "" {
		height += 22
	}
	r := rest.CutTop(height)
	f.Fill(r, 0, fill)
	r = r.Inset(12, 3)
	if button.Label != "" {
		f.Button(r.CutRight(f.ButtonWidth(button)).Centred(min(30, r.H)), button)
		r.CutRight(view.Gap)
	}
	f.Text(r.CutTop(22), draw.Bold(14.5, ink), banner.Title)
	f.Text(r, draw.Plain(13, ink), banner.Detail)
}

func paintDemoBand(f view.Frame, rest *draw.Rect, nextCall func()) {
	strip := rest.CutTop(34)
	f.Stripes(strip, 0)
	strip = strip.Inset(10, 4)
	f.ButtonRight(&strip, draw.Button{Label: f.T("次の通報を鳴らす", "Ring another call"), Key: keys.NextDemoCall, Size: 13, Do: nextCall})
	f.Text(
		strip.Inset(5, 0),
		draw.Bold(14.5, f.OnStripe),
		f.T("デモ：通報者は架空です。実際の通報は受信していません。", "Demo: the callers are invented. No real calls are received."),
	)
}
