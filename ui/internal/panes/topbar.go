package panes

import (
	"cmp"
	"fmt"
	"strings"

	"hinomi/internal/cards"
	"hinomi/internal/config"
	"hinomi/internal/desk"
	"hinomi/internal/watchdog"
	"hinomi/internal/words"
	"hinomi/ui/internal/draw"
	"hinomi/ui/internal/settings"
)

func (s *Screen) topBar(r draw.Rect) {
	s.Fill(r, 0, s.Bar)
	r = r.Inset(15, 0)
	r.CutRight(s.TextRight(r, draw.Bold(17, s.OnBar), words.Clock(s.now)) + 16)
	operator := cmp.Or(s.Station.Operator().Name, s.T("サインイン", "Sign in"))
	s.barItem(r.CutRight(min(s.barItemWidth(operator, "Alt+L"), r.W/4)), operator, "Alt+L", false, func() { s.openSettings(settings.Operators) })
	r.CutRight(10)
	status, ink := s.T("● 接続中", "● Connected"), s.BarGood
	switch {
	case s.state.LinkFailed(s.now):
		status, ink = s.T("× 未接続", "× Not connected"), s.BarBad
	case !s.state.Link.Up:
		status, ink = s.T("○ 接続しています…", "○ Connecting…"), s.BarMuted
	case s.NextCall != nil:
		status, ink = s.T("● デモに接続中", "● Demo only"), s.Stripe
	case s.Station.Drill:
		status, ink = s.T("● 訓練に接続中", "● Drill only"), s.Stripe
	case s.state.Link.Standby:
		status = s.T("● 接続中（予備のサーバー）", "● Connected (standby server)")
	}
	r.CutRight(s.TextRight(r, draw.Plain(14.5, ink), status) + 16)

	center := s.config.Center
	tabs := []struct {
		label string
		key   draw.Key
		open  func()
	}{
		callsTab:    {s.T("受付", "Calls"), "Ctrl+1", func() { s.tab = callsTab }},
		recordsTab:  {s.T("記録", "Records"), "Ctrl+2", s.openRecords},
		drillTab:    {s.T("訓練", "Drills"), "Ctrl+3", s.openDrills},
		settingsTab: {s.T("設定", "Settings"), "Ctrl+0", func() { s.openSettings(-1) }},
	}
	room := r.W - 20
	for _, t := range tabs {
		room -= s.barItemWidth(t.label, t.key)
	}
	r.CutLeft(s.Text(draw.Rect{X: r.X, Y: r.Y, W: max(0, room), H: r.H}, draw.Bold(16, s.OnBar), words.Join(cmp.Or(center.Name, center.ID), center.Desk)) + 20)
	for i, t := range tabs {
		key := t.key
		if room < 0 { // as with large text on a small display
			s.Bind(key, t.open)
			key = ""
		}
		s.barItem(r.CutLeft(s.barItemWidth(t.label, key)), t.label, key, s.tab == tab(i), t.open)
	}
}

func (s *Screen) barItemWidth(label string, key draw.Key) float32 {
	return s.Width(draw.Bold(14.5, s.OnBar), label) + s.Width(draw.Plain(11, s.BarMuted), string(key)) + 32
}

func (s *Screen) barItem(r draw.Rect, label string, key draw.Key, current bool, do func()) {
	s.OnClick(r, do)
	s.Bind(key, do)
	style := draw.Plain(14.5, s.BarMuted)
	if current {
		style = draw.Bold(14.5, s.OnBar)
		s.Fill(draw.Rect{X: r.X + 4, Y: r.Bottom() - 3, W: r.W - 8, H: 3}, 0, s.OnBar)
	}
	r = r.Inset(12, 0)
	r.CutRight(s.TextRight(r, draw.Plain(11, s.BarMuted), string(key)) + 6)
	s.Text(r, style, label)
}

// banners shows what is wrong with the terminal itself.
func (s *Screen) banners(rest *draw.Rect) {
	if s.NextCall != nil && (!s.short() || !s.drills.Follow(s.tab == drillTab)) { // a drill has its own band
		strip := rest.CutTop(34)
		s.Stripes(strip, 0)
		strip = strip.Inset(10, 4)
		s.ButtonRight(&strip, draw.Button{Label: s.T("次の通報を鳴らす", "Ring another call"), Key: "Ctrl+N", Size: 13, Do: s.NextCall})
		s.Text(strip.Inset(5, 0), draw.Bold(14.5, s.OnStripe), s.T("デモ：通報者は架空です。実際の通報は受信していません。", "Demo: the callers are invented. No real calls are received."))
	}
	if s.config.JointDrill() {
		strip := rest.CutTop(28)
		s.Stripes(strip, 0)
		s.Text(strip.Inset(15, 0), draw.Bold(14.5, s.OnStripe), s.T("合同訓練：この窓は、実際の通報を受信していません。", "Joint drill: this window receives no real calls."))
	}
	hush := draw.Button{Label: fmt.Sprintf(s.T("警報音を %.0f 分止める", "Hush for %.0f min"), desk.HushLength.Minutes()), Key: "Alt+M", Size: 13, Look: draw.OnUrgent}
	if s.now.Before(s.state.HushedUntil) {
		hush.Label = s.T("警報音を停止中", "Alarm hushed")
	} else {
		hush.Do = func() { s.report(s.desk.Hush()) }
	}
	if s.state.LinkFailed(s.now) {
		lost := s.T("通報", "calls")
		if s.Station.Voice != nil {
			lost = s.T("NET119 の通報", "text calls")
		}
		title := fmt.Sprintf(s.T("回線が切れています（%s）。%sを受けられません。自動でつなぎ直しています。", "The link is down (%s). No %s can be received. Redialling."),
			words.Elapsed(s.now.Sub(s.state.LinkSince)), lost)
		s.banner(rest, true, title, words.Join(s.LinkCause(s.state.Link.Cause), aside(s.state.Link.Detail)), hush)
	}
	s.voiceBanners(rest, hush)
	if fault := s.state.JournalFault; fault != "" {
		s.banner(rest, true, s.T("記録を保存できていません。通報はそのまま続けてください。", "Records are not being saved. Carry on with the call."),
			words.Join(s.T("Hinomi を終了せずに、ディスクの空きと状態を確認してください。直れば自動で保存します。",
				"Do not quit Hinomi. Check the disk and its free space; saving resumes by itself."), aside(fault)), hush)
	}
	if folder := s.state.SetAside; folder != "" {
		s.banner(rest, true, s.T("記録のファイルが壊れていたため、新しい記録を始めました。通報は受けられます。", "The journal was damaged, so a new one has been started. Calls are taken as usual."),
			s.T("管理者に連絡してください。壊れたファイルの退避先：", "Tell your administrator. The damaged file is kept in ")+folder,
			draw.Button{Label: s.T("確認しました", "Seen"), Key: "Alt+H", Size: 13, Look: draw.OnUrgent, Do: func() { s.report(s.desk.AcknowledgeSetAside()) }})
	}
	if faults := s.upkeepFaults(); faults != "" {
		s.banner(rest, false, "▲ "+faults+s.T("  詳しくは「記録」→「保全・連携」", "  See Records, Upkeep."), "", draw.Button{})
	}
	if s.state.SoundFault != "" {
		s.banner(rest, false, s.T("▲ 音が出ません。着信音が鳴らないため、スピーカーを確認し、画面から目を離さないでください。",
			"▲ There is no sound, so calls will not ring. Check the speaker and watch the screen."), "", draw.Button{})
	}
	if jump := s.state.ClockJump; jump != 0 {
		direction := s.T("進みました", "forward")
		if jump < 0 {
			direction = s.T("戻りました", "back")
		}
		s.banner(rest, false, fmt.Sprintf(s.T("▲ パソコンの時計が %s %s。通報が終わるまで、元の時刻で続けます。", "▲ The computer's clock has jumped %s %s. The old time holds until the calls are over."),
			words.Elapsed(jump.Abs()), direction), "", draw.Button{})
	}
	if s.state.Flooded(s.now) {
		s.banner(rest, false, s.T("▲ ゲートウェイから不要な電文が大量に届いています。通報は受けられます。管理者に連絡してください。",
			"▲ The gateway is sending a flood of useless frames. Calls go on. Tell your administrator."), "", draw.Button{})
	}
	s.unsafeCardsBanner(rest)
	if s.hidesWarnings {
		return
	}
	dismiss := draw.Button{Label: s.T("閉じる", "Close"), Key: "Alt+W", Size: 13, Do: func() { s.hidesWarnings = true }}
	if restart := s.Station.Restarted; restart.Count > 0 {
		title := s.T("▲ %s に異常終了したため、自動で再起動しました。通報と下書きは残っています。", "▲ Hinomi crashed, and started again by itself at %s. Calls and drafts are kept.")
		if restart.Cause == watchdog.Hung {
			title = s.T("▲ %s に動作が止まったため、自動で再起動しました。通報と下書きは残っています。", "▲ Hinomi hung, and started again by itself at %s. Calls and drafts are kept.")
		}
		if title = fmt.Sprintf(title, words.Clock(s.Station.RestartedAt)); restart.Count > 1 {
			title += fmt.Sprintf(s.T("続けて %d 回目です。管理者に連絡してください。", " That is %d times running: tell your administrator."), restart.Count)
		}
		s.banner(rest, false, title, "", dismiss)
	}
	if s.state.Damage != "" {
		s.banner(rest, false, s.T("▲ 記録の一部を読めませんでした。管理者に連絡してください。", "▲ Part of the journal could not be read. Tell your administrator."), s.state.Damage, dismiss)
	}
	if fault := s.Station.CardsFault; fault != nil {
		s.banner(rest, false, s.T("▲ 定型文のファイルに誤りがあるため、組み込みの定型文を使っています。", "▲ The cards file is faulty, so the built-in cards are in use."), fault.Error(), dismiss)
	}
	if s.Station.Deck.Doubt() == cards.StatesNoRules && !s.state.HasLiveCall() {
		s.banner(rest, false, s.T("▲ 定型文のファイルに規則（[[rules]]）がないため、流れの安全を検査できません。管理者に連絡してください。",
			"▲ The cards file states no rules, so its flows cannot be checked. Tell your administrator."), "", dismiss)
	}
	if fault := s.Station.SignsFault; fault != nil {
		s.banner(rest, false, s.T("▲ 兆候の語のファイルに誤りがあるため、組み込みの語だけを使っています。", "▲ The file of words for danger signs is faulty, so only the built-in words are in use."), fault.Error(), dismiss)
	}
	if fault := s.Station.ReadingsFault; fault != nil {
		s.banner(rest, false, s.T("▲ 読みのファイルに、使えない部分があります。", "▲ Part or all of the readings file cannot be used."), fault.Error(), dismiss)
	}
	if fault := s.Station.Maps.Survey().Fault; fault != "" {
		s.banner(rest, false, s.T("▲ 地図か管轄の設定に問題があります。住所と管轄の表示を確かめてください。", "▲ The maps or the centers' areas are faulty. Check any address and jurisdiction shown."), fault, dismiss)
	}
	if unknown := s.Station.UnknownRegions; len(unknown) > 0 {
		s.banner(rest, false, s.T("▲ 地震・津波の地域の設定に誤りがあり、その地域の警報は表示されません。", "▲ An earthquake region or coast is set wrongly, so its warnings will not show."), unknown[0].Explain(s.Lang), dismiss)
	}
	if warnings := s.config.Warnings; len(warnings) > 0 {
		s.banner(rest, false, s.T("▲ 設定ファイルに使われない項目があります。つづりを確認してください。", "▲ The settings file has keys that are not used. Check their spelling."),
			strings.Join(warnings, "   "), dismiss)
	}
}

// unsafeCardsBanner cannot be closed.
func (s *Screen) unsafeCardsBanner(rest *draw.Rect) {
	if s.Station.Deck.Doubt() != cards.KnownUnsafe || s.Station.Drill {
		return
	}
	change := func() { s.report(s.Station.Change(func(c *config.Config) { c.Cards.File = "" })) }
	s.banner(rest, false, s.T("▲ 使用中の定型文は、以前の組み込みの定型文のままで、安全ではありません。", "▲ The cards in use are an unedited copy of the earlier built-in ones, which are unsafe."),
		s.T("心肺蘇生が必要な人に案内されず、意識のある人に案内されることがあります。規則もありません。", "They can withhold CPR from someone who needs it, and give it to someone awake. They state no rules."),
		draw.Button{Label: s.T("新しい定型文を使う", "Use the new cards"), Key: "Ctrl+U", Size: 13, Do: change})
}

func (s *Screen) upkeepFaults() (faults string) {
	upkeep := s.Station.Keeper.Status()
	if upkeep.BackupFault != "" {
		faults = s.T("バックアップに失敗しました。", "The backup has failed.")
	}
	if upkeep.EraseFault != "" {
		faults = words.Join(faults, s.T("保存期間による消去に失敗しました。", "Erasing old records has failed."))
	}
	for _, receiver := range s.Station.Notifier.Statuses() {
		if receiver.Fault != "" {
			faults = words.Join(faults, fmt.Sprintf(s.T("通知（%s）が届いていません。", "The %s is not getting its notices."), receiver.Name))
		}
	}
	return faults
}

func aside(text string) string {
	if text == "" {
		return ""
	}
	return "(" + text + ")"
}

func (s *Screen) banner(rest *draw.Rect, urgent bool, title, detail string, button draw.Button) {
	fill, ink, height := s.CautionFill, s.Caution, float32(28)
	if urgent {
		fill, ink = s.Urgent, s.OnFill
	}
	if detail != "" {
		height += 22
	}
	r := rest.CutTop(height)
	s.Fill(r, 0, fill)
	r = r.Inset(12, 3)
	if button.Label != "" {
		s.Button(r.CutRight(s.ButtonWidth(button)).Centred(min(30, r.H)), button)
		r.CutRight(gap)
	}
	s.Text(r.CutTop(22), draw.Bold(14.5, ink), title)
	s.Text(r, draw.Plain(13, ink), detail)
}
